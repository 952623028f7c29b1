"""Reads one table of a plan, so that every mistake is reported by its key."""

import difflib
import math
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from typing import Any

from ..errors import InputError

REQUIRED: Any = object()
_KINDS = {
    str: "text",
    int: "a whole number",
    float: "a number",
    dict: "a table",
    list: "a list",
    bool: "true or false",
}


class Table:
    def __init__(self, values: object, place: str, keys: Collection[str]) -> None:
        if not isinstance(values, dict):
            raise InputError(f"{place.rstrip('.')}: this is {values!r}. Give a table.")
        self.values: dict[str, Any] = values
        self.place = place  # ends where a key would follow
        for key in values:
            if key not in keys:
                nearest = difflib.get_close_matches(key, keys, 1)
                advice = f"Did you mean {nearest[0]}?" if nearest else f"Use {', '.join(keys)}."
                raise InputError(f"{place}{key}: there is no such key. {advice}")

    @contextmanager
    def at(self, key: str) -> Iterator[None]:
        """Puts the key before any error of ours."""
        try:
            yield
        except InputError as error:
            raise InputError(f"{self.place}{key}: {error}") from None

    def get(self, key: str, *kinds: type, default: Any = REQUIRED) -> Any:
        if key not in self.values:
            if default is REQUIRED:
                raise InputError(f"{self.place}{key}: this key is missing. Add it.")
            return default
        return self._checked(key, self.values[key], kinds)

    def several(self, key: str, *kinds: type, default: Any = REQUIRED) -> list[Any]:
        """One value, or a list of them."""
        value = self.get(key, *kinds, list, default=default)
        if key not in self.values:
            return list(default)
        if value == []:
            raise InputError(f"{self.place}{key}: the list is empty. Give at least one value.")
        return [self._checked(key, one, kinds) for one in (value if isinstance(value, list) else [value])]

    def positive(self, key: str, kind: type, default: Any = REQUIRED) -> Any:
        value = self.get(key, kind, default=default)
        self.require(key, value is None or 0 < value < math.inf, "Give a number above 0.")
        return value

    def require(self, key: str, holds: object, advice: str) -> None:
        if not holds:
            raise InputError(f"{self.place}{key}: {self.values.get(key)!r:.80} cannot be used. {advice}")

    def choices(self, key: str, values: list[str], known: Collection[str]) -> list[str]:
        for value in values:
            if value not in known:
                raise InputError(f"{self.place}{key}: there is no {value!r}. Choose from {', '.join(known)}.")
        return values

    def each(self, key: str, read: Callable[[object, str], Any]) -> dict[str, Any]:
        """A table of named entries."""
        entries = self.get(key, dict, default={})
        return {name: read(value, f"{self.place}{key}.{name}.") for name, value in entries.items()}

    def _checked(self, key: str, value: Any, kinds: tuple[type, ...]) -> Any:
        if type(value) not in kinds and not (type(value) is int and float in kinds):
            wanted = " or ".join(_KINDS[kind] for kind in kinds)
            raise InputError(f"{self.place}{key}: this is {value!r:.80}. Give {wanted}.")
        return value
