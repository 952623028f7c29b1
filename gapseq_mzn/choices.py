"""The options that select among the frequent patterns, checked and turned into a Selection."""

import logging
import math
import re
from collections import Counter
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from .database import Database
from .errors import InputError
from .problem import Minsup, checked_count, parse_minsup
from .selection import CONTAINMENTS, MEASURES, Classes, Selection

log = logging.getLogger(__name__)

POSITIVE, NEGATIVE = "positive", "negative"
# Of two labels, one of these is the positive one unless the user says otherwise.
AFFIRMATIVE = ("1", "1.0", "true", "yes", POSITIVE)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Choices:
    closed: bool = False
    maximal: bool = False
    containment: str | None = None
    top_k: int | None = None
    skyline: str | Iterable[str] | None = None
    labels: Iterable[Hashable] | None = None
    negatives: Any = None  # more data
    positive: Hashable = None
    max_other_support: Minsup | None = None
    min_growth: float | str | None = None
    relevant: bool = False

    def selection(self, sdb: Database | None) -> Selection:
        """Without a database, it checks all that needs none."""
        if self.closed and self.maximal:
            raise InputError(
                "--closed and --maximal are both given. Maximal patterns are closed too; choose one."
            )
        if self.containment not in (None, *CONTAINMENTS):
            raise InputError(
                f"there is no containment {self.containment!r}. Choose from {', '.join(CONTAINMENTS)}."
            )
        given = self.skyline.split(",") if isinstance(self.skyline, str) else self.skyline or ()
        measures = tuple(re.sub("[-_ ]?rate$", "", str(measure).strip()) for measure in given)
        if unknown := [measure for measure in measures if measure not in MEASURES]:
            raise InputError(
                f"--skyline: there is no measure {unknown[0]!r}. Choose from {', '.join(MEASURES)}."
            )
        return Selection(
            self._classes(sdb, "growth" in measures) if sdb else None,
            bool(self.closed),
            bool(self.maximal),
            self.containment or CONTAINMENTS[0],
            measures,
            None if self.top_k is None else checked_count(self.top_k, "--top-k", 1),
        )

    def _classes(self, sdb: Database, needs_growth: bool) -> Classes | None:
        if sdb.labels is None:
            flags = {"--positive": self.positive, "--max-other-support": self.max_other_support}
            flags |= {"--min-growth": self.min_growth, "--relevant": self.relevant or None}
            for flag, value in (flags | {"--skyline growth": needs_growth or None}).items():
                if value is not None:
                    raise InputError(f"{flag} needs two classes. Pass --label-column, or --negatives FILE.")
            return None
        label = self._positive(sdb)
        positive = tuple(bool(each == label) for each in sdb.labels)
        others = len(sdb) - sum(positive)
        log.info(
            "the positive class %r has %d sequences, and the other class %d", label, sum(positive), others
        )
        return Classes(positive, self._ceiling(others), self._growth(), bool(self.relevant))

    def _positive(self, sdb: Database) -> Hashable:
        counts = Counter(sdb.labels)
        if lacking := [at for at, label in enumerate(sdb.labels or ()) if label is None or label != label]:
            raise InputError(f"sequence {sdb.key(lacking[0])} has no label. Give every sequence one.")
        listed = ", ".join(repr(label) for label, _ in counts.most_common(10))
        if len(counts) < 2:
            raise InputError(f"the data has one class only, {listed}. Add another, or leave the labels out.")
        if self.positive is None:
            found = [label for label in counts if str(label).lower() in AFFIRMATIVE and len(counts) == 2]
        else:
            found = [label for label in counts if label == self.positive or str(label) == str(self.positive)]
        if len(found) != 1:
            cause = "is the positive one" if self.positive is None else f"is {self.positive!r}"
            raise InputError(
                f"it is not clear which class {cause}. The labels are {listed}. Name one with --positive."
            )
        return found[0]

    def _ceiling(self, others: int) -> int | None:
        if self.max_other_support is None:
            return None
        if re.fullmatch(r"0+(\.0*)?%?", str(self.max_other_support)):
            return 0
        ceiling = parse_minsup(self.max_other_support, "--max-other-support")
        return ceiling if isinstance(ceiling, int) else math.floor(ceiling * others)

    def _growth(self) -> Fraction | None:
        if self.min_growth is None:
            return None
        if not re.fullmatch(r"[0-9]{1,20}(\.[0-9]{0,20})?", str(self.min_growth)):
            raise InputError(
                f"--min-growth is {self.min_growth!r}. Give a ratio such as 2, or pass --max-other-support 0."
            )
        return Fraction(str(self.min_growth))
