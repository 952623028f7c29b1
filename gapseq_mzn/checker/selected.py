"""Closed, maximal, relevant, sky and top-k patterns, by their definitions."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from itertools import groupby, islice

from ..database import Database
from ..problem import Problem
from ..selection import Classes
from .recount import Codes, covers
from .search import frequent_patterns

Supports = dict[Codes, int]


def is_subsequence(p: Codes, q: Codes) -> bool:
    rest = iter(q)
    return all(x in rest for x in p)


def _uncontained(patterns: list[Codes], containment: str) -> list[Codes]:
    if containment == "contiguous":
        slices = {q[i:j] for q in patterns for j in range(len(q) + 1) for i in range(j) if j - i < len(q)}
        return [p for p in patterns if p not in slices]
    items = {p: set(p) for p in patterns}
    return _undominated(
        sorted(patterns, key=len, reverse=True), lambda q, p: items[p] <= items[q] and is_subsequence(p, q)
    )


def growth_rate(support: int, other_support: int, sizes: tuple[int, int]) -> Fraction | float:
    """The pattern's share of the positive sequences, over its share of the others."""
    return Fraction(support * sizes[1], other_support * sizes[0]) if other_support else math.inf


def selected(found: Supports, sdb: Database, problem: Problem) -> Supports:
    """What the selection keeps of the patterns that are frequent and satisfy the side constraints."""
    selection, classes = problem.selection, problem.selection.classes
    kept = list(found)
    positives, negatives = _class_covers(kept, sdb, problem, classes) if classes else ({}, {})
    growth = {p: growth_rate(found[p], len(negatives[p]), classes.sizes) for p in kept} if classes else {}
    if classes and classes.max_other_support is not None:
        kept = [p for p in kept if len(negatives[p]) <= classes.max_other_support]
    if classes and classes.min_growth is not None:
        kept = [p for p in kept if growth[p] >= classes.min_growth]
    if classes and classes.relevant:
        kept = _undominated(
            sorted(kept, key=lambda p: (-found[p], len(negatives[p]))),
            lambda q, p: (
                positives[q] >= positives[p]
                and negatives[q] <= negatives[p]
                and (positives[q], negatives[q]) != (positives[p], negatives[p])
            ),
        )
    if selection.closed:
        equals = groupby(sorted(kept, key=found.__getitem__), key=found.__getitem__)
        kept = [p for _, group in equals for p in _uncontained(list(group), selection.containment)]
    if selection.maximal:
        kept = _uncontained(kept, selection.containment)
    if selection.skyline:
        measures = {
            p: {"support": found[p], "size": len(p), "area": found[p] * len(p), "growth": growth.get(p, 0)}
            for p in kept
        }
        values = {p: [measures[p][name] for name in selection.skyline] for p in kept}
        kept = _undominated(
            sorted(kept, key=values.__getitem__, reverse=True),
            lambda q, p: (
                values[q] != values[p] and all(a >= b for a, b in zip(values[q], values[p], strict=True))
            ),
        )
    if selection.top_k and len(kept) > selection.top_k:
        last_place = sorted((found[p] for p in kept), reverse=True)[selection.top_k - 1]
        kept = [p for p in kept if found[p] >= last_place]
    return {p: found[p] for p in kept}


def _undominated(patterns: list[Codes], dominates: Callable[[Codes, Codes], bool]) -> list[Codes]:
    """Dominance is transitive, and a pattern comes after all that dominate it. So the survivors can judge."""
    survivors: list[Codes] = []
    for p in patterns:
        if not any(dominates(q, p) for q in survivors):
            survivors.append(p)
    return survivors


def _class_covers(
    patterns: list[Codes], sdb: Database, problem: Problem, classes: Classes
) -> tuple[dict[Codes, set[int]], dict[Codes, set[int]]]:
    positive = {sid for sid, is_positive in enumerate(classes.positive) if is_positive}
    whole = {p: set(cover.tolist()) for p, cover in covers(patterns, sdb, problem)}
    return {p: whole[p] & positive for p in whole}, {p: whole[p] - positive for p in whole}


def highest_support(enough: Callable[[int], bool], least: int, most: int) -> int:
    """The highest support that gives enough patterns, or else `least`."""
    while least < most:
        middle = (least + most + 1) // 2
        least, most = (middle, most) if enough(middle) else (least, middle - 1)
    return least


def deciding_problem(sdb: Database, problem: Problem) -> Problem:
    """The problem at a support that is low enough to decide its top K."""
    selection = problem.selection
    if not selection.can_rise or not selection.top_k:
        return problem
    target, wanted = selection.target(sdb), selection.top_k

    def enough(minsup: int) -> bool:
        return any(islice(frequent_patterns(target, replace(problem, minsup=minsup)), wanted - 1, None))

    while True:
        raised = replace(problem, minsup=highest_support(enough, problem.minsup, len(target)))
        found = dict(frequent_patterns(target, raised))
        if raised.minsup == problem.minsup or len(selected(found, sdb, problem)) >= selection.top_k:
            return raised
        wanted = 2 * len(found)


def answer(sdb: Database, problem: Problem) -> Supports:
    found = frequent_patterns(problem.selection.target(sdb), deciding_problem(sdb, problem))
    return selected(dict(found), sdb, problem)
