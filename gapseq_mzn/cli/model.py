"""Write an engine's MiniZinc model and data into a folder."""

import shlex
import sys
from argparse import Namespace
from pathlib import Path

from ..api import model
from ..errors import SolverError
from ..formats.files import writing
from ..modelling.encodings import ENCODINGS
from ..solving.build import native_solver
from .options import Exit, Parser, add_problem_options, problem_keywords


def add_options(parser: Parser) -> None:
    add_problem_options(parser)
    parser.add_argument("--engine", choices=list(ENCODINGS), required=True)
    parser.add_argument("-o", "--output", type=Path, metavar="DIR", required=True)


def run(options: Namespace) -> int:
    folder, encoding = options.output, ENCODINGS[options.engine]
    model(**problem_keywords(options), engine=options.engine, output=folder)
    solver = "gecode"
    if encoding.native:
        try:
            configuration = native_solver().output_configuration()
        except SolverError as error:
            print(f"wrote {folder}. It needs the native solver, but {error}", file=sys.stderr)
            return Exit.COMPLETE
        solver = str(folder / "gapseq.msc")
        with writing(Path(solver), options.data) as file:
            file.write(configuration)
    flags = [word for pair in encoding.solver_flags for word in pair]
    command = [
        "minizinc",
        "--solver",
        solver,
        "-a",
        *flags,
        str(folder / "model.mzn"),
        str(folder / "data.dzn"),
    ]
    print(f"wrote {folder}. Run it with: {shlex.join(command)}", file=sys.stderr)
    return Exit.COMPLETE
