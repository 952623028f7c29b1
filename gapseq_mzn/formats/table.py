"""A table for people."""

from .writer import Writer


class TableWriter(Writer):
    def header(self) -> str:
        return f"{'support':>8}  {'share':>6}  pattern\n"

    def before(self, support: int) -> str:
        return f"{support:>8}  {support / len(self.sdb):>6.1%}  "
