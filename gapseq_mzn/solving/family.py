"""A process and its descendants: their memory, and their end."""

import os
import subprocess
import time
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import psutil


# Waits for its input to end, which happens however we die, even by SIGKILL. MiniZinc ends its
# solver on SIGTERM.
WATCHDOG = 'read _; kill "$1"; sleep 1; rm -rf -- "$2"'


class Family:
    def __init__(self, leader: "subprocess.Popen[bytes]", temporary_folder: Path) -> None:
        self.leader = leader
        self._watchdog = subprocess.Popen(
            ["/bin/sh", "-c", WATCHDOG, "watchdog", str(leader.pid), temporary_folder],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env={"PATH": os.defpath},
            start_new_session=True,
        )
        self.peak_bytes = 0
        self._members: set[psutil.Process] = set()
        self._pause, self._due = 0.02, 0.0

    def sample(self) -> float:
        """Adds up their resident memory, if that is due. It gives the seconds until the next time."""
        if time.monotonic() >= self._due:
            self._look()
            self._due = time.monotonic() + self._pause
            self._pause = min(1.2 * self._pause, 0.1)
        return max(0, self._due - time.monotonic())

    def _look(self) -> None:
        import psutil  # late, so that it loads while the leader starts

        if self.leader.poll() is None:
            with suppress(psutil.Error):
                leader = psutil.Process(self.leader.pid)
                try:
                    alive = [leader, *map(psutil.Process, _descendants(leader.pid))]
                except OSError:
                    alive = [leader, *leader.children(recursive=True)]
                self._members.update(alive)
                self.peak_bytes = max(self.peak_bytes, sum(p.memory_info().rss for p in alive))

    def __enter__(self) -> "Family":
        return self

    def __exit__(self, *_: object) -> None:
        import psutil

        with self._watchdog, self.leader:
            self._watchdog.kill()
            self._look()
            # On SIGTERM, MiniZinc ends a solver that it has only just started.
            self.leader.terminate()
            for member in self._members:
                if member.pid != self.leader.pid:
                    with suppress(psutil.Error):
                        member.kill()
            with suppress(subprocess.TimeoutExpired):
                self.leader.wait(1)
            self.leader.kill()


def _descendants(pid: int) -> list[int]:
    """Linux lists them. psutil would read every process on the machine, at a few percent of a core."""
    tasks = Path(f"/proc/{pid}/task").iterdir()
    children = [int(word) for task in tasks for word in (task / "children").read_text().split()]
    return children + [descendant for child in children for descendant in _descendants(child)]
