"""One run of MiniZinc, on its command line. The minizinc package would add 0.1 s to every run."""

import codecs
import fcntl
import os
import selectors
import subprocess
import time
from contextlib import ExitStack, suppress
from pathlib import Path

from ..errors import SolverError
from ..modelling.encodings import NATIVE_DECLARATIONS, Encoding
from ..problem import Problem
from ..result import Batch, Batches
from .build import STREAM_FLAG
from .family import Family
from .messages import Messages
from .stream import take_patterns
from .toolchain import Solver, find_minizinc

# After the time limit, the solver has this long to stop by itself and report its statistics.
GRACE_SECONDS = 1.0
# MiniZinc counts milliseconds in 32 bits.
LONGEST_LIMIT_SECONDS = 2e6


def command(folder: Path, data: str, solver: Solver, native: bool) -> list[str]:
    files = [folder / "model.mzn", folder / data, *([NATIVE_DECLARATIONS] if native else [])]
    return [find_minizinc(), "--json-stream", "--solver", solver.argument, *map(str, files)]


class MiniZincRun:
    """Solves the model in a folder. The attributes are final once the batches are used up.

    A solver that `streams` sends its solutions through the pattern stream.
    """

    def __init__(
        self,
        folder: Path,
        encoding: Encoding,
        problem: Problem,
        solver: Solver,
        deadline: float,
        flags: dict[str, str],
        streams: bool,
    ) -> None:
        self.encoding, self.problem, self.deadline = encoding, problem, deadline
        self.command = command(folder, "data.dzn", solver, encoding.native)
        self.command += ["--all-solutions", "--statistics", "--output-mode", "json"]
        self.command += [word for pair in flags.items() for word in pair]
        if (left := deadline - time.monotonic()) < LONGEST_LIMIT_SECONDS:
            self.command += ["--time-limit", str(int(1000 * max(left, 0)) + 50)]
        self.folder, self.streams, self.messages = folder, streams, Messages()
        self.peak_bytes = 0
        self.complete = False
        self._stderr = b""

    def batches(self) -> Batches:
        received = 0
        with ExitStack() as stack:
            source, sink = os.pipe()
            stack.callback(os.close, source)
            try:
                with suppress(AttributeError, OSError):
                    fcntl.fcntl(
                        sink, fcntl.F_SETPIPE_SZ, 1 << 20
                    )  # on Linux, so that the solver seldom waits
                process = subprocess.Popen(
                    [*self.command, *([STREAM_FLAG, str(sink)] if self.streams else [])],
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.PIPE,
                    pass_fds=[sink],
                    env=os.environ | {"TMPDIR": str(self.folder)},
                )
            finally:
                os.close(sink)
            family = stack.enter_context(Family(process, self.folder))
            for batch in self._listen(family, source):
                if len(batch.sizes):
                    received += len(batch.sizes)
                    yield batch
            self.peak_bytes = family.peak_bytes
        self._verify(received)

    def _listen(self, family: Family, patterns: int) -> Batches:
        assert family.leader.stdout and family.leader.stderr
        stdout, stderr = family.leader.stdout.fileno(), family.leader.stderr.fileno()
        buffer, decoder = bytearray(), codecs.getincrementaldecoder("utf-8")("replace")
        with selectors.DefaultSelector() as selector:
            for pipe in (patterns, stdout, stderr):
                selector.register(pipe, selectors.EVENT_READ)
            overtime = 0.0
            # A solver outlives a MiniZinc that is killed, and would keep the pipes open.
            while selector.get_map() and overtime < GRACE_SECONDS and (family.leader.poll() or 0) >= 0:
                started = time.monotonic()
                ready = selector.select(family.sample())
                # Only our own waiting counts: a slow consumer is not the solver's fault.
                overtime += max(0, time.monotonic() - max(started, self.deadline))
                for key, _ in ready:
                    if not (chunk := os.read(key.fd, 1 << 18)):
                        selector.unregister(key.fd)
                    elif key.fd == patterns:
                        buffer += chunk
                        yield take_patterns(buffer)
                    elif key.fd == stdout:
                        solutions = self.messages.read(decoder.decode(chunk))
                        yield Batch.of([(list(filter(None, s["P"])), s["support"]) for s in solutions])
                    else:
                        self._stderr = (self._stderr + chunk)[-2000:]

    def _verify(self, received: int) -> None:
        messages = self.messages
        messages.raise_users_mistake(self.problem)
        self.complete = messages.status in ("ALL_SOLUTIONS", "UNSATISFIABLE") and not messages.error
        cause = None
        if self.complete:
            # MiniZinc's own count leaves out the repeats that it drops.
            sent = messages.figures.get("solutions" if self.streams else "nSolutions", received)
            if sent != received:
                cause = f"it found {sent} solutions, but {received} arrived"
        elif time.monotonic() < self.deadline - 0.05:
            cause = messages.cause(self._stderr)
        if cause:
            raise SolverError(f"the {self.encoding.name} engine failed: {cause}. Run gapseq-mzn doctor.")
