"""Runs engines on one problem and holds each to the checker."""

from collections import Counter
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace

from ..checker.definition import support
from ..checker.selected import deciding_problem, selected
from ..database import Database
from ..engines import CHECKER, ENGINES, Run, check_engine
from ..errors import InputError, Refused, SolverError
from ..problem import Problem, Settings
from ..result import Result, Statistics
from ..selection import Selection
from .propagation import Propagation, compare_propagation

Supports = dict[tuple[Hashable, ...], int]

# The definition is slow. This many events by positions by pattern items take it a second or so.
RECOUNT_WORK = 200_000_000


@dataclass(frozen=True)
class Difference:
    """All of an engine's faults of one kind, with the shortest as a witness."""

    kind: str  # missing, extra, miscounted or repeated
    count: int
    witness: tuple[Hashable, ...]
    reported: int | None  # the engine's support for the witness
    support: int  # its support by the definition


@dataclass(frozen=True)
class Row:
    statistics: Statistics
    status: str  # agrees, differs, timed out, unchecked, refused or failed
    differences: list[Difference] = field(default_factory=list)
    message: str = ""


@dataclass(frozen=True)
class Comparison:
    rows: list[Row]
    caveat: str = ""  # what the checker could not validate
    propagation: Propagation | None = None

    @property
    def agree(self) -> bool:
        """Whether every engine finished with exactly the checker's patterns and supports."""
        pruning = self.propagation.engines if self.propagation else []
        return all(row.status == "agrees" for row in self.rows) and not any(
            p.unsound or p.message for p in pruning
        )


def compare_engines(
    engines: Iterable[str], sdb: Database, problem: Problem, settings: Settings, samples: int = 0
) -> Comparison:
    """With `samples`, it also compares propagation after that many assignments."""
    names = [check_engine(name) for name in dict.fromkeys(engines)]
    if not names:
        raise InputError(f"no engine was named. Choose from {', '.join(ENGINES)}.")
    judged = replace(problem, constraints=tuple(c for c in problem.constraints if c.checkable))
    selects, whole = problem.selection != Selection(), sdb
    if selects and not problem.checkable:
        raise InputError(
            "the checker cannot select among patterns under your own constraints. Leave one of the two out."
        )
    # Supports count the sequences that are mined.
    sdb, plain = problem.selection.target(sdb), replace(deciding_problem(sdb, judged), selection=Selection())
    truth = Run(CHECKER, sdb, plain, replace(settings, cover=False)).result()
    expected = dict(truth.patterns) | _sample_by_definition(truth, sdb, problem)
    longest = max(map(len, expected), default=0)
    if (truth.complete or not problem.constraints) and not problem.selection.top_k:
        # One more than the longest pattern still exposes an engine that finds a longer one.
        settings = replace(settings, first_length=1 + longest)
    if selects:
        expected = _selected(expected, whole, problem) if truth.complete else {}
    rows = []
    peer: Result | None = None
    for name in names:
        if name == CHECKER and not problem.checkable and len(names) > 1:
            continue
        run = Run(name, whole, problem, settings)
        try:
            result = truth if name == CHECKER and problem.checkable and not selects else run.result()
        except (Refused, SolverError) as error:
            status = "refused" if isinstance(error, Refused) else "failed"
            rows.append(Row(run.statistics, status, message=str(error)))
        else:
            if not problem.checkable and peer is None and result.complete:
                # The first engine to finish decides which patterns satisfy the user's own constraints.
                peer = result
                kept = dict(peer.patterns)
                expected = {items: n for items, n in expected.items() if items in kept}
            decided = problem.checkable or peer is not None
            rows.append(_judge(result, expected, truth.complete and decided, sdb, problem))
    comparison = Comparison(rows, "" if problem.checkable else _caveat(peer))
    if not samples:
        return comparison
    if not truth.complete:
        return replace(comparison, caveat="the checker timed out, so propagation was not compared")
    settings = replace(settings, first_length=1 + longest)
    return replace(comparison, propagation=compare_propagation(names, sdb, plain, settings, samples))


def _selected(found: Supports, sdb: Database, problem: Problem) -> Supports:
    named = {tuple(map(sdb.find, items)): items for items in found}
    kept = selected({codes: found[items] for codes, items in named.items()}, sdb, problem)
    return {named[codes]: support for codes, support in kept.items()}


def _caveat(peer: Result | None) -> str:
    text = (
        "the checker validated the supports, the gap and the built-in constraints, but cannot judge your own"
    )
    return text if peer is None else f"{text}; on those, the engines are held to {peer.statistics.engine}"


def _sample_by_definition(truth: Result, sdb: Database, problem: Problem) -> Supports:
    """Recounts evenly spaced patterns, so that the checker's own search does not go unchecked."""
    work = (len(sdb.items) + len(sdb)) * max(sdb.longest, 100) * sum(len(p.items) for p in truth)
    step = work // RECOUNT_WORK + 1
    return {p.items: support(p.items, sdb, problem.gap) for p in truth.patterns[step - 1 :: step]}


def _judge(result: Result, expected: Supports, exhaustive: bool, sdb: Database, problem: Problem) -> Row:
    found = dict(result.patterns)
    faults = {
        "missing": [items for items in expected if items not in found and result.complete],
        "extra": [items for items in found if items not in expected and exhaustive],
        "miscounted": [items for items in found if expected.get(items, found[items]) != found[items]],
        "repeated": [items for items, times in Counter(p.items for p in result).items() if times > 1],
    }
    differences = []
    for kind, patterns in faults.items():
        if patterns:
            witness = min(patterns, key=len)
            true_support = support(witness, sdb, problem.gap)
            differences.append(Difference(kind, len(patterns), witness, found.get(witness), true_support))
    if differences:
        return Row(result.statistics, "differs", differences)
    if not result.complete:
        return Row(
            result.statistics, "timed out", message="the time limit stopped it, so its figures are partial"
        )
    if not exhaustive:
        message = f"the checker timed out after validating {len(expected):,} of its {len(result):,} patterns"
        return Row(result.statistics, "unchecked", message=message)
    return Row(result.statistics, "agrees")
