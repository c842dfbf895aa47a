"""The one way of finding an input's columns and casting its cells, whatever the format."""

import re
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from dataclasses import dataclass, replace
from typing import NamedTuple

import polars as pl

from schemas.errors import InputError
from schemas.notes import Kind, note
from tasks.ingest import file_settings
from tasks.ingest.cells import Cells
from tasks.ingest.layout import total_rows
from tasks.ingest.parsing import casts, dates, magnitudes, units, vocabulary
from tasks.ingest.parsing.vocabulary import plain, squeezed

INDEX = "\0index"
_RATES = (casts.fraction, casts.fraction_or_count, casts.percent)
_LETTER = re.compile(r"[^\W\d]")
_DASHES = ["-", "–", "—", "/"]


@dataclass(frozen=True)
class Column:
    """`aliases` is a pattern for other headers, in the spelling of `casts.plain`.

    Its usual translations need none: they are in `vocabulary`, under its name.
    The labels of a `dimension` may stand across the top of a table, one column for each.
    """

    name: str
    kind: casts.Kind
    aliases: str = ""
    required: bool = True
    dimension: bool = False

    def is_headed(self, header: str) -> bool:
        return self.likeness(header) > 0

    def likeness(self, header: str) -> int:
        """Our own name, 2, goes before a translation or a name with a unit, 1."""
        chosen = file_settings.current().columns or {}
        if self.name in chosen:
            return (plain(header) == plain(chosen[self.name])) + (header == chosen[self.name])
        if not _LETTER.search(header) or plain(header) in map(plain, chosen.values()):
            return 0
        if self._is_named(header):
            return 2
        bare = units.without_unit(header, rate=self.kind in _RATES)
        translated = any(vocabulary.is_header(self.name, name) for name in (header, bare))
        return int(translated or self._is_named(bare))

    def _is_named(self, header: str) -> bool:
        own = squeezed(header) == squeezed(self.name)
        return own or bool(self.aliases and re.fullmatch(self.aliases, plain(header)))


@dataclass(frozen=True)
class AnyOf(Column):
    """Stands for whichever of several columns a table has, while the table is looked for."""

    choices: Sequence[Column] = ()

    def likeness(self, header: str) -> int:
        return max(choice.likeness(header) for choice in self.choices)


YEAR = Column("year", casts.year, "jahr|annee|anno|jaar|time period", dimension=True)
SEX = Column("sex", casts.sex, "geschlecht|sexe|sesso|geslacht|gender", dimension=True)
AGE = Column("age", casts.age, "alter|eta|leeftijd|age reached")


class Fault(NamedTuple):
    """Cells, by their index in the text table, that are wrong in the same way."""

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
        return replace(self, frame=frame)

    def with_fault(self, rows: pl.DataFrame, column: str | None, advice: str) -> "Draft":
        return replace(self, faults=[*self.faults, Fault(rows[INDEX].to_list(), column, advice)])


def absent(headers: Sequence[str], columns: Sequence[Column]) -> list[Column]:
    return [c for c in columns if c.required and not any(map(c.is_headed, headers))]


def find(cells: Cells, column: Column) -> str | None:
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
    """Type the columns that are present, and leave every other column and total row behind.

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
    def of(*kinds: casts.Kind) -> dict[str, pl.Series]:
        names = [c.name for c in columns if c.kind in kinds and c.name in draft.headers]
        return {draft.headers[name]: draft.frame[name] for name in names}

    cells = magnitudes.checked_amounts(draft.cells, of(casts.count), any_unit=any_unit)
    cells = magnitudes.checked_rates(cells, of(casts.fraction, casts.fraction_or_count))
    return replace(draft, cells=cells)


def _typed(cells: Cells, columns: Sequence[Column]) -> Draft:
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
    if column.name in vocabulary.LABELS:
        ours = casts.labels(lambda label: vocabulary.translated(column.name, label), pl.String, "")
        written = ours(written).values
    return column.kind(written)
