"""What MiniZinc prints under --json-stream, as our users should see it."""

import json
import logging
import re
from pathlib import Path
from typing import Any

from ..constraints.own import OwnConstraint
from ..errors import InputError
from ..problem import Problem

log = logging.getLogger(__name__)

# Debian's Gecode library draws this warning for each of these globals.
KNOWN_WARNING = r'included file "(count|among|regular).mzn" overrides'


class Messages:
    def __init__(self) -> None:
        self.figures: dict[str, Any] = {}
        self.status: str | None = None
        self.error: dict[str, Any] | None = None
        self._unread = ""

    def read(self, text: str) -> list[dict[str, Any]]:
        """Takes the next piece of output, and gives the solutions in it."""
        solutions, decoder = [], json.JSONDecoder(strict=False)
        self._unread += text
        at = 0
        while (start := self._unread.find("{", at)) >= 0:
            try:
                message, at = decoder.raw_decode(self._unread, start)
            except ValueError:
                break  # the rest is still to come
            match message.get("type"):
                case "solution":
                    solutions.append(message["output"]["json"])
                case "statistics":
                    self.figures |= message["statistics"]
                case "status":
                    self.status = message["status"]
                case "error":
                    self.error = self.error or message
                case "warning" if not re.match(KNOWN_WARNING, message["message"]):
                    log.warning("%s", one_line(message["message"]))
        self._unread = self._unread[at:]
        return solutions

    def cause(self, stderr: bytes) -> str:
        lines = [
            line
            for line in stderr.decode(errors="replace").splitlines()
            if not re.search(KNOWN_WARNING, line)
        ]
        text = self.error.get("message", self.error.get("what")) if self.error else " ".join(lines)
        return one_line(text).rstrip(".") or "it stopped before the end of its search"

    def raise_users_mistake(self, problem: Problem) -> None:
        """An error with a place in the model can only come from the user's own constraints, if any."""
        sources = {c.file_name: c.source for c in problem.constraints if isinstance(c, OwnConstraint)}
        if sources and self.error and (location := self.error.get("location")):
            source = sources.get(Path(location["filename"]).name)
            place = f"{source}, line {location['firstLine']}" if source else " or ".join(sources.values())
            raise InputError(f"{place}: {self.cause(b'')}")


def one_line(message: object) -> str:
    return " ".join(str(message).split())
