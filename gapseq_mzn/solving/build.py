"""Compiles the native solver into the user's cache, on first use."""

import hashlib
import logging
import os
import shlex
import subprocess
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import SolverError
from .toolchain import find_compiler, find_solver, gecode_headers_version

if TYPE_CHECKING:
    import minizinc

log = logging.getLogger(__name__)

SOURCES = Path(__file__).with_name("native")
FLAGS = ["-std=c++17", "-O2", "-DNDEBUG", "-pthread"]
LIBRARIES = ["flatzinc", "driver", "search", "minimodel", "set", "float", "int", "kernel", "support"]
# The flags of native/main.cpp that only `mine` uses.
STREAM_FLAG, DATABASE_FLAG, WORKERS_FLAG, DELAY_FLAG = (
    "-pattern-stream",
    "-database",
    "-workers",
    "-worker-delay",
)
EXTRA_FLAGS = [
    (STREAM_FLAG, "File descriptor for binary patterns", "int", "-1"),
    (DATABASE_FLAG, "Binary database for the stored_ predicates", "string", ""),
    (WORKERS_FLAG, "Processes that search for the pattern stream", "int", "1"),
    (DELAY_FLAG, "Milliseconds before the second worker starts", "int", "0"),
]


def native_solver() -> "minizinc.Solver":
    """Stock Gecode's configuration around our executable."""
    gecode = find_solver(None)
    try:
        executable = _executable(gecode.version)
    except OSError as error:
        raise SolverError(
            f"the solver cannot be built: {error}. Set XDG_CACHE_HOME to a writable folder."
        ) from None
    return replace(
        gecode,
        name="GAP-SEQ",
        id="org.gapseq.gapseq",
        tags=["gapseq"],
        executable=str(executable),
        extraFlags=[*gecode.extraFlags, *EXTRA_FLAGS],
        _identifier=None,
    )


def _flags() -> list[str]:
    return FLAGS + shlex.split(os.environ.get("CXXFLAGS", ""))


def _executable(gecode_version: str) -> Path:
    import platformdirs

    compiler = find_compiler()
    # Its size and date tell one compiler from another, without the cost of running it.
    program = os.stat(compiler)
    version = (os.path.realpath(compiler), program.st_size, program.st_mtime_ns)
    sources = [path.read_bytes() for path in sorted(SOURCES.iterdir())]
    key = hashlib.sha256(repr((version, gecode_version, _flags(), sources)).encode()).hexdigest()
    executable = platformdirs.user_cache_path("gapseq-mzn") / key[:16] / "fzn-gapseq"
    if not os.access(executable, os.X_OK):
        import filelock

        gecode_headers_version()
        executable.parent.mkdir(parents=True, exist_ok=True)
        with filelock.FileLock(executable.with_suffix(".lock")):
            if not os.access(executable, os.X_OK):
                _compile(compiler, executable)
    return executable


def _compile(compiler: str, executable: Path) -> None:
    log.info("building the native solver, once")
    draft, report = executable.with_suffix(".part"), executable.with_suffix(".log")
    command = [compiler, *_flags(), str(SOURCES / "main.cpp"), "-o", str(draft)]
    with report.open("w") as file:
        # Gecode needs Gist only if it was built with Qt.
        for libraries in ([*LIBRARIES, "gist"], LIBRARIES):
            links = [f"-lgecode{name}" for name in libraries]
            if subprocess.run(command + links, stdout=file, stderr=file).returncode == 0:
                draft.replace(executable)
                return
    raise SolverError(f"the solver did not compile. The compiler's messages are in {report}.")
