"""The engines, behind one interface."""

import logging
import time
from collections.abc import Generator
from contextlib import closing
from functools import partial

import numpy as np

from .checker.search import search
from .database import Database
from .errors import InputError, SolverError
from .modelling.encodings import ENCODINGS
from .problem import Problem, Settings
from .result import Batches, Engine, Pattern, Result, Statistics
from .selection import Selection
from .solving.build import native_solver
from .solving.passes import solve

log = logging.getLogger(__name__)

CHECKER = "python"
ENGINES: dict[str, Engine] = {name: partial(solve, encoding) for name, encoding in ENCODINGS.items()}
ENGINES[CHECKER] = search
COMPARED = ("gapseq", "reference", "decomposed", CHECKER)


def check_engine(name: str) -> str:
    if name not in ENGINES:
        raise InputError(f"there is no engine {name!r}. Choose from {', '.join(ENGINES)}.")
    return name


def is_native(engine: str) -> bool:
    return engine in ENCODINGS and ENCODINGS[engine].native


def takes_solver(engine: str) -> bool:
    return engine in ENCODINGS and not ENCODINGS[engine].native


def default_engine() -> str:
    try:
        native_solver()
    except SolverError as error:
        log.warning("mining on the slower python engine, because %s", error)
        return CHECKER
    return "gapseq"


class Run:
    """One engine on one problem. Its statistics are final once its batches are used up."""

    def __init__(self, engine: str | None, sdb: Database, problem: Problem, settings: Settings) -> None:
        self.sdb, self.problem, self.settings = sdb, problem, settings
        self.stopped_by = "the time limit"  # if it is not complete
        self.statistics = Statistics(
            default_engine() if engine is None else check_engine(engine), problem.minsup
        )

    def batches(self) -> Batches:
        statistics, started, count = self.statistics, time.monotonic(), 0
        most = self.settings.max_patterns
        engine = ENGINES[statistics.engine]
        if self.settings.scheduler:
            from .spread import spread

            engine = partial(spread, engine)
        if self.problem.selection != Selection() or self.settings.cover:
            from .selecting.select import Selector

            rises = is_native(statistics.engine) and not self.settings.scheduler
            batches = Selector(engine, rises, self.sdb, self.problem, self.settings, statistics).batches()
        else:
            batches = engine(self.sdb, self.problem, self.settings, statistics)
        try:
            with closing(batches) as found:
                for batch in found:
                    # A run that finds exactly the most is complete, so it stops only at one more.
                    too_many = most is not None and count + len(batch.sizes) > most
                    if too_many:
                        batch, self.stopped_by = batch.take(np.arange((most or 0) - count)), "--max-patterns"
                    statistics.patterns = count = count + len(batch.sizes)
                    yield batch
                    if too_many:
                        statistics.complete = False
                        break
            statistics.patterns = count
        finally:
            statistics.seconds["total"] = time.monotonic() - started + (statistics.seconds["read"] or 0)

    def patterns(self) -> Generator[Pattern, None, None]:
        with closing(self.batches()) as batches:
            for batch in batches:
                yield from batch.patterns(self.sdb.names, self.problem.selection.classes)

    def result(self) -> Result:
        sequences = list(map(self.sdb.key, range(len(self.sdb)))) if self.settings.cover else None
        return Result(list(self.patterns()), self.statistics, sequences)
