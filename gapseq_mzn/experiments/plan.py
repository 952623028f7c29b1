"""Turns a TOML plan into an experiment: its series, their points, and the job behind each point."""

import hashlib
import json
import tomllib
from dataclasses import asdict, dataclass
from itertools import product
from pathlib import Path
from typing import Any

from ..engines import ENGINES
from ..errors import InputError
from ..formats.text import read_text
from ..formats.writer import FORMAT_VERSION
from ..options import Options
from ..oracle.miners import Template
from ..problem import parse_minsup
from . import datasets
from .claims import MEASURES, read_claim
from .datasets import DataSet
from .peers import PEERS
from .schema import Table

PLANS = Path(__file__).with_name("plans")
SHIPPED = sorted(path.stem for path in PLANS.glob("*.toml") if path.stem != "data")
LIMITS = ("time_limit", "memory_limit", "repeats")
AXES = ("replicate", "max_gap", "min_gap", "minsup")  # the first with several values runs along a figure
SERIES = ("name", "figure", "data", "miners", *AXES, "variants", "threads", "published")
CONSTRAINTS = ("min_size", "max_size", "contains", "exclude", "occurs", "regex", "constraint")


@dataclass(frozen=True)
class Job:
    """One miner on one problem. It is all that a machine needs, besides the data."""

    data: str  # its hash
    reading: dict[str, Any]
    replicate: int
    options: dict[str, Any]  # of `mine`, with minsup as a count
    miner: str
    command: str | None  # of a peer that the plan defines
    threads: int
    equal_length: bool  # whether a MiniZinc engine gets one more variable than the longest pattern has items

    @property
    def case(self) -> str:
        """Jobs of one case must give one answer."""
        return _name([self.data, self.reading, self.replicate, self.options])

    @property
    def id(self) -> str:
        return _name(asdict(self))


@dataclass(frozen=True)
class Plan:
    manifest: dict[str, Any]  # experiment.json
    jobs: dict[str, Job]
    titles: dict[str, str]  # of the jobs
    data: dict[str, bytes]  # by hash


def _name(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=str).encode()).hexdigest()[:16]


def _toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(read_text(path))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"{path} is not TOML: {error}. Mend it.") from None


def _at_scale(
    values: object, place: str, keys: tuple[str, ...], quick: bool, may_change: tuple[str, ...]
) -> Table:
    table = Table(values, place, (*keys, "quick"))
    changes = Table(table.get("quick", dict, default={}), f"{place}quick.", may_change).values
    return Table(table.values | changes, place, (*keys, "quick")) if quick else table


def read_plan(name: str, quick: bool, data_dir: Path | None, limits: dict[str, float]) -> Plan:
    """`limits` replace the plan's own."""
    path = PLANS / f"{name}.toml" if name in SHIPPED else Path(name)
    if not path.exists():
        raise InputError(f"there is no plan {name}. Give a TOML file, or one of {', '.join(SHIPPED)}.")
    top = _at_scale(
        _toml(path), f"{name}, ", ("title", *LIMITS, "data", "peers", "series", "claim"), quick, LIMITS
    )
    folders = [*([data_dir] if data_dir else []), Path() if name in SHIPPED else path.parent]
    planner = _Planner(top, folders)
    manifest = {
        "format_version": FORMAT_VERSION,
        "title": top.get("title", str, default=path.stem),
        "scale": "quick" if quick else "full",
        "time_limit": top.positive("time_limit", float, 3600),
        "memory_limit": top.positive("memory_limit", float, None),
        "repeats": top.positive("repeats", int, 1),
    }
    manifest |= limits
    series: dict[str, dict[str, Any]] = {}
    for number, values in enumerate(top.several("series", dict), 1):
        table = _at_scale(values, f"{name}, series[{number}].", SERIES, quick, SERIES[2:-1])
        one = planner.series(table)
        table.require("name", one["name"] not in series, "Give each series its own name.")
        series[one["name"]] = one
    claims = enumerate(top.several("claim", dict, default=[]), 1)
    manifest |= {
        "data": {name: dataset.record for name, dataset in planner.loaded.items()},
        "series": list(series.values()),
        "claims": [read_claim(values, f"{name}, claim[{number}].", series) for number, values in claims],
    }
    return Plan(
        manifest, planner.jobs, planner.titles, {one.digest: one.text for one in planner.loaded.values()}
    )


