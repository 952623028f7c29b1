"""The paper's size and membership constraints."""

from dataclasses import dataclass

from .base import Codes, SideConstraint


@dataclass(frozen=True)
class MinSize(SideConstraint):
    fragment = "min_size"
    k: int

    def satisfied_by(self, pattern: Codes) -> bool:
        return len(pattern) >= self.k

    def reserve(self) -> int:
        return self.k


@dataclass(frozen=True)
class MaxSize(SideConstraint):
    fragment = "max_size"
    k: int

    def satisfied_by(self, pattern: Codes) -> bool:
        return len(pattern) <= self.k

    def allows_prefix(self, prefix: Codes) -> bool:
        return self.satisfied_by(prefix)

    def length(self, L: int) -> int:
        return min(L, self.k)

    def reserve(self) -> int:
        return 0


@dataclass(frozen=True)
class Occurs(SideConstraint):
    fragment = "occurs"
    item: int
    least: int
    most: int

    def satisfied_by(self, pattern: Codes) -> bool:
        return self.least <= pattern.count(self.item) <= self.most

    def allows_prefix(self, prefix: Codes) -> bool:
        return prefix.count(self.item) <= self.most

    def reserve(self) -> int:
        return self.least


@dataclass(frozen=True)
class StartsWithin(SideConstraint):
    """The first item's code lies in a range. It cuts the search into a cluster's work units."""

    fragment = "starts_within"
    first: int
    last: int

    def satisfied_by(self, pattern: Codes) -> bool:
        return self.first <= pattern[0] <= self.last

    def allows_prefix(self, prefix: Codes) -> bool:
        return self.satisfied_by(prefix)

    def reserve(self) -> int:
        return 0
