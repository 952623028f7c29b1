"""The Python interface. Its options have the flags' names; docs/interfaces.md lists them."""

import logging
import os
import time
from collections.abc import Generator, Iterable, Sequence
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .engines import CHECKER, COMPARED, Run, is_native, takes_solver
from .errors import InputError
from .formats.files import writing
from .formats.read import Data
from .modelling.encodings import ENCODINGS
from .options import Options
from .problem import Minsup, Settings, checked_count
from .result import Pattern, PatternStream, Result
from .selection import Selection
from .solving.toolchain import look_ahead

if TYPE_CHECKING:
    from .oracle.compare import Comparison

log = logging.getLogger(__name__)


def start(data: Data, options: Options, engine: str | None, settings: Settings) -> Run:
    if options.solver and engine and not takes_solver(engine):
        raise InputError(
            f"{engine} does not run on other solvers. Drop --solver, or use reference or decomposed."
        )
    if engine != CHECKER:
        look_ahead()
    started = time.monotonic()
    sdb, problem = options.load(data)
    seconds = time.monotonic() - started
    run = Run(
        engine or ("reference" if options.solver else "gapseq" if settings.scheduler else None),
        sdb,
        problem,
        settings,
    )
    run.statistics.seconds["read"] = seconds
    if (settings.threads or 1) > 1 and not is_native(run.statistics.engine):
        log.info(
            "up to %d threads are allowed, but %s searches on one", settings.threads, run.statistics.engine
        )
    return run


def mine(
    data: Data,
    minsup: Minsup | None = None,
    *,
    engine: str | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    max_patterns: int | None = None,
    scheduler: str | None = None,
    **options: Any,
) -> Result:
    """Every pattern that at least `minsup` sequences hold, under the gap and the side constraints.

    `data` is a path, lists of items, an array or a data frame. `minsup` is a count (172) or a share ("1%",
    0.01). The options are the flags of the command, such as max_gap, contains, regex and item_column.
    """
    chosen = Options(minsup, **options)
    run = start(data, chosen, engine, chosen.settings(time_limit, threads, max_patterns, scheduler))
    result = run.result()
    _warn_if_partial(run)
    return result


def stream(
    data: Data,
    minsup: Minsup | None = None,
    *,
    engine: str | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    max_patterns: int | None = None,
    scheduler: str | None = None,
    **options: Any,
) -> PatternStream:
    """The patterns of `mine`, as they are found. None is kept, and leaving early ends the search."""
    chosen = Options(minsup, **options)
    run = start(data, chosen, engine, chosen.settings(time_limit, threads, max_patterns, scheduler))
    return PatternStream(_patterns(run), run.statistics)


def _patterns(run: Run) -> Generator[Pattern, None, None]:
    yield from run.patterns()
    _warn_if_partial(run)


def _warn_if_partial(run: Run) -> None:
    if not run.statistics.complete:
        log.warning("the result is partial: %s stopped the run", run.stopped_by)


def compare(
    data: Data,
    minsup: Minsup | None = None,
    *,
    engines: str | Iterable[str] | None = None,
    time_limit: float | None = None,
    propagation: bool = False,
    samples: int = 50,
    **options: Any,
) -> "Comparison":
    """Runs the engines and holds their patterns to the checker's. It takes the options of `mine`."""
    from .oracle.compare import compare_engines

    chosen = Options(minsup, **options)
    settings = chosen.settings(time_limit)
    if isinstance(engines, str):
        engines = [name.strip() for name in engines.split(",")]
    samples = checked_count(samples, "--samples", 1) if propagation else 0
    return compare_engines(COMPARED if engines is None else engines, *chosen.load(data), settings, samples)


def model(
    data: Data,
    minsup: Minsup | Sequence[Minsup],
    *,
    output: str | os.PathLike[str],
    engine: str,
    min_gap: int | Sequence[int] = 0,
    max_gap: int | None | Sequence[int | None] = None,
    flatzinc: bool = False,
    **options: Any,
) -> None:
    """Writes a self-contained MiniZinc folder. Lists of supports or gaps give a family of data files."""
    from .modelling.export import export
    from .solving.flatzinc import flatten

    if engine not in ENCODINGS:
        raise InputError(f"there is no MiniZinc model for {engine!r}. Choose from {', '.join(ENCODINGS)}.")
    axes: list[Any] = [
        axis if isinstance(axis, list | tuple | range) else [axis] for axis in (minsup, min_gap, max_gap)
    ]
    grid = [Options(*point, **options) for point in product(*axes)]
    if not grid:
        raise InputError("the family is empty. Give at least one support and one gap.")
    encoding, settings = ENCODINGS[engine], grid[0].settings()
    sdb, first = grid[0].load(data)
    if first.selection != Selection() or grid[0].cover:
        raise InputError(
            "a model lists all frequent patterns. Leave out selections, classes and covers, or use mine."
        )
    problems = [first, *(point.problem(sdb) for point in grid[1:])]
    files = export(encoding, sdb, problems, settings)
    if flatzinc:
        files |= flatten(files, encoding, first, settings)
    for name, text in files.items():
        with writing(Path(output, name), data, make_folder=True) as file:
            file.write(text)
