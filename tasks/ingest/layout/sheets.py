"""Open a file of any format as the cells of the table that is wanted."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from schemas.errors import InputError
from schemas.notes import Kind, note
from tasks.ingest import file_settings
from tasks.ingest.cells import Cells
from tasks.ingest.formats import delimited, excel, jsonstat, px, spaced
from tasks.ingest.formats.text import decode, other_code_page, unpacked
from tasks.ingest.layout import breakdowns, other_sheets, table, turned
from tasks.ingest.layout.columns import Column, absent

# A row with a number, other than a year, is unlikely to be the header.
_FIGURE = re.compile(r"(?!\d{4}$)-?\d[\d.,]*(E\+0)?")
# A search of a workbook, given with the name of its file, for the layouts of one kind of input.
Finder = Callable[[excel.Workbook, str], Cells | None]


class NoSuchTableError(InputError):
    """The error for a readable file that lacks columns. A reader may try another layout."""


def read_cells(
    data: bytes, file: str, columns: Sequence[Column], *, find_first: Finder | None = None
) -> Cells:
    """The table that has these columns, as text, from a file of any format.

    The format is told by the content, since files get renamed. In a workbook or a text, the table
    is the one that `find_first` finds, if any.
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
        cells = _from_grid(data, file, columns, find_first)
    if cells.frame.is_empty():
        raise InputError(f"{cells.file}: a header but no rows; fill it in")
    constants = file_settings.current().constants or {}
    for column in columns:
        if column.name in constants and not any(map(column.is_headed, cells.headers)):
            cells = cells.with_constant(column.name, constants[column.name])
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


def _from_grid(
    data: bytes, file: str, columns: Sequence[Column], find_first: Finder | None
) -> Cells:
    """The one table with these columns in a workbook or a delimited file."""
    is_sheet = excel.is_workbook(data)
    book = excel.read_grids(data, file) if is_sheet else _from_text(data, file, columns)
    grids = {name: table.tidy(grid) for name, grid in book.grids.items() if not grid.is_empty()}
    if find_first and (cells := find_first(replace(book, grids=grids), file)):
        return _in_workbook(cells, book)
    found = [
        replace(cells, sheet=name)
        for name, grid in grids.items()
        if (
            cells := table.find_table(
                grid,
                excel.where(file, name),
                columns,
                is_sheet=is_sheet,
                merged=book.merged.get(name),
            )
        )
    ] or [
        replace(cells, sheet=name)
        for name, grid in grids.items()
        if (cells := turned.years_across(grid, excel.where(file, name), columns))
    ]
    tables = [each for each in found if not absent(each.headers, columns)]
    tables = [each for each in tables if len(each.frame)] or tables[:1]
    if len(tables) > 1:
        sheets = " and ".join(f"sheet {each.sheet!r}" for each in tables)
        raise InputError(
            f"{file}: {sheets} each hold such a table; name one as {file_settings.key('sheet')}, "
            "or put all their rows on one sheet"
        )
    if tables:
        cells = _in_workbook(tables[0], book)
        return cells.noting(*other_sheets.like_the_table(grids, cells, columns))
    if found:
        are_headers = not found[0].turned
        raise _not_found(file, [found[0].headers], columns, found[0].title, are_headers=are_headers)
    rows = [row for grid in grids.values() for row in table.top_rows(grid)]
    is_table = any(sum(map(bool, row)) > 2 for row in rows)
    raise _not_found(file, rows, columns, table.title_of(rows) if is_table else "")


def _in_workbook(cells: Cells, book: excel.Workbook) -> Cells:
    """A table's cells with what their workbook says of them."""
    read = (cells.sheet, *cells.further_sheets)
    return replace(
        cells,
        other_sheets=[name for name in book.sheet_names if name not in read],
        separator=book.separator,
        from_1904=book.from_1904,
    ).noting(*book.notes)


def _from_text(data: bytes, file: str, columns: Sequence[Column]) -> excel.Workbook:
    """A delimited file as a workbook of one sheet."""
    delimited.require_size(data, file)
    notes = []
    if encoding := other_code_page(data):
        notes.append(
            note(
                Kind.DATA,
                "code_page_guessed",
                None,
                "its accents are read as {encoding}, since they make no sense in Windows-1252. "
                "Set {key} to confirm or correct it.",
                encoding=encoding,
                key=file_settings.key("encoding"),
            )
        )
    text = spaced.with_tabs(decode(data, file, encoding), file)
    grid, separator = delimited.read_grid(text, file, lambda row: table.is_header(row, columns))
    return excel.Workbook({"": grid}, notes, separator=separator)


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
    advice = (
        f"name the header as {file_settings.key('columns')}.{missing[0].name}, or give one value "
        f"for all rows as {file_settings.key('constants')}.{missing[0].name}"
    )
    if missing[1:]:
        advice += " (and likewise for the others)"
    advice = "name another file" if are_headers else f"{advice}, or name another file"
    if len(headers) == 1 and not absent(re.split("[,;\t]", headers[0]), columns):
        advice = "each row is in a single cell, so split them with Excel's Text to Columns"
    if "\ufffd" in found:
        advice = "its accents were destroyed when it was saved, so get the original again"
    wanted = ", ".join(repr(column.name) for column in missing)
    return NoSuchTableError(
        f"{file}: no column for {wanted}; found {found}; {advice}",
        without_cells=f"{file}: no column for {wanted}; {advice}",
    )
