"""Flattens a model folder's instances for one solver."""

from pathlib import Path

from ..errors import SolverError
from ..modelling.encodings import NATIVE_DECLARATIONS, Encoding
from ..problem import Problem, Settings
from .build import native_solver
from .folder import model_folder
from .messages import hide_known_warnings, one_line, raise_users_mistake
from .toolchain import find_solver


def flatten(
    files: dict[str, str], encoding: Encoding, problem: Problem, settings: Settings
) -> dict[str, str]:
    """model.fzn for data.dzn, and a file of the same stem for each data file of a family."""
    native = encoding.native and settings.solver in (None, "gapseq")
    solver = native_solver() if native else find_solver(settings.solver)
    import minizinc

    hide_known_warnings()
    flat = {}
    with model_folder(files) as folder:
        for data in (name for name in files if name.endswith(".dzn")):
            instance = minizinc.Instance(solver)
            for path in [
                Path(folder, "model.mzn"),
                Path(folder, data),
                *([NATIVE_DECLARATIONS] if native else []),
            ]:
                instance.add_file(path, parse_data=False)
            try:
                with instance.flat() as (fzn, _, _):
                    name = "model.fzn" if data == "data.dzn" else data.replace(".dzn", ".fzn")
                    flat[name] = Path(fzn.name).read_text("utf-8")
            except minizinc.MiniZincError as error:
                raise_users_mistake(error, problem)
                raise SolverError(f"MiniZinc cannot flatten {data}: {one_line(error)}") from None
    return flat
