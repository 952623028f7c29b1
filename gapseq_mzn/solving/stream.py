"""The binary data that passes to and from the native solver, all in 32-bit integers.

A database file is the number of items, the number of sequences, and the arrays starts, items and ticks.
In the pattern stream, a pattern is its items and then its support, negated.
"""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from ..database import Database
from ..result import Batch


def write_database(sdb: Database, path: Path) -> None:
    with path.open("wb") as file:
        for part in ([len(sdb.names), len(sdb)], sdb.starts, sdb.items, sdb.ticks):
            file.write(np.ascontiguousarray(part, np.int32).data)


def encode(codes: Iterable[int], support: int) -> bytes:
    return np.array([*codes, -support], np.int32).tobytes()


def take_patterns(buffer: bytearray) -> Batch:
    """Removes the whole patterns from the front of the buffer."""
    words = np.frombuffer(bytes(buffer), np.int32, len(buffer) // 4)
    ends = np.flatnonzero(words < 0)
    words = words[: ends.max(initial=-1) + 1]
    del buffer[: 4 * len(words)]
    return Batch(np.diff(ends, prepend=-1) - 1, -words[ends], words[words > 0])
