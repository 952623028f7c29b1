"""The options that say how to read data, and what a reader gives back."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import NamedTuple

from ..database import Database

DATE_ORDERS = ("dmy", "mdy", "ymd")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Reading:
    format: str | None = None
    encoding: str | None = None
    sequence_column: Hashable = None
    item_column: Hashable = None
    time_column: Hashable = None
    label_column: Hashable = None
    date_order: str | None = None
    time_zone: str | None = None

    @property
    def names_columns(self) -> bool:
        columns = (self.sequence_column, self.item_column, self.time_column, self.label_column)
        return any(column is not None for column in columns)


class Read(NamedTuple):
    sdb: Database
    how: str = ""  # the choices that the reader made, for the user to see
