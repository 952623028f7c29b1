"""One sequence a line, with white space between items."""

import logging
from pathlib import Path

from ..database import Database

log = logging.getLogger(__name__)


def read(lines: list[str], path: Path) -> Database:
    sequences = [tokens for line in lines if (tokens := line.split())]
    if sequences and (sign := _sign_of_another_format(sequences)):
        log.warning("%s %s; it is read as one sequence a line, split at white space only", path, sign)
    return Database.of(sequences)


def _sign_of_another_format(sequences: list[list[str]]) -> str | None:
    if sequences[0][0][0] in "><[{":
        return "starts like a FASTA, XML or JSON file"
    if all(any("," in token or ";" in token for token in s) for s in sequences):
        return "has a comma or semicolon on every line"
    if all(s[-1] == "-1" for s in sequences):
        return "has lines that all end in -1, but no -2 as in SPMF"
    return None
