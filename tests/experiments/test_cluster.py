"""A real Dask scheduler with two worker processes, on loopback."""

import json
import random
import subprocess
import sys
import threading
import time

import psutil
import pytest
from distributed import Client
from support import SDB1_FILE

from gapseq_mzn import mine
from gapseq_mzn.experiments.outcomes import collect

pytestmark = pytest.mark.solver

DASK = [sys.executable, "-m", "dask"]
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def cluster(tmp_path):
    """Its address, a thread that kills the first busy worker, and whether it has."""
    file, quiet = tmp_path / "scheduler.json", {"stderr": subprocess.DEVNULL, "cwd": tmp_path}
    processes = [
        subprocess.Popen([*DASK, "scheduler", *LOOPBACK, "--port", "0", "--scheduler-file", file], **quiet)
    ]
    worker = [*DASK, "worker", *LOOPBACK, "--scheduler-file", file, "--nthreads", "1", "--no-nanny"]
    processes += [subprocess.Popen(worker, **quiet) for _ in range(2)]
    killed = []

    def kill_a_busy_worker():
        while not killed and processes[0].poll() is None:
            for process in processes[1:]:
                if process.poll() is None and any(
                    is_watched(child) for child in psutil.Process(process.pid).children()
                ):
                    killed.append(process.kill())
                    break
            time.sleep(0.01)

    try:
        with Client(scheduler_file=file, timeout=60) as client:
            client.wait_for_workers(2, timeout=60)
        yield (
            json.loads(file.read_text())["address"],
            threading.Thread(target=kill_a_busy_worker, daemon=True),
            killed,
        )
    finally:
        for process in processes:
            process.kill()
            process.wait()


def is_watched(process):
    """A run in progress has a watchdog."""
    try:
        return "watchdog" in process.cmdline()
    except psutil.Error:
        return False


def test_mining_on_a_cluster_gives_the_local_result_also_when_a_worker_dies(cluster):
    address, killer, killed = cluster
    rng = random.Random(0)
    sequences = [rng.choices(range(30), [1 / (n + 1) for n in range(30)], k=20) for _ in range(200)]
    for options in (
        {"contains": 3, "closed": True},
        {"max_patterns": 50},
        {"engine": "python", "max_size": 2},
    ):
        local, spread = (
            mine(sequences, 12, max_gap=2, **options, scheduler=where) for where in (None, address)
        )
        assert (list(spread), spread.complete) == (list(local), local.complete)
    killer.start()
    spread = mine(sequences, 12, max_gap=2, scheduler=address)
    assert killed
    assert (list(spread), spread.complete) == (list(mine(sequences, 12, max_gap=2)), True)


def test_an_experiment_on_a_cluster_gives_the_local_answers_also_when_a_worker_dies(cluster, cli, tmp_path):
    address, killer, killed = cluster
    plan = f'[data.d]\nfile = "{SDB1_FILE}"\n'
    plan += '[[series]]\ndata = "d"\nminers = ["gapseq", "python"]\nminsup = [2, 3]\n'
    (tmp_path / "plan.toml").write_text(plan)
    killer.start()
    assert cli("experiment", "run", "plan.toml", "-o", "spread", "--scheduler", address).returncode == 0
    assert killed
    cli("experiment", "run", "plan.toml", "-o", "local")
    spread, local = (
        [p.runs[0]["digest"] for p in collect(tmp_path / name).every_point] for name in ("spread", "local")
    )
    assert spread == local
