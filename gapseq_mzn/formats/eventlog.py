"""CSV and TSV event logs: a header, then one event a row."""

import csv
import io
import re
from itertools import islice
from typing import NamedTuple

from ..errors import InputError
from .columns import looks_like_a_time, roles_in
from .reading import Read, Reading

# The header is looked for in this many rows, because a title may stand above it.
HEAD = 30


class Layout(NamedTuple):
    delimiter: str
    skipped: int  # lines above the table
    header: list[str] | None
    width: int


def _layout(text: str, reading: Reading) -> Layout | None:
    """The first row that names most columns, or else the first of a table that has a column of times."""
    lines = (match[0][:100_000] for match in re.finditer("(?m)^.*", text))
    head = list(islice(((at, line) for at, line in enumerate(lines) if line.strip(" \t,;")), HEAD))
    candidates = []
    for delimiter in "\t;,|":
        rows = [(at, _cells(line, delimiter)) for at, line in head if delimiter in line]
        for index, (at, cells) in enumerate(rows[: (len(rows) + 1) // 2 + 1]):
            below = [row for _, row in rows[index + 1 :]]
            regular = sum(len(row) - len(cells) in (0, 1) for row in below) >= 0.7 * len(below)
            roles = roles_in(cells, reading) * (
                len(set(filter(None, cells))) == len(list(filter(None, cells))) > 1
            )
            # Sequences of pages may hold `user` and `page` too, but then those come again.
            named = roles and (reading.names_columns or not _recur(cells, [row for _, row in rows]))
            timed = [
                at for at in range(len(cells)) if below and all(map(looks_like_a_time, _column(below, at)))
            ]
            if regular and (
                (named and (roles > 1 or len(below) > 1 and not index)) or 0 < len(timed) < len(cells) - 1
            ):
                is_header = not any(looks_like_a_time(cells[at]) for at in timed)
                rank = (roles * bool(named), -index, len(cells))
                candidates.append((rank, Layout(delimiter, at, cells if is_header else None, len(cells))))
    return max(candidates, key=lambda entry: entry[0])[1] if candidates else None


def _cells(line: str, delimiter: str) -> list[str]:
    return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]


def _column(rows: list[list[str]], at: int) -> list[str]:
    return [row[at] if at < len(row) else "" for row in rows]


def _recur(cells: list[str], rows: list[list[str]]) -> bool:
    return any(
        cell in row for row in rows if row != cells for cell in cells if cell and roles_in([cell], Reading())
    )


def recognise(text: str, reading: Reading) -> bool:
    return reading.names_columns or _layout(text, reading) is not None


def _plain_layout(text: str) -> Layout:
    """The first line is the header."""
    match = re.search(r"(?m)^.*\S.*", text)
    line = match[0][:100_000] if match else ""
    delimiter = max("\t;,|", key=line.count) if re.search("[\t;,|]", line) else " "
    cells = _cells(line.strip(" "), delimiter)
    return Layout(delimiter, text.count("\n", 0, match.start() if match else 0), cells, len(cells))


def read(text: str, source: str, reading: Reading) -> Read:
    import pandas as pd

    from .events import from_frame

    delimiter, skipped, header, width = _layout(text, reading) or _plain_layout(text)
    # One spare column shows a row with too many cells, which pandas would otherwise take for an index.
    table = ("x" + delimiter * width + "\n" + text.split("\n", skipped)[-1]).encode()
    try:
        frame = pd.read_csv(
            io.BytesIO(table),
            sep=delimiter,
            header=None,
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
            names=range(width + 1),
        ).iloc[1 + bool(header) :]
    except ValueError as error:
        where = re.search(r"(line|row) (\d+)", str(error))
        row = int(where[2]) + skipped - (where[1] == "line") if where else skipped + 1
        cause = (
            "a quote is never closed" if "EOF inside" in str(error) else "it has more cells than the header"
        )
        raise InputError(
            f"{source}, row {row}: {cause}. Put cells that hold {delimiter!r} in quotes."
        ) from None
    if len(long := frame.index[frame[width].to_numpy() != ""]):
        raise InputError(
            f"{source}, row {long[0] + skipped}: it has more cells than the header. "
            f"Put cells that hold {delimiter!r} in quotes."
        )
    del frame[width]
    # Blank rows, and the headers of files that were joined.
    last = frame[width - 1].to_numpy()
    suspects = frame[(last == "") | (last == (header[-1] if header else ""))]
    frame = frame.drop(
        suspects.index[(suspects == "").all(axis=1) | (suspects == (header or "")).all(axis=1)]
    )
    frame.columns = pd.Index(header or range(1, width + 1), dtype=object)
    sdb, how = from_frame(frame, source, reading, lambda row: f"{source}, row {frame.index[row] + skipped}")
    return Read(sdb, how + (f", from line {skipped + 1} on" if skipped else ""))
