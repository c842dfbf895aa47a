"""Finding an input's columns by their headers, and casting their cells, whatever the format."""

import re
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import polars as pl

from schemas.errors import InputError
from schemas.notes import Kind, note
from tasks.ingest import file_settings
from tasks.ingest.cells import Cells
from tasks.ingest.layout import total_rows
from tasks.ingest.parsing import casts, dates, magnitudes, units
from tasks.ingest.parsing.vocabulary import COMMON, Vocabulary, plain, squeezed

INDEX = "\0index"
_RATES = (casts.fraction, casts.fraction_or_count, casts.percent)
_LETTER = re.compile(r"[^\W\d]")
_DASHES = ["-", "–", "—", "/"]


@dataclass(frozen=True)
class Column:
    """A column that a reader looks for: its name, how its cells are parsed, its other headers.

    The usual translations are in its `vocabulary`. `aliases` is a pattern for further headers, in
    the spelling of `casts.plain`. The labels of a `dimension` may stand across the top of a table,
    one column for each.
    """

    name: str
    kind: casts.Kind
    aliases: str = ""
    required: bool = True
    dimension: bool = False
    vocabulary: Vocabulary = COMMON

    def is_headed(self, header: str) -> bool:
        """Whether a file's header can mean this column."""
        return self.likeness(header) > 0

    def likeness(self, header: str) -> int:
        """How well a header fits: 2 for our own name, 1 for a translation or with a unit, or 0."""
        chosen = file_settings.current().columns or {}
        if self.name in chosen:
            return (plain(header) == plain(chosen[self.name])) + (header == chosen[self.name])
        if not _LETTER.search(header) or plain(header) in map(plain, chosen.values()):
            return 0
        if self._is_named(header):
            return 2
        bare = units.without_unit(header, rate=self.kind in _RATES)
        translated = any(self.vocabulary.is_header(self.name, name) for name in (header, bare))
        return int(translated or self._is_named(bare))

    def _is_named(self, header: str) -> bool:
        own = squeezed(header) == squeezed(self.name)
        return own or bool(self.aliases and re.fullmatch(self.aliases, plain(header)))


@dataclass(frozen=True)
class AnyOf(Column):
    """A column that matches the header of any of its `choices`, for finding a table."""

    choices: Sequence[Column] = ()

    def likeness(self, header: str) -> int:
        """How well a header fits the best of the choices."""
        return max(choice.likeness(header) for choice in self.choices)


YEAR = Column("year", casts.year, "jahr|annee|anno|jaar|time period", dimension=True)
SEX = Column("sex", casts.sex, "geschlecht|sexe|sesso|geslacht|gender", dimension=True)
AGE = Column("age", casts.age, "alter|eta|leeftijd|age reached")


class Fault(NamedTuple):
    """A fault that several cells share: their indices in the table of text, and what to do."""

    indices: Sequence[int]
    column: str | None
    advice: str


@dataclass(frozen=True)
class Draft:
    """A typed table that is not checked yet. Its INDEX column leads back to the cells.

    It is `personal` if its unread columns may hold names.
    """

    cells: Cells
    headers: Mapping[str, str]
    frame: pl.DataFrame
    faults: Sequence[Fault] = ()
    personal: bool = False

    def with_frame(self, frame: pl.DataFrame) -> "Draft":
        """This draft with another table of typed values."""
        return replace(self, frame=frame)

    def with_fault(self, rows: pl.DataFrame, column: str | None, advice: str) -> "Draft":
        """This draft with a fault on these rows, in one column or in the whole row."""
        return replace(self, faults=[*self.faults, Fault(rows[INDEX].to_list(), column, advice)])


def with_vocabulary(columns: Iterable[Column], vocabulary: Vocabulary) -> list[Column]:
    """The columns with a model's own words for their headers and labels."""
    return [
        replace(column, vocabulary=vocabulary) if column.vocabulary is COMMON else column
        for column in columns
    ]


def absent(headers: Sequence[str], columns: Sequence[Column]) -> list[Column]:
    """The required columns that none of the headers can mean."""
    return [c for c in columns if c.required and not any(map(c.is_headed, headers))]


