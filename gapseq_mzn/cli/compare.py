"""Run the engines on one problem and validate them with the checker."""

import json
from argparse import Namespace
from contextlib import nullcontext

from ..api import compare
from ..formats.files import writing
from ..formats.json import statistics_object
from ..formats.writer import show_pattern
from ..oracle.compare import Comparison, Row
from .options import Exit, Parser, add_model_options, add_problem_options, add_run_options, inputs, keywords
from .progress import progress
from .propagation import print_propagation
from .tables import print_table

COUNTS = ("L", "patterns", "nodes", "failures", "propagations", "variables", "propagators")


def add_options(parser: Parser) -> None:
    add_problem_options(parser)
    add_model_options(parser)
    add_run_options(parser)
    parser.add_argument(
        "--engines", metavar="E,E,...", help="by default gapseq, reference, decomposed and python"
    )
    parser.add_argument(
        "--propagation", action="store_true", help="also compare the domains after sampled assignments"
    )
    parser.add_argument(
        "--samples", type=int, default=50, metavar="K", help="of --propagation; by default 50"
    )


def run(options: Namespace) -> int:
    with writing(options.stats, *inputs(options)) if options.stats else nullcontext() as stats_file:
        with progress("comparing the engines"):
            comparison = compare(
                options.data,
                **keywords(options),
                engines=options.engines,
                time_limit=options.time_limit,
                propagation=options.propagation,
                samples=options.samples,
            )
        if stats_file:
            objects = [_object(row, comparison) for row in comparison.rows]
            print(json.dumps(objects, indent=2), file=stats_file)

    print_table(
        ["engine", *COUNTS, "flatten s", "solve s", "peak MB", "status"], map(_cells, comparison.rows)
    )
    if comparison.propagation:
        print_propagation(comparison, comparison.propagation)
    for row in comparison.rows:
        for note in _notes(row):
            print(f"{row.statistics.engine}: {note}")
    if comparison.caveat:
        print(f"note: {comparison.caveat}")
    verdict, exit_status = _verdict(comparison)
    print(f"verdict: {verdict}")
    return exit_status


def _cells(row: Row) -> list[object]:
    s = row.statistics
    counts = [getattr(s, name) for name in COUNTS]
    return [
        s.engine,
        *counts,
        s.seconds["flatten"],
        s.seconds["solve"],
        s.peak_mb and round(s.peak_mb),
        row.status,
    ]


def _object(row: Row, comparison: Comparison) -> dict[str, object]:
    fields = statistics_object(row.statistics) | {"status": row.status}
    if found := comparison.propagation:
        for pruning in (*found.engines, found.checker):
            if pruning.engine == row.statistics.engine and not pruning.message:
                fields["propagation"] = {
                    "assignments": len(found.assignments),
                    "removed": pruning.removed,
                    "weaker": pruning.weaker,
                    "unsound": len(pruning.unsound),
                    "checker_nodes": found.nodes,
                }
    return fields


def _notes(row: Row) -> list[str]:
    notes = [row.message] if row.message else []
    if row.statistics.engine == "decomposed" and row.statistics.nodes:
        notes.append("its nodes include the labelling of the embeddings")
    if (row.statistics.passes or 0) > 1:
        notes.append(f"its figures add up {row.statistics.passes} passes, so they do not compare")
    for difference in row.differences:
        witness = show_pattern(difference.witness)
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
    pruning = comparison.propagation.engines if comparison.propagation else []
    wrong = [row.statistics.engine for row in rows if row.differences]
    if wrong := list(dict.fromkeys(wrong + [p.engine for p in pruning if p.unsound])):
        return f"DIFFERENT from {judge}: {', '.join(wrong)}", Exit.DIFFERENCE
    states = ", ".join(f"{row.statistics.engine} {row.status}" for row in rows)
    failed = any(row.status == "failed" for row in rows)
    return (
        f"no difference found, but the comparison is PARTIAL ({states})",
        Exit.SOLVER if failed else Exit.PARTIAL,
    )
