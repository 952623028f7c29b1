"""A MiniZinc engine: presolve, then solve with a growing L until no pattern fills it."""

import tempfile
import time
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

from ..database import Database
from ..errors import SolverError
from ..modelling.encodings import Encoding
from ..modelling.length import Lengths
from ..modelling.presolve import presolve
from ..problem import Problem, Settings
from ..result import Batches, Statistics
from .build import native_solver
from .toolchain import find_gecode

if TYPE_CHECKING:
    from .process import MiniZincRun


def solve(
    encoding: Encoding, sdb: Database, problem: Problem, settings: Settings, statistics: Statistics
) -> Batches:
    solver = native_solver() if encoding.native else find_gecode()
    from .process import MiniZincRun

    deadline, started = settings.deadline(), time.monotonic()
    instance = presolve(sdb, problem, settings.presolve)
    statistics.seconds["presolve"] = time.monotonic() - started
    statistics.passes = 0
    if not instance.sdb.names:
        statistics.complete = True
        return

    lengths = Lengths(encoding, instance, settings)
    L, shortest = lengths.first(sdb, problem), 1
    while True:
        statistics.L = L
        statistics.passes += 1
        filled = False
        try:
            with tempfile.TemporaryDirectory(prefix="gapseq-") as folder:
                for name, text in encoding.render(instance, L, shortest).items():
                    Path(folder, name).write_text(text, "utf-8")
                run = MiniZincRun(Path(folder), encoding, solver, deadline)
                with closing(run.batches()) as batches:
                    for batch in batches:
                        filled |= bool((batch.sizes == L).any())
                        yield batch._replace(codes=instance.original_codes[batch.codes])
        except OSError as error:
            raise SolverError(f"cannot run MiniZinc: {error}. Check the temporary folder, TMPDIR.") from None
        _add_figures(statistics, run)
        if not run.complete or not filled or instance.bound <= L:
            statistics.complete = run.complete
            return
        L, shortest = lengths.after(L), L + 1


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
