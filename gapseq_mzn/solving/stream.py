"""The binary data that passes to and from the native solver, all in 32-bit integers.

A database file is the number of items, the number of sequences, whether it has windows, and the arrays
starts, items and ticks. Then come first, stop and horizon, if it has them.
In the pattern stream, a pattern is its items and then its support, negated.
"""

from pathlib import Path

import numpy as np

from ..modelling.presolve import Instance
from ..result import Batch


def write_database(instance: Instance, path: Path) -> None:
    sdb, windows = instance.sdb, instance.windows()
    with path.open("wb") as file:
        for part in (
            [len(sdb.names), len(sdb), bool(windows)],
            sdb.starts,
            sdb.items,
            sdb.ticks,
            *windows.values(),
        ):
            file.write(np.ascontiguousarray(part, np.int32).data)


def take_patterns(buffer: bytearray) -> Batch:
    """Removes the whole patterns from the front of the buffer."""
    words = np.frombuffer(bytes(buffer), np.int32, len(buffer) // 4)
    ends = np.flatnonzero(words < 0)
    words = words[: ends.max(initial=-1) + 1]
    del buffer[: 4 * len(words)]
    return Batch(np.diff(ends, prepend=-1) - 1, -words[ends], words[words > 0])
