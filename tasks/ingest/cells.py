"""The table of text into which every format is read, with the origin of each cell."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import polars as pl

from schemas.errors import spans
from schemas.notes import Note

# Helper columns, under names that no header has.
ROW = "\0row"
HEADER = "\0header"
# The column of figures in a cube, or in a table that was spread over several columns.
VALUE = "value"
# The code of the note that repeats a file's own line "# Assumed", "# Fitted" or "# Made up".
FILE_STATEMENT = "file_statement"
_MOST_LISTED = 20
_MOST_NUMBERED = 100_000


@dataclass(frozen=True)
class Cells:
    """A file's table as columns of text, before any cell is parsed.

    A cube has no row numbers, so its cells are named by their labels.

    Attributes:
        title: What the file says that it holds.
        above: The lines above the table, with their row numbers. Likewise `below`.
        sheet: The sheet that has the table, which may go on in `further_sheets`. `other_sheets`
            are the rest of its workbook.
        separator: What separates the cells of a text file.
        from_1904: Whether the workbook counts days from 1904, as older Macs do.
        turned: Whether the file has a column for each of our rows.
        merged: By header, the rows that share a merged cell with the row above.
        given: By header, the one value of each column that we added to the file's.
    """

    file: str
    frame: pl.DataFrame
    notes: Sequence[Note] = ()
    title: str = ""
    above: Sequence[tuple[int, str]] = ()
    below: Sequence[tuple[int, str]] = ()
    sheet: str = ""
    further_sheets: Sequence[str] = ()
    other_sheets: Sequence[str] = ()
    separator: str = ""
    from_1904: bool = False
    turned: bool = False
    merged: Mapping[str, Sequence[int]] = field(default_factory=dict)
    given: Mapping[str, str] = field(default_factory=dict)

    @property
    def headers(self) -> list[str]:
        """The headers of the file's columns, without our helper columns."""
        return [name for name in self.frame.columns if name not in (ROW, HEADER)]

    @property
    def has_rows(self) -> bool:
        """Whether the cells have row numbers, as those of a sheet or a CSV file do."""
        return ROW in self.frame.columns

    def noting(self, *notes: Note) -> "Cells":
        """These cells with further notes. A note that they already have is not repeated."""
        return replace(self, notes=list(dict.fromkeys([*self.notes, *notes])))

    def with_constant(self, header: str, value: str) -> "Cells":
        """These cells with one more column, which has the same value in every row."""
        frame = self.frame.with_columns(pl.lit(value).alias(header))
        return replace(self, frame=frame, given={**self.given, header: value})

    def rows_at(self, where: pl.Series) -> str:
        """The file's row numbers for a note, at these indices or where this mask is true."""
        at = where.arg_true() if where.dtype == pl.Boolean else where
        numbers = self.frame[ROW].gather(at) if self.has_rows else at + 1
        return row_list(numbers.unique().sort().head(_MOST_NUMBERED))

    def locate(self, index: int, header: str | None) -> str:
        """The place of a cell in its file, in the words of an error message."""
        cell = self.frame.row(index, named=True)
        if not self.has_rows:
            return "cell " + " / ".join(cell[h] or "" for h in self.headers if h != VALUE)
        if self.turned:
            return f"column {cell[ROW]}" + (f", row {header!r}" if header else "")
        if HEADER in cell and header in (VALUE, None):
            header = cell[HEADER]
        return f"row {cell[ROW]}" + (f", column {header!r}" if header else "")


def stacked(cells: Cells, left: Sequence[str], across: Mapping[str, Mapping[str, str]]) -> Cells:
    """The long form of a wide table: the columns `across` are put under one another.

    `across` has, by header, the labels that this header stands for. The columns `left` are
    repeated.
    """
    frame, names = cells.frame, list(dict.fromkeys(n for each in across.values() for n in each))
    rows = pl.int_range(len(frame) * len(across), eager=True)
    down, column = rows % len(frame), rows // len(frame)
    columns = {name: frame[name].gather(down) for name in (ROW, *left)}
    for name in names:
        labels = pl.Series([each.get(name) for each in across.values()], dtype=pl.String)
        columns[f"{name} " if name in columns else name] = labels.gather(column)
    columns[HEADER] = pl.Series(list(across), dtype=pl.String).gather(column)
    columns[VALUE] = pl.concat([pl.Series(dtype=pl.String), *(frame[name] for name in across)])
    return replace(cells, frame=pl.DataFrame(columns))


def row_list(rows: Iterable[int]) -> str:
    """Row numbers for a note, such as '4, 7-8'. A long list ends in an ellipsis."""
    return _shortened(spans(rows).split(", "))


def header_list(headers: Iterable[str]) -> str:
    """Quoted headers for a note. A long list ends in an ellipsis."""
    return _shortened([repr(header[:60]) for header in headers])


def _shortened(items: Sequence[str]) -> str:
    return ", ".join([*items[:_MOST_LISTED], *["…"] * (len(items) > _MOST_LISTED)])
