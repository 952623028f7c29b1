"""What an engine gives back."""

import math
from collections.abc import Callable, Generator, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, pairwise
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np

from .database import Database, Ints
from .errors import InputError
from .problem import Problem, Settings
from .selection import Classes

if TYPE_CHECKING:
    import pandas

Item = TypeVar("Item")


class Pattern(NamedTuple):
    items: tuple[Hashable, ...]
    support: int


class MeasuredPattern(Pattern):
    """A pattern of a run with classes or covers. It still unpacks as (items, support)."""

    other_support: int | None = None
    growth_rate: float | None = None
    cover: list[int] | None = None  # the sequences that hold it, from 0


def growth_rate(support: int, other_support: int, sizes: tuple[int, int]) -> float:
    return support * sizes[1] / (other_support * sizes[0]) if other_support else math.inf


def cover_matrix(covers: Sequence[Sequence[int] | Ints], sequences: int) -> Any:
    try:
        from scipy.sparse import csc_matrix
    except ImportError:
        raise InputError("a matrix needs SciPy. Install it: pip install scipy.") from None
    rows = np.concatenate([np.zeros(0, np.int64), *covers]).astype(np.int64)
    columns = np.cumsum([0, *map(len, covers)])
    return csc_matrix((np.ones(len(rows), np.int32), rows, columns), (sequences, len(covers))).tocsr()


class Batch(NamedTuple):
    """Patterns in bulk: their item codes end to end, with each one's size and support."""

    sizes: Ints
    supports: Ints
    codes: Ints
    other_supports: Ints | None = None
    covers: list[Ints] | None = None

    @classmethod
    def of(cls, patterns: Sequence[tuple[Sequence[int], int]]) -> "Batch":
        return cls(
            np.array([len(codes) for codes, _ in patterns], np.int64),
            np.array([support for _, support in patterns], np.int64),
            np.fromiter(chain.from_iterable(codes for codes, _ in patterns), np.int64),
        )

    @classmethod
    def joined(cls, batches: Sequence["Batch"]) -> "Batch":
        if not batches:
            return cls.of([])
        sizes, supports, codes, others, covers = zip(*batches, strict=True)
        return cls(
            np.concatenate(sizes),
            np.concatenate(supports).astype(np.int64),
            np.concatenate(codes),
            None if others[0] is None else np.concatenate(others),
            None if covers[0] is None else list(chain.from_iterable(covers)),
        )

    @property
    def starts(self) -> Ints:
        return np.cumsum(self.sizes) - self.sizes

    def take(self, places: Ints) -> "Batch":
        sizes = self.sizes[places]
        items = np.repeat(self.starts[places] + sizes - np.cumsum(sizes), sizes) + np.arange(sizes.sum())
        return Batch(
            sizes,
            self.supports[places],
            self.codes[items],
            None if self.other_supports is None else self.other_supports[places],
            None if self.covers is None else [self.covers[at] for at in places.tolist()],
        )

    def _tuples(self, items: list[Item]) -> list[tuple[Item, ...]]:
        return [tuple(items[start:stop]) for start, stop in pairwise([0, *np.cumsum(self.sizes).tolist()])]

    def code_tuples(self) -> list[tuple[int, ...]]:
        return self._tuples(self.codes.tolist())

    def patterns(self, names: Sequence[Hashable], classes: Classes | None = None) -> list[Pattern]:
        items, supports = (
            self._tuples([names[at] for at in (self.codes - 1).tolist()]),
            self.supports.tolist(),
        )
        if self.other_supports is None and self.covers is None:
            return list(map(Pattern, items, supports))
        found = list(map(MeasuredPattern, items, supports))
        for at, pattern in enumerate(found):
            if classes and self.other_supports is not None:
                pattern.other_support = int(self.other_supports[at])
                pattern.growth_rate = growth_rate(pattern.support, pattern.other_support, classes.sizes)
            if self.covers is not None:
                pattern.cover = self.covers[at].tolist()
        return list(found)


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
    sequences: Sequence[Hashable] | None = None  # with covers: each sequence's name, or its number from 1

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
        for name in ("other_support", "growth_rate", "cover"):
            if self.patterns and getattr(self.patterns[0], name, None) is not None:
                frame[name] = [getattr(pattern, name) for pattern in self]
        frame.attrs["complete"] = self.complete
        return frame

    def matrix(self) -> Any:
        """A SciPy CSR matrix, with a row for each sequence and a column for each pattern."""
        if self.sequences is None:
            raise InputError("a matrix needs the covers. Mine with cover=True.")
        return cover_matrix([getattr(pattern, "cover", ()) for pattern in self], len(self.sequences))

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
