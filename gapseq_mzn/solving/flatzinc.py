"""Flattens a model folder's instances for one solver."""

import subprocess

from ..errors import SolverError
from ..modelling.encodings import Encoding
from ..problem import Problem, Settings
from .build import native_solver
from .folder import model_folder
from .messages import Messages
from .process import command
from .toolchain import find_solver


def flatten(
    files: dict[str, str], encoding: Encoding, problem: Problem, settings: Settings
) -> dict[str, str]:
    """model.fzn for data.dzn, and a file of the same stem for each data file of a family."""
    native = encoding.native and settings.solver in (None, "gapseq")
    solver = native_solver() if native else find_solver(settings.solver)
    flat = {}
    with model_folder(files) as folder:
        for data in (name for name in files if name.endswith(".dzn")):
            name = "model.fzn" if data == "data.dzn" else data.replace(".dzn", ".fzn")
            flags = ["--compile", "--no-output-ozn", "--fzn", str(folder / name)]
            run = subprocess.run([*command(folder, data, solver, native), *flags], capture_output=True)
            messages = Messages()
            messages.read(run.stdout.decode(errors="replace"))
            if run.returncode:
                messages.raise_users_mistake(problem)
                raise SolverError(f"MiniZinc cannot flatten {data}: {messages.cause(run.stderr)}")
            flat[name] = (folder / name).read_text("utf-8")
    return flat
