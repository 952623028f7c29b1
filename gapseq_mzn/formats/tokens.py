"""Splits text at white space, in bulk."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..database import Ints

# Small enough for the processor's cache.
CHUNK_BYTES = 1 << 18

_FIRST_BYTES = np.array([(1 << 8 * size) - 1 for size in range(9)], np.uint64)
_HASH = np.uint64(0x9E3779B97F4A7C15)


class Tokens(NamedTuple):
    texts: list[str]
    ids: Ints  # each token's index in texts
    line_starts: Ints  # line i, from 0, is ids[line_starts[i]:line_starts[i + 1]]


def tokenise(text: str) -> Tokens:
    """The same tokens as str.split() gives on each line. The text holds no NUL."""
    if not text.isascii():
        text = re.sub(r"[^\S\x00-\x7f]", " ", text)
    long: dict[bytes, int] = {}
    line_starts: list[Ints] = [np.zeros(1, np.int64)]
    keys_met, ids, total = [], [], 0
    for chunk in _chunks(text.encode()):
        keys, line_ends = _keys(chunk, long)
        distinct = _distinct(keys)
        keys_met.append(distinct)
        ids.append(_find(keys, distinct))
        line_starts.append(line_ends + total)
        total += len(keys)

    every_key = _distinct(np.concatenate(keys_met))
    for met, part in zip(keys_met, ids, strict=True):
        part[:] = np.searchsorted(every_key, met).astype(np.int32).take(part)
    words, long_words = every_key.astype("<u8").view("S8").tolist(), list(long)
    for at in np.flatnonzero(every_key & np.uint64(255) == 0).tolist():
        words[at] = long_words[int(every_key[at]) >> 8]
    return Tokens(b" ".join(words).decode().split(), np.concatenate(ids), np.concatenate(line_starts))


def _chunks(raw: bytes) -> Iterator[bytes]:
    """Whole lines, between a space and enough spaces to read 8 bytes from any token."""
    start = 0
    while start <= len(raw):
        stop = raw.find(b"\n", start + CHUNK_BYTES)
        stop = len(raw) if stop < 0 else stop
        yield b" " + raw[start:stop] + b"\n" + b" " * 8
        start = stop + 1


def _keys(chunk: bytes, long: dict[bytes, int]) -> tuple[NDArray[np.uint64], Ints]:
    """A token's key is its bytes or, if they are more than 8, a zero byte and its number in `long`."""
    raw = np.frombuffer(chunk, np.uint8)
    space = (raw - np.uint8(28) < 5) | (raw - np.uint8(9) < 5)
    edges = np.flatnonzero(space[1:] != space[:-1])
    starts, sizes = edges[::2] + 1, edges[1::2] - edges[::2]
    eight_bytes = np.ndarray(len(raw) - 7, "<u8", chunk, strides=(1,))
    keys = eight_bytes[starts] & _FIRST_BYTES.take(sizes, mode="clip")
    at = np.flatnonzero(sizes > 8)
    spans = zip(starts[at].tolist(), sizes[at].tolist(), strict=True)
    keys[at] = [long.setdefault(chunk[start : start + size], len(long)) << 8 for start, size in spans]
    return keys, np.searchsorted(starts, np.flatnonzero(raw == ord("\n")))


def _distinct(keys: NDArray[np.uint64]) -> NDArray[np.uint64]:
    keys = np.sort(keys)
    return np.append(keys[:1], keys[1:][keys[1:] != keys[:-1]])


def _find(keys: NDArray[np.uint64], distinct: NDArray[np.uint64]) -> NDArray[np.int32]:
    """np.searchsorted(distinct, keys), which a hash table spares all but the keys that collide."""
    bits = min(len(distinct).bit_length() + 4, 24)
    table, shift = np.zeros(1 << bits, np.int32), np.uint64(64 - bits)
    table[distinct * _HASH >> shift] = np.arange(len(distinct))
    places: NDArray[np.int32] = table.take((keys * _HASH >> shift).view(np.int64))
    collided = np.flatnonzero(distinct.take(places) != keys)
    places[collided] = np.searchsorted(distinct, keys[collided])
    return places