class _Planner:
    def __init__(self, top: Table, folders: list[Path]) -> None:
        self.folders = folders
        self.tables: dict[str, Table] = {}
        for table in (Table(_toml(PLANS / "data.toml"), top.place, ["data"]), top):
            self.tables |= table.each("data", lambda values, place: Table(values, place, datasets.KEYS))
        peers = Table(values := top.get("peers", dict, default={}), f"{top.place}peers.", values)
        self.commands: dict[str, str] = {name: peers.get(name, str) for name in values}
        for name, command in self.commands.items():
            peers.require(name, name not in (*ENGINES, *PEERS), "That name is taken; choose another.")
            Template(command, f"{peers.place}{name}")
        self.loaded: dict[str, DataSet] = {}
        self.jobs: dict[str, Job] = {}
        self.titles: dict[str, str] = {}

    def series(self, table: Table) -> dict[str, Any]:
        [data] = table.choices("data", [table.get("data", str)], self.tables)
        miners = table.choices("miners", table.several("miners", str), [*ENGINES, *PEERS, *self.commands])
        variants = table.each("variants", lambda values, place: Table(values, place, CONSTRAINTS))
        axes = self._axes(table)
        threads, name = table.positive("threads", int, 1), table.get("name", str, default=data)
        if data not in self.loaded:
            self.loaded[data] = datasets.load(data, self.tables[data], self.folders)
        dataset = self.loaded[data]
        replicable = dataset.reading["format"] in datasets.REPLICABLE or axes["replicate"] == [1]
        table.require(
            "replicate", replicable, "Only data with one sequence a line, and FASTA, can be replicated."
        )

        x = next((axis for axis in AXES if len(axes[axis]) > 1), "minsup")
        equal_length = bool({"reference", "decomposed"} & set(miners))
        points = []
        for values, (variant, constraints) in product(
            product(*axes.values()), (variants or {"": None}).items()
        ):
            at = dict(zip(AXES, values, strict=True))
            options = self._options(at, constraints, dataset)
            others = [f"{axis} {at[axis]}" for axis in AXES if axis != x and len(axes[axis]) > 1]
            for miner in dict.fromkeys(miners):
                command = self.commands.get(miner)
                job = Job(
                    dataset.digest,
                    dataset.reading,
                    at["replicate"],
                    options,
                    miner,
                    command,
                    threads,
                    equal_length,
                )
                parts = (
                    [miner] * (len(miners) > 1 or not (variant or others))
                    + [variant] * bool(variant)
                    + others
                )
                line = ", ".join(parts)
                self.jobs[job.id] = job
                self.titles.setdefault(job.id, f"{name}, {x} {at[x]}: {line}")
                points.append(
                    {"line": line, "x": at[x], "minsup": options["minsup"], "job": job.id, "case": job.case}
                )
        return {
            "name": name,
            "figure": table.get("figure", str, default=name),
            "data": data,
            "x": x,
            "fixed": {axis: values[0] for axis, values in axes.items() if len(values) == 1 and axis != x},
            "threads": threads,
            "points": points,
            "published": self._published(table, [point["line"] for point in points]),
        }

    def _axes(self, table: Table) -> dict[str, list[Any]]:
        axes = {
            "replicate": table.several("replicate", int, default=[1]),
            "max_gap": table.several("max_gap", int, str, default=["none"]),
            "min_gap": table.several("min_gap", int, default=[0]),
            "minsup": table.several("minsup", int, float, str),
        }
        table.require("replicate", all(1 <= n <= 1000 for n in axes["replicate"]), "Give 1 to 1000 copies.")
        finite = [n for n in axes["max_gap"] if n != "none"]
        table.require("min_gap", min(axes["min_gap"]) >= 0, "Give 0 or more.")
        valid = all(isinstance(n, int) and n >= max(axes["min_gap"]) for n in finite)
        table.require("max_gap", valid, 'Give numbers no lower than min_gap, or "none".')
        with table.at("minsup"):
            list(map(parse_minsup, axes["minsup"]))
        return {axis: list(dict.fromkeys(values)) for axis, values in axes.items()}

    def _options(self, at: dict[str, Any], constraints: Table | None, dataset: DataSet) -> dict[str, Any]:
        share = parse_minsup(at["minsup"])
        minsup = share if isinstance(share, int) else -(-share * len(dataset.sdb) * at["replicate"] // 1)
        options = {
            "minsup": minsup,
            "min_gap": at["min_gap"],
            "max_gap": None if at["max_gap"] == "none" else at["max_gap"],
        }
        for key in constraints.values if constraints else ():
            assert constraints
            options[key] = constraints.get(key, *((list,) if key == "occurs" else (int, str, list)))
            with constraints.at(key):
                Options(**options | {"minsup": 1}).problem(dataset.sdb)
        return options

    def _published(self, table: Table, lines: list[str]) -> dict[str, Any]:
        tables: dict[str, Table] = table.each(
            "published", lambda values, place: Table(values, place, ("at", *MEASURES))
        )
        table.choices("published", list(tables), list(dict.fromkeys(lines)))
        for one in tables.values():
            size = len(one.several("at", int, float, str))
            for key in one.values:
                listed = isinstance(one.values[key], list) and (
                    key == "at" or len(one.several(key, float)) == size
                )
                one.require(key, listed, "Give a list with one value for each of `at`.")
        return {line: one.values for line, one in tables.items()}
