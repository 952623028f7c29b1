"""The three encodings, and how each becomes a folder of MiniZinc files."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from ..database import Ints
from .indexes import embedding_indexes
from .presolve import Instance

# A wheel holds models/ inside the package; a checkout holds it beside the package.
MODELS = next(p / "models" for p in Path(__file__).parents[1:3] if (p / "models").is_dir())


@dataclass(frozen=True)
class Encoding:
    name: str
    template: str
    first_length: int
    includes: tuple[str, ...] = ()
    native: bool = False
    cell_bytes: int = 0  # the flattener's memory for one event and one pattern variable, as measured
    indexes: Callable[[Instance], dict[str, Ints]] | None = None
    solver_flags: tuple[tuple[str, str], ...] = ()

    def render(self, instance: Instance, L: int, shortest: int = 1) -> dict[str, str]:
        """The text of model.mzn, data.dzn and all that they include, by file name."""
        import jinja2

        templates = jinja2.Environment(
            loader=jinja2.FileSystemLoader(MODELS / "templates"),
            undefined=jinja2.StrictUndefined,
            trim_blocks=True,
        )
        sdb = instance.sdb
        numbers = {
            "d": len(sdb.names),
            "L": L,
            "shortest": shortest,
            "minsup": instance.minsup,
            "M": instance.M,
            "N": instance.N,
        }
        arrays = {"items": sdb.items, "starts": sdb.starts + 1, "ticks": sdb.ticks}
        arrays |= self.indexes(instance) if self.indexes else {}
        data = numbers | {name: array.tolist() for name, array in arrays.items()}
        return {
            "model.mzn": templates.get_template(self.template).render(engine=self.name),
            "data.dzn": "".join(f"{name} = {value};\n" for name, value in data.items()),
            **{Path(name).name: (MODELS / name).read_text("utf-8") for name in self.includes},
        }


ENCODINGS = {
    encoding.name: encoding
    for encoding in (
        Encoding("gapseq", "global.mzn.j2", 32, ("gap_seq.mzn", "native/fzn_gap_seq.mzn"), native=True),
        Encoding("reference", "global.mzn.j2", 12, ("gap_seq.mzn", "fzn_gap_seq.mzn"), cell_bytes=5_000),
        Encoding(
            "decomposed",
            "decomposed.mzn.j2",
            4,
            cell_bytes=12_000,
            indexes=embedding_indexes,
            # Otherwise Gecode copies the space again and again while it labels the embeddings.
            solver_flags=(("-c-d", "1000000000"), ("-a-d", "1000000000")),
        ),
    )
}
