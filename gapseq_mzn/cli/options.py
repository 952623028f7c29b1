"""The options and exit statuses that the commands share."""

import argparse
from collections.abc import Callable
from dataclasses import fields
from enum import IntEnum
from pathlib import Path
from typing import Any, NoReturn

from ..errors import InputError
from ..formats.read import READERS
from ..formats.reading import DATE_ORDERS
from ..options import Options
from ..problem import VALUE_ORDERS, VARIABLE_ORDERS


class Exit(IntEnum):
    COMPLETE = 0
    DIFFERENCE = 1
    BAD_INPUT = 2
    PARTIAL = 3
    SOLVER = 4


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See {self.prog} --help.")


def add_data_options(parser: Parser) -> None:
    parser.add_argument(
        "data", type=Path, metavar="DATA", help="sequences or an event log; - is standard input"
    )
    add = parser.add_argument_group("reading DATA").add_argument
    add("--format", choices=list(READERS), help="by default, told from the content")
    add("--encoding", metavar="NAME", help="a code page, such as cp1251")
    add("--sequence-column", metavar="NAME", help="an event log's columns, by name or by number from 1")
    add("--item-column", metavar="NAME")
    add("--time-column", metavar="NAME", help="none keeps the file's order")
    add("--date-order", choices=DATE_ORDERS, help="for dates such as 01/02/2024")
    add("--time-zone", metavar="ZONE", help="of times that name none, such as UTC or Europe/Paris")


def add_gap_options(parser: Parser, gap_type: Callable[[str], object] = int) -> None:
    add = parser.add_argument_group("between matched items").add_argument
    add("--min-gap", type=gap_type, default="0", metavar="M", help="the fewest items skipped")
    add("--max-gap", type=gap_type, metavar="N", help="the most items skipped; by default, any number")


def add_problem_options(parser: Parser, gap_type: Callable[[str], object] = int) -> None:
    add_data_options(parser)
    parser.add_argument(
        "--minsup",
        required=True,
        help="the least support: a count (172), or a share (1%% or 0.01), rounded up",
    )
    add_gap_options(parser, gap_type)
    add = parser.add_argument_group("side constraints").add_argument
    add("--min-size", type=int, metavar="K", help="patterns have at least K items")
    add("--max-size", type=int, metavar="K", help="patterns have at most K items")
    add("--contains", action="append", metavar="ITEM", help="patterns hold this item")
    add("--exclude", action="append", metavar="ITEM", help="patterns lack this item")
    add(
        "--occurs",
        action="append",
        nargs=3,
        metavar=("ITEM", "LEAST", "MOST"),
        help="patterns hold it this often",
    )
    add("--regex", action="append", help="whole patterns match this, as in 'A .* (B|C)'")
    add(
        "--constraint",
        action="append",
        metavar="TEXT",
        help='MiniZinc over P, size, support and item("name")',
    )
    add("--constraint-file", action="append", type=Path, metavar="FILE", help="the same, from a file")


def add_model_options(parser: Parser) -> None:
    add = parser.add_argument_group("the model").add_argument
    add("--solver", metavar="TAG", help="the MiniZinc solver for reference and decomposed")
    add("--variable-order", choices=VARIABLE_ORDERS, default=VARIABLE_ORDERS[0])
    add("--value-order", choices=VALUE_ORDERS, default=VALUE_ORDERS[0])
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


def inputs(options: argparse.Namespace) -> list[Path]:
    """The files that no output may replace."""
    return [options.data, *(options.constraint_file or ())]


def keywords(options: argparse.Namespace) -> dict[str, Any]:
    """Those of this command's flags that are fields of Options."""
    given = {field.name: getattr(options, field.name) for field in fields(Options) if field.name in options}
    if given.get("occurs"):
        given["occurs"] = [
            (item, *(int(n) if n.isdecimal() else n for n in counts)) for item, *counts in options.occurs
        ]
    return given
