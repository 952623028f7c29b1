"""The supports of given patterns, frequent or not."""

from collections.abc import Iterable
from dataclasses import replace

from ..database import Database
from ..problem import Problem
from .filter import Filter


def recount(
    patterns: Iterable[tuple[int, ...]], sdb: Database, problem: Problem
) -> dict[tuple[int, ...], int]:
    if not (patterns := sorted(patterns)):
        return {}
    gap_seq = Filter(sdb, replace(problem, minsup=1), only={code for pattern in patterns for code in pattern})
    supports = {}
    # Sorted patterns share their prefixes' occurrences.
    path: list[int] = []
    states = [gap_seq.root()]
    for pattern in patterns:
        shared = next((j for j, (x, y) in enumerate(zip(path, pattern, strict=False)) if x != y), len(path))
        del path[shared:], states[shared + 1 :]
        while len(path) < len(pattern) and (state := gap_seq.filter_gap_seq(states[-1], pattern[len(path)])):
            path.append(pattern[len(path)])
            states.append(state)
        supports[pattern] = states[-1].support if len(path) == len(pattern) else 0
    return supports
