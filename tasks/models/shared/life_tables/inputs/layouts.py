"""Life tables as they are printed, brought to one row for each figure.

Sexes and years may stand in the headers, over blocks of columns or over blocks of rows.
Ages may run down or across.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import polars as pl

from schemas.inputs.common import SEXES
from schemas.notes import Kind, note
from tasks.ingest.cells import HEADER, ROW, VALUE, Cells, stacked
from tasks.ingest.formats import excel
from tasks.ingest.layout import exports, header_rows, table
from tasks.ingest.layout.columns import Column, absent
from tasks.ingest.layout.header_rows import LEVELS
from tasks.ingest.parsing import casts
from tasks.models.shared.life_tables.inputs import columns, figure_columns, words
from tasks.models.shared.life_tables.inputs.figure_columns import Figures

SHEET = "\0sheet"
_FEWEST_AGES_ACROSS = 5


@dataclass(frozen=True)
class Printed(Cells):
    """The cells of a printed life table in long form, with the columns that were found.

    Attributes:
        ages: The header of the ages. Likewise `figures`.
        measure: What the headers say that the figures are, or None.
        per: The number of lives that the headers say its rates are for, or None.
        closing: The header of the life expectancies or central rates beside the figures, or None.
        years_across: Whether the years stood in the headers, which do not say what they mean.
    """

    ages: str = "age"
    figures: str = VALUE
    measure: str | None = None
    per: int | None = None
    closing: str | None = None
    years_across: bool = False

    @property
    def headers(self) -> list[str]:
        """The headers of the file's columns, without our helper columns."""
        return [header for header in super().headers if header != SHEET]

    def locate(self, index: int, header: str | None) -> str:
        """The place of a cell in its file, under the header that it has there."""
        place = super().locate(index, VALUE if header == self.figures else header)
        is_joined = SHEET in self.frame.columns
        return f"sheet {self.frame[SHEET][index]!r}, {place}" if is_joined else place


def title(cells: Cells) -> str:
    """All that stands above a table."""
    return " ".join(line for _, line in cells.above) or cells.title


def in_sheet(book: excel.Workbook, sheet: str, where: str) -> Cells | None:
    """One sheet's life table. What is no printed table is found as any other input is."""
    header = header_rows.joined(book.grids[sheet], heads_labels=_heads_labels, spans=_spans)
    if header is None or exports.layout_of(header.headers):
        return under_one_header(book, sheet, where)
    ends = {next(filter(_heads_labels, header.headers)), [*filter(None, header.headers)][-1]}
    wanted = [columns.Found("header", casts.text, header=each) for each in ends]
    cells = under_one_header(replace(book, grids={sheet: header.grid}), sheet, where, wanted)
    printed = cells and (_ages_across(cells) or _ages_down(cells, levels=header.levels))
    return printed or under_one_header(book, sheet, where)


def under_one_header(
    book: excel.Workbook, sheet: str, where: str, wanted: Sequence[Column] = columns.WANTED
) -> Cells | None:
    """The table with the `wanted` columns under one row of headers, if it has rows."""
    grid, merged = book.grids[sheet], book.merged.get(sheet)
    cells = table.find_table(grid, where, wanted, is_sheet=bool(sheet), merged=merged)
    return cells if cells and len(cells.frame) and not absent(cells.headers, wanted) else None


def _heads_labels(header: str) -> bool:
    return figure_columns.heads_ages(header) or any(key.is_headed(header) for key in columns.KEYS)


def _spans(row: Sequence[str]) -> bool:
    """Whether a row names several sexes, years or measures, each in a cell of its own."""
    said = [says for cell in row if cell and not (says := words.meaning(cell)).rest]
    kinds = ({s.sex for s in said}, {s.year for s in said}, {s.measure for s in said})
    return any(len(labels - {None}) > 1 for labels in kinds)


def _ages_across(cells: Cells) -> Printed | None:
    """The long form of a table that has a column for each age, or None."""
    levels = {header: header.strip().split(LEVELS) for header in cells.headers}
    ages = columns.age(pl.Series([each[-1] for each in levels.values()])).values
    across = [h for h, age in zip(levels, ages, strict=True) if age is not None]
    if len(across) < _FEWEST_AGES_ACROSS:
        return None
    for corner in filter(figure_columns.heads_ages, cells.headers):
        # "Age" in the corner heads its row, and the column under it has the sexes or years.
        kinds = (
            k for k in (columns.YEAR, columns.SEX) if k.kind(cells.frame[corner]).values.count()
        )
        if (kind := next(kinds, None)) is None or kind.name in cells.headers:
            return None
        cells = replace(cells, frame=cells.frame.rename({corner: kind.name}))
    said = {header: words.meaning(" ".join(levels[header][:-1])) for header in across}
    labels = {h: {"age": levels[h][-1]} | _labels(said[h]) for h in across}
    rows = _blocks(cells, is_data=pl.any_horizontal(_is_figure(cells.frame[h]) for h in across))
    left = [header for header in rows.headers if header not in across]
    # A year is written once over the rows of its sexes, or a sex over those of its years.
    keys = [header for header in left if _heads_labels(header)]
    rows = replace(rows, frame=rows.frame.with_columns(rows.frame[h].forward_fill() for h in keys))
    first = said[across[0]]
    return replace(_printed(stacked(rows, left, labels)), measure=first.measure, per=first.per)


