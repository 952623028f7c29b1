"""Register the native solver, for `minizinc --solver gapseq` and the MiniZinc IDE."""

from argparse import Namespace

from ..solving.install import install, uninstall
from .options import Exit, Parser


def add_options(parser: Parser) -> None:
    parser.add_argument("--uninstall", action="store_true", help="remove it again")


def run(options: Namespace) -> int:
    if options.uninstall:
        print("removed the gapseq solver" if uninstall() else "the gapseq solver was not installed")
    else:
        print(f"wrote {install()}. Use it with minizinc --solver gapseq; undo it with --uninstall.")
    return Exit.COMPLETE
