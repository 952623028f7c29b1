"""The user's cache folder. Anything in it may be deleted at any time."""

import hashlib
import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path


def cache_path(key: object) -> Path:
    import platformdirs

    return platformdirs.user_cache_path("gapseq-mzn") / _digest(repr(key))


def cached_text(key: object, make: Callable[[], str]) -> str:
    """The text is kept below its digest, so that a damaged copy is made again."""
    path = cache_path(key).with_suffix(".txt")
    with suppress(OSError, ValueError):
        digest, text = path.read_text("utf-8").split("\n", 1)
        if digest == _digest(text):
            return text
    text = make()
    with suppress(OSError):
        os.makedirs(path.parent, exist_ok=True)
        path.write_text(f"{_digest(text)}\n{text}", "utf-8")
    return text


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]
