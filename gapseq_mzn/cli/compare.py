"""Run the engines on one problem and validate them with the checker."""

import json
from argparse import Namespace
from contextlib import nullcontext

from ..api import compare
from ..formats.files import writing
from ..formats.json import statistics_object
from ..formats.writer import show_item
from ..oracle.compare import Comparison, Row
from .options import Exit, Parser, add_problem_options, add_run_options, problem_keywords
from .progress import progress

COUNTS = ("L", "patterns", "nodes", "failures", "propagations", "variables", "propagators")


def add_options(parser: Parser) -> None:
    add_problem_options(parser)
    add_run_options(parser)
    parser.add_argument(
        "--engines", metavar="E,E,...", help="by default gapseq, reference, decomposed and python"
    )


def run(options: Namespace) -> int:
    with writing(options.stats, options.data) if options.stats else nullcontext() as stats_file:
        with progress("comparing the engines"):
            comparison = compare(
                options.data,
                **problem_keywords(options),
                engines=options.engines,
                time_limit=options.time_limit,
            )
        if stats_file:
            objects = [statistics_object(row.statistics) | {"status": row.status} for row in comparison.rows]
            print(json.dumps(objects, indent=2), file=stats_file)

    table = [["engine", *COUNTS, "flatten s", "solve s", "peak MB", "status"], *map(_cells, comparison.rows)]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for engine, *figures, status in table:
        print(engine.ljust(widths[0]), *map(str.rjust, figures, widths[1:]), status, sep="  ")
    print()
    for row in comparison.rows:
        for note in _notes(row):
            print(f"{row.statistics.engine}: {note}")
    if comparison.caveat:
        print(f"note: {comparison.caveat}")
    verdict, exit_status = _verdict(comparison)
    print(f"verdict: {verdict}")
    return exit_status


def _cells(row: Row) -> list[str]:
    s = row.statistics
    figures = [(getattr(s, name), ",") for name in COUNTS]
    figures += [(s.seconds["flatten"], ".2f"), (s.seconds["solve"], ".3f"), (s.peak_mb, ".0f")]
    return [s.engine, *("-" if value is None else format(value, spec) for value, spec in figures), row.status]


def _notes(row: Row) -> list[str]:
    notes = [row.message] if row.message else []
    if row.statistics.engine == "decomposed" and row.statistics.nodes:
        notes.append("its nodes include the labelling of the embeddings")
    if (row.statistics.passes or 0) > 1:
        notes.append(f"its figures add up {row.statistics.passes} passes, so they do not compare")
    for difference in row.differences:
        witness = " ".join(map(show_item, difference.witness))
        reported = "" if difference.reported is None else f"; the engine says {difference.reported}"
        notes.append(
            f"{difference.count:,} {difference.kind}, such as <{witness}> "
            f"(support {difference.support} by the definition{reported})"
        )
    return notes


def _verdict(comparison: Comparison) -> tuple[str, Exit]:
    rows = comparison.rows
    judge = "the others and the checker" if comparison.caveat else "the checker"
    if comparison.agree:
        return (
            f"every engine agrees with {judge} on {rows[0].statistics.patterns:,} patterns",
            Exit.COMPLETE,
        )
    if wrong := [row.statistics.engine for row in rows if row.differences]:
        return f"DIFFERENT from {judge}: {', '.join(wrong)}", Exit.DIFFERENCE
    states = ", ".join(f"{row.statistics.engine} {row.status}" for row in rows)
    failed = any(row.status == "failed" for row in rows)
    return (
        f"no difference found, but the comparison is PARTIAL ({states})",
        Exit.SOLVER if failed else Exit.PARTIAL,
    )
