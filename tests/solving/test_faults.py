"""Missing tools, and real processes that die."""

import signal
import subprocess
import time
from functools import partial

import psutil
import pytest
from support import SDB1_FILE

PROBLEM = (SDB1_FILE, "--minsup", "4", "--max-gap", "1")


@pytest.mark.parametrize("broken", [{"PATH": ""}, {"CXX": "absent-compiler"}, {"CXX": "false"}])
def test_without_the_solver_mine_uses_python_and_says_so(cli, broken):
    run = cli("mine", *PROBLEM, **broken)
    assert run.returncode == 0
    assert "A C" in run.stdout
    assert "python engine, because" in run.stderr

    assert cli("mine", *PROBLEM, "--engine", "gapseq", **broken).returncode == 4
    doctor = cli("doctor", **broken)
    assert doctor.returncode == 4
    assert "MISSING  native solver" in doctor.stdout


def test_compare_marks_a_missing_solver(cli):
    run = cli("compare", *PROBLEM, PATH="")
    assert run.returncode == 4
    assert "gapseq failed" in run.stdout
    assert "python agrees" in run.stdout


@pytest.mark.solver
def test_doctor_passes_a_whole_installation(cli):
    run = cli("doctor")
    assert run.returncode == 0
    assert "ok       engine gapseq" in run.stdout


@pytest.fixture
def mining(command, endless, tmp_path):
    """A run in the middle of its search, and its processes: MiniZinc, the solver and its workers."""
    arguments = [
        command,
        "mine",
        endless,
        "--minsup",
        "1",
        "--time-limit",
        "60",
        "--threads",
        "2",
        "-o",
        tmp_path / "out.spmf",
    ]
    # The test runner itself may be under nohup.
    hear_hangups = partial(signal.signal, signal.SIGHUP, signal.SIG_DFL)
    with subprocess.Popen(arguments, stderr=subprocess.PIPE, text=True, preexec_fn=hear_hangups) as process:
        while not any(path.stat().st_size for path in tmp_path.glob(".*.part")):
            assert process.poll() is None
            time.sleep(0.02)
        yield process, psutil.Process(process.pid).children(recursive=True)
        process.terminate()


@pytest.mark.solver
@pytest.mark.parametrize("victim", range(4), ids=["minizinc", "solver", "worker", "other worker"])
def test_a_solver_that_dies_gives_exit_4_and_no_file(mining, victim, tmp_path):
    process, children = mining
    assert [child.name() for child in children] == ["minizinc", *["fzn-gapseq"] * 3]
    children[victim].kill()
    assert process.wait(30) == 4
    assert not (tmp_path / "out.spmf").exists()


@pytest.mark.solver
@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGHUP])
def test_a_terminated_run_leaves_no_process_and_no_draft(mining, ending, tmp_path):
    process, children = mining
    process.send_signal(ending)
    assert process.wait(30) == 3
    assert list(tmp_path.glob(".*.part")) == []
    assert "Traceback" not in process.stderr.read()
    assert [
        child for child in children if child.is_running() and child.status() != psutil.STATUS_ZOMBIE
    ] == []
