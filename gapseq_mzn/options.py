"""The options that mine, compare and model share, checked and turned into a problem."""

import logging
import math
import os
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from numbers import Integral
from pathlib import Path
from typing import Any

from .constraints.base import UNBOUNDED, SideConstraint
from .constraints.counts import MaxSize, MinSize, Occurs
from .constraints.own import OwnConstraint
from .database import Database
from .errors import InputError
from .formats.read import Data, read_database
from .formats.reading import Reading
from .formats.text import read_text
from .problem import Gap, Minsup, Problem, Settings, parse_minsup

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Options(Reading):
    minsup: Minsup
    min_gap: int = 0
    max_gap: int | None = None
    min_size: int | None = None
    max_size: int | None = None
    contains: Iterable[Hashable] | Hashable = None
    exclude: Iterable[Hashable] | Hashable = None
    occurs: Iterable[tuple[Hashable, int, int]] | None = None
    regex: str | Iterable[str] | None = None
    constraint: str | Iterable[str] | None = None
    constraint_file: str | os.PathLike[str] | Iterable[str | os.PathLike[str]] | None = None
    presolve: bool = True
    allow_large: bool = False
    solver: str | None = None
    variable_order: str = Settings.variable_order
    value_order: str = Settings.value_order

    def settings(
        self,
        time_limit: float | None = None,
        threads: int | None = 1,
        max_patterns: int | None = None,
        scheduler: str | None = None,
    ) -> Settings:
        return Settings(
            time_limit,
            self.presolve,
            self.allow_large,
            self.solver,
            self.variable_order,
            self.value_order,
            None if threads is None else checked_count(threads, "--threads", 1),
            scheduler,
            None if max_patterns is None else checked_count(max_patterns, "--max-patterns", 1, 1 << 62),
        )

    def load(self, data: Data) -> tuple[Database, Problem]:
        # A wrong number is reported before a large file is read.
        parse_minsup(self.minsup)
        Gap(self.min_gap, self.max_gap)
        list(self._sizes())
        sdb = read_database(data, self)
        return sdb, self.problem(sdb)

    def problem(self, sdb: Database) -> Problem:
        threshold = parse_minsup(self.minsup)
        count = math.ceil(threshold * len(sdb)) if isinstance(threshold, Fraction) else threshold
        if isinstance(threshold, Fraction):
            reading = "" if "%" in str(self.minsup) else " read as a fraction: it is"
            log.info("minsup %s is%s %d of %d sequences", self.minsup, reading, count, len(sdb))
        elif count > len(sdb):
            log.info("minsup %d is above the %d sequences, so no pattern is frequent", count, len(sdb))
        own = [(text, "--constraint") for text in _several(self.constraint)]
        own += [(read_text(Path(path)), str(path)) for path in _several(self.constraint_file)]
        constraints = (
            *self._sizes(),
            *self._memberships(sdb),
            *self._regexes(sdb),
            *(OwnConstraint(str(text), source, number, sdb) for number, (text, source) in enumerate(own, 1)),
        )
        names = ("min_size", "max_size", "contains", "exclude", "occurs", "regex")
        stated = {name: getattr(self, name) for name in names} | {
            "constraint": [text for text, _ in own] or None
        }
        stated = {name: value for name, value in stated.items() if value is not None}
        return Problem(count, Gap(self.min_gap, self.max_gap), constraints, stated)

    def _sizes(self) -> Iterator[SideConstraint]:
        least = 0
        if self.min_size is not None:
            yield MinSize(least := checked_count(self.min_size, "--min-size", 0))
        if self.max_size is not None:
            yield MaxSize(checked_count(self.max_size, "--max-size", max(1, least)))

    def _regexes(self, sdb: Database) -> Iterator[SideConstraint]:
        for text in _several(self.regex):
            from .constraints.regex import Regex
            from .constraints.syntax import Parser

            yield Regex(Parser(str(text), sdb.code).parse())

    def _memberships(self, sdb: Database) -> Iterator[SideConstraint]:
        for item in _several(self.contains):
            yield Occurs(sdb.code(item, "--contains"), 1, UNBOUNDED)
        for item in _several(self.exclude):
            yield Occurs(sdb.code(item, "--exclude"), 0, 0)
        for entry in self.occurs or ():
            if not isinstance(entry, tuple | list) or len(entry) != 3:
                raise InputError(f"occurs holds {entry!r}. Give a list of (item, least, most).")
            least = checked_count(entry[1], "LEAST of --occurs", 0)
            yield Occurs(
                sdb.code(entry[0], "--occurs"), least, checked_count(entry[2], "MOST of --occurs", least)
            )


def _several(value: object) -> list[Any]:
    if value is None:
        return []
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str | bytes) else [value]


def checked_count(value: object, name: str, least: int, most: int = UNBOUNDED) -> int:
    if not isinstance(value, Integral) or isinstance(value, bool) or int(value) < least:
        raise InputError(f"{name} is {value!r}. Give a whole number, {least} or more.")
    return min(int(value), most)
