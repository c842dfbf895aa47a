"""Open a file of any format as the cells of the table that is wanted."""

import re
from collections.abc import Iterable, Sequence

from schemas.errors import InputError
from schemas.notes import Kind, Note, note
from tasks.ingest import file_settings
from tasks.ingest.cells import Cells
from tasks.ingest.formats import delimited, excel, jsonstat, px
from tasks.ingest.formats.text import decode, unpacked
from tasks.ingest.layout import breakdowns, table
from tasks.ingest.layout.columns import Column, absent

# A row with a number, other than a year, is unlikely to be the header.
_FIGURE = re.compile(r"(?!\d{4}$)-?\d[\d.,]*(E\+0)?")


class NoSuchTableError(InputError):
    """The error for a readable file that lacks columns. A reader may try another layout."""


def read_cells(data: bytes, file: str, columns: Sequence[Column]) -> Cells:
    """The table that has these columns, as text, from a file of any format.

    The format is told by the content, since files get renamed.
    """
    data = unpacked(data, file)
    # Dropping all but ASCII lets one test serve UTF-16 and byte-order marks too.
    start = data[:200].replace(b"\0", b"").decode("ascii", "ignore")
    if px.is_cube(data):
        cells = _from_cube(px.read_cube(data, file).in_each_language(), columns)
    elif re.match(r'\s*(\{\s*"|\[\s*[\[{])', start):
        cells = _from_cube(jsonstat.read_dataset(data, file), columns)
    elif re.match(r"\s*<[?!a-zA-Z]|%PDF", start):
        raise InputError(
            f"{file}: XML, a web page or a PDF, which this input cannot be; save the table as "
            ".xlsx or CSV"
        )
    else:
        cells = _from_grid(data, file, columns)
    if cells.frame.is_empty():
        raise InputError(f"{cells.file}: a header but no rows; fill it in")
    return breakdowns.selected(cells)


def _from_cube(languages: Iterable[Cells], columns: Sequence[Column]) -> Cells:
    """The cube in the first of its languages that has the columns and the selected headers."""
    seen, fitting = [], None
    for cells in languages:
        if not absent(cells.headers, columns):
            if breakdowns.has_selection(cells):
                return cells
            fitting = fitting or cells
        seen.append(cells.headers)
        file, title = cells.file, cells.title
    if fitting:
        return fitting
    raise _not_found(file, seen, columns, title, are_headers=True)


def _from_grid(data: bytes, file: str, columns: Sequence[Column]) -> Cells:
    """The one table with these columns in a workbook or a delimited file."""
    notes: list[Note] = []
    if is_sheet := excel.is_workbook(data):
        grids, notes = excel.read_grids(data, file)
    else:
        delimited.require_size(data, file)
        text = decode(data, file)
        grids = {file: delimited.read_grid(text, file, lambda row: table.is_header(row, columns))}
    grids = {name: table.tidy(grid) for name, grid in grids.items() if not grid.is_empty()}
    found = [
        t
        for name, grid in grids.items()
        if (t := table.find_table(grid, name, columns, is_sheet=is_sheet))
    ]
    tables = [each for each in found if not absent(each.headers, columns)]
    tables = [each for each in tables if len(each.frame)] or tables[:1]
    if len(tables) > 1:
        sheets = " and ".join(each.file.removeprefix(f"{file}, ") for each in tables)
        raise InputError(
            f"{file}: {sheets} each hold such a table; name one as {file_settings.key('sheet')}"
        )
    if tables:
        notes += [
            note(
                Kind.DATA,
                "sheet_not_read",
                None,
                "sheet {sheet} is not read, though it lacks only {column!r}.",
                sheet=name.removeprefix(f"{file}, sheet "),
                column=lacking,
            )
            for name, grid in grids.items()
            if name != tables[0].file and (lacking := _only_lack(table.top_rows(grid), columns))
        ]
        return tables[0].noting(*notes)
    if found:
        raise _not_found(file, [found[0].headers], columns, found[0].title, are_headers=True)
    rows = [row for grid in grids.values() for row in table.top_rows(grid)]
    is_table = any(sum(map(bool, row)) > 2 for row in rows)
    raise _not_found(file, rows, columns, table.title_of(rows) if is_table else "")


def _only_lack(rows: Sequence[Sequence[str]], columns: Sequence[Column]) -> str | None:
    """The name of the one column that a sheet lacks to be the table, or None.

    Such a sheet may hold another year's part of the table.
    """
    for row in rows:
        missing = absent(row, columns)
        if len(missing) == 1 and sum(any(map(c.is_headed, row)) for c in columns) > 2:
            return missing[0].name
    return None


def _not_found(
    file: str,
    rows: Sequence[Sequence[str]],
    columns: Sequence[Column],
    title: str,
    *,
    are_headers: bool = False,
) -> InputError:
    """The error for a file without the table, which says what it holds instead."""
    rows = [cells for row in rows if (cells := [cell for cell in row if cell])]
    if not rows:
        return InputError(f"{file}: the file is empty; fill it in")
    headers = min(
        rows,
        key=lambda row: (
            len(row) == 1,
            any(map(_FIGURE.fullmatch, row)),
            len(absent(row, columns)),
        ),
    )
    found = ", ".join(repr(header[:40]) for header in headers[:20])
    known = any(column.is_headed(header) for column in columns for header in headers)
    if not (are_headers or known) and re.search(r"\d[-/. ]\d|\d{5}", found):
        # This may be a row of data, and in a member file that is personal.
        found = "none of its headers"
    if title:
        found += f", in a table of {title[:150]!r}"
    missing = absent(headers, columns)
    advice = f"name the header as {file_settings.key('columns')}.{missing[0].name}"
    advice = "name another file" if are_headers else f"{advice}, or name another file"
    if len(headers) == 1 and not absent(re.split("[,;\t]", headers[0]), columns):
        advice = "each row is in a single cell, so split them with Excel's Text to Columns"
    if "\ufffd" in found:
        advice = "its accents were destroyed when it was saved, so get the original again"
    wanted = ", ".join(repr(column.name) for column in missing)
    return NoSuchTableError(f"{file}: no column for {wanted}; found {found}; {advice}")
