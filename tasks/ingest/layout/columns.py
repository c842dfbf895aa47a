"""Finding an input's columns by their headers, and casting their cells, whatever the format."""

import re
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from dataclasses import dataclass, replace
from typing import NamedTuple

import polars as pl

from schemas.errors import InputError
from schemas.notes import Kind, Note, note
from tasks.ingest import file_settings
from tasks.ingest.cells import Cells
from tasks.ingest.layout import total_rows
from tasks.ingest.parsing import casts, cell_values, dates, magnitudes, units
from tasks.ingest.parsing.vocabulary import COMMON, Vocabulary, plain, squeezed

INDEX = "\0index"
_LETTER = re.compile(r"[^\W\d]")
_BETWEEN_LANGUAGES = re.compile(r"[/|\n()]| [-–] ")


@dataclass(frozen=True)
class Column:
    """A column that a reader looks for: its name, how its cells are parsed, its other headers.

    The usual translations are in its `vocabulary`. `aliases` is a pattern for further headers, in
    the spelling of `casts.plain`. The labels of a `dimension` may stand across the top of a table,
    one column for each.

    Attributes:
        yearly: Whether it is an amount for a year, which a file may give for a month instead.
        usual_below: An amount that half of the rows hardly ever exceed, unless they are in cents.
        zero_if_empty: Whether a column of amounts that is empty throughout means zero.
        as_of: Whether this date or year may stand once, in a title or in an amount's header.
        goes_with: The column without which a row gets no constant in this one.
        dated: Whether its header may name a period, as `Salaire 2026` does.
    """

    name: str
    kind: casts.Kind
    aliases: str = ""
    required: bool = True
    dimension: bool = False
    vocabulary: Vocabulary = COMMON
    yearly: bool = False
    usual_below: float | None = None
    zero_if_empty: bool = False
    as_of: bool = False
    goes_with: str | None = None
    dated: bool = False

    def is_headed(self, header: str) -> bool:
        """Whether a file's header can mean this column."""
        return self.likeness(header) > 0

    def likeness(self, header: str) -> int:
        """How well a header fits: from 4 for our own name down to 1 for like words, or 0."""
        chosen = file_settings.current().columns or {}
        if self.name in chosen:
            return (plain(header) == plain(chosen[self.name])) + (header == chosen[self.name])
        if not _LETTER.search(header) or plain(header) in map(plain, chosen.values()):
            return 0
        if likeness := self._likeness(units.dated(header)[0] if self.dated else header):
            return 1 if self.dated and units.dated(header)[1] else likeness
        # A header in several languages says the same in each.
        parts = [part for part in _BETWEEN_LANGUAGES.split(header) if _LETTER.search(part)]
        named = [units.dated(p)[0] if self.dated else p for p in parts if not units.is_unit(p)]
        return int(len(named) > 1 and all(map(self._likeness, named)))

    def _likeness(self, header: str) -> int:
        if self._is_named(header):
            return 4
        words, bare = self.vocabulary, units.without_unit(header, rate=self.kind in casts.RATES)
        if self._is_named(bare) or any(words.is_header(self.name, h) for h in (header, bare)):
            return 3
        if any(words.is_further_header(self.name, h) for h in (header, bare)):
            return 2
        return int(any(words.has_words_of(self.name, h) for h in (header, bare)))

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

    It is `personal` if its unread columns may hold names. The note on how the file was read gives
    the sums of the columns `tied`, for the user to tie to the sender's.
    """

    cells: Cells
    headers: Mapping[str, str]
    frame: pl.DataFrame
    faults: Sequence[Fault] = ()
    personal: bool = False
    tied: Sequence[str] = ()

    @property
    def unread(self) -> list[str]:
        """The file's headers that no column was read from."""
        return [header for header in self.cells.headers if header not in self.headers.values()]

    def noting(self, *notes: Note) -> "Draft":
        """This draft with further notes on its file."""
        return replace(self, cells=self.cells.noting(*notes))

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
    """The required columns that none of the headers can mean, and that have no constant."""
    constants = file_settings.current().constants or {}
    wanted = (column for column in columns if column.required and column.name not in constants)
    return [column for column in wanted if not any(map(column.is_headed, headers))]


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
    """The draft once its amounts and rates are checked against the units that its file states.

    A column with a `scale` is in the unit that the scenario says.
    """
    scaled = file_settings.current().scale or {}

    def of(*kinds: casts.Kind) -> list[pl.Series]:
        names = [c.name for c in columns if c.kind in kinds and c.name in draft.headers]
        return [draft.frame[name] for name in names if name not in scaled]

    amounts = [values for values in of(casts.count) if values.name != "count" or not scaled]
    cells = magnitudes.checked_amounts(draft.cells, amounts, draft.headers, any_unit=any_unit)
    cells = magnitudes.checked_rates(
        cells, of(casts.fraction, casts.fraction_or_count), draft.headers
    )
    return replace(draft, cells=cells)


def _typed(cells: Cells, columns: Sequence[Column]) -> Draft:
    """A draft with every row of the columns that are present, and a fault on unreadable cells."""
    found = _headers(cells, columns)
    # Polars works on one column while Python reads the labels of another.
    with ThreadPoolExecutor(2) as pool:
        jobs = [
            pool.submit(copy_context().run, cell_values.read, column, cells, header)
            for column, header in found.items()
        ]
    typed = [job.result() for job in jobs]
    frame = pl.DataFrame([each.values for each in typed]).with_row_index(INDEX)
    for column, header in found.items():
        if column.goes_with in frame.columns:
            is_own = cells.frame[header].is_not_null() & (header not in cells.given)
            kept = pl.col(column.goes_with).is_not_null() | is_own
            frame = frame.with_columns(pl.when(kept).then(column.name))
    return Draft(
        cells.noting(*(remark for each in typed for remark in each.notes)),
        {column.name: header for column, header in found.items()},
        frame,
        [Fault(each.unreadable, each.values.name, each.advice) for each in typed],
    )


def _headers(cells: Cells, columns: Sequence[Column]) -> dict[Column, str]:
    """The header of each column that is present. One error names all that are ambiguous."""
    found, faults = {}, []
    for column in columns:
        try:
            if header := find(cells, column):
                found[column] = header
        except InputError as error:
            faults.append(str(error))
    if faults:
        raise InputError("\n".join(faults))

    def is_anothers(column: Column, header: str) -> bool:
        """Whether an optional column has only like words of a header that is another's."""
        best = max(other.likeness(header) for other in found if found[other] == header)
        return not column.required and column.likeness(header) == 1 < best

    return {column: header for column, header in found.items() if not is_anothers(column, header)}
