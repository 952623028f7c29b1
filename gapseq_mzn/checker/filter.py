"""Algorithms 1 and 2 of the paper, vectorised. An occurrence is known by its last event alone."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from ..database import EMPTY, Database, Ints
from ..problem import Problem


class Filtered(NamedTuple):
    support: int  # of the assignment
    domain: list[int]  # what the next variable keeps
    extensions: Ints  # the events in the assignment's right extensions


class Filter:
    def __init__(self, sdb: Database, problem: Problem, only: Collection[int] | None = None) -> None:
        """`only` names the items that will be asked about."""
        self.minsup = problem.minsup
        self.items, self.sids = sdb.items.astype(np.int64), sdb.sids
        # An item that is infrequent in the database is infrequent in every part of it.
        wanted = self.locally_frequent_items(np.arange(len(sdb.items))) if only is None else list(only)
        keep = np.isin(sdb.items, wanted)
        self.items, self.sids = self.items[keep], self.sids[keep]

        # One clock for the database, with the sequences so far apart that no gap spans two.
        M, N = problem.gap.within(sdb.longest)
        clock = self.sids * (2 * sdb.longest + 2) + sdb.ticks[keep]
        self.window_start = np.searchsorted(clock, clock + M + 1)
        self.window_stop = np.searchsorted(clock, clock + N + 1, side="right")

    def root(self) -> Filtered:
        """The empty assignment extends to the whole database, and may not stay empty."""
        everything = np.arange(len(self.items))
        return Filtered(0, self.locally_frequent_items(everything), everything)

    def filter_gap_seq(self, before: Filtered, value: int) -> Filtered | None:
        """Algorithm 1: gives the next variable a value. None is a failure."""
        if value == EMPTY:
            return Filtered(before.support, [EMPTY], before.extensions[:0]) if before.support else None
        ends = self.all_occurrences(before.extensions, value)
        sids = self.sids[ends]
        support = int(np.count_nonzero(sids[1:] != sids[:-1])) + (len(ends) > 0)
        if support < self.minsup:
            return None
        extensions = self.right_extensions(ends)
        return Filtered(support, [EMPTY, *self.locally_frequent_items(extensions)], extensions)

    def all_occurrences(self, extensions: Ints, item: int) -> Ints:
        """getAllOcc: the occurrences of a prefix followed by `item`."""
        ends: Ints = extensions[self.items[extensions] == item]
        return ends

    def right_extensions(self, ends: Ints) -> Ints:
        """Algorithm 2, getRightExt: every event that may follow one of the sorted `ends`, once."""
        start, stop = self.window_start[ends], self.window_stop[ends]
        np.maximum(start[1:], stop[:-1], out=start[1:])
        sizes = stop - start
        offsets = sizes.cumsum()
        events: Ints = (stop - offsets).repeat(sizes) + np.arange(offsets[-1])
        return events

    def locally_frequent_items(self, extensions: Ints) -> list[int]:
        """getFreqItems: the items that the extensions of at least minsup sequences hold."""
        if len(extensions) < self.minsup:
            return []
        pairs = (self.items[extensions] << 32) | self.sids[extensions]
        pairs.sort()
        distinct = np.ones(len(pairs), bool)
        np.not_equal(pairs[1:], pairs[:-1], out=distinct[1:])
        frequent: list[int] = (np.bincount(pairs[distinct] >> 32) >= self.minsup).nonzero()[0].tolist()
        return frequent
