"""The user's own MiniZinc constraints."""

import re
from collections.abc import Callable

from ..database import Database
from ..errors import InputError
from .base import Codes, SideConstraint

_STRING = r'"(?:\\.|[^"\\\n])*"'
# Comments and other strings match too, so that an item("...") inside them stays as it is.
_TOKEN = re.compile(
    rf"%[^\n]*|/\*.*?\*/|\bitem[ \t]*\([ \t]*(?P<name>{_STRING})[ \t]*\)|{_STRING}", re.DOTALL
)


class OwnConstraint(SideConstraint):
    fragment = "own"
    checkable = False

    def __init__(self, text: str, source: str, number: int, sdb: Database) -> None:
        self.source, self.file_name = source, f"constraints-{number}.mzn"
        # The text without its comments and strings.
        self.bare = _TOKEN.sub("0", text)
        self.text = text
        self.items = {}
        for match in _TOKEN.finditer(text):
            if match["name"]:
                line = text.count("\n", 0, match.start()) + 1
                name = re.sub(r"\\(.)", r"\1", match["name"][1:-1])
                self.items[match["name"]] = sdb.code(name, f"{source}, line {line}")
        if not text.strip():
            raise InputError(f"{source} is empty. Write a constraint over P, size and support.")

    def satisfied_by(self, pattern: Codes) -> bool:
        """The checker cannot judge it, so it rules nothing out."""
        return True

    def length(self, L: int) -> int:
        # Past the end of P, P[7] or P[size + 1] would be undefined, where the user means the empty item.
        return max([L + 1, *map(int, re.findall(r"\bP\s*\[\s*([0-9]{1,4})\s*\]", self.bare))])

    def reads_database(self) -> bool:
        # A string may hold an expression, so the whole text is searched.
        return bool(re.search(r"\b(items|starts|ticks|include)\b", self.text))

    def files(self, code: Callable[[int], int]) -> dict[str, str]:
        text = _TOKEN.sub(lambda m: str(code(self.items[m["name"]])) if m["name"] else m[0], self.text)
        is_expression = ";" not in self.bare and not re.search(r"\bconstraint\b", self.bare)
        # No line is added, so MiniZinc's line numbers are the user's.
        return {self.file_name: f"constraint {text}" if is_expression and self.bare.strip("0 \n") else text}
