"""Chooses L, the number of pattern variables, and refuses a model that would be too large."""

import time

from ..checker.search import frequent_patterns
from ..database import Database
from ..errors import ModelTooLarge
from ..problem import Problem, Settings
from .encodings import Encoding
from .presolve import Instance

MAX_BYTES = 4e9
PROBE_SECONDS = 2.0


class Lengths:
    def __init__(self, encoding: Encoding, instance: Instance, settings: Settings) -> None:
        self.encoding, self.instance, self.settings = encoding, instance, settings
        sdb = instance.sdb
        self.bytes_each = (len(sdb.items) + len(sdb) + len(sdb.names)) * encoding.cell_bytes
        self.most = int(MAX_BYTES // max(1, self.bytes_each))

    def first(self, sdb: Database, problem: Problem) -> int:
        bound = self.instance.bound
        if not self.settings.presolve:
            return self._accepted(bound)
        if self.settings.first_length:
            return self._accepted(self.settings.first_length)
        if bound > self.most and not self.settings.allow_large:
            # Refuse now what a later pass would refuse after minutes of flattening.
            self._probe(sdb, problem)
        return self._accepted(min(bound, self.encoding.first_length, max(2, self.most // 2)))

    def after(self, L: int) -> int:
        """The L for the next pass, when a pattern filled this one."""
        return self._accepted(min(self.instance.bound, 2 * L, self.most if self.most > L else 2 * L))

    def enough(self, sdb: Database, problem: Problem) -> int:
        """An L that needs no second pass. A decomposition grows with L, so it is worth a search."""
        if self.encoding.native or not self.settings.presolve:
            return self._accepted(self.instance.bound)
        return self._accepted(self._probe(sdb, problem, seconds=30))

    def _probe(self, sdb: Database, problem: Problem, seconds: float = PROBE_SECONDS) -> int:
        """One more than the longest frequent pattern, or the proven bound if time runs out."""
        deadline = time.monotonic() + min(seconds, self.settings.time_limit or seconds)
        L = self._accepted(1)
        for codes, _ in frequent_patterns(sdb, problem):
            L = self._accepted(min(self.instance.bound, max(L, len(codes) + 1)))
            if time.monotonic() > deadline:
                return self.instance.bound
        return L

    def _accepted(self, L: int) -> int:
        if self.most < L and not self.settings.allow_large:
            raise ModelTooLarge(
                f"the {self.encoding.name} model is too large: {len(self.instance.sdb.items):,} events by "
                f"L = {L} or more would take about {L * self.bytes_each / 1e9:.1f} GB to flatten, and the "
                f"limit is {MAX_BYTES / 1e9:.0f} GB. Use the gapseq engine, raise --minsup, take fewer "
                "sequences, or pass --allow-large."
            )
        return L
