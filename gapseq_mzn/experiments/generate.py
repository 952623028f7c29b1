"""Seeded data with planted patterns."""

import random
from itertools import accumulate

from .schema import Table

KEYS = ("sequences", "length", "items", "seed", "planted", "share", "max_gap")
MOST_EVENTS = 100_000_000


def generate(table: Table) -> bytes:
    """Background item k has weight 1/k. Each planted pattern joins `share` of the sequences."""
    count, length, items = (table.positive(key, int) for key in KEYS[:3])
    share, max_gap = table.positive("share", float, 0.2), table.get("max_gap", int, default=0)
    planted = table.get("planted", list, default=[])
    table.require(
        "sequences", max(count * length, items) <= MOST_EVENTS, f"Stay within {MOST_EVENTS:,} events."
    )
    table.require("share", share <= 1, "Give a share up to 1.")
    table.require("max_gap", 0 <= max_gap <= 1000, "Give 0 to 1000.")
    numbers = all(isinstance(p, list) and p and all(type(x) is int and x > 0 for x in p) for p in planted)
    table.require("planted", numbers, "Give lists of item numbers, as in [[1, 2], [3, 4]].")

    rng = random.Random(table.get("seed", int, default=0))
    weights = list(accumulate(1 / k for k in range(1, items + 1)))

    def background(size: int) -> list[int]:
        return rng.choices(range(1, items + 1), cum_weights=weights, k=size)

    # A sequence is a list of stretches, so that one pattern is never planted inside another.
    sequences = [
        [[x] for x in background(rng.randint((length + 1) // 2, length * 3 // 2))] for _ in range(count)
    ]
    for pattern in planted:
        for s in rng.sample(sequences, round(share * count)):
            stretch = [x for item in pattern for x in (*background(rng.randint(0, max_gap)), item)]
            s.insert(rng.randint(0, len(s)), stretch)
    return "".join(" ".join(str(x) for stretch in s for x in stretch) + "\n" for s in sequences).encode()
