"""A MiniZinc engine: presolve, then solve with a growing L until no pattern fills it."""

import tempfile
import time
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

from ..database import Database
from ..errors import Refused, SolverError
from ..modelling.encodings import Encoding
from ..modelling.length import Lengths
from ..modelling.presolve import presolve
from ..problem import Problem, Settings
from ..result import Batches, Statistics
from .build import native_solver
from .toolchain import find_solver, is_gecode

if TYPE_CHECKING:
    from .process import MiniZincRun


def solve(
    encoding: Encoding, sdb: Database, problem: Problem, settings: Settings, statistics: Statistics
) -> Batches:
    encoding.check_gap(problem.gap)
    solver = native_solver() if encoding.native else find_solver(settings.solver)
    if encoding.library and not encoding.native and "gapseq" in solver.tags:
        raise Refused(
            f"the gapseq solver would run its propagator, not {encoding.name}. Use --engine gapseq."
        )
    if "-a" not in solver.stdFlags:
        raise Refused(
            f"{solver.name} cannot list all solutions. Choose another --solver, such as gecode or chuffed."
        )
    from .process import MiniZincRun

    deadline, started = settings.deadline(), time.monotonic()
    instance = presolve(sdb, problem, settings.presolve)
    statistics.seconds["presolve"] = time.monotonic() - started
    statistics.passes = 0
    # The user's own constraints are compiled even so, or a mistake in them would pass unseen.
    if not instance.sdb.names and problem.checkable:
        statistics.complete = True
        return

    lengths = Lengths(encoding, instance, sdb, problem, settings)
    L, shortest = lengths.first(), 1
    files = encoding.model(instance, problem, settings, gecode=is_gecode(solver))
    while True:
        statistics.L = L
        statistics.passes += 1
        filled = False
        try:
            with tempfile.TemporaryDirectory(prefix="gapseq-") as folder:
                for name, text in (files | {"data.dzn": encoding.data(instance, L, shortest)}).items():
                    Path(folder, name).write_text(text, "utf-8")
                run = MiniZincRun(Path(folder), encoding, problem, solver, deadline)
                with closing(run.batches()) as batches:
                    for batch in batches:
                        filled |= bool((batch.sizes == L).any())
                        yield batch._replace(codes=instance.original_codes[batch.codes])
        except OSError as error:
            raise SolverError(f"cannot run MiniZinc: {error}. Check the temporary folder, TMPDIR.") from None
        _add_figures(statistics, run)
        if not run.complete or not filled or not (longer := lengths.after(L)):
            statistics.complete = run.complete
            return
        L, shortest = longer, L + 1


def _add_figures(statistics: Statistics, run: "MiniZincRun") -> None:
    """Work adds up over the passes; the model's size is that of the last one."""
    figures = run.figures
    for name in ("nodes", "failures", "propagations"):
        if name in figures:
            setattr(statistics, name, (getattr(statistics, name) or 0) + figures[name])
    statistics.variables, statistics.propagators = figures.get("variables"), figures.get("propagators")
    for phase, name in (("flatten", "flatTime"), ("solve", "solveTime")):
        if name in figures:
            statistics.seconds[phase] = (statistics.seconds[phase] or 0) + figures[name].total_seconds()
    if run.peak_bytes:
        statistics.peak_mb = max(statistics.peak_mb or 0, round(run.peak_bytes / 1e6, 1))
