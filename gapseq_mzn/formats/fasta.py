"""FASTA: a line that starts with > opens a sequence, and each letter below it is an item."""

import re
from pathlib import Path

from ..database import Database
from ..errors import InputError
from .characters import of_strings


def recognise(text: str) -> bool:
    """A header, then a line of letters alone. A first item that starts with > is not enough."""
    return bool(re.match(r"(?:\s|;.*\n)*+(?:>.*\n(?:\s|;.*\n)*+)+[A-Za-z*.-]+[ \t]*(?:\n|$)", text))


def read(text: str, path: Path) -> Database:
    before, *records = re.split(r"\n>.*", re.sub(r"\n;.*", "\n", "\n" + text))
    if before.strip():
        line = before.count("\n", 0, len(before) - len(before.lstrip()))
        raise InputError(
            f"{path}, line {line}: a FASTA sequence starts with a line like >name. "
            "Add one, or try --format characters."
        )
    return of_strings(records)
