"""The presolve that every MiniZinc engine gets."""

import json
from dataclasses import dataclass

import numpy as np

from ..database import Database, Ints
from ..problem import Problem


@dataclass(frozen=True)
class Instance:
    """A problem as a model sees it: items 1..d, and small finite numbers."""

    sdb: Database
    original_codes: Ints  # indexed by the model's code
    minsup: int
    M: int
    N: int
    bound: int  # no frequent pattern is longer

    def code(self, original: int) -> int:
        """An item's code in the model. One that presolve dropped gets a code that P cannot take."""
        at = int(np.searchsorted(self.original_codes, original))
        kept = at < len(self.original_codes) and self.original_codes[at] == original
        return at if kept else len(self.sdb.names) + original

    def item_table(self) -> str:
        names = {code: str(name) for code, name in enumerate(self.sdb.names, 1)}
        return json.dumps(names, ensure_ascii=False, indent=0) + "\n"


def presolve(sdb: Database, problem: Problem, enabled: bool = True) -> Instance:
    minsup = min(problem.minsup, len(sdb) + 1)
    M, N = problem.gap.within(sdb.longest)
    if not enabled:
        return Instance(sdb, np.arange(len(sdb.names) + 1), minsup, M, N, max(1, sdb.longest))

    pairs = np.sort(sdb.items * len(sdb) + sdb.sids)
    supports = np.bincount(pairs[np.diff(pairs, prepend=-1) != 0] // len(sdb), minlength=len(sdb.names) + 1)
    frequent = supports >= minsup
    codes = np.flatnonzero(frequent)
    keep = frequent[sdb.items]
    sizes = np.bincount(sdb.sids[keep])
    reduced = Database(
        [sdb.names[code - 1] for code in codes.tolist()],
        np.cumsum(frequent, dtype=np.int64)[sdb.items[keep]],
        np.append(0, np.cumsum(sizes[sizes > 0])),
        sdb.ticks[keep],
    )
    return Instance(reduced, np.append(0, codes), minsup, M, N, _length_bound(reduced, minsup, M, N))


def _length_bound(sdb: Database, minsup: int, M: int, N: int) -> int:
    """A pattern lies within one stretch of events that no gap above N breaks, in minsup sequences."""
    if len(sdb) < minsup:
        return 1
    first = np.flatnonzero((np.diff(sdb.sids, prepend=-1) != 0) | (np.diff(sdb.ticks, prepend=0) > N + 1))
    last = np.append(first[1:], len(sdb.ticks)) - 1
    room = np.minimum(last - first, (sdb.ticks[last] - sdb.ticks[first]) // (M + 1)) + 1
    most = np.zeros(len(sdb), np.int64)
    np.maximum.at(most, sdb.sids[first], room)
    return int(np.sort(most)[-minsup])
