"""The python engine: a depth-first search over the filter."""

import resource
import sys
import time
from collections.abc import Iterator

from ..database import EMPTY, Database
from ..problem import Problem, Settings
from ..result import Batch, Batches, Statistics
from .filter import Filter


def frequent_patterns(sdb: Database, problem: Problem) -> Iterator[tuple[tuple[int, ...], int]]:
    """Every pattern's codes and support, in lexicographic order."""
    gap_seq = Filter(sdb, problem)
    root = gap_seq.root()
    prefix: list[int] = []
    # A stack of its own, because patterns may be longer than Python's recursion limit.
    stack = [(root, iter(root.domain))]
    while stack:
        state, values = stack[-1]
        value = next(values, None)
        if value is None:
            stack.pop()
            del prefix[-1:]
        elif child := gap_seq.filter_gap_seq(state, value):
            if value == EMPTY:
                yield tuple(prefix), child.support
            else:
                prefix.append(value)
                stack.append((child, iter(child.domain)))


def search(sdb: Database, problem: Problem, settings: Settings, statistics: Statistics) -> Batches:
    deadline = settings.deadline()
    started = flushed = time.monotonic()
    found, complete = [], True
    for pattern in frequent_patterns(sdb, problem):
        found.append(pattern)
        now = time.monotonic()
        if now > deadline:
            complete = False
            break
        if now > flushed + 0.1:
            yield Batch.of(found)
            found, flushed = [], now
    yield Batch.of(found)
    statistics.seconds["solve"] = time.monotonic() - started
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    statistics.peak_mb = round(peak / 1e6, 1)
    statistics.complete = complete
