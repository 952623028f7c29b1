"""Find the frequent patterns."""

import json
import sys
from argparse import Namespace
from contextlib import ExitStack, closing
from pathlib import Path
from tempfile import TemporaryFile

from ..api import start
from ..engines import ENGINES
from ..errors import InputError
from ..formats.csv import CsvWriter
from ..formats.files import writing
from ..formats.json import JsonWriter, statistics_object
from ..formats.matrix import MatrixWriter
from ..formats.spmf import SpmfWriter
from ..formats.table import TableWriter
from ..formats.writer import Writer
from ..options import Options
from .options import Exit, Parser, add_model_options, add_problem_options, add_run_options, inputs, keywords
from .progress import progress

WRITERS: dict[str, type[Writer]] = {
    "table": TableWriter,
    "spmf": SpmfWriter,
    "csv": CsvWriter,
    "json": JsonWriter,
}


def add_options(parser: Parser) -> None:
    add_problem_options(parser)
    add_model_options(parser)
    add_run_options(parser)
    add = parser.add_argument
    add("--engine", choices=list(ENGINES), help="by default gapseq, or python where the solver is missing")
    add(
        "--threads",
        type=int,
        metavar="K",
        help="cores for the native engines; by default all, when the search lasts",
    )
    add("--max-patterns", type=int, metavar="K", help="stop after K patterns, with a partial result")
    add("--scheduler", metavar="ADDRESS", help="spread the search over this Dask cluster")
    add("--cover", action="store_true", help="list the sequences that hold each pattern")
    add("--matrix", type=Path, metavar="FILE", help="write the sequence-by-pattern matrix, as Matrix Market")
    add("-o", "--output", type=Path, metavar="FILE", help="write the patterns here, not to standard output")
    add(
        "--output-format",
        choices=list(WRITERS),
        help="by default a table; with -o, the file's suffix or else spmf",
    )


def run(options: Namespace) -> int:
    output, stats = options.output, options.stats
    paths = [path.resolve() for path in (output, stats, options.matrix) if path]
    if len(set(paths)) < len(paths):
        raise InputError("two of -o, --stats and --matrix name the same file. Give each its own.")
    default = WRITERS.get(output.suffix[1:].lower(), SpmfWriter) if output else TableWriter

    with ExitStack() as stack:
        # The files open first, so that a bad path costs no mining.
        stats_file = stats and stack.enter_context(writing(stats, *inputs(options)))
        file = stack.enter_context(writing(output, *inputs(options))) if output else sys.stdout
        matrix_file = options.matrix and stack.enter_context(writing(options.matrix, *inputs(options)))
        chosen = Options(**keywords(options) | {"cover": options.cover or bool(matrix_file)})
        settings = chosen.settings(
            options.time_limit, options.threads, options.max_patterns, options.scheduler
        )
        mining = start(options.data, chosen, options.engine, settings)
        statistics = mining.statistics
        writer = WRITERS.get(options.output_format, default)(file, mining.sdb, mining.problem, options.cover)
        matrix = matrix_file and MatrixWriter(
            matrix_file, stack.enter_context(TemporaryFile("w+")), len(mining.sdb)
        )
        with progress(f"mining on {statistics.engine}") as show, closing(mining.batches()) as batches:
            for batch in batches:
                show(
                    None
                    if file.isatty()
                    else f"mining on {statistics.engine}: {statistics.patterns:,} patterns"
                )
                writer.write(batch)
                if matrix:
                    matrix.write(batch)
        writer.finish(statistics)
        if matrix:
            matrix.finish(statistics.complete)
        if stats_file:
            print(json.dumps(statistics_object(statistics), indent=2), file=stats_file)

    ending = "complete" if statistics.complete else f"PARTIAL, stopped by {mining.stopped_by}"
    model = f", L = {statistics.L}, passes: {statistics.passes}" if statistics.L else ""
    print(
        f"{ending}: "
        f"{statistics.patterns:,} patterns at minsup {statistics.minsup} under {mining.problem.gap} "
        f"in {statistics.seconds['total']:.2f} s on {statistics.engine}{model}",
        file=sys.stderr,
    )
    return Exit.COMPLETE if statistics.complete else Exit.PARTIAL
