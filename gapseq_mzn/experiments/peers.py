"""Other miners. Each gets presolved input with items 1..d, written before its clock starts."""

import os
import shutil
import sys
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

from ..database import Database
from ..errors import Refused
from ..modelling.presolve import Instance
from ..problem import Problem

Found = tuple[list[int], int]


def installed_in() -> Path:
    """Where scripts/peers puts them."""
    return Path(os.environ.get("GAPSEQ_PEERS") or Path(sys.prefix, "peers"))


class Peer:
    def missing(self) -> str | None:
        """Why it cannot run on this machine."""
        return None

    def command(self, instance: Instance, problem: Problem, folder: Path) -> list[str]:
        """Writes its input into the folder. It raises Refused for a problem that it cannot take."""
        raise NotImplementedError

    def patterns(self, folder: Path) -> Iterator[Found]:
        raise NotImplementedError


def _share(instance: Instance) -> str:
    """Half a sequence below the support, so that the peers' rounding cannot move it."""
    return repr((instance.minsup - 0.5) / len(instance.sdb))


def _refuse_what_no_peer_takes(name: str, instance: Instance, problem: Problem) -> None:
    if problem.constraints:
        raise Refused(f"{name} takes no side constraints")
    if len(instance.sdb) < instance.minsup:
        raise Refused(f"{name} is not run, because no item is frequent")
    if instance.sdb.has_itemsets:
        raise Refused(f"{name} would mine patterns of itemsets")


def _events(sdb: Database) -> Iterator[Iterator[tuple[int, int]]]:
    for start, stop in pairwise(sdb.starts.tolist()):
        yield zip(sdb.ticks[start:stop].tolist(), sdb.items[start:stop].tolist(), strict=True)


class CSpade(Peer):
    """With `whole_gap`, no maximum gap is passed as one as long as the data: the paper's cSpade[0,l]."""

    PROGRAM = (
        "import sys; from pycspade.helpers import spade; file, share, least, most = sys.argv[1:]; "
        "print(spade(filename=file, support=float(share), mingap=int(least), maxgap=int(most) or None, "
        "parse=False)['seqstrm'])"
    )

    def __init__(self, whole_gap: bool = False) -> None:
        self.whole_gap = whole_gap

    def missing(self) -> str | None:
        found = any(installed_in().glob("cspade/lib/*/site-packages/pycspade"))
        return None if found else "cSpade is not installed. Run scripts/peers."

    def command(self, instance: Instance, problem: Problem, folder: Path) -> list[str]:
        _refuse_what_no_peer_takes("cSpade", instance, problem)
        with (folder / "input").open("w") as file:
            for sid, events in enumerate(_events(instance.sdb), 1):
                file.writelines(f"{sid} {tick} 1 {item}\n" for tick, item in events)
        most = instance.N + 1 if self.whole_gap or problem.gap.N is not None else 0
        python = installed_in() / "cspade" / "bin" / "python"
        return [
            *map(str, (python, "-c", self.PROGRAM, folder / "input", _share(instance), instance.M + 1, most))
        ]

    def patterns(self, folder: Path) -> Iterator[Found]:
        with (folder / "stdout").open() as file:
            for line in filter(str.strip, file):
                items, supports = line.split(" -- ")
                yield [int(item) for item in items.split(" -> ")], int(supports.split()[0])


class Spmf(Peer):
    """CM-SPAM under a maximum gap, and PrefixSpan without."""

    @property
    def jar(self) -> Path:
        return installed_in() / "spmf" / "spmf" / "binaries" / "spmf.jar"

    def missing(self) -> str | None:
        found = self.jar.exists() and shutil.which("java")
        return None if found else "SPMF or Java is not installed. Run scripts/peers."

    def command(self, instance: Instance, problem: Problem, folder: Path) -> list[str]:
        _refuse_what_no_peer_takes("SPMF", instance, problem)
        if problem.gap.M:
            raise Refused("SPMF has no minimum gap")
        # It counts positions, so under a gap a dropped event becomes an item that no other sequence has.
        with (folder / "input").open("w") as file:
            for filler, events in enumerate(_events(instance.sdb), len(instance.sdb.names) + 1):
                before = None
                for tick, item in events:
                    dropped = 0 if before is None or problem.gap.N is None else tick - before - 1
                    file.write(f"{filler} -1 " * dropped + f"{item} -1 ")
                    before = tick
                file.write("-2\n")
        run = ["java", "-jar", str(self.jar), "run"]
        files = [str(folder / "input"), str(folder / "output"), _share(instance)]
        if problem.gap.N is None:
            return [*run, "PrefixSpan", *files]
        return [*run, "CM-SPAM", *files, "1", str(instance.bound + 1), "", str(instance.N + 1), "false"]

    def patterns(self, folder: Path) -> Iterator[Found]:
        return supported_lines(folder / "output")


def supported_lines(path: Path) -> Iterator[Found]:
    """Lines such as `1 -1 2 -1 #SUP: 4`, with or without the -1."""
    with path.open() as file:
        for line in filter(str.strip, file):
            items, support = line.split("#SUP:")
            yield [int(item) for item in items.split() if item != "-1"], int(support.split()[0])


PEERS: dict[str, Peer] = {"cspade": CSpade(), "cspade-whole-gap": CSpade(whole_gap=True), "spmf": Spmf()}