def find(cells: Cells, column: Column) -> str | None:
    """The header of a column in the table, or None. Refuses two that fit equally well."""
    likeness = {header: column.likeness(header) for header in cells.headers}
    best = max(likeness.values(), default=0)
    headers = [header for header in likeness if likeness[header] == best > 0]
    if len(headers) > 1:
        advice = f"name one as {file_settings.key('columns')}.{column.name}"
        if len({header.strip() for header in headers}) == 1:
            advice = "remove or rename all but one"
        raise InputError(
            f"{cells.file}: columns {' and '.join(repr(h.strip()) for h in headers)} could each "
            f"be {column.name!r}; {advice}"
        )
    return headers[0] if headers else None


def cast(cells: Cells, columns: Sequence[Column], *, any_unit: bool = False) -> Draft:
    """A draft with the typed values of those columns that are present, and without total rows.

    With `any_unit`, amounts may be in thousands: the model applies no figure in money to them.
    """
    draft = _typed(cells, columns)
    typed = {header: draft.frame[name] for name, header in draft.headers.items()}
    required = [draft.headers[c.name] for c in columns if c.required and c.name in draft.headers]
    if fewer := total_rows.without(cells, typed, required):
        draft = _typed(fewer, columns)
    draft = _in_units(draft, columns, any_unit=any_unit)
    days = [draft.cells.frame[header] for header in typed if typed[header].dtype == pl.Date]
    if dates.order_is_assumed(days):
        day_first = note(
            Kind.DATA,
            "day_first_unproven",
            None,
            "its dates are read day first, though none of them proves it. "
            "Set {key} to day_first or month_first.",
            key=file_settings.key("dates"),
        )
        return replace(draft, cells=draft.cells.noting(day_first))
    return draft


def _in_units(draft: Draft, columns: Sequence[Column], *, any_unit: bool) -> Draft:
    """The draft once its amounts and rates are checked against the units that its file states."""

    def of(*kinds: casts.Kind) -> dict[str, pl.Series]:
        names = [c.name for c in columns if c.kind in kinds and c.name in draft.headers]
        return {draft.headers[name]: draft.frame[name] for name in names}

    cells = magnitudes.checked_amounts(draft.cells, of(casts.count), any_unit=any_unit)
    cells = magnitudes.checked_rates(cells, of(casts.fraction, casts.fraction_or_count))
    return replace(draft, cells=cells)


def _typed(cells: Cells, columns: Sequence[Column]) -> Draft:
    """A draft with every row of the columns that are present, and a fault on unreadable cells."""
    found = {column: header for column in columns if (header := find(cells, column))}
    # Polars works on one column while Python reads the labels of another.
    with ThreadPoolExecutor(2) as pool:
        jobs = [
            pool.submit(copy_context().run, _typed_column, column, cells.frame[header])
            for column, header in found.items()
        ]
    typed = [job.result() for job in jobs]
    frame = pl.DataFrame([values for values, _ in typed]).with_row_index(INDEX)
    headers = {column.name: header for column, header in found.items()}
    return Draft(cells, headers, frame, [fault for _, fault in typed])


def _typed_column(column: Column, written: pl.Series) -> tuple[pl.Series, Fault]:
    written = written.set(written.is_in(casts.MISSING_MARKERS).fill_null(False), None)
    values, advice = _read(column, written)
    unreadable = values.is_null() & written.is_not_null()
    # A dash in place of a figure may be zero or unknown. Elsewhere it is an empty cell.
    if not values.dtype.is_float() and unreadable.any():
        unreadable &= ~written.is_in(_DASHES).fill_null(False)
    return values.alias(column.name), Fault(unreadable.arg_true().to_list(), column.name, advice)


def _read(column: Column, written: pl.Series) -> casts.Cast:
    if column.kind in _RATES and (scale := units.scale(written.name)):
        return casts.scaled(written, scale)
    if column.vocabulary.labels_of(column.name):
        ours = casts.labels(partial(column.vocabulary.translated, column.name), pl.String, "")
        written = ours(written).values
    return column.kind(written)
