"""The one way of finding an input's columns and casting its cells, whatever the format."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import polars as pl

from schemas.errors import InputError
from tasks.ingest import casts
from tasks.ingest.cells import Cells

INDEX = "\0index"


@dataclass(frozen=True)
class Column:
    """`aliases` is a pattern for other headers, in the spelling of `casts.plain`.

    The labels of a `dimension` may stand across the top of a table, one column for each.
    """

    name: str
    kind: casts.Kind
    aliases: str = ""
    required: bool = True
    dimension: bool = False

    def is_headed(self, header: str) -> bool:
        spelled = casts.plain(header)
        own = spelled == casts.plain(self.name)
        return own or bool(self.aliases and re.fullmatch(self.aliases, spelled))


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
    headers = [header for header in cells.headers if column.is_headed(header)]
    if len(headers) > 1:
        raise InputError(
            f"{cells.file}: columns {' and '.join(map(repr, headers))} could each be "
            f"{column.name!r}; remove or rename all but one"
        )
    return headers[0] if headers else None


def cast(cells: Cells, columns: Sequence[Column]) -> Draft:
    """Type the columns that are present, and leave every other column behind."""
    headers, typed, faults = {}, {}, []
    for column in columns:
        if (header := find(cells, column)) is None:
            continue
        written = cells.frame[header]
        written = written.set(written.is_in(casts.MISSING_MARKERS).fill_null(False), None)
        values, advice = column.kind(written)
        headers[column.name], typed[column.name] = header, values
        unreadable = (values.is_null() & written.is_not_null()).arg_true()
        faults.append(Fault(unreadable.to_list(), column.name, advice))
    return Draft(cells, headers, pl.DataFrame(typed).with_row_index(INDEX), faults)
