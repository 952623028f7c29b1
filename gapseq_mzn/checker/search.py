"""The python engine: a depth-first search over the filter."""

import resource
import sys
import time
from collections.abc import Iterator

from ..database import EMPTY, Database
from ..errors import Refused
from ..problem import Problem, Settings
from ..result import Batch, Batches, Statistics
from .filter import Filter

Found = tuple[tuple[int, ...], int]


def frequent_patterns(sdb: Database, problem: Problem) -> Iterator[Found]:
    """Every pattern's codes and support, in lexicographic order."""
    return filter(None, visit(sdb, problem))


def visit(sdb: Database, problem: Problem) -> Iterator[Found | None]:
    """Yields None for a prefix that a side constraint rejects, so that callers can watch the clock."""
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
        elif value == EMPTY:
            satisfied = all(constraint.satisfied_by(prefix) for constraint in problem.constraints)
            yield (tuple(prefix), state.support) if satisfied else None
        elif all(constraint.allows_prefix([*prefix, value]) for constraint in problem.constraints) and (
            child := gap_seq.filter_gap_seq(state, value)
        ):
            prefix.append(value)
            stack.append((child, iter(child.domain)))


def search(sdb: Database, problem: Problem, settings: Settings, statistics: Statistics) -> Batches:
    if not problem.checkable:
        raise Refused(
            "the python engine cannot judge MiniZinc constraints. Use a MiniZinc engine, such as gapseq."
        )
    deadline = settings.deadline()
    started = flushed = time.monotonic()
    found, complete = [], True
    for pattern in visit(sdb, problem):
        if pattern:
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
    statistics.threads, statistics.complete = 1, complete
