"""Reading workbooks into one grid of text cells for each sheet."""

from dataclasses import dataclass, field
from typing import Literal

import fastexcel
import polars as pl

from schemas.errors import InputError, suggest
from schemas.notes import Kind, Note, note
from tasks.ingest import file_settings
from tasks.ingest.formats import xlsx
from tasks.ingest.parsing import numbers

_ZIP = b"PK\x03\x04"


@dataclass(frozen=True)
class Workbook:
    """A file's grids of text, by the name of their sheet. Row 1 of a grid is row 1 of its sheet.

    `sheet_names` has those that the scenario passes over too, and `merged` each sheet's merged
    ranges as in `xlsx.SpecialCells`. A text file is one sheet without a name.
    """

    grids: dict[str, pl.DataFrame]
    notes: list[Note]
    sheet_names: list[str] = field(default_factory=list)
    merged: dict[str, pl.DataFrame] = field(default_factory=dict)
    from_1904: bool = False
    separator: str = ""


def where(file: str, sheet: str) -> str:
    """A sheet as messages name it."""
    return f"{file}, sheet {sheet!r}" if sheet else file


def is_workbook(data: bytes) -> bool:
    """Whether the bytes start like a workbook: a zip archive, or Excel's older format."""
    return data.startswith((_ZIP, b"\xd0\xcf\x11\xe0"))


def read_grids(data: bytes, file: str) -> Workbook:
    """A workbook's sheets as grids: all of them, or the one that the scenario names."""
    try:
        package = xlsx.Package(data, file) if data.startswith(_ZIP) else None
        package = package if package and package.is_xlsx else None
        book = fastexcel.read_excel(data)
        grids, merged = {}, {}
        from_1904 = bool(package and package.counts_from_1904)
        for name in _sheets(book.sheet_names, file):
            special = package.inspect(name, where(file, name)) if package else None
            grids[name] = _grid(book, name, special)
            if special:
                merged[name] = special.merged
    except (fastexcel.FastExcelError, *xlsx.FAULTS) as error:
        cause = str(error).partition("\n")[0]
        raise InputError(
            f"{file}: not a readable workbook ({cause}); save it again as .xlsx, without a password"
        ) from None
    errors_unseen = note(
        Kind.DATA,
        "workbook_hides_errors",
        None,
        "in this format an error such as #N/A reads as an empty cell. Save it as .xlsx.",
    )
    return Workbook(grids, [] if package else [errors_unseen], book.sheet_names, merged, from_1904)


def _sheets(names: list[str], file: str) -> list[str]:
    if (wanted := file_settings.current().sheet) is None:
        return names
    if found := [name for name in names if name.strip().casefold() == wanted.strip().casefold()]:
        return found
    raise InputError(
        f"{file}: no sheet {wanted!r}, which {file_settings.key('sheet')} names; "
        f"{suggest(wanted, names)}"
    )


def _grid(
    book: fastexcel.ExcelReader, name: str, special: xlsx.SpecialCells | None
) -> pl.DataFrame:
    """One sheet as text, with its numbers, percent cells and errors spelled unambiguously."""

    def load(dtype: Literal["string", "boolean", "float"]) -> dict[int, pl.Series]:
        sheet = book.load_sheet(name, header_row=None, skip_rows=0, dtypes=dtype)
        places = (column.absolute_index for column in sheet.selected_columns)
        return dict(zip(places, sheet.to_polars(), strict=True))

    columns = load("string")

    def has(pattern: str) -> bool:
        return any(column.str.contains(pattern).any() for column in columns.values())

    if has(r"^-?\d+\.\d+$") or (special and len(special.percents)):
        # Only a true number reads as a boolean. As text it is cut to nine decimals.
        is_number, floats = load("boolean"), load("float") if has(r"^-?\d+\.\d{8,9}$") else {}
        for place, texts in columns.items():
            values = floats.get(place, texts.cast(pl.Float64, strict=False))
            values = values.set(is_number[place].is_null() | texts.str.contains("^[tf]"), None)
            percents = (
                special.percents.filter(column=place)["row"]
                if special
                else pl.Series([], dtype=pl.Int64)
            )
            columns[place] = _spelled(texts, values, percents)
    if special and len(special.errors):
        columns = _with_errors(columns, special.errors)
    return pl.DataFrame({str(place): columns[place] for place in sorted(columns)})


def _spelled(texts: pl.Series, values: pl.Series, percent_rows: pl.Series) -> pl.Series:
    """A column's text, with numbers that no locale can misread and percents with their sign."""
    fractional = values.set((values == values.round()).fill_null(False), None)
    texts = numbers.exact(fractional.cast(pl.String)).fill_null(texts)
    is_percent = pl.int_range(len(texts), eager=True).is_in(percent_rows.implode())
    shown = (values * 100).round(13).cast(pl.String).str.strip_suffix(".0")
    return (numbers.exact(shown) + "%").zip_with(is_percent & values.is_not_null(), texts)


def _with_errors(columns: dict[int, pl.Series], errors: pl.DataFrame) -> dict[int, pl.Series]:
    height = max([errors["row"].to_numpy().max() + 1, *map(len, columns.values())])
    columns = {n: cells.extend_constant(None, height - len(cells)) for n, cells in columns.items()}
    for place in columns:
        own = errors.filter(column=place).sort("row")
        columns[place] = columns[place].scatter(own["row"], own["text"])
    return columns
