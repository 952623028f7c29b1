"""Sequential pattern mining under gap constraints. Only the names in __all__ are public."""

from importlib import import_module
from typing import TYPE_CHECKING

from .errors import GapSeqError, InputError, SolverError

if TYPE_CHECKING:
    from .api import compare, mine, model, stream
    from .oracle.api import check, explain, falsify
    from .result import Pattern, Result, Statistics

__all__ = [
    "GapSeqError",
    "InputError",
    "Pattern",
    "Result",
    "SolverError",
    "Statistics",
    "check",
    "compare",
    "explain",
    "falsify",
    "mine",
    "model",
    "stream",
]


def __getattr__(name: str) -> object:
    """Loads on first use, so that the command line can prepare for NumPy before it is imported."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = (
        ".result"
        if name[0].isupper()
        else ".oracle.api"
        if name in ("check", "explain", "falsify")
        else ".api"
    )
    return getattr(import_module(module, __name__), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
