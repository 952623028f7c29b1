"""Turns a path or lists of items into a database."""

import logging
import os
from collections.abc import Callable, Hashable, Iterable
from pathlib import Path

from ..database import Database
from ..errors import InputError
from . import characters, fasta, lines, spmf
from .files import read_text

log = logging.getLogger(__name__)

Data = str | os.PathLike[str] | Iterable[Iterable[Hashable]]

READERS: dict[str, Callable[[str, Path], Database]] = {
    "lines": lines.read,
    "characters": characters.read,
    "spmf": spmf.read,
    "fasta": fasta.read,
}


def read_database(data: Data, format: str | None = None) -> Database:
    if format is not None and format not in READERS:
        raise InputError(f"there is no input format {format!r}. Choose from {', '.join(READERS)}.")
    if not isinstance(data, str | os.PathLike):
        return _from_lists(data)
    path = Path(data)
    text = read_text(path)
    format = format or ("spmf" if spmf.recognise(text) else "fasta" if fasta.recognise(text) else "lines")
    sdb = READERS[format](text, path)
    if not len(sdb):
        raise InputError(f"{path} holds no sequences. Write one sequence a line, with spaces between items.")
    log.info("read %s as %s: %d sequences, %d distinct items", path, format, len(sdb), len(sdb.names))
    return sdb


def _from_lists(data: Iterable[Iterable[Hashable]]) -> Database:
    advice = "Give a path, or lists of items such as [['a', 'b'], ['b']]."
    if hasattr(data, "keys"):
        # Iterating a mapping or a data frame would mine its keys.
        raise InputError(f"data is a {type(data).__name__}. {advice}")
    try:
        sdb = Database.of([list(sequence) for sequence in data])
    except TypeError as error:
        raise InputError(f"data cannot be read ({error}). {advice}") from None
    if not len(sdb):
        raise InputError(f"data holds no sequences. {advice}")
    return sdb
