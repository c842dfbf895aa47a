"""The reader of life tables: death probabilities, survivors or central rates, in any layout.

`sheets` finds the table, and `layouts` brings it to one row for each figure, by the `words` of its
headers. `measures` turns the figures into death probabilities, and `ages` carries them through an
open last group.
"""

from collections.abc import Iterator
from dataclasses import replace

import polars as pl

from schemas.errors import InputError
from schemas.inputs.common import SEXES
from schemas.inputs.life_tables import LIFE_TABLE, MAKEHAM
from schemas.notes import Kind, Note, note
from tasks.ingest import file_settings
from tasks.ingest.cells import HEADER, VALUE, Cells
from tasks.ingest.formats import xtbml
from tasks.ingest.layout import breakdowns
from tasks.ingest.layout.columns import Column, Draft, cast, find
from tasks.ingest.layout.sheets import read_cells
from tasks.ingest.parsing import casts, units
from tasks.ingest.sources import Reader, built_in, plain_reader
from tasks.models.shared import life_tables
from tasks.models.shared.life_tables.inputs import (
    ages,
    columns,
    layouts,
    measures,
    sheets,
    words,
    years,
)
from tasks.models.shared.life_tables.inputs.columns import EACH, KEYS, MEASURES, UNNAMED, Found
from tasks.models.shared.life_tables.inputs.layouts import Printed

# Rates for this many lives are written with thousands separators.
_MANY_LIVES = 10_000
_c = pl.col


def _read(data: bytes, file: str) -> Draft:
    """Read a life table's file into death probabilities by sex, year and age."""
    if is_xml := xtbml.is_xtbml(data):
        cells = xtbml.read_table(data, file)
    else:
        cells = read_cells(data, file, columns.WANTED, find_first=sheets.find)
    per = (isinstance(cells, Printed) and cells.per) or words.per_in(layouts.title(cells))
    keys, figures = _columns(cells)
    if is_xml:
        figures = replace(figures, kind=casts.fraction)
    elif figures.kind is casts.fraction and per and per >= _MANY_LIVES:
        figures = replace(figures, kind=casts.fraction_or_count)
    draft = _keyed(cast(cells, (*keys, figures)), figures.name, is_xml=is_xml)
    ages.require_single(draft)
    _require_one_table(draft)
    measure = figures.name
    if measure == VALUE:
        draft, measure = measures.named(draft, is_sure=is_xml)
    if not units.scale(draft.headers["qx"]):
        draft = measures.in_units(draft, per, measure=measure)
    last = ages.last_rows(draft, measure)
    draft = ages.with_open_group(measures.probabilities(draft, measure), last, measure)
    return draft.noting(*ages.half_years(draft), *_other_sex(cells))


def _columns(cells: Cells) -> tuple[tuple[Column, ...], Column]:
    """The columns of the labels, and that of the figures, which is named after their measure."""
    settings = file_settings.current()
    unnamed = UNNAMED
    # Figures that no header names are scaled under the name of their measure.
    for column in MEASURES:
        if column.name in (settings.scale or {}):
            unnamed = Found(column.name, UNNAMED.kind, header=VALUE)
    if not isinstance(cells, Printed):
        # Only as far as the first that is there: a full table prints both lx and Lx beside qx.
        preferred = sorted(MEASURES, key=lambda column: column.name not in (settings.columns or {}))
        return KEYS, next((column for column in preferred if find(cells, column)), unnamed)
    measure = next((column for column in MEASURES if column.name == cells.measure), unnamed)
    age = Found("age", columns.age, header=cells.ages)
    return (age, *KEYS[1:]), Found(measure.name, measure.kind, header=cells.figures)


def _keyed(draft: Draft, figures: str, *, is_xml: bool) -> Draft:
    """The draft with its figures as `qx`, sorted by sex, year and age, and without totals."""
    cells = draft.cells
    frame = draft.frame.filter(_c("age").ne_missing(casts.TOTAL_AGE)).rename({figures: "qx"})
    meaning = None
    if "birth_year" in frame.columns:
        frame, meaning = frame.with_columns(year="birth_year"), "birth_years"
    elif "year" in frame.columns and not is_xml:
        has_header = not _has_years_across(cells, draft.headers["year"])
        meaning = years.by_title(layouts.title(cells), has_header=has_header)
    absent = {"sex": pl.lit(None, pl.String), "year": pl.lit(None, pl.Int64)}
    frame = frame.with_columns(
        years_are=pl.lit(meaning, pl.String),
        **{name: null for name, null in absent.items() if name not in frame.columns},
    )
    # Published tables print both sexes together beside each.
    if (by_sex := frame.filter(_c("sex").ne_missing(casts.TOTAL))).height:
        frame = by_sex
    else:
        frame = frame.with_columns(sex=absent["sex"])
    frame = frame.sort(*EACH, "age")
    return replace(
        draft,
        frame=ages.trimmed(frame) if is_xml or HEADER in cells.frame.columns else frame,
        faults=[f._replace(column="qx") if f.column == figures else f for f in draft.faults],
        headers={**draft.headers, "qx": draft.headers[figures]},
    )


def _has_years_across(cells: Cells, header: str) -> bool:
    if isinstance(cells, Printed):
        return cells.years_across
    frame = cells.frame
    return HEADER in frame.columns and frame[HEADER].str.strip_chars().eq(frame[header]).all()


def _require_one_table(draft: Draft) -> None:
    """Refuse a file in which an unread column tells several tables apart, and name that column."""
    cells, rows = draft.cells, draft.frame.drop_nulls("age")
    tables = len(rows) / max(rows.n_unique([*EACH, "age"]), 1)
    if tables < 1.5:
        return
    keys = [draft.headers[key.name] for key in KEYS if key.name in draft.headers]
    apart = [h for h in draft.unread if breakdowns.splits(cells, keys, h)]
    if header := min(apart, key=lambda h: cells.frame[h].n_unique(), default=None):
        labels = breakdowns.distinct(cells, header)
        raise InputError(
            f"{cells.file}: column {header!r} tells several tables apart "
            f"({breakdowns.listed(labels)}); name it as {file_settings.key('columns')}.birth_year, "
            f".year or .sex, or choose one by adding to the scenario:\n  files: "
            f"{{{file_settings.input_key()}: {{select: {{{header!r}: {labels[0]!r}}}}}}}"
        )


def _other_sex(cells: Cells) -> Iterator[Note]:
    """Yield a note if the table's title names one sex, and the scenario uses it for the other."""
    sex, role = sheets.sex_of_table(cells), file_settings.input_key().rpartition(".")[2]
    if sex and sex != role and role in (*SEXES, "file"):
        yield note(
            Kind.DATA,
            "life_table_of_one_sex",
            None,
            "by its title ({title!r}) it is the table of one sex, but it serves for the other. "
            "Name it as mortality.{sex}.",
            title=(cells.title or layouts.title(cells).strip() or cells.sheet)[:80],
            sex=sex,
        )


READER = Reader(
    _read, LIFE_TABLE, (*KEYS, *(replace(c, required=c.name == "qx") for c in MEASURES))
)
BUILT_IN_TABLE = built_in(life_tables.__file__, "life-table.csv", plain_reader(MAKEHAM))
