"""One sequence a line, with white space between items."""

import logging
import re
from pathlib import Path

import numpy as np

from ..database import Database
from .tokens import tokenise

log = logging.getLogger(__name__)


def read(text: str, path: Path) -> Database:
    tokens = tokenise(text)
    if tokens.texts and (sign := _sign_of_another_format(text)):
        log.warning("%s %s; it is read as one sequence a line, split at white space only", path, sign)
    starts = tokens.line_starts[np.diff(tokens.line_starts, prepend=-1) > 0]
    return Database.of_ids(tokens.texts, tokens.ids, starts)


def _sign_of_another_format(text: str) -> str | None:
    if re.match(r"\s*[<\[{]", text):
        return "starts like an XML or JSON file"
    if all(re.search("[,;]", line[0]) for line in re.finditer(r"\S.*", text)):
        return "has a comma or semicolon on every line"
    if all(line[0].split()[-1] == "-1" for line in re.finditer(r"\S.*", text)):
        return "has lines that all end in -1, but no -2 as in SPMF"
    return None