def _ages_down(cells: Cells, *, levels: int) -> Cells | None:
    """The long form of a table that has a row for each age, or None if it is a plain grid."""
    if not (taken := figure_columns.chosen(cells)):
        return None
    first, frame = taken[0], cells.frame
    is_data = pl.any_horizontal(
        *(columns.age(frame[h]).values.is_not_null() for h in {each.ages for each in taken}),
        *(_is_figure(frame[each.header]) for each in taken),
    )
    rows = _blocks(cells, is_data=is_data)
    is_one_block = rows.headers == cells.headers and len({each.ages for each in taken}) == 1
    if levels == 1 and is_one_block and all(map(_is_plain, taken)):
        return None
    name = _name([each.header for each in taken])
    has_closing = all(each.closing for each in taken)
    closing = _name([str(each.closing) for each in taken]) if has_closing else None
    used = {h for each in taken for h in (each.header, each.ages, has_closing and each.closing)}
    left = rows.frame.drop(h for h in rows.headers if h in used)
    parts = [_long(rows.frame, left, each, first.ages, name, closing) for each in taken]
    printed: Cells = replace(
        _printed(replace(rows, frame=pl.concat(parts))),
        ages=first.ages,
        figures=name,
        measure=first.says.measure,
        per=first.says.per,
        closing=closing,
        years_across=first.says.year is not None,
    )
    of_sex = {sex: [each.header for each in taken if each.says.sex == sex] for sex in SEXES}
    if all(of_sex.values()):
        printed = printed.noting(
            note(
                Kind.ASSUMPTION,
                "columns_by_sex",
                None,
                "{men!r} is read for men, and {women!r} for women.",
                men=_name(of_sex["men"]),
                women=_name(of_sex["women"]),
            )
        )
    return printed.noting(*figure_columns.doubts(cells, taken))


def _is_plain(each: Figures) -> bool:
    """Whether a column is headed by nothing but a year or a sex, as in any input's grid."""
    label = pl.Series([each.header.strip()])
    is_label = casts.year(label).values.count() or casts.sex(label).values.count()
    return bool(is_label) and not each.says.measure and columns.AGE.is_headed(each.ages)


def _long(
    frame: pl.DataFrame,
    left: pl.DataFrame,
    each: Figures,
    ages: str,
    name: str,
    closing: str | None,
) -> pl.DataFrame:
    """The rows of one column of figures, under the headers that all such columns share."""
    labels = {**_labels(each.says), HEADER: each.header.strip()}
    rows = left.with_columns(
        frame[each.ages].alias(ages),
        frame[each.header].alias(name),
        *([frame[str(each.closing)].alias(closing)] if closing else []),
        *(pl.lit(label).alias(key) for key, label in labels.items()),
    )
    # One sex's block may be longer than the other's.
    return rows.filter(frame[each.ages].is_not_null() | frame[each.header].is_not_null())


def _labels(says: words.Meaning) -> dict[str, str]:
    return {key: label for key, label in (("sex", says.sex), ("year", says.year)) if label}


def _name(headers: Sequence[str]) -> str:
    """One header for several columns."""
    shown = headers if len(headers) < 3 else [headers[0], "…", headers[-1]]
    return " + ".join(header.strip() for header in shown)


def _is_figure(cells: pl.Series) -> pl.Series:
    return cells.str.contains(f"^(?:{header_rows.FIGURE})$").fill_null(False)


def _blocks(cells: Cells, *, is_data: pl.Expr) -> Cells:
    """The rows of data, with the sex of each if a line names it above each block of rows.

    The other rows are headings, repeated headers and remarks, and go to the lines `below`.
    """
    frame = cells.frame
    mask = pl.select(is_data).to_series()
    for header in filter(_heads_labels, cells.headers):
        mask &= frame[header].ne_missing(header.strip())
    texts = frame.filter(~mask).select(ROW, *cells.headers).iter_rows()
    lines = [(number, " ".join(filter(None, row))) for number, *row in texts]
    rows = replace(cells, frame=frame.filter(mask), below=[*lines, *cells.below])
    if rows.frame.is_empty() or any(map(columns.SEX.is_headed, cells.headers)):
        return rows
    numbers = rows.frame[ROW]
    headings = {n: sex for n, line in (*cells.above, *lines) if (sex := words.sex_in(line))}
    if not any(numbers[0] < n < numbers[-1] for n in headings):
        return rows
    sexes = [headings.get(max((n for n in headings if n < row), default=0)) for row in numbers]
    return replace(rows, frame=rows.frame.with_columns(sex=pl.Series(sexes, dtype=pl.String)))


def _printed(cells: Cells) -> Printed:
    if isinstance(cells, Printed):
        return cells
    return Printed(**{each.name: getattr(cells, each.name) for each in fields(cells)})
