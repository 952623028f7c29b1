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
from ..selection import CONTAINMENTS, MEASURES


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
    add("--min-delay", metavar="TIME", help="the least time between them, such as 90s, 2h or 3d")
    add("--max-delay", metavar="TIME", help="the most time between them; in positions if there are no times")
    add("--max-span", metavar="TIME", help="the most time from the first matched item to the last")


def add_problem_options(
    parser: Parser, gap_type: Callable[[str], object] = int, selects: bool = True
) -> None:
    add_data_options(parser)
    parser.add_argument(
        "--minsup",
        required=not selects,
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
    if selects:
        _add_selection_options(parser)


def _add_selection_options(parser: Parser) -> None:
    add = parser.add_argument_group("selecting among the patterns").add_argument
    add("--closed", action="store_true", help="those in no longer pattern of the same support")
    add("--maximal", action="store_true", help="those in no longer pattern")
    add("--containment", choices=CONTAINMENTS, help="what 'in' means there; by default subsequence")
    add("--top-k", type=int, metavar="K", help="the K best supports, with ties; --minsup is then optional")
    add("--skyline", metavar="M,M,...", help=f"the Pareto front over some of {', '.join(MEASURES)}")
    add = parser.add_argument_group("two classes; supports then count the positive one").add_argument
    add("--label-column", metavar="NAME", help="the column that holds each sequence's class")
    add("--positive", metavar="LABEL", help="the class to mine; the rest are the other class")
    add("--negatives", type=Path, metavar="FILE", help="the other class, with DATA as the positive one")
    add("--max-other-support", metavar="COUNT", help="a ceiling in the other class: a count or a share")
    add("--min-growth", metavar="RATIO", help="the least ratio of the two classes' shares")
    add("--relevant", action="store_true", help="drop a pattern that another beats in both classes")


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
    return [options.data, options.negatives, *(options.constraint_file or ())]


def keywords(options: argparse.Namespace) -> dict[str, Any]:
    """Those of this command's flags that are fields of Options."""
    given = {field.name: getattr(options, field.name) for field in fields(Options) if field.name in options}
    if given.get("occurs"):
        given["occurs"] = [
            (item, *(int(n) if n.isdecimal() else n for n in counts)) for item, *counts in options.occurs
        ]
    return given
