"""Times our event log reader beside pandas, each in a process of its own, with imports left out."""

import sys
import tempfile
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd

from gapseq_mzn.experiments.measure import measure

PROGRAM = """
import sys, time, pandas
from gapseq_mzn.formats import events, read
started = time.perf_counter()
print(len({}), time.perf_counter() - started)
"""
READERS = {
    "pandas": "pandas.to_datetime(pandas.read_csv(sys.argv[1])['timestamp'])",
    "ours": "read.read_database(sys.argv[1]).items",
}


def main(folder: Path) -> None:
    print("| rows | pandas | ours | ratio | our MB |\n" + "| --- " * 5 + "|")
    for rows in (100_000, 1_000_000, 10_000_000):
        rng = np.random.default_rng(0)
        log = {
            "case": rng.integers(rows // 20, size=rows),
            "activity": pd.Categorical.from_codes(
                rng.integers(50, size=rows), [f"step {n}" for n in range(50)]
            ),
            "timestamp": pd.to_datetime(1_700_000_000 + rng.integers(10**8, size=rows), unit="s"),
        }
        pd.DataFrame(log).to_csv(folder / "log.csv", index=False)
        seconds: dict[str, list[float]] = {name: [] for name in READERS}
        for name in [*READERS] * 3:
            run = measure(
                [sys.executable, "-c", PROGRAM.format(READERS[name]), str(folder / "log.csv")], folder
            )
            count, taken = (folder / "stdout").read_text().split()
            if int(count) != rows:
                sys.exit(f"{name} read {count} of {rows} rows")
            seconds[name].append(float(taken))
        base, ours = map(median, seconds.values())
        print(
            f"| {rows:,} | {base:.2f} s | {ours:.2f} s | {ours / base:.1f} | {run.peak_mb:.0f} |", flush=True
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
