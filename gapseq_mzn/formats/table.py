"""A table for people."""

from .writer import Details, Writer, show_pattern

COVER_MARK = "\tin "


class TableWriter(Writer):
    def header(self) -> str:
        contrast = f"{'other':>7}  {'growth':>7}  " if self.classes else ""
        return f"{'support':>8}  {'share':>6}  {contrast}pattern\n"

    def before(self, support: int) -> str:
        return f"{support:>8}  {support / (self.classes.sizes[0] if self.classes else len(self.sdb)):>6.1%}  "

    def details(self, before: str, items: str, after: str, details: Details) -> str:
        contrast = "{:>7}  {:>7.2f}  ".format(*details.contrast) if details.contrast else ""
        cover = COVER_MARK + show_pattern(map(self.sdb.key, details.cover)) if details.cover else ""
        return before + contrast + items + cover + after
