"""The Python interface. Its options have the flags' names."""

import logging
import math
import os
import time
from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path

from .database import Database
from .engines import ENGINES, Run
from .errors import InputError
from .formats.files import writing
from .formats.read import Data, read_database
from .modelling.encodings import ENCODINGS
from .modelling.length import Lengths
from .modelling.presolve import presolve as presolved
from .oracle.compare import Comparison, compare_engines
from .problem import Gap, Minsup, Problem, Settings, parse_minsup
from .result import Result

log = logging.getLogger(__name__)


def load(data: Data, minsup: Minsup, gap: Gap, format: str | None) -> tuple[Database, Problem]:
    threshold = parse_minsup(minsup)
    sdb = read_database(data, format)
    count = math.ceil(threshold * len(sdb)) if isinstance(threshold, Fraction) else threshold
    if isinstance(threshold, Fraction):
        reading = "" if "%" in str(minsup) else " read as a fraction: it is"
        log.info("minsup %s is%s %d of %d sequences", minsup, reading, count, len(sdb))
    elif count > len(sdb):
        log.info("minsup %d is above the %d sequences, so no pattern is frequent", count, len(sdb))
    return sdb, Problem(count, gap)


def start(
    data: Data, minsup: Minsup, gap: Gap, format: str | None, engine: str | None, settings: Settings
) -> Run:
    started = time.monotonic()
    sdb, problem = load(data, minsup, gap, format)
    seconds = time.monotonic() - started
    run = Run(engine, sdb, problem, settings)
    run.statistics.seconds["read"] = seconds
    return run


def mine(
    data: Data,
    minsup: Minsup,
    *,
    min_gap: int = 0,
    max_gap: int | None = None,
    engine: str | None = None,
    time_limit: float | None = None,
    presolve: bool = True,
    allow_large: bool = False,
    format: str | None = None,
) -> Result:
    """Every pattern that at least `minsup` sequences hold under gap[min_gap, max_gap].

    `data` is a path or lists of items. `minsup` is a count (172) or a share ("1%", 0.01).
    """
    settings = Settings(time_limit, presolve, allow_large)
    result = start(data, minsup, Gap(min_gap, max_gap), format, engine, settings).result()
    if not result.complete:
        log.warning("the result is partial: the time limit of %g s stopped the run", time_limit)
    return result


def compare(
    data: Data,
    minsup: Minsup,
    *,
    min_gap: int = 0,
    max_gap: int | None = None,
    engines: str | Iterable[str] | None = None,
    time_limit: float | None = None,
    presolve: bool = True,
    allow_large: bool = False,
    format: str | None = None,
) -> Comparison:
    """Runs the engines, all of them by default, and holds their patterns to the checker's."""
    settings = Settings(time_limit, presolve, allow_large)
    if isinstance(engines, str):
        engines = [name.strip() for name in engines.split(",")]
    sdb, problem = load(data, minsup, Gap(min_gap, max_gap), format)
    return compare_engines(ENGINES if engines is None else engines, sdb, problem, settings)


def model(
    data: Data,
    minsup: Minsup,
    *,
    output: str | os.PathLike[str],
    engine: str,
    min_gap: int = 0,
    max_gap: int | None = None,
    presolve: bool = True,
    allow_large: bool = False,
    format: str | None = None,
) -> None:
    """Writes model.mzn, data.dzn, all that they include, and items.json into the folder `output`."""
    if engine not in ENCODINGS:
        raise InputError(f"there is no MiniZinc model for {engine!r}. Choose from {', '.join(ENCODINGS)}.")
    encoding, settings = ENCODINGS[engine], Settings(None, presolve, allow_large)
    sdb, problem = load(data, minsup, Gap(min_gap, max_gap), format)
    instance = presolved(sdb, problem, presolve)
    L = Lengths(encoding, instance, settings).enough(sdb, problem)
    for name, text in {**encoding.render(instance, L), "items.json": instance.item_table()}.items():
        with writing(Path(output, name), source=data, make_folder=True) as file:
            file.write(text)
