"""Draws an experiment's figures: one panel for each series."""

import io
import math
import warnings
from collections.abc import Sequence
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from .outcomes import CUT_OFF, Experiment, Point

# Okabe and Ito's colours, which stay apart for colour-blind readers.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MARKERS = "osDvP<>"
AXIS_NAMES = {
    "minsup": "minsup",
    "min_gap": "minimum gap M",
    "max_gap": "maximum gap N",
    "replicate": "copies",
}
# A dollar sign in a name is text, and the same runs give the same file.
STYLE: Any = {"text.parse_math": False, "svg.fonttype": "none", "svg.hashsalt": "gapseq", "font.size": 9}


def data_label(name: str, experiment: Experiment) -> str:
    stands_in_for = experiment.manifest["data"][name]["stands_in_for"]
    return f"{name} (stand-in for {stands_in_for})" if stands_in_for else name


def describe(series: dict[str, Any]) -> str:
    """The values that all its points share."""
    fixed = series["fixed"]
    gap = f"gap[{fixed.get('min_gap', 'M')},{str(fixed.get('max_gap', 'N')).replace('none', 'inf')}]"
    copies = [f"{fixed['replicate']} copies"] if fixed.get("replicate", 1) > 1 else []
    return ", ".join([*([f"minsup {fixed['minsup']}"] if "minsup" in fixed else []), gap, *copies])


def draw(panels: Sequence[dict[str, Any]], experiment: Experiment) -> dict[str, bytes]:
    """The figure as SVG and as PDF."""
    lines = list(dict.fromkeys(point.line for point in experiment.every_point))
    columns = min(3, len(panels))
    rows = math.ceil(len(panels) / columns)
    files = {}
    with matplotlib.rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # the page uses the reader's own fonts
        figure = Figure((max(6, 3.8 * columns), 3.4 * rows))
        figure.set_layout_engine("constrained", hspace=0.08, wspace=0.06)
        for number, series in enumerate(panels, 1):
            axes = figure.add_subplot(rows, columns, number)
            axes.set_title(
                f"{data_label(series['data'], experiment)}\n{describe(series)}".strip(), fontsize=9
            )
            _panel(axes, series, experiment.points[series["name"]], lines)
        for format, metadata in (("svg", {"Date": None, "Creator": None}), ("pdf", {"CreationDate": None})):
            figure.savefig(buffer := io.BytesIO(), format=format, metadata=metadata)
            files[format] = buffer.getvalue()
    return files


def _panel(axes: Axes, series: dict[str, Any], points: list[Point], lines: list[str]) -> None:
    xs = list(dict.fromkeys(point.x for point in points))
    to_scale = series["x"] != "minsup" and all(isinstance(x, int) for x in xs)
    places = {x: x if to_scale else at for at, x in enumerate(xs)}
    handles, labels = [], []
    for line in dict.fromkeys(point.line for point in points):
        own = [point for point in points if point.line == line]
        colour, marker = COLOURS[lines.index(line) % len(COLOURS)], MARKERS[lines.index(line) % len(MARKERS)]
        heights = [point.value("seconds") if point.status == "finished" else math.nan for point in own]
        handles += axes.plot([places[p.x] for p in own], heights, color=colour, marker=marker, markersize=4)  # type: ignore[arg-type]
        for point in own:
            if times := point.values("seconds"):
                axes.vlines(places[point.x], min(times), max(times), color=colour)
            elif point.status in CUT_OFF:
                axes.plot(
                    places[point.x],
                    point.value("seconds") or 0,
                    "^",
                    color=colour,
                    fillstyle="none",
                    markersize=8,
                )
        gaps = dict.fromkeys(point.status for point in own if point.status != "finished")
        notes = ", ".join(f"△ {gap}" if gap in CUT_OFF else gap for gap in gaps)
        labels.append(f"{line} ({notes})" if notes else line)
    axes.set(xlabel=AXIS_NAMES[series["x"]], ylabel="seconds")
    drawn = [
        value for point in points for value in (*point.values("seconds"), point.value("seconds")) if value
    ]
    low, high = min(drawn, default=1) / 1.6, max(drawn, default=1)
    # The legend sits in the room above the data.
    axes.set_ylim(low, high * max(2, (high / low) ** (0.2 + 0.17 * len(labels))))
    axes.set_yscale("log")
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high / low < 30 else (1,)))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.yaxis.set_minor_formatter(NullFormatter())
    axes.set_xticks(list(places.values()), list(map(str, xs)))
    margin = 0.06 * max(1, max(places.values()) - min(places.values()))
    axes.set_xlim(min(places.values()) - margin, max(places.values()) + margin)
    axes.grid(alpha=0.25)
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(handles, labels, fontsize=7, loc="upper left", frameon=False)
