"""Finding the life table among a workbook's sheets: the only one, or one for each sex."""

from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from schemas.errors import InputError
from schemas.inputs.common import SEXES
from schemas.notes import Kind, note
from tasks.ingest import file_settings
from tasks.ingest.cells import Cells, header_list
from tasks.ingest.formats import excel
from tasks.ingest.parsing import casts
from tasks.models.shared.life_tables.inputs import columns, words
from tasks.models.shared.life_tables.inputs.layouts import (
    SHEET,
    Printed,
    in_sheet,
    title,
    under_one_header,
)

_MOST_SHEETS_LISTED = 60


def find(book: excel.Workbook, file: str) -> Cells | None:
    """The life table among a workbook's sheets, or None. Several are listed in an error."""
    found = [
        replace(cells, sheet=name)
        for name in book.grids
        if (cells := in_sheet(book, name, excel.where(file, name)))
    ]
    if len(found) < 2:
        return found[0] if found else None
    if both := _sheet_for_each_sex(found, file):
        return both
    plain = [each for each in found if under_one_header(book, each.sheet, each.file)]
    if len(plain) == 1:
        return plain[0].noting(
            note(
                Kind.DATA,
                "life_table_sheets_passed_over",
                None,
                "sheet {sheet!r} is read, but {others} may hold life tables too. Set {key}.",
                sheet=plain[0].sheet,
                others=header_list(each.sheet for each in found if each is not plain[0]),
                key=file_settings.key("sheet"),
            )
        )
    lines = [f"{file}: {len(found)} sheets each hold a life table:"]
    lines += [f"{each.sheet!r}: {_caption(each)}".rstrip(": ") for each in found]
    del lines[_MOST_SHEETS_LISTED + 1 :]
    lines.append(f"name one as {file_settings.key('sheet')}, by adding to the scenario:")
    lines.append(f"files: {{{file_settings.input_key()}: {{sheet: {found[0].sheet!r}}}}}")
    raise InputError("\n  ".join(lines))


def _caption(cells: Cells) -> str:
    first = next((line for _, line in cells.above if line), "")
    return " ".join(dict.fromkeys(first.split()))[:100]


def sex_of_table(cells: Cells) -> str | None:
    """The one sex that a table without a column of sexes is for, by its title or its sheet."""
    if any(map(columns.SEX.is_headed, cells.headers)):
        return None
    sex = words.sex_in(title(cells)) or words.sex_in(cells.sheet)
    return sex if sex in SEXES else None


def _sheet_for_each_sex(found: Sequence[Cells], file: str) -> Cells | None:
    """The two tables of a workbook as one, if one is the men's and the other the women's."""
    # A third sheet may have both sexes together.
    found = [each for each in found if words.sex_in(each.sheet) != casts.TOTAL]
    if len(found) != 2 or {sex_of_table(each) for each in found} != set(SEXES):
        return None
    men, women = sorted(found, key=lambda each: str(sex_of_table(each)))
    says = [(words.measures_in(title(each)), words.per_in(title(each))) for each in found]
    if men.frame.columns != women.frame.columns or says[0] != says[1]:
        return None
    parts = [
        each.frame.with_columns(pl.lit(sex).alias("sex"))
        for sex, each in zip(SEXES, (men, women), strict=True)
    ]
    if isinstance(men, Printed):
        sheets = (pl.lit(each.sheet).alias(SHEET) for each in (men, women))
        parts = [part.with_columns(sheet) for part, sheet in zip(parts, sheets, strict=True)]
    by_sheet = note(
        Kind.ASSUMPTION,
        "sheets_by_sex",
        None,
        "sheet {men!r} is read for men, and {women!r} for women.",
        men=men.sheet,
        women=women.sheet,
    )
    return replace(men, file=file, frame=pl.concat(parts), further_sheets=[women.sheet]).noting(
        *women.notes, by_sheet
    )
