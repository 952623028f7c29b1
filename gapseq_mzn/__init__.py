"""Sequential pattern mining under gap constraints. Only the names in __all__ are public."""

from importlib import import_module
from typing import TYPE_CHECKING

from .errors import GapSeqError, InputError, SolverError

if TYPE_CHECKING:
    from .api import compare, mine, model, stream
    from .result import Pattern, Result, Statistics

__all__ = [
    "GapSeqError",
    "InputError",
    "Pattern",
    "Result",
    "SolverError",
    "Statistics",
    "compare",
    "mine",
    "model",
    "stream",
]


def __getattr__(name: str) -> object:
    """Loads on first use, so that the command line can prepare for NumPy before it is imported."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(".result" if name[0].isupper() else ".api", __name__), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
