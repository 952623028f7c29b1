"""The options and exit statuses that the commands share."""

import argparse
from enum import IntEnum
from pathlib import Path
from typing import Any, NoReturn

from ..errors import InputError
from ..formats.read import READERS


class Exit(IntEnum):
    COMPLETE = 0
    DIFFERENCE = 1
    BAD_INPUT = 2
    PARTIAL = 3
    SOLVER = 4


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See {self.prog} --help.")


def add_problem_options(parser: Parser) -> None:
    add = parser.add_argument
    add("data", type=Path, metavar="DATA", help="a file with one sequence a line, or an SPMF file")
    add(
        "--minsup",
        required=True,
        help="the least support: a count (172), or a share (1%% or 0.01), rounded up",
    )
    add(
        "--min-gap",
        type=int,
        default=0,
        metavar="M",
        help="the fewest items skipped between two matched items",
    )
    add("--max-gap", type=int, metavar="N", help="the most items skipped; by default, any number")
    add("--format", choices=list(READERS), help="the format of DATA; by default, told from its content")
    add(
        "--no-presolve",
        dest="presolve",
        action="store_false",
        help="keep every item; L is the longest sequence",
    )
    add("--allow-large", action="store_true", help="accept a model of any size")


def add_run_options(parser: Parser) -> None:
    parser.add_argument("--time-limit", type=float, metavar="SECONDS", help="stop an engine after this long")
    parser.add_argument("--stats", type=Path, metavar="FILE", help="write the statistics as JSON")


def problem_keywords(options: argparse.Namespace) -> dict[str, Any]:
    names = ("data", "minsup", "min_gap", "max_gap", "format", "presolve", "allow_large")
    return {name: getattr(options, name) for name in names}
