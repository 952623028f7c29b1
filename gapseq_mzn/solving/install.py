"""Registers the native solver with MiniZinc, for this user."""

import json
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..errors import SolverError
from ..modelling.encodings import MODELS, NATIVE_DECLARATIONS
from .build import native_solver
from .toolchain import find_minizinc, find_solver


def _ask_minizinc(flag: str) -> Any:
    return json.loads(subprocess.run([find_minizinc().executable, flag], capture_output=True).stdout)


def _places() -> tuple[Path, Path]:
    solvers = Path(_ask_minizinc("--config-dirs")["userSolverConfigDir"])
    return solvers / "gapseq.msc", solvers / "org.gapseq.gapseq"


def _gecode_library() -> Path:
    gecode = find_solver(None)
    found = next(s for s in _ask_minizinc("--solvers-json") if s["id"] == gecode.id)
    library = found["extraInfo"].get("mznlib", gecode.mznlib)
    return Path(_ask_minizinc("--config-dirs")["mznStdlibDir"], library.removeprefix("-G"))


def install() -> Path:
    """Copies all that the solver needs, so that it outlives the cache and this package."""
    solver = native_solver()
    uninstall()
    configuration, folder = _places()
    library = folder / "mznlib"
    try:
        shutil.copytree(_gecode_library(), library)
        for path in [*MODELS.glob("*.mzn"), NATIVE_DECLARATIONS]:
            shutil.copyfile(path, library / path.name)
        # MiniZinc includes this file in every model.
        with (library / "redefinitions.mzn").open("a") as file:
            file.write(f'\ninclude "{NATIVE_DECLARATIONS.name}";\n')
        executable = shutil.copy(solver.executable, folder)
        configuration.write_text(
            replace(solver, executable=executable, mznlib=str(library)).output_configuration()
        )
    except OSError as error:
        raise SolverError(
            f"cannot install the solver: {error}. Check that {folder.parent} is writable."
        ) from None
    return configuration


def uninstall() -> bool:
    """Whether there was a solver to remove."""
    configuration, folder = _places()
    installed = configuration.exists()
    try:
        configuration.unlink(missing_ok=True)
        if folder.exists():
            shutil.rmtree(folder)
    except OSError as error:
        raise SolverError(
            f"cannot remove the solver: {error}. Check that {folder.parent} is writable."
        ) from None
    return installed
