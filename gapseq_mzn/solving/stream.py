"""The pattern stream: blocks of 32-bit integers, which native/stream.hpp writes too.

A block is its pattern count, its item count, the sizes, the supports, and the items.
"""

import numpy as np

from ..result import Batch


def encode(batch: Batch) -> bytes:
    return np.concatenate([[len(batch.sizes), len(batch.codes)], *batch]).astype(np.int32).tobytes()


def take_blocks(buffer: bytearray) -> list[Batch]:
    """Removes the whole blocks from the front of the buffer."""
    batches = []
    while len(buffer) >= 8:
        patterns, items = np.frombuffer(buffer[:8], np.int32).tolist()
        size = 4 * (2 + 2 * patterns + items)
        if len(buffer) < size:
            break
        values = np.frombuffer(buffer[8:size], np.int32).astype(np.int64)
        batches.append(Batch(values[:patterns], values[patterns : 2 * patterns], values[2 * patterns :]))
        del buffer[:size]
    return batches
