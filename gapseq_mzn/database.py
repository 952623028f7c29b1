"""A sequence database, as flat arrays."""

import difflib
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from .errors import InputError

Ints = NDArray[np.int64]
EMPTY = 0


@dataclass(frozen=True, eq=False)
class Database:
    """Sequence i is the events starts[i]:starts[i + 1]. An event has an item code and a tick."""

    names: Sequence[Hashable]  # the item with code x is names[x - 1]
    items: Ints
    starts: Ints
    ticks: Ints  # positions from 1; the items of one itemset share theirs

    @classmethod
    def of(cls, sequences: Sequence[Sequence[Hashable]], ticks: Iterable[int] | None = None) -> "Database":
        names = sorted(dict.fromkeys(chain.from_iterable(sequences)), key=_natural_order)
        codes = {name: code for code, name in enumerate(names, 1)}
        items = np.fromiter(map(codes.__getitem__, chain.from_iterable(sequences)), np.int64)
        starts = np.cumsum([0, *map(len, sequences)], dtype=np.int64)
        if ticks is not None:
            return cls(names, items, starts, np.fromiter(ticks, np.int64))
        return cls(
            names, items, starts, np.arange(1, len(items) + 1) - np.repeat(starts[:-1], np.diff(starts))
        )

    def __len__(self) -> int:
        return len(self.starts) - 1

    def code(self, item: object, place: str) -> int:
        """The code of an item that the user named at `place`, by its value or its text."""
        if isinstance(item, Hashable) and (code := self._codes.get(item) or self._codes.get(str(item))):
            return code
        texts = {str(name).lower(): str(name) for name in self.names}
        nearest = [texts[text] for text in difflib.get_close_matches(str(item).lower(), texts, cutoff=0)]
        raise InputError(
            f"{place}: the data has no item {item!r}. The nearest are {', '.join(map(repr, nearest))}."
        )

    @cached_property
    def _codes(self) -> dict[Hashable, int]:
        numbered = list(enumerate(self.names, 1))
        return {str(name): code for code, name in numbered} | {name: code for code, name in numbered}

    @cached_property
    def sids(self) -> Ints:
        """Each event's sequence."""
        return np.repeat(np.arange(len(self)), np.diff(self.starts))

    @cached_property
    def longest(self) -> int:
        return int(self.ticks.max(initial=0))


def _natural_order(name: Hashable) -> tuple[int, str]:
    """Whole numbers by value, then everything else by its text."""
    text = str(name)
    return (len(text) if text.isdigit() else 1 << 62, text)
