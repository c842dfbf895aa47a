"""Open a file of any format as the cells of the table that is wanted."""

from collections.abc import Sequence

from schemas.errors import InputError
from tasks.ingest import layout
from tasks.ingest.cells import Cells
from tasks.ingest.columns import Column, absent
from tasks.ingest.formats import delimited, excel, px
from tasks.ingest.formats.text import decode


def read_cells(data: bytes, file: str, columns: Sequence[Column]) -> Cells:
    """The format is told by the content, since files get renamed."""
    cells = _from_cube(data, file, columns) if px.is_cube(data) else _from_grid(data, file, columns)
    if cells.frame.is_empty():
        raise InputError(f"{cells.file}: a header but no rows; fill it in")
    return cells


def _from_cube(data: bytes, file: str, columns: Sequence[Column]) -> Cells:
    seen = []
    for cells in px.read_cube(data, file).in_each_language():
        if not absent(cells.headers, columns):
            return cells
        seen.append(cells.headers)
    raise _not_found(file, seen, columns)


def _from_grid(data: bytes, file: str, columns: Sequence[Column]) -> Cells:
    if excel.is_workbook(data):
        grids = excel.read_grids(data, file)
    else:
        grids = {file: delimited.read_grid(decode(data, file), file)}
    grids = {name: layout.tidy(grid) for name, grid in grids.items() if not grid.is_empty()}
    tables = [t for name, grid in grids.items() if (t := layout.find_table(grid, name, columns))]
    if len(tables) > 1:
        sheets = " and ".join(table.file.removeprefix(f"{file}, ") for table in tables)
        raise InputError(f"{file}: {sheets} each hold such a table; keep one")
    if not tables:
        raise _not_found(
            file, [r for grid in grids.values() for r in layout.top_rows(grid)], columns
        )
    return tables[0]


def _not_found(file: str, rows: Sequence[Sequence[str]], columns: Sequence[Column]) -> InputError:
    rows = [cells for row in rows if (cells := [cell for cell in row if cell])]
    if not rows:
        return InputError(f"{file}: the file is empty; fill it in")
    headers = min(rows, key=lambda row: (len(absent(row, columns)), len(row) == 1))
    found = ", ".join(repr(header[:40]) for header in headers[:12])
    if not any(column.is_headed(header) for column in columns for header in headers):
        # This may be a row of data, and in a member file that is personal.
        found = "none of its headers"
    advice = "rename its headers, or name another file"
    if "\ufffd" in found:
        advice = "its accents were destroyed when it was saved, so download it again"
    wanted = ", ".join(repr(column.name) for column in absent(headers, columns))
    return InputError(f"{file}: no column for {wanted}; found {found}; {advice}")
