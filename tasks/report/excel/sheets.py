"""Write rows into Excel sheets, keeping text as text and telling of anything that is cut."""

import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from functools import cache
from itertools import chain, count, islice
from typing import Any, NamedTuple

import xlsxwriter

MOST_ROWS = 1_048_576
_MOST_CHARACTERS = 32_767
_MOST_NAME = 31
_CUT = " [cut: too long for a cell; export to .duckdb for all of it]"
_A4 = 9
_WIDEST, _SAMPLE = 70, 500
_HEAD = {"bold": True, "font_color": "white", "bg_color": "#12406E", "text_wrap": True}


class Number(NamedTuple):
    """A cell's number with its Excel display format."""

    value: float
    form: str


class Book:
    """A workbook that is written sheet by sheet. `notes` tells what did not fit."""

    def __init__(self, file: str, scratch: str) -> None:
        options = {"constant_memory": True, "use_zip64": True, "tmpdir": scratch}
        self._book = xlsxwriter.Workbook(file, options)
        self._head = self._book.add_format(_HEAD)
        self._wrap = self._book.add_format({"text_wrap": True, "valign": "top"})
        self._form = cache(lambda form: self._book.add_format({"num_format": form}))
        self.notes: list[str] = []

    def close(self) -> None:
        """Finish the file. Raises OSError if it cannot be written."""
        try:
            self._book.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            raise OSError(str(error)) from None

    def table(
        self, name: str, columns: Sequence[object], rows: Iterable[Sequence[object]], keys: int = 0
    ) -> None:
        """Write a table as a sheet, without its empty columns. A table with no row has no sheet.

        The first `keys` columns stay in view when the sheet is scrolled.
        """
        held = list(rows)
        kept = [n for n in range(len(columns)) if any(row[n] not in (None, "") for row in held)]
        if kept:
            shown = ([row[n] for n in kept] for row in held)
            self.stream(name, [columns[n] for n in kept], shown, sum(n < keys for n in kept))

    def stream(
        self, name: str, columns: Sequence[object], rows: Iterable[Sequence[object]], keys: int = 0
    ) -> None:
        """Write rows as they come, on as many sheets as Excel needs for them."""
        name = re.sub(r"[\[\]:*?/\\]", " ", name)
        rest, names = iter(rows), list[str]()
        while (sample := list(islice(rest, min(_SAMPLE, MOST_ROWS - 1)))) or not names:
            names.append(self._free_name(name))
            sheet = self._book.add_worksheet(names[-1])
            self._fit(sheet, columns, sample)
            last = 0
            for last, row in enumerate(islice(chain(sample, rest), MOST_ROWS - 1), 1):
                for place, value in enumerate(row):
                    self._write(sheet, last, place, value)
            sheet.freeze_panes(1, keys)
            sheet.autofilter(0, 0, last, len(columns) - 1)
        if names[1:]:
            self.notes.append(f"{name} exceeds Excel's rows, and fills {len(names)} sheets.")

    def _free_name(self, name: str) -> str:
        """A sheet's name that fits and is not taken, whatever its case, as Excel demands."""
        taken = {sheet.name.lower() for sheet in self._book.worksheets()}
        suffixes = chain([""], (f" ({n})" for n in count(2)))
        names = (name[: _MOST_NAME - len(end)].strip("' ") + end for end in suffixes)
        return next(each for each in names if each.lower() not in taken)

    def _fit(
        self, sheet: Any, columns: Sequence[object], sample: Sequence[Sequence[object]]
    ) -> None:
        """Set a sheet's page and column widths from a sample of rows, and write its header."""
        sheet.set_landscape()
        sheet.set_paper(_A4)
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0)
        for place, column in enumerate(columns):
            cells = [row[place] for row in sample]
            longest = max([min(len(str(column)), 30) + 3, *map(_length, cells)])
            # Excel shows #### for a number wider than its column, and later rows are unseen.
            if len(sample) == _SAMPLE and any(isinstance(cell, Number) for cell in cells):
                longest = max(longest, len("-999,999,999,999.99"))
            wrap = self._wrap if longest > _WIDEST else None
            sheet.set_column(place, place, min(longest, _WIDEST) + 1, wrap)
        for place, column in enumerate(columns):
            self._write(sheet, 0, place, column, self._head)

    def _write(self, sheet: Any, row: int, place: int, value: object, style: Any = None) -> None:
        """Write one cell according to the type of its value."""
        if isinstance(value, str):
            self._text(sheet, row, place, value, style)
        elif isinstance(value, Number):
            sheet.write_number(row, place, value.value, self._form(value.form))
        elif isinstance(value, int | float):
            sheet.write_number(row, place, value, style)
        elif isinstance(value, date):
            form = "yyyy-mm-dd hh:mm:ss" if isinstance(value, datetime) else "yyyy-mm-dd"
            sheet.write_datetime(row, place, value, self._form(form))
        elif value is not None:
            self._text(sheet, row, place, str(value), style)

    def _text(self, sheet: Any, row: int, place: int, text: str, style: Any) -> None:
        """Write a cell as plain text, cut and marked if it is too long."""
        if len(text) > _MOST_CHARACTERS:
            text = text[: _MOST_CHARACTERS - len(_CUT)] + _CUT
            self.notes.append(f"{sheet.name}, row {row + 1}: a text too long for a cell is cut.")
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would take this for its own markup, unless it comes in pieces.
            sheet.write_rich_string(row, place, *text[:2], text[2:], *([style] if style else []))
        else:
            sheet.write_string(row, place, text, style)


def _length(value: object) -> int:
    """The width in characters that a cell's value needs."""
    if isinstance(value, Number):
        return len(f"{value.value:,.2f}") + 3
    return 0 if value is None else 19 if isinstance(value, datetime) else len(str(value))
