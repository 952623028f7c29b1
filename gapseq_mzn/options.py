"""The options that the commands share, checked and turned into a problem."""

import logging
import math
import os
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

from .choices import NEGATIVE, POSITIVE, Choices
from .constraints.base import UNBOUNDED, SideConstraint
from .constraints.counts import MaxSize, MinSize, Occurs
from .constraints.own import OwnConstraint
from .database import Database
from .errors import InputError
from .formats.read import Data, read_database
from .formats.reading import Reading
from .formats.text import read_text
from .problem import Gap, Minsup, Problem, Settings, checked_count, parse_minsup
from .timing import Duration, in_counts, parse_duration

log = logging.getLogger(__name__)

# The options that a JSON result repeats.
STATED = ["min_size", "max_size", "contains", "exclude", "occurs", "regex"]
STATED += ["min_delay", "max_delay", "max_span", "closed", "maximal", "containment", "top_k", "skyline"]
STATED += ["positive", "max_other_support", "min_growth", "relevant"]


@dataclass(frozen=True, eq=False, repr=False)
class Options(Reading, Choices):
    minsup: Minsup | None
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
    min_delay: Duration | None = None
    max_delay: Duration | None = None
    max_span: Duration | None = None
    cover: bool = False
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
            bool(self.cover),
        )

    def load(self, data: Data) -> tuple[Database, Problem]:
        # A wrong number is reported before a large file is read.
        self._threshold()
        Gap(self.min_gap, self.max_gap)
        list(self._sizes())
        sdb = self._labelled(read_database(data, self))
        return sdb, self.problem(sdb)

    def _labelled(self, sdb: Database) -> Database:
        if sum(source is not None for source in (self.labels, self.negatives, self.label_column)) > 1:
            raise InputError("classes are given twice. Keep one of --label-column, --negatives and labels.")
        if self.negatives is not None:
            others = read_database(self.negatives, self)
            whole, timed = sdb.joined(others), (self.min_delay, self.max_delay, self.max_span) != (None,) * 3
            if timed and (sdb.clock or others.clock) and not whole.clock:
                raise InputError(
                    "the two classes do not have the same kind of times. Give both dates, or both numbers."
                )
            return whole.having(labels=[POSITIVE] * len(sdb) + [NEGATIVE] * len(others))
        if self.labels is None:
            return sdb
        if len(labels := _several(self.labels)) != len(sdb):
            raise InputError(f"there are {len(labels)} labels for {len(sdb)} sequences. Give one for each.")
        return sdb.having(labels=labels)

    def _threshold(self) -> int | Fraction:
        selection = self.selection(None)
        if self.minsup is not None:
            return parse_minsup(self.minsup)
        if not selection.can_rise:
            way = (
                "With --maximal or --skyline, --top-k needs it too"
                if selection.top_k
                else "Or pass --top-k K"
            )
            raise InputError(f"--minsup is missing. Give a count (172) or a share (1%). {way}.")
        return 1

    def gap(self, sdb: Database) -> Gap:
        least, most, span = self.min_delay, self.max_delay, self.max_span
        gap = Gap(
            self.min_gap,
            self.max_gap,
            0 if least is None else in_counts(least, "--min-delay", sdb, is_least=True),
            None if most is None else in_counts(most, "--max-delay", sdb),
            None if span is None else in_counts(span, "--max-span", sdb),
        )
        if (
            least is not None
            and most is not None
            and parse_duration(least, "")[0] > parse_duration(most, "")[0]
        ):
            raise InputError(
                f"--min-delay {least} is above --max-delay {most}. Lower the first or raise the second."
            )
        if gap.is_timed and not sdb.clock:
            log.info("the data has no times, so delays and spans count positions")
        return gap

    def problem(self, sdb: Database) -> Problem:
        threshold, selection = self._threshold(), self.selection(sdb)
        size = selection.classes.sizes[0] if selection.classes else len(sdb)
        count = math.ceil(threshold * size) if isinstance(threshold, Fraction) else threshold
        if isinstance(threshold, Fraction):
            reading = "" if "%" in str(self.minsup) else " read as a fraction: it is"
            log.info("minsup %s is%s %d of %d sequences", self.minsup, reading, count, size)
        elif count > size:
            log.info("minsup %d is above the %d sequences, so no pattern is frequent", count, size)
        own = [(text, "--constraint") for text in _several(self.constraint)]
        own += [(read_text(Path(path)), str(path)) for path in _several(self.constraint_file)]
        constraints = (
            *self._sizes(),
            *self._memberships(sdb),
            *self._regexes(sdb),
            *(OwnConstraint(str(text), source, number, sdb) for number, (text, source) in enumerate(own, 1)),
        )
        stated = {name: getattr(self, name) for name in STATED} | {
            "constraint": [text for text, _ in own] or None
        }
        stated = {name: value for name, value in stated.items() if value is not None and value is not False}
        return Problem(count, self.gap(sdb), constraints, stated, selection)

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
