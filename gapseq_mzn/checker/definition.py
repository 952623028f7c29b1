"""The paper's definitions, word for word and slow. Positions and sequence ids count from 1."""

from collections.abc import Hashable, Sequence

from ..database import Database
from ..problem import Gap

Items = Sequence[Hashable]
Events = list[tuple[int, Hashable]]  # (position, item)


def sequences(sdb: Database) -> dict[int, Events]:
    result: dict[int, Events] = {sid: [] for sid in range(1, len(sdb) + 1)}
    for sid, tick, code in zip(sdb.sids.tolist(), sdb.ticks.tolist(), sdb.items.tolist(), strict=True):
        result[sid + 1].append((tick, sdb.names[code - 1]))
    return result


def follows(j: int, k: int, gap: Gap) -> bool:
    skipped = k - j - 1
    return skipped >= gap.M and (gap.N is None or skipped <= gap.N)


def occurrences(pattern: Items, s: Events, gap: Gap) -> set[tuple[int, int]]:
    """AllOcc: the first and last position of each way in which s contains the pattern."""
    found = {(k, k) for k, item in s if item == pattern[0]}
    for wanted in pattern[1:]:
        found = {(first, k) for k, item in s if item == wanted for first, j in found if follows(j, k, gap)}
    return found


def embedding(pattern: Items, s: Events, gap: Gap) -> list[int] | None:
    """The positions of one occurrence: the one that ends first."""
    found = [[k] for k, item in s if item == pattern[0]]
    for wanted in pattern[1:]:
        before = [
            (k, next((e for e in found if follows(e[-1], k, gap)), None)) for k, item in s if item == wanted
        ]
        found = [[*e, k] for k, e in before if e]
    return found[0] if found else None


def cover(pattern: Items, sdb: Database, gap: Gap) -> set[int]:
    return {sid for sid, s in sequences(sdb).items() if embedding(pattern, s, gap)}


def support(pattern: Items, sdb: Database, gap: Gap) -> int:
    return len(cover(pattern, sdb, gap))


def right_extensions(pattern: Items, sdb: Database, gap: Gap) -> dict[int, set[tuple[Hashable, ...]]]:
    """Ext_R. A covered sequence is there even when nothing follows the pattern in it."""
    result = {}
    for sid, s in sequences(sdb).items():
        if ends := sorted({last for _, last in occurrences(pattern, s, gap)}):
            if gap.N is None or s[-1][0] <= gap.N:
                ends = ends[:1]
            result[sid] = {tuple(item for k, item in s if follows(j, k, gap)) for j in ends} - {()}
    return result
