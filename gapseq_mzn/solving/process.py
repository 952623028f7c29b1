"""One run of MiniZinc. The minizinc package works in a thread of its own, so any caller may wait for it."""

import asyncio
import fcntl
import os
import select
import threading
import time
from asyncio.subprocess import PIPE, Process
from contextlib import suppress
from datetime import timedelta
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import minizinc

from ..errors import SolverError
from ..modelling.encodings import NATIVE_DECLARATIONS, Encoding
from ..problem import Problem
from ..result import Batches
from .build import STREAM_FLAG
from .messages import hide_known_warnings, one_line, raise_users_mistake
from .stream import encode, take_patterns
from .toolchain import find_minizinc

# After the time limit, the solver has this long to stop by itself and report its statistics.
GRACE_SECONDS = 1.0
# MiniZinc counts milliseconds in 32 bits.
LONGEST_LIMIT_SECONDS = 2e6


class _Driver(minizinc.Driver):
    """Hands the pattern stream down to the solver, and keeps the process so that it can be ended."""

    def __init__(self, stream: int) -> None:
        # The base class would run MiniZinc again, to ask for its version.
        self.__dict__.update(vars(find_minizinc()))
        self.stream = stream
        self.process: Process | None = None

    async def _create_process(self, args: list[str | Path], solver: str | None = None) -> Process:
        self.process = await asyncio.create_subprocess_exec(
            self.executable,
            "--json-stream",
            "--solver",
            str(solver),
            *args,
            stdin=asyncio.subprocess.DEVNULL,
            stdout=PIPE,
            stderr=PIPE,
            pass_fds=[self.stream],
        )
        return self.process


class _Instance(minizinc.Instance):
    """Knows its interface, which saves a second parse of the data."""

    method = minizinc.Method.SATISFY
    has_output_item = False


class MiniZincRun:
    """Solves the model in a folder. The attributes are final once the batches are used up."""

    def __init__(
        self,
        folder: Path,
        encoding: Encoding,
        problem: Problem,
        solver: minizinc.Solver,
        deadline: float,
        flags: dict[str, str],
    ) -> None:
        self.folder, self.encoding, self.solver, self.deadline = folder, encoding, solver, deadline
        self.problem, self.flags = problem, flags
        self.figures: dict[str, Any] = {}
        self.peak_bytes = 0
        self.complete = False
        self._error: Exception | None = None
        self._stop = threading.Event()

    def batches(self) -> Batches:
        hide_known_warnings()
        source, sink = os.pipe()
        with suppress(AttributeError, OSError):
            fcntl.fcntl(sink, fcntl.F_SETPIPE_SZ, 1 << 20)  # on Linux, so that the solver seldom waits
        worker = threading.Thread(target=self._work, args=[sink], daemon=True)
        worker.start()
        buffer, received = bytearray(), 0
        try:
            while True:
                if not select.select([source], [], [], 0.2)[0]:
                    continue  # a signal that another thread took is handled between two waits
                if not (chunk := os.read(source, 1 << 18)):
                    break
                buffer += chunk
                if len((batch := take_patterns(buffer)).sizes):
                    received += len(batch.sizes)
                    yield batch
            worker.join()
        finally:
            self._stop.set()
            os.close(source)
            worker.join()
        self._verify(received)

    def _verify(self, received: int) -> None:
        raise_users_mistake(self._error, self.problem)
        cause = None
        if self.complete:
            # MiniZinc's own count leaves out the repeats that it drops.
            sent = self.figures.get("solutions" if self.encoding.native else "nSolutions", received)
            if sent != received:
                cause = f"it found {sent} solutions, but {received} arrived"
        elif time.monotonic() < self.deadline - 0.05:
            cause = one_line(self._error or "it stopped before the end of its search")
        if cause:
            raise SolverError(f"the {self.encoding.name} engine failed: {cause}. Run gapseq-mzn doctor.")

    def _work(self, sink: int) -> None:
        try:
            asyncio.run(self._supervise(sink))
        except Exception as error:  # reported by the caller's thread
            self._error = error
        finally:
            os.close(sink)

    async def _supervise(self, sink: int) -> None:
        driver = _Driver(sink)
        solving = asyncio.create_task(self._solve(driver))
        await asyncio.wait([solving], timeout=0.005)
        import psutil  # while MiniZinc starts

        family: set[psutil.Process] = set()
        pause = 0.01
        while not (solving.done() or self._stop.is_set() or time.monotonic() > self.deadline + GRACE_SECONDS):
            await asyncio.wait([solving], timeout=pause)
            pause = min(1.2 * pause, 0.1)
            if driver.process and driver.process.returncode is None:
                with suppress(psutil.Error):
                    parent = psutil.Process(driver.process.pid)
                    alive = [parent, *parent.children(recursive=True)]
                    family.update(alive)
                    self.peak_bytes = max(self.peak_bytes, sum(p.memory_info().rss for p in alive))
        if not solving.done():
            # Cancelling sends SIGTERM, on which MiniZinc ends its solver and removes its files.
            solving.cancel()
            await asyncio.wait([solving], timeout=1)
        for process in family:
            with suppress(psutil.Error):
                process.kill()
        if driver.process and driver.process.stdout:
            await driver.process.stdout.read()
            await driver.process.wait()
        with suppress(asyncio.CancelledError):
            await solving

    async def _solve(self, driver: _Driver) -> None:
        instance = _Instance(self.solver, driver=driver)
        instance.output_type = SimpleNamespace
        for name in ("model.mzn", "data.dzn"):
            instance.add_file(self.folder / name, parse_data=False)
        flags: dict[str, Any] = dict(self.flags)
        if self.encoding.native:
            instance.add_file(NATIVE_DECLARATIONS)
            flags[STREAM_FLAG] = str(driver.stream)
        if (left := self.deadline - time.monotonic()) < LONGEST_LIMIT_SECONDS:
            flags["time_limit"] = timedelta(seconds=max(left, 0) + 0.05)
        status = None
        with open(driver.stream, "wb", closefd=False) as stream:
            async for result in instance.solutions(all_solutions=True, **flags):
                self.figures |= result.statistics
                status = result.status
                if solution := result.solution:
                    stream.write(encode(filter(None, solution.P), solution.support))
                    stream.flush()
        self.complete = status in (minizinc.Status.ALL_SOLUTIONS, minizinc.Status.UNSATISFIABLE)
