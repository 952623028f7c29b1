"""Registers the native solver with MiniZinc, for this user."""

import json
import shutil
from pathlib import Path

from ..errors import SolverError
from ..modelling.encodings import MODELS, NATIVE_DECLARATIONS
from .build import native_solver
from .toolchain import ask_minizinc


def _folder(name: str) -> Path:
    return Path(json.loads(ask_minizinc("--config-dirs"))[name])


def _places() -> tuple[Path, Path]:
    solvers = _folder("userSolverConfigDir")
    return solvers / "gapseq.msc", solvers / "org.gapseq.gapseq"


def install() -> Path:
    """Copies all that the solver needs, so that it outlives the cache and this package."""
    solver = native_solver().configuration
    uninstall()
    configuration, folder = _places()
    library = folder / "mznlib"
    try:
        shutil.copytree(_folder("mznStdlibDir") / solver["mznlib"].removeprefix("-G"), library)
        for path in [*MODELS.glob("*.mzn"), NATIVE_DECLARATIONS]:
            shutil.copyfile(path, library / path.name)
        # MiniZinc includes this file in every model.
        with (library / "redefinitions.mzn").open("a") as file:
            file.write(f'\ninclude "{NATIVE_DECLARATIONS.name}";\n')
        executable = shutil.copy(solver["executable"], folder)
        configuration.write_text(
            json.dumps(solver | {"executable": executable, "mznlib": str(library)}, indent=2)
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
