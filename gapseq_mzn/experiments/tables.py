"""An experiment's tables, as text cells, CSV and LaTeX."""

import csv
import io
import re
from typing import Any, NamedTuple

from .datasets import FIGURES
from .figures import AXIS_NAMES, data_label, describe
from .outcomes import CUT_OFF, Experiment, Point, figures_of

COLUMNS = {
    "patterns": "patterns",
    "seconds": "seconds",
    "cpu_seconds": "CPU s",
    "flatten": "flatten s",
    "solve": "solve s",
    "L": "L",
    "nodes": "nodes",
    "propagations": "propagations",
    "peak_mb": "peak MB",
}
_LATEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_LATEX |= {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}"}


class Table(NamedTuple):
    caption: str
    heading: list[str]
    rows: list[list[str]]
    text_columns: int  # the first ones; the rest are figures


def _number(value: float | None) -> str:
    if value is None:
        return "-"
    return f"{value:,.0f}" if isinstance(value, int) or value >= 1000 else f"{value:,.2f}"


def data_table(experiment: Experiment) -> Table:
    records = experiment.manifest["data"]
    sources = (
        ["figures", "published"] if any(record["published"] for record in records.values()) else ["figures"]
    )
    names = ("sequences", "items", "average length", "longest")
    heading = [name if source == "figures" else "paper" for name in names for source in sources]
    rows = [
        [
            data_label(name, experiment),
            *(_number(record[source].get(key)) for key in FIGURES for source in sources),
        ]
        for name, record in records.items()
    ]
    return Table(
        "The data sets" + ", beside the paper's Table 2" * (len(sources) > 1), ["data", *heading], rows, 1
    )


def series_table(series: dict[str, Any], experiment: Experiment) -> Table:
    points = experiment.points[series["name"]]
    shown = [
        measure
        for measure in COLUMNS
        if any(p.value(measure) is not None or measure in p.published for p in points)
    ]
    heading, rows = [AXIS_NAMES[series["x"]], "run", "status"], [[str(p.x), p.line, p.status] for p in points]
    for measure in shown:
        published = any(measure in point.published for point in points)
        heading += [COLUMNS[measure], *["paper"] * published]
        for row, point in zip(rows, points, strict=True):
            row += [_cell(point, measure), *[_number(point.published.get(measure))] * published]
    threads = f"{series['threads']} thread{'s' * (series['threads'] > 1)}"
    data = data_label(series["data"], experiment)
    name = (
        series["name"]
        if data in series["name"]
        else data
        if series["name"] in data
        else f"{series['name']}, {data}"
    )
    caption = f"{name}: {describe(series)}, {threads}"
    return Table(caption, heading, rows, 3)


def _cell(point: Point, measure: str) -> str:
    value, values = point.value(measure), point.values(measure)
    if measure == "seconds" and point.status in CUT_OFF:
        return f"over {_number(value)}"
    if measure == "seconds" and len(values) > 1:
        return f"{_number(value)} ({_number(min(values))}-{_number(max(values))})"
    return _number(round(value) if value and measure == "peak_mb" else value)


def as_latex(table: Table) -> str:
    def escaped(text: str) -> str:
        return re.sub(
            r"[\\~^<>|\[\]#$%&_{}]", lambda m: _LATEX.get(m[0], "\\" + m[0]), " ".join(text.split())
        )

    heading, *rows = (" & ".join(map(escaped, row)) + r" \\" for row in [table.heading, *table.rows])
    columns = "l" * table.text_columns + "r" * (len(table.heading) - table.text_columns)
    lines = [
        r"\begin{table}\centering\scriptsize",
        rf"\begin{{tabular}}{{{columns}}}",
        r"\hline",
        heading,
        r"\hline",
    ]
    ending = [r"\hline", r"\end{tabular}", rf"\caption{{{escaped(table.caption)}}}", r"\end{table}", ""]
    return "\n".join([*lines, *rows, *ending])


def as_csv(experiment: Experiment) -> str:
    """One row for each run."""

    def cell(value: object) -> object:
        # A spreadsheet would run it as a formula.
        return f"'{value}" if isinstance(value, str) and re.match(r"\s*[=+@-]", value) else value

    writer = csv.writer(text := io.StringIO(), lineterminator="\n")
    writer.writerow(["series", "data", "line", "x", "minsup", "repeat", "status", "digest", *COLUMNS])
    for series in experiment.manifest["series"]:
        for point in experiment.points[series["name"]]:
            for repeat, run in enumerate(point.runs or [{"status": point.status}], 1):
                status = point.status if point.status in ("disputed", "wrong answer") else run["status"]
                names = [point.series, series["data"], point.line, point.x, point.minsup, repeat, status]
                writer.writerow(map(cell, [*names, *map(figures_of(run).get, ["digest", *COLUMNS])]))
    return text.getvalue()
