"""CSV. The pattern's cell is always quoted, and show_item keeps it from being a formula."""

from collections.abc import Hashable

from .writer import Details, Writer, show_item


class CsvWriter(Writer):
    def header(self) -> str:
        return f"pattern,support{',other_support,growth_rate' * bool(self.classes)}{',cover' * self.cover}\n"

    def item(self, name: Hashable) -> str:
        return show_item(name).replace('"', '""')

    def before(self, support: int) -> str:
        return '"'

    def after(self, support: int) -> str:
        return f'",{support}\n'

    def details(self, before: str, items: str, after: str, details: Details) -> str:
        contrast = ",{},{:.6g}".format(*details.contrast) if details.contrast else ""
        names = " ".join(self.item(self.sdb.key(sid)) for sid in details.cover or ())
        return before + items + after.rstrip() + contrast + (f',"{names}"' if details.cover else "") + "\n"
