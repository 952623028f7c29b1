"""What the engines know of a side constraint."""

from collections.abc import Callable, Sequence
from typing import ClassVar

Codes = Sequence[int]

# Above any pattern's length, and below the solver's largest integer.
UNBOUNDED = 1_000_000_000


class SideConstraint:
    fragment: ClassVar[str]  # in models/templates/constraints
    checkable: ClassVar[bool] = True

    def satisfied_by(self, pattern: Codes) -> bool:
        raise NotImplementedError

    def allows_prefix(self, prefix: Codes) -> bool:
        """False only if no pattern that starts with `prefix` satisfies the constraint."""
        return True

    def length(self, L: int) -> int:
        """The pattern variables that it needs, when L of them hold every frequent pattern."""
        return L

    def files(self, code: Callable[[int], int]) -> dict[str, str]:
        """What its fragment includes. `code` gives an item's code in the model."""
        return {}
