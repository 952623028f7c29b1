"""Finds MiniZinc, its solvers and the compiler."""

import json
import os
import re
import shutil
import subprocess
import sys
import threading
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

from ..errors import SolverError

# Where the macOS bundle keeps its programs.
BUNDLES = [f"{home}/Applications/MiniZincIDE.app/Contents/Resources" for home in ("", "~")]


class Solver(NamedTuple):
    argument: str  # names it after --solver
    configuration: dict[str, Any]  # as in an .msc file

    @property
    def is_gecode(self) -> bool:
        return bool(self.configuration["id"].endswith(".gecode"))

    @property
    def tags(self) -> list[str]:
        id = self.configuration["id"]
        return [tag.lower() for tag in (id, id.split(".")[-1], *self.configuration.get("tags", ()))]


def find_minizinc() -> str:
    folders = [
        os.environ.get("PATH", ""),
        *map(os.path.expanduser, BUNDLES if sys.platform == "darwin" else ()),
    ]
    if path := shutil.which("minizinc", path=os.pathsep.join(folders)):
        return path
    raise SolverError(
        "MiniZinc 2.6 or later is not on PATH. "
        "Install it: apt install minizinc, or see https://www.minizinc.org."
    )


def ask_minizinc(flag: str) -> str:
    try:
        # Versions before 2.6 refuse --json-stream.
        return subprocess.check_output(
            [find_minizinc(), "--json-stream", flag], stderr=subprocess.DEVNULL, text=True
        )
    except (OSError, subprocess.CalledProcessError):
        raise SolverError(
            "the minizinc program on PATH does not run, or is older than 2.6. Install it again."
        ) from None


def minizinc_version() -> str:
    return ask_minizinc("--version").partition("version")[2].split()[0].rstrip(",")


def _installed() -> list[Solver]:
    return [
        Solver(f"{s['id']}@{s['version']}" if s["version"][:1].isdigit() else s["id"], s)
        for s in json.loads(ask_minizinc("--solvers-json"))
    ]


@cache
def _gecode(minizinc: str) -> Solver:
    if found := [solver for solver in _installed() if solver.is_gecode]:
        return found[0]
    raise SolverError(
        f"{minizinc} has no Gecode solver. Install it: apt install flatzinc, or the MiniZinc bundle."
    )


def look_ahead() -> None:
    """Asks MiniZinc for Gecode on another core, so that find_solver, which reports errors, need not wait."""

    def look() -> None:
        with suppress(SolverError):
            find_solver(None)

    threading.Thread(target=look).start()


def find_solver(tag: str | None) -> Solver:
    """An installed MiniZinc solver, or Gecode for None."""
    if tag is None:
        return _gecode(find_minizinc())
    installed = _installed()
    if found := [solver for solver in installed if tag.lower() in solver.tags]:
        return found[0]
    names = sorted({solver.tags[1] for solver in installed})
    raise SolverError(f"MiniZinc has no solver {tag!r}. Install it, or choose from {', '.join(names)}.")


def find_compiler() -> str:
    name = os.environ.get("CXX") or "c++"
    path = shutil.which(name)
    if path is None:
        raise SolverError(
            f"the compiler {name} is not on PATH. Install one for C++17 (apt install g++), or set CXX."
        )
    return path


def gecode_headers_version() -> str:
    probe = subprocess.run(
        [find_compiler(), "-E", "-P", "-x", "c++", "-"],
        input="#include <gecode/support/config.hpp>\nGECODE_VERSION\n",
        capture_output=True,
        text=True,
    )
    version = re.search(r'"([0-9.]+)"', probe.stdout)
    if probe.returncode or not version:
        raise SolverError(
            "the compiler finds no Gecode headers. Install Gecode 6 with its FlatZinc library: apt install "
            "libgecode-dev, or build it from https://www.gecode.org and set CPATH and LIBRARY_PATH."
        )
    return version[1]
