"""One sequence a line, and each character an item."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from ..database import Database


def read(text: str, path: Path) -> Database:
    return of_strings(line for line in text.split("\n") if line.strip())


def of_strings(strings: Iterable[str]) -> Database:
    """White space is not an item."""
    sequences = ["".join(string.split()) for string in strings]
    starts = np.cumsum([0, *map(len, sequences)])
    text = "".join(sequences)
    del sequences
    points = np.frombuffer(
        *((text.encode(), np.uint8) if text.isascii() else (text.encode("utf-32-le"), "<u4"))
    )
    used = np.zeros(int(points.max(initial=0)) + 1, bool)
    used[points] = True
    ids = (np.cumsum(used) - 1).astype(points.dtype)[points]
    return Database.of_ids(list(map(chr, np.flatnonzero(used).tolist())), ids, starts)
