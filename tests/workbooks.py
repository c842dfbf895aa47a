"""Workbooks for tests, written by another library than the one that reads them."""

import io
import zipfile
from typing import NamedTuple

import xlsxwriter


class Shown(NamedTuple):
    """A cell's value with the number format in which the sheet shows it."""

    number: float
    format: str


class Formula(NamedTuple):
    """A cell's formula with the result that is saved beside it."""

    result: object


def workbook(**sheets):
    """The bytes of an .xlsx file with these rows, by the name of their sheet."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"default_date_format": "dd/mm/yyyy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    if isinstance(cell, Shown):
                        style = book.add_format({"num_format": cell.format})
                        sheet.write(row, column, cell.number, style)
                    elif isinstance(cell, Formula):
                        sheet.write_formula(row, column, "=Z1", None, cell.result)
                    else:
                        sheet.write(row, column, cell)
    return buffer.getvalue()


def edited(data, old, new):
    """The workbook with a piece of its XML replaced."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(buffer, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return buffer.getvalue()
