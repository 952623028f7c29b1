"""What an engine gives back."""

from collections.abc import Callable, Generator, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .database import Database, Ints
from .problem import Problem, Settings

if TYPE_CHECKING:
    import pandas


class Pattern(NamedTuple):
    items: tuple[Hashable, ...]
    support: int


class Batch(NamedTuple):
    """Patterns in bulk: their item codes end to end, with each one's size and support."""

    sizes: Ints
    supports: Ints
    codes: Ints

    @classmethod
    def of(cls, patterns: Sequence[tuple[Sequence[int], int]]) -> "Batch":
        return cls(
            np.array([len(codes) for codes, _ in patterns], np.int64),
            np.array([support for _, support in patterns], np.int64),
            np.fromiter(chain.from_iterable(codes for codes, _ in patterns), np.int64),
        )

    def head(self, count: int) -> "Batch":
        return Batch(self.sizes[:count], self.supports[:count], self.codes[: self.sizes[:count].sum()])

    def patterns(self, names: Sequence[Hashable]) -> Iterator[Pattern]:
        items = [names[at] for at in (self.codes - 1).tolist()]
        spans = pairwise([0, *np.cumsum(self.sizes).tolist()])
        return map(Pattern, (tuple(items[start:stop]) for start, stop in spans), self.supports.tolist())


Batches = Generator[Batch, None, None]


@dataclass
class Statistics:
    """The figures of one run, under the names that --stats uses. One that an engine lacks is None."""

    engine: str
    minsup: int
    complete: bool = False
    patterns: int | None = None
    nodes: int | None = None
    failures: int | None = None
    propagations: int | None = None
    variables: int | None = None
    propagators: int | None = None
    peak_mb: float | None = None
    L: int | None = None
    passes: int | None = None
    seconds: dict[str, float | None] = field(
        default_factory=lambda: dict.fromkeys(["read", "presolve", "flatten", "solve", "total"])
    )
    threads: int | None = None
    scan: str | None = None


# An engine yields patterns and fills in the statistics. It sets `complete` last.
Engine = Callable[[Database, Problem, Settings, Statistics], Batches]


@dataclass(frozen=True, repr=False)
class Result:
    """The patterns of one run. Check `complete` after a run with a time limit."""

    patterns: list[Pattern]
    statistics: Statistics

    @property
    def complete(self) -> bool:
        return self.statistics.complete

    def __iter__(self) -> Iterator[Pattern]:
        return iter(self.patterns)

    def __len__(self) -> int:
        return len(self.patterns)

    def to_pandas(self) -> "pandas.DataFrame":
        """One pattern a row: items, size and support. attrs["complete"] says whether they are all there."""
        import pandas

        frame = pandas.DataFrame(
            {
                "items": pandas.Series([p.items for p in self], dtype=object),
                "size": np.array([len(p.items) for p in self], np.int64),
                "support": np.array([p.support for p in self], np.int64),
            }
        )
        frame.attrs["complete"] = self.complete
        return frame

    def __repr__(self) -> str:
        return f"<Result: {len(self)} patterns, {'complete' if self.complete else 'PARTIAL'}>"


class PatternStream(Iterator[Pattern]):
    """The patterns of a run in progress. It is `complete` once all of them have been taken."""

    def __init__(self, patterns: Generator[Pattern, None, None], statistics: Statistics) -> None:
        self._patterns, self.statistics = patterns, statistics

    @property
    def complete(self) -> bool:
        return self.statistics.complete

    def __next__(self) -> Pattern:
        return next(self._patterns)

    def close(self) -> None:
        self._patterns.close()

    def __enter__(self) -> "PatternStream":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
