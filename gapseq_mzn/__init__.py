"""Sequential pattern mining under gap constraints. Only the names in __all__ are public."""

from .api import compare, mine, model
from .errors import GapSeqError, InputError, SolverError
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
]
