"""Finds MiniZinc, Gecode and the compiler. The minizinc package loads late: importing it runs MiniZinc."""

import os
import re
import shutil
import subprocess
import warnings
from typing import TYPE_CHECKING

from ..errors import SolverError

if TYPE_CHECKING:
    import minizinc


def find_minizinc() -> "minizinc.Driver":
    warnings.filterwarnings("ignore", "MiniZinc was not found|The MiniZinc version found", RuntimeWarning)
    try:
        import minizinc
    except (AssertionError, OSError):
        raise SolverError("the minizinc program on PATH does not run. Install it again.") from None
    if minizinc.default_driver is None:
        raise SolverError(
            "MiniZinc 2.6 or later is not on PATH. Install it: apt install minizinc, or see https://www.minizinc.org."
        )
    return minizinc.default_driver


def find_solver(tag: str | None) -> "minizinc.Solver":
    """An installed MiniZinc solver, or Gecode for None."""
    installed: dict[str, list[minizinc.Solver]] = find_minizinc().available_solvers(refresh=bool(tag))
    by_tag = {name.lower(): solvers for name, solvers in installed.items()}
    if found := by_tag.get((tag or "gecode").lower()):
        return found[0]
    if tag is None:
        raise SolverError(
            "MiniZinc has no Gecode solver. Install it: apt install flatzinc, or the MiniZinc bundle."
        )
    names = sorted({solver.id.split(".")[-1] for solvers in installed.values() for solver in solvers})
    raise SolverError(f"MiniZinc has no solver {tag!r}. Install it, or choose from {', '.join(names)}.")


def is_gecode(solver: "minizinc.Solver") -> bool:
    return bool(solver.id.endswith(".gecode"))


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
