"""Judges a miner's result. The verdict comes from the checker alone."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass

from ..checker.recount import Codes, recount
from ..checker.selected import answer
from ..database import Database
from ..errors import InputError
from ..formats.results import Claim
from ..formats.writer import show_pattern
from ..problem import Problem
from ..selection import Selection
from .nearby import nearby_problem

WRONG_SUPPORT, WRONG_OTHER, INFREQUENT = "wrong support", "wrong support in the other class", "infrequent"
BREAKS_CONSTRAINT, NOT_SELECTED = "breaks a side constraint", "left out by the selection"
DUPLICATE, MISSING = "duplicate", "missing"
KINDS = (WRONG_SUPPORT, WRONG_OTHER, INFREQUENT, BREAKS_CONSTRAINT, NOT_SELECTED, DUPLICATE, MISSING)

Entry = tuple[Codes, int | None, str | None]  # a pattern, what the result says of it, and where


@dataclass(frozen=True)
class Fault:
    """All of a result's faults of one kind, with the smallest as a witness."""

    kind: str
    count: int
    witness: tuple[Hashable, ...]
    reported: int | None  # the result's support for the witness
    support: int  # its true support
    place: str | None  # where the result has it

    def __str__(self) -> str:
        said = "" if self.reported is None else f"; {self.place} says {self.reported}"
        witness = show_pattern(self.witness)
        return f"{self.kind}: {self.count:,}, such as <{witness}> (support {self.support}{said})"


@dataclass(frozen=True)
class Verdict:
    patterns: int  # in the result
    faults: list[Fault]
    diagnosis: str | None = None  # a nearby problem for which the result is exactly right
    unchecked: str | None = None  # what keeps a result without faults from being called right

    @property
    def right(self) -> bool:
        return not self.faults and not self.unchecked


def check_claim(claim: Claim, sdb: Database, problem: Problem, diagnose: bool = True) -> Verdict:
    if not problem.checkable:
        raise InputError(
            "the checker cannot judge MiniZinc constraints. Leave out --constraint and its file."
        )
    # SPMF prints a name that holds spaces as it prints an itemset.
    named = [p for p in claim.with_itemsets if all(map(sdb.find, p.items))]
    itemsets = [p for p in claim.with_itemsets if not all(map(sdb.find, p.items))]
    claim = Claim(claim.patterns + named, claim.partial, itemsets)
    if claim.with_itemsets and not sdb.has_itemsets:
        raise InputError(
            f"the result, {itemsets[0].place}: the pattern holds an itemset, but the data has none. "
            "Check that it was mined from this data."
        )
    names, codes = _codes(sdb, {item for pattern in claim.patterns for item in pattern.items})
    reported = [(tuple(map(codes.__getitem__, p.items)), p.support, p.place) for p in claim.patterns]
    found = {pattern: support for pattern, support, _ in reported}
    # What a partial result leaves out is no fault, and may be far too much to mine.
    expected = {} if claim.partial else answer(sdb, problem)
    supports = expected | recount(found.keys() - expected.keys(), problem.selection.target(sdb), problem)

    faults: dict[str, list[Entry]] = {kind: [] for kind in KINDS}
    seen = set()
    for entry in reported:
        pattern, support, _ = entry
        if pattern in seen:
            faults[DUPLICATE].append(entry)
        seen.add(pattern)
        if supports[pattern] < problem.minsup:
            faults[INFREQUENT].append(entry)
        elif supports[pattern] != support:
            faults[WRONG_SUPPORT].append(entry)
        if pattern not in expected and not all(c.satisfied_by(pattern) for c in problem.constraints):
            faults[BREAKS_CONSTRAINT].append(entry)
        elif pattern not in expected and supports[pattern] >= problem.minsup and not claim.partial:
            faults[NOT_SELECTED].append(entry)
    others = {}
    if classes := problem.selection.classes:
        others = recount(found, sdb.subset([not positive for positive in classes.positive]), problem)
        for (pattern, *_), p in zip(reported, claim.patterns, strict=True):
            if p.other_support not in (None, others[pattern]):
                faults[WRONG_OTHER].append((pattern, p.other_support, p.place))
    faults[MISSING] = [(pattern, None, None) for pattern in expected if pattern not in found]

    summary = [
        _fault(kind, entries, others if kind == WRONG_OTHER else supports, names)
        for kind, entries in faults.items()
        if entries
    ]
    worth_a_look = diagnose and summary and not faults[DUPLICATE] and not claim.partial
    worth_a_look = worth_a_look and problem.selection == Selection()
    diagnosis = nearby_problem(found, sdb, problem) if worth_a_look else None
    return Verdict(len(reported), summary, diagnosis, _unchecked(claim))


def _fault(kind: str, entries: list[Entry], supports: dict[Codes, int], names: list[Hashable]) -> Fault:
    pattern, said, place = min(entries, key=lambda entry: (len(entry[0]), entry[0]))
    return Fault(
        kind, len(entries), tuple(names[code - 1] for code in pattern), said, supports[pattern], place
    )


def _codes(sdb: Database, items: Iterable[Hashable]) -> tuple[list[Hashable], dict[Hashable, int]]:
    """An item that the data lacks gets a code of its own, and so a support of 0."""
    codes = {item: sdb.find(item) for item in items}
    if not all(codes.values()) and all(item in sdb.aliases for item in codes):
        codes = {item: sdb.find(sdb.aliases[item]) for item in codes}
    unknown = sorted((item for item, code in codes.items() if not code), key=str)
    return [*sdb.names, *unknown], codes | {
        item: code for code, item in enumerate(unknown, len(sdb.names) + 1)
    }


def _unchecked(claim: Claim) -> str | None:
    if claim.partial:
        return "the result says that it is partial, so missing patterns were not looked for"
    if claim.with_itemsets:
        return f"{len(claim.with_itemsets):,} patterns hold itemsets, and were not checked"
    return None
