"""Excel workbooks, as one grid of text for each sheet."""

import fastexcel
import polars as pl

from schemas.errors import InputError


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_grids(data: bytes, file: str) -> dict[str, pl.DataFrame]:
    """Grids by the name that messages give them. Row 1 of a grid is row 1 of its sheet."""
    try:
        book = fastexcel.read_excel(data)
        return {
            f"{file}, sheet {name!r}": book.load_sheet(
                name, header_row=None, skip_rows=0, dtypes="string"
            ).to_polars()
            for name in book.sheet_names
        }
    except fastexcel.FastExcelError as error:
        cause = str(error).splitlines()[0]
        raise InputError(
            f"{file}: not a readable workbook ({cause}); save it again as .xlsx, without a password"
        ) from None
