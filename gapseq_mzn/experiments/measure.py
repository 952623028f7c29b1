"""Runs a command in its own process, and measures it with all its descendants."""

import math
import os
import resource
import subprocess
import threading
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ..solving.family import Family


class Measurement(NamedTuple):
    status: str  # finished, timed out or out of memory
    exit_status: int
    seconds: float
    cpu_seconds: float
    peak_mb: float


def measure(
    command: Sequence[str], folder: Path, seconds: float = math.inf, megabytes: float = math.inf
) -> Measurement:
    """Its output goes to the files stdout and stderr in `folder`, which is its temporary folder too."""
    status, before, ended = "finished", _cpu_seconds(), []
    with (folder / "stdout").open("wb") as stdout, (folder / "stderr").open("wb") as stderr:
        started = time.perf_counter()
        process = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=stdout,
            stderr=stderr,
            env=os.environ | {"TMPDIR": str(folder)},
        )

    def wait() -> None:
        process.wait()
        ended.append(time.perf_counter())

    # A thread of its own sees the end at once; waiting with a timeout would poll.
    waiter = threading.Thread(target=wait, daemon=True)
    with Family(process) as family:
        waiter.start()
        while waiter.is_alive() and status == "finished":
            waiter.join(family.sample())
            if family.peak_bytes > megabytes * 1e6:
                status = "out of memory"
            elif waiter.is_alive() and time.perf_counter() - started > seconds:
                status = "timed out"
    waiter.join()
    return Measurement(
        status, process.returncode, ended[0] - started, _cpu_seconds() - before, family.peak_bytes / 1e6
    )


def _cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
