"""Write an engine's MiniZinc model and data into a folder. Lists such as --minsup 2,3 give a family."""

import shlex
import sys
from argparse import Namespace
from pathlib import Path

from ..api import model
from ..modelling.encodings import ENCODINGS
from .options import Exit, Parser, add_model_options, add_problem_options, keywords


def gaps(text: str) -> list[int | None]:
    return [None if word == "none" else int(word) for word in text.split(",")]


def add_options(parser: Parser) -> None:
    add_problem_options(parser, gap_type=gaps, selects=False)
    add_model_options(parser)
    parser.add_argument("--engine", choices=list(ENCODINGS), required=True)
    parser.add_argument("--flatzinc", action="store_true", help="write FlatZinc too, for --solver")
    parser.add_argument("-o", "--output", type=Path, metavar="DIR", required=True)


def run(options: Namespace) -> int:
    folder, encoding = options.output, ENCODINGS[options.engine]
    chosen = keywords(options) | {"minsup": options.minsup.split(",")}
    model(options.data, **chosen, engine=options.engine, output=folder, flatzinc=options.flatzinc)
    family = any(len(chosen[name] or ()) > 1 for name in ("minsup", "min_gap", "max_gap"))
    solver = options.solver or ("gapseq" if encoding.native else "gecode")
    flags = [word for pair in encoding.gecode_flags for word in pair] if options.solver == "gecode" else []
    data = folder / ("INSTANCE.dzn" if family else "data.dzn")
    command = shlex.join(["minizinc", "--solver", solver, "-a", *flags, str(folder / "model.mzn"), str(data)])
    first = " and gapseq-mzn install-solver" if solver == "gapseq" else ""
    print(f"wrote {folder}. It needs MiniZinc{first}. Run it with: {command}", file=sys.stderr)
    return Exit.COMPLETE
