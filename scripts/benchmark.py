"""Alternates the yardstick and two engines, checks every answer, and prints medians as Markdown."""

import csv
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

SHARED = Path("../shared")
ENGINES = ("gapseq", "python")
REPEATS = 3


def timed(command: list[str], output: Path, row: dict[str, str]) -> float:
    started = time.perf_counter()
    with output.open("w") as file:
        subprocess.run(command, stdout=file, stderr=subprocess.DEVNULL, check=True)
    seconds = time.perf_counter() - started
    answer = subprocess.check_output([sys.executable, SHARED / "digest", output], text=True).split()
    if answer != [row["patterns"], row["digest"]]:
        sys.exit(f"wrong answer from {' '.join(command)}")
    return seconds


def main(scratch: Path) -> None:
    yardstick, output = str(scratch / "yardstick"), scratch / "output"
    subprocess.run(["c++", "-O2", "-std=c++17", SHARED / "yardstick.cpp", "-o", yardstick], check=True)
    print("| data | options | yardstick |", " | ".join(ENGINES), "|\n" + "| --- " * (3 + len(ENGINES)) + "|")
    for row in csv.DictReader((SHARED / "expected.tsv").read_text().splitlines(), delimiter="\t"):
        if row["group"] != "light" and row["options"] != "--minsup 172 --max-gap 9":
            continue
        data = str(SHARED / "data" / "benchmarks" / row["file"])
        flags = {"min-gap": "0", "max-gap": "inf"} | dict(re.findall(r"--(\S+) (\S+)", row["options"]))
        mine = [".venv/bin/gapseq-mzn", "mine", data, *row["options"].split(), "--output-format", "spmf"]
        commands = [[yardstick, data, flags["minsup"], flags["min-gap"], flags["max-gap"]]]
        commands += [[*mine, "--engine", engine] for engine in ENGINES]
        rounds = [[timed(command, output, row) for command in commands] for _ in range(REPEATS)]
        base, *ours = map(median, zip(*rounds, strict=True))
        cells = " | ".join(f"{seconds:.2f} s ({seconds / base:.1f}x)" for seconds in ours)
        print(f"| {row['file']} | `{row['options']}` | {base:.2f} s | {cells} |", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
