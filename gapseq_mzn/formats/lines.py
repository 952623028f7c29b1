"""One sequence a line, with white space between items."""

import logging
from pathlib import Path

from ..database import Database

log = logging.getLogger(__name__)


def read(lines: list[str], path: Path) -> Database:
    sequences = [tokens for line in lines if (tokens := line.split())]
    for sign, fits in (
        ("starts like a FASTA file", lambda: sequences[0][0].startswith(">")),
        (
            "has a comma or semicolon on every line",
            lambda: all("," in s or ";" in s for s in lines if s.strip()),
        ),
        ("has lines that all end in -1, but no -2 as in SPMF", lambda: all(s[-1] == "-1" for s in sequences)),
    ):
        if sequences and fits():
            log.warning("%s %s; it is read as one sequence a line, split at white space only", path, sign)
    return Database.of(sequences)
