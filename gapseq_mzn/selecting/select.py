"""Mines with an engine, adds covers and class supports, and keeps the patterns that the selection wants."""

import logging
import time
from contextlib import closing
from dataclasses import replace
from functools import partial

import numpy as np

from ..checker.recount import Matcher
from ..checker.selected import highest_support
from ..database import Database
from ..modelling.presolve import item_supports
from ..problem import Problem, Settings
from ..result import Batch, Batches, Engine, Statistics
from .containment import uncontained
from .dominance import relevant, skyline

log = logging.getLogger(__name__)

BATCH_PATTERNS = 1 << 14
# Covers are found this many at a time, between two looks at the clock.
COVER_PATTERNS = 256


class Selector:
    """`rises` says that the engine finds a top K's support by itself, inside its search."""

    def __init__(
        self,
        engine: Engine,
        rises: bool,
        sdb: Database,
        problem: Problem,
        settings: Settings,
        statistics: Statistics,
    ) -> None:
        self.engine, self.rises, self.problem, self.statistics = engine, rises, problem, statistics
        # The most patterns count at the output, after the selection.
        self.settings, self.deadline = replace(settings, max_patterns=None), settings.deadline()
        self.selection, self.target = problem.selection, problem.selection.target(sdb)
        self.classes = classes = self.selection.classes
        self.positive = np.array(classes.positive if classes else (), bool)
        self._seen = 0  # the patterns that the engine has given
        self.matcher = None
        if classes or settings.cover:
            self.matcher = Matcher(
                sdb, problem, np.flatnonzero(item_supports(self.target) >= problem.minsup).tolist()
            )

    def batches(self) -> Batches:
        if not self.selection.is_joint:
            yield from self._measured(self._mine(self.problem.minsup))
            return
        kept = self._top() if self.selection.can_rise else self._kept(self._mine(self.problem.minsup))
        if self.selection.top_k:
            order = np.argsort(-kept.supports, kind="stable")
            if len(order) >= self.selection.top_k:
                order = order[kept.supports[order] >= kept.supports[order[self.selection.top_k - 1]]]
            kept = kept.take(order)
            if self.selection.can_rise:
                self.statistics.minsup = int(kept.supports[-1]) if len(order) else self.problem.minsup
        if not self.statistics.complete:
            log.warning(
                "the selection saw only the patterns found in time; the rest might have removed some of these"
            )
        for start in range(0, len(kept.sizes), BATCH_PATTERNS):
            part = kept.take(np.arange(start, min(start + BATCH_PATTERNS, len(kept.sizes))))
            if not self.settings.cover:
                part = part._replace(covers=None)
            elif part.covers is None:
                part = self._with_covers(part)
            yield part

    def _mine(self, minsup: int, top_k: int | None = None) -> Batches:
        self.statistics.complete, self.statistics.minsup = False, minsup
        left = self.settings.time_limit and max(1e-3, self.deadline - time.monotonic())
        settings = replace(self.settings, time_limit=left, top_k=top_k)
        return self.engine(self.target, replace(self.problem, minsup=minsup), settings, self.statistics)

    def _top(self) -> Batch:
        """Mines more each time until K are kept. The patterns of lower support cannot remove them."""
        k = wanted = self.selection.top_k or 1
        supports = np.sort(item_supports(self.target))[::-1]
        while True:
            least = self.problem.minsup
            if not self.problem.constraints and wanted < len(supports):
                least = max(least, int(supports[wanted - 1]))  # items are patterns too
            if not self.rises:
                least = highest_support(partial(self._has, wanted), least, int(supports[0]))
            self._seen = 0
            kept = self._kept(self._mine(least, wanted if self.rises else None))
            exhausted = self._seen < wanted or self.statistics.minsup <= self.problem.minsup
            if len(kept.sizes) >= k or exhausted or not self.statistics.complete:
                return kept
            wanted = 2 * max(wanted, self._seen)

    def _has(self, wanted: int, minsup: int) -> bool:
        if time.monotonic() > self.deadline:
            return False
        with closing(self._mine(minsup)) as batches:
            for batch in batches:
                if (wanted := wanted - len(batch.sizes)) <= 0:
                    return True
        return False

    def _kept(self, batches: Batches) -> Batch:
        selection = self.selection
        batch = Batch.joined(list(self._measured(batches) if self.classes else self._counted(batches)))
        if not len(batch.sizes):
            return batch
        if self.classes and self.classes.relevant:
            batch = batch.take(np.flatnonzero(relevant(batch.covers or [], self.positive)))
        if selection.closed or selection.maximal:
            contiguous = selection.containment == "contiguous"
            batch = batch.take(np.flatnonzero(uncontained(batch, selection.closed, contiguous)))
        return batch.take(np.flatnonzero(skyline(batch, selection.skyline))) if selection.skyline else batch

    def _counted(self, batches: Batches) -> Batches:
        with closing(batches):
            for batch in batches:
                self._seen += len(batch.sizes)
                yield batch

    def _measured(self, batches: Batches) -> Batches:
        with closing(self._counted(batches)) as found:
            for batch in found:
                for start in range(0, len(batch.sizes), COVER_PATTERNS):
                    if time.monotonic() > self.deadline + 1:
                        self.statistics.complete = False
                        return
                    part = batch.take(np.arange(start, min(start + COVER_PATTERNS, len(batch.sizes))))
                    yield self._within_thresholds(self._with_covers(part))

    def _with_covers(self, batch: Batch) -> Batch:
        assert self.matcher
        patterns = batch.code_tuples()
        found = {pattern: self.matcher.cover(pattern).astype(np.int32) for pattern in sorted(patterns)}
        return batch._replace(covers=[found[pattern] for pattern in patterns])

    def _within_thresholds(self, batch: Batch) -> Batch:
        if not (classes := self.classes):
            return batch
        others = np.array([np.count_nonzero(~self.positive[cover]) for cover in batch.covers or ()], np.int64)
        keep = np.ones(len(others), bool)
        if classes.max_other_support is not None:
            keep &= others <= classes.max_other_support
        if (least := classes.min_growth) is not None:
            pairs = zip(batch.supports.tolist(), others.tolist(), strict=True)
            keep &= [n * classes.sizes[1] >= least * other * classes.sizes[0] for n, other in pairs]
        covers = batch.covers if self.settings.cover or classes.relevant else None
        return batch._replace(other_supports=others, covers=covers).take(np.flatnonzero(keep))
