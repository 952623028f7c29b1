"""The oracle's public functions. Their options have the flags' names."""

import logging
import os
from collections.abc import Callable, Hashable, Iterable
from itertools import islice
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..formats.read import Data
from ..formats.results import of_pairs, parse_result
from ..formats.text import name_of, read_text
from ..options import Options
from ..problem import Minsup, checked_count, checked_seconds
from .cases import cases as generate
from .check import Verdict, check_claim
from .explain import Explanation, explain_pattern
from .falsify import Falsification, Falsifier, Miner
from .miners import CallableMiner, CommandMiner, Template

log = logging.getLogger(__name__)


def check(
    data: Data, result: str | os.PathLike[str] | Iterable[Any], minsup: Minsup | None = None, **options: Any
) -> Verdict:
    """Judges a result file, or (items, support) pairs, against a problem with the options of `mine`."""
    if isinstance(result, str | os.PathLike):
        claim = parse_result(read_text(Path(result)), name_of(Path(result)))
    else:
        claim = of_pairs(result, "result")
    return check_claim(claim, *Options(minsup, **options).load(data))


def explain(
    data: Data, items: Iterable[Hashable], *, minsup: Minsup = 1, limit: int | None = None, **options: Any
) -> Explanation:
    """A pattern's support and the first `limit` sequences that hold it, or why it is not frequent."""
    sdb, problem = Options(minsup, **options).load(data)
    if not (codes := [sdb.code(item, "the pattern") for item in items]):
        raise InputError("the pattern is empty. Name at least one item.")
    return explain_pattern(
        codes,
        problem.selection.target(sdb),
        problem,
        None if limit is None else checked_count(limit, "--limit", 0),
    )


def falsify(
    miner: str | Callable[..., Iterable[Any]],
    *,
    seed: int = 0,
    cases: int = 200,
    time_limit: float = 60,
    run_limit: float = 10,
    data_format: str = "lines",
    no_max_gap: str | bool | None = None,
) -> Falsification:
    """Tries a command, or miner(sequences, minsup, min_gap, max_gap), which returns (items, support) pairs.

    With `no_max_gap`, some cases have no maximum gap: a command gets that word for it, and a callable None.
    """
    attempt: Miner
    gaps = (True, True)
    if isinstance(miner, str):
        template = Template(miner, "--command", str(no_max_gap))
        attempt, gaps = CommandMiner(template, data_format), (template.takes_min_gap, template.takes_max_gap)
        for takes, end in zip(gaps, ("minimum", "maximum"), strict=True):
            if not takes:
                log.info("the command has no placeholder for a %s gap, so no case has one", end)
    elif callable(miner):
        attempt = CallableMiner(miner)
    else:
        raise InputError(f"miner is {miner!r}. Give a command line or a function.")
    falsifier = Falsifier(
        attempt, checked_seconds(time_limit, "--time-limit"), checked_seconds(run_limit, "--run-limit")
    )
    drawn = generate(seed, *gaps, no_max_gap not in (None, False))
    return falsifier.run(islice(drawn, checked_count(cases, "--cases", 1)))
