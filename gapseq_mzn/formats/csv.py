"""CSV. The pattern's cell is always quoted, and show_item keeps it from being a formula."""

from collections.abc import Hashable

from .writer import Writer, show_item


class CsvWriter(Writer):
    def header(self) -> str:
        return "pattern,support\n"

    def item(self, name: Hashable) -> str:
        return show_item(name).replace('"', '""')

    def before(self, support: int) -> str:
        return '"'

    def after(self, support: int) -> str:
        return f'",{support}\n'
