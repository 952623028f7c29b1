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

    def reserve(self) -> int | None:
        """The most items that a prefix it allows still needs to satisfy it, or None if that is unknown.

        Reserves add up, so those items must keep the prefix within every other constraint that has one.
        """
        return None

    def reads_database(self) -> bool:
        """Whether it needs the model's arrays items, starts and ticks."""
        return False

    def files(self, code: Callable[[int], int]) -> dict[str, str]:
        """What its fragment includes. `code` gives an item's code in the model."""
        return {}
