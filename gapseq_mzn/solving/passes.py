"""A MiniZinc engine: presolve, then solve with a growing L until no pattern fills it."""

import logging
import os
import time
from contextlib import closing
from dataclasses import replace

from ..database import Database
from ..errors import Refused
from ..modelling.encodings import Encoding
from ..modelling.length import Lengths
from ..modelling.presolve import presolve
from ..problem import Problem, Settings
from ..result import Batches, Statistics
from .build import DATABASE_FLAG, DELAY_FLAG, TOP_K_FLAG, WORKERS_FLAG, native_solver
from .folder import model_folder
from .process import MiniZincRun
from .stream import write_database
from .toolchain import find_solver

log = logging.getLogger(__name__)

# A search that ends sooner is not worth more processes.
WORKER_DELAY_MS = 10
MOST_WORKERS_A_CORE = 8


def solve(
    encoding: Encoding, sdb: Database, problem: Problem, settings: Settings, statistics: Statistics
) -> Batches:
    encoding.check_gap(problem.gap)
    solver = native_solver() if encoding.native else find_solver(settings.solver)
    if encoding.library and not encoding.native and "gapseq" in solver.tags:
        raise Refused(
            f"the gapseq solver would run its propagator, not {encoding.name}. Use --engine gapseq."
        )
    if "-a" not in solver.configuration.get("stdFlags", ()):
        raise Refused(f"{settings.solver} cannot list all solutions. Try --solver gecode or chuffed.")

    deadline, started = settings.deadline(), time.monotonic()
    instance = presolve(sdb, problem, settings.presolve)
    statistics.seconds["presolve"] = time.monotonic() - started
    statistics.passes = statistics.passes or 0
    # The user's own constraints are compiled even so, or a mistake in them would pass unseen.
    if not instance.sdb.names and problem.checkable:
        statistics.complete = True
        return

    lengths = Lengths(encoding, instance, sdb, problem, settings)
    L, shortest = lengths.first(), 1
    stored = encoding.native and not any(constraint.reads_database() for constraint in problem.constraints)
    files = encoding.model(instance, problem, settings, solver.is_gecode, stored, lengths.required(L))
    flags = dict(encoding.gecode_flags if solver.is_gecode else ())
    flags |= _worker_flags(settings) if encoding.native else {}
    flags |= {TOP_K_FLAG: str(settings.top_k)} if settings.top_k else {}
    with model_folder(files) as folder:
        if stored:
            write_database(instance, folder / "database")
            flags[DATABASE_FLAG] = str(folder / "database")
        while True:
            statistics.L, longest = L, 0
            statistics.passes += 1
            (folder / "data.dzn").write_text(encoding.data(instance, L, shortest, stored))
            run = MiniZincRun(folder, encoding, problem, solver, deadline, flags, encoding.native)
            with closing(run.batches()) as batches:
                for batch in batches:
                    longest = max(longest, int(batch.sizes.max()))
                    yield batch._replace(codes=instance.original_codes.take(batch.codes))
            _add_figures(statistics, run)
            if flags.pop(TOP_K_FLAG, None):
                # Longer patterns can only raise it further, and the caller drops what falls below.
                statistics.minsup = max(statistics.minsup, run.messages.figures.get("threshold", 0))
                instance = replace(instance, minsup=statistics.minsup)
            if not run.complete or not (
                longer := lengths.after(L, run.messages.figures.get("deepest", longest))
            ):
                statistics.complete = run.complete
                return
            L, shortest = longer, L + 1


def _worker_flags(settings: Settings) -> dict[str, str]:
    if settings.variable_order == "dom_w_deg" or settings.value_order == "indomain_random":
        # Workers must agree on the tree, and these orders depend on the search so far.
        if (settings.threads or 1) > 1:
            log.info("the search is on one thread, because dom_w_deg and indomain_random cannot be split")
        return {}
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if settings.threads is None:
        return {WORKERS_FLAG: str(cores), DELAY_FLAG: str(WORKER_DELAY_MS)}
    return {WORKERS_FLAG: str(min(settings.threads, MOST_WORKERS_A_CORE * cores))}


def _add_figures(statistics: Statistics, run: MiniZincRun) -> None:
    """Work adds up over the passes; the model's size is that of the last one."""
    figures = run.messages.figures
    for name in ("nodes", "failures", "propagations"):
        if name in figures:
            setattr(statistics, name, (getattr(statistics, name) or 0) + figures[name])
    statistics.variables, statistics.propagators = figures.get("variables"), figures.get("propagators")
    statistics.threads = max(statistics.threads or 1, figures.get("threads", 1))
    statistics.scan = figures.get("scan")
    for phase, name in (("flatten", "flatTime"), ("solve", "solveTime")):
        if name in figures:
            statistics.seconds[phase] = (statistics.seconds[phase] or 0) + figures[name]
    if run.peak_bytes:
        statistics.peak_mb = max(statistics.peak_mb or 0, round(run.peak_bytes / 1e6, 1))
