"""A process and its descendants: their memory, and their end."""

import subprocess
import time
from contextlib import suppress
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import psutil


class Family:
    def __init__(self, leader: "subprocess.Popen[bytes]") -> None:
        self.leader = leader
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
                alive = [leader, *leader.children(recursive=True)]
                self._members.update(alive)
                self.peak_bytes = max(self.peak_bytes, sum(p.memory_info().rss for p in alive))

    def __enter__(self) -> "Family":
        return self

    def __exit__(self, *_: object) -> None:
        import psutil

        with self.leader:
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
