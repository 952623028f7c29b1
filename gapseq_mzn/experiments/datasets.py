"""A plan's data sets."""

import hashlib
import tempfile
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any

from ..database import Database
from ..errors import InputError
from ..formats.read import read_database, recognise
from ..formats.reading import Reading
from ..formats.text import read_text
from ..summary import summarise
from . import generate
from .schema import Table

READING = [field.name for field in fields(Reading) if field.name != "label_column"]
KEYS = ("file", "generate", "first_rows", "stands_in_for", "published", *READING)
FIGURES = ("sequences", "items", "average_length", "longest")
# In the other formats, a second copy of the text would not be more sequences.
REPLICABLE = ("lines", "quoted", "commas", "semicolons", "tabs", "characters", "spmf", "fasta", "jsonl")


@dataclass(frozen=True)
class DataSet:
    text: bytes  # UTF-8, with whole lines
    reading: dict[str, Any]
    sdb: Database
    record: dict[str, Any]  # what the experiment's folder keeps of it

    @property
    def digest(self) -> str:
        return str(self.record["sha256"])


def load(name: str, table: Table, folders: list[Path]) -> DataSet:
    reading = {key: table.get(key, str, int) for key in READING if key in table.values}
    table.require(
        "file", ("file" in table.values) != ("generate" in table.values), "Give either file or generate."
    )
    if "generate" in table.values:
        text = generate.generate(
            Table(table.values["generate"], f"{table.place}generate.", generate.KEYS)
        ).decode()
    else:
        file = table.get("file", str)
        with table.at("file"):
            path = next((folder / file for folder in folders if (folder / file).is_file()), None)
            if path is None:
                raise InputError(
                    f"{file} is not in {' or '.join(str(folder.absolute()) for folder in folders)}. "
                    "Pass --data-dir; "
                    "docs/experiments.md says where to get the paper's data."
                )
            text = read_text(path, reading.pop("encoding", None))
    if rows := table.positive("first_rows", int, None):
        text = "\n".join(text.split("\n")[:rows])
    raw = (text.removesuffix("\n") + "\n").encode()
    # Told once, so that every copy is read the same way.
    reading.setdefault("format", recognise(text, Reading(**reading)))
    with tempfile.TemporaryDirectory(prefix="gapseq-") as folder, table.at("file"):
        (path := Path(folder, "data")).write_bytes(raw)
        sdb = read_database(path, Reading(**reading), name=table.values.get("file", name))
    published = Table(table.get("published", dict, default={}), f"{table.place}published.", FIGURES)
    record = {
        "sha256": hashlib.sha256(raw).hexdigest(),
        "stands_in_for": table.get("stands_in_for", str, default=None),
        "figures": {key: value for key, value in asdict(summarise(sdb)).items() if key in FIGURES},
        "published": {key: published.get(key, float) for key in published.values},
    }
    return DataSet(raw, reading, sdb, record)
