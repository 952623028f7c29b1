"""Chooses L, the number of pattern variables, and refuses a model that would be too large."""

import math
import time
from collections import Counter

from ..checker.search import visit
from ..constraints.counts import Occurs
from ..database import Database
from ..errors import Refused
from ..problem import Problem, Settings
from .encodings import Encoding
from .presolve import Instance

MAX_BYTES = 4e9
# The search keeps a copy of P for each item of a prefix, which takes about MAX_BYTES at this length.
LONGEST_PATTERN = 8192


class Lengths:
    def __init__(
        self, encoding: Encoding, instance: Instance, sdb: Database, problem: Problem, settings: Settings
    ) -> None:
        self.encoding, self.instance, self.settings = encoding, instance, settings
        self.sdb, self.problem = sdb, problem
        kept = instance.sdb
        self.bytes_each = (len(kept.items) + len(kept) + len(kept.names)) * encoding.cell_bytes
        self.most = int(MAX_BYTES // max(1, self.bytes_each))
        self.reserve = self._reserve()

    def _reserve(self) -> int | None:
        """A pass is the last if its frequent prefixes stayed more than this below L. None is one pass only.

        A side constraint may cut a prefix for lack of room before any pattern fills L, and only the native
        propagator reports how deep it got.
        """
        reserves = [constraint.reserve() for constraint in self.problem.constraints]
        if reserves and (None in reserves or self.settings.first_length or not self.encoding.native):
            return None
        return sum(filter(None, reserves)) if self.settings.presolve else None

    def first(self) -> int:
        bound = self._needed(self.instance.bound, shorten=True)
        if self.settings.presolve and self.settings.first_length:
            return self._accepted(self._needed(self.settings.first_length, shorten=False))
        if self.reserve is None:
            return self.enough()
        if bound > self.most and not self.settings.allow_large:
            # Refuse now what a later pass would refuse after minutes of flattening.
            self._probe(seconds=2)
        # The prefix that has to show a longer pattern must itself be no shorter than the reserve.
        wanted = max(self.encoding.first_length, 2 * self.reserve + 1)
        return self._accepted(min(bound, wanted, max(2, self.most // 2)))

    def after(self, L: int, deepest: int) -> int | None:
        """The L for the next pass, if one is needed. `deepest` is the longest frequent prefix of this one."""
        bound = self._needed(self.instance.bound, shorten=True)
        if self.reserve is None or deepest < L - self.reserve or bound <= L:
            return None
        if L >= LONGEST_PATTERN and not self.settings.allow_large:
            raise Refused(
                f"patterns reach {deepest:,} items, and longer ones would take over {MAX_BYTES / 1e9:.0f} "
                "GB. "
                "Pass --max-size, or --allow-large."
            )
        return self._accepted(min(bound, 2 * L, self.most if self.most > L else 2 * L))

    def required(self, L: int) -> list[int]:
        """The items that the propagator may check by itself when a pattern ends, with their repeats.

        Beyond that check, a least count prunes only when P is nearly full, and it costs a third of the time.
        """
        counts: Counter[int] = Counter()
        for constraint in self.problem.constraints:
            if isinstance(constraint, Occurs):
                counts |= Counter({constraint.item: constraint.least})
        roomy = self.reserve is not None and self._needed(self.instance.bound, shorten=True) > L
        frequent = all(self.instance.code(item) <= len(self.instance.sdb.names) for item in counts)
        return list(counts.elements()) if roomy and frequent and counts.total() < 64 else []

    def enough(self) -> int:
        """An L that needs no second pass. A decomposition grows with L, so it is worth a search."""
        exact = self.settings.presolve and not self.encoding.native
        L = self._probe(seconds=30) if exact else self.instance.bound
        return self._accepted(self._needed(L, shorten=self.settings.presolve))

    def _needed(self, L: int, shorten: bool) -> int:
        for constraint in self.problem.constraints:
            L = constraint.length(L) if shorten else max(L, constraint.length(L))
        return L

    def _probe(self, seconds: float) -> int:
        """One more than the longest pattern, or the proven bound if time runs out."""
        deadline = time.monotonic() + min(seconds, (self.settings.time_limit or math.inf) / 2)
        L = self._accepted(1)
        for pattern in visit(self.sdb, self.problem):
            if pattern:
                L = self._accepted(min(self.instance.bound, max(L, len(pattern[0]) + 1)))
            if time.monotonic() > deadline:
                return self.instance.bound
        return L

    def _accepted(self, L: int) -> int:
        if self.most < L and not self.settings.allow_large:
            raise Refused(
                f"the {self.encoding.name} model is too large: {len(self.instance.sdb.items):,} events by "
                f"L = {L} or more would take about {L * self.bytes_each / 1e9:.1f} GB to flatten, and the "
                f"limit is {MAX_BYTES / 1e9:.0f} GB. Use the gapseq engine, raise --minsup, take fewer "
                "sequences, or pass --allow-large."
            )
        return L
