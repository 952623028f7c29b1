"""A regular expression over whole patterns. The checker walks its syntax; only models use its automaton."""

from dataclasses import dataclass
from functools import cached_property

from .automaton import Automaton, determinise
from .base import Codes, SideConstraint
from .syntax import Chain, Either, Node, OneOf, Repeat


@dataclass(frozen=True)
class Regex(SideConstraint):
    fragment = "regex"
    tree: Node

    @cached_property
    def automaton(self) -> Automaton:
        return determinise(self.tree)

    def satisfied_by(self, pattern: Codes) -> bool:
        return len(pattern) in _ends(self.tree, pattern, {0})

    def allows_prefix(self, prefix: Codes) -> bool:
        return max(_ends(self.tree, prefix, {0}), default=0) >= len(prefix)


def _ends(node: Node, pattern: Codes, starts: set[int]) -> set[int]:
    """Where a match from one of `starts` can end. len(pattern) + 1 stands for anywhere past the end."""
    match node:
        case OneOf(items, negated):
            n = len(pattern)
            return {min(j, n) + 1 for j in starts if j >= n or (pattern[j] in items) != negated}
        case Either(parts):
            return set().union(*(_ends(part, pattern, starts) for part in parts))
        case Chain(parts):
            for part in parts:
                starts = _ends(part, pattern, starts)
            return starts
        case Repeat(body, least, most):
            for _ in range(least):
                before, starts = starts, _ends(body, pattern, starts)
                if starts == before:
                    break
            reached, count = set(starts), least
            while starts and count != most:
                starts = _ends(body, pattern, starts) - reached
                reached |= starts
                count += 1
            return reached
