"""MiniZinc's warnings and errors, as our users should see them."""

import warnings
from pathlib import Path

from ..constraints.own import OwnConstraint
from ..errors import InputError
from ..problem import Problem


def hide_known_warnings() -> None:
    # Debian's Gecode library draws this warning for each of these globals.
    warnings.filterwarnings("ignore", 'included file "(count|among|regular).mzn" overrides')


def one_line(message: object) -> str:
    return " ".join(str(message).split())


def raise_users_mistake(error: Exception | None, problem: Problem) -> None:
    """An error with a place in the model can only come from the user's own constraints, if there are any."""
    sources = {c.file_name: c.source for c in problem.constraints if isinstance(c, OwnConstraint)}
    if sources and (location := getattr(error, "location", None)):
        source = sources.get(Path(str(location.file)).name)
        place = f"{source}, line {location.lines[0]}" if source else " or ".join(sources.values())
        raise InputError(f"{place}: {one_line(error)}") from None
