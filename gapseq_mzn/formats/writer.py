"""What the output formats share: patterns are written in bulk, as they come."""

import json
import re
from collections.abc import Hashable
from typing import TextIO

import numpy as np

from ..database import Database
from ..problem import Problem
from ..result import Batch, Statistics

FORMAT_VERSION = 1


def show_item(name: Hashable) -> str:
    """The item as it is, or as a JSON string if it could pass for two items, a control code or a formula."""
    text = str(name)
    if text.isprintable() and re.fullmatch(r'[^\s"=+@-][^\s"]*', text):
        return text
    return json.dumps(text, ensure_ascii=not text.isprintable())


class Writer:
    """A pattern is written as before(support), its items joined by `between`, and after(support)."""

    between = " "
    separator = ""

    def __init__(self, file: TextIO, sdb: Database, problem: Problem) -> None:
        self.file, self.sdb, self.problem = file, sdb, problem
        self._texts = np.empty(len(sdb.names) + 1, object)
        self._known = np.zeros(len(sdb.names) + 1, bool)
        self._started = False

    def header(self) -> str:
        return ""

    def item(self, name: Hashable) -> str:
        return show_item(name)

    def before(self, support: int) -> str:
        return ""

    def after(self, support: int) -> str:
        return "\n"

    def footer(self, statistics: Statistics) -> str:
        return "" if statistics.complete else "# PARTIAL RESULT: the run stopped early\n"

    def write(self, batch: Batch) -> None:
        if not len(batch.sizes):
            return
        for code in set(batch.codes[~self._known[batch.codes]].tolist()):
            self._texts[code], self._known[code] = self.item(self.sdb.names[code - 1]), True
        texts = self._texts[batch.codes].tolist()
        ends = np.cumsum(batch.sizes).tolist()
        rows = (
            self.before(support) + self.between.join(texts[end - size : end]) + self.after(support)
            for size, end, support in zip(batch.sizes.tolist(), ends, batch.supports.tolist(), strict=True)
        )
        self.file.write((self.separator if self._started else self.header()) + self.separator.join(rows))
        self._started = True

    def finish(self, statistics: Statistics) -> None:
        self.file.write(("" if self._started else self.header()) + self.footer(statistics))
        self.file.flush()
