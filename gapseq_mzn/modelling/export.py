"""A model folder for users: one instance, or a family with a manifest of right answers."""

import hashlib
import json
from dataclasses import replace

from ..checker.search import frequent_patterns
from ..database import Database
from ..errors import InputError
from ..formats.writer import FORMAT_VERSION
from ..problem import Problem, Settings
from .encodings import Encoding
from .length import Lengths
from .presolve import Instance, presolve


def export(encoding: Encoding, sdb: Database, problems: list[Problem], settings: Settings) -> dict[str, str]:
    """The folder's files, by name."""
    if len(problems) > 1 and not problems[0].checkable:
        raise InputError(
            "a family needs right answers, and the checker cannot judge your own constraints. Leave them out."
        )
    # One numbering of the items, so that one model serves every data file.
    lowest = min(problems, key=lambda problem: problem.minsup)
    shared = presolve(sdb, lowest, settings.presolve)
    files = encoding.model(shared, lowest, settings, gecode="gecode" in (settings.solver or "").lower())
    files["items.json"] = shared.item_table()
    manifest = []
    for problem in dict.fromkeys(problems):
        encoding.check_gap(problem.gap)
        own = shared if problem is lowest else presolve(sdb, problem, settings.presolve)
        instance = replace(own, sdb=shared.sdb, original_codes=shared.original_codes)
        gap = problem.gap
        name = f"minsup{problem.minsup}-gap{gap.M}-{'inf' if gap.N is None else gap.N}.dzn"
        L = Lengths(encoding, instance, sdb, problem, settings).enough()
        files["data.dzn" if len(problems) == 1 else name] = encoding.data(instance, L)
        if len(problems) > 1:
            entry = {"data": name, "minsup": problem.minsup, "min_gap": gap.M, "max_gap": gap.N, "L": L}
            manifest.append(entry | _answer(instance, sdb, problem))
    if manifest:
        files["manifest.json"] = json.dumps(
            {"format_version": FORMAT_VERSION, "instances": manifest}, indent=2
        )
    return files


def _answer(instance: Instance, sdb: Database, problem: Problem) -> dict[str, object]:
    lines = sorted(
        f"{' '.join(str(instance.code(x)) for x in codes)} #SUP: {support}"
        for codes, support in frequent_patterns(sdb, problem)
    )
    return {"patterns": len(lines), "sha256": hashlib.sha256("\n".join(lines).encode()).hexdigest()}
