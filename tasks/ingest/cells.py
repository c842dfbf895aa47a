"""A table of text, as every format is read, that can say where each cell came from."""

from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

# Helper columns, under names that no header has.
ROW = "\0row"
HEADER = "\0header"
# The column of figures in a cube, or in a table that was spread over several columns.
VALUE = "value"


@dataclass(frozen=True)
class Cells:
    """Text columns by header. A cube has no rows, so its cells are named by their labels."""

    file: str
    frame: pl.DataFrame
    notes: Sequence[str] = ()

    @property
    def headers(self) -> list[str]:
        return [name for name in self.frame.columns if name not in (ROW, HEADER)]

    @property
    def has_rows(self) -> bool:
        return ROW in self.frame.columns

    def locate(self, index: int, header: str | None) -> str:
        cell = self.frame.row(index, named=True)
        if not self.has_rows:
            return "cell " + " / ".join(cell[name] for name in self.headers if name != VALUE)
        if HEADER in cell and header in (VALUE, None):
            header = cell[HEADER]
        return f"row {cell[ROW]}" + (f", column {header!r}" if header else "")
