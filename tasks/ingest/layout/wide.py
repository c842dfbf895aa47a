"""Wide tables, which have labels on the left and a column of figures for each year or sex."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import polars as pl

from tasks.ingest.cells import VALUE, Cells, stacked
from tasks.ingest.layout.columns import Column, absent
from tasks.ingest.parsing import casts


@dataclass(frozen=True)
class WideHeader:
    """The header row of a wide table, with labels of one `dimension` from column `first` on.

    `headers` has a name where the file leaves it blank, and those names are `guessed`.
    """

    dimension: str
    headers: Sequence[str]
    first: int
    guessed: Sequence[str]

    def unfold(self, cells: Cells) -> Cells:
        """The table in long form, with one row for each figure."""
        left = cells.headers[: self.first]
        # OFS's workbooks leave these headers blank, and write a repeated label only once.
        frame = cells.frame.with_columns(cells.frame[name].forward_fill() for name in self.guessed)
        across = {
            header: {self.dimension: header.strip()} for header in cells.headers[self.first :]
        }
        return stacked(replace(cells, frame=frame), left, across)


@dataclass(frozen=True)
class WideHeaderFinder:
    """A search for the header of a wide table among the `top` rows of a grid."""

    grid: pl.DataFrame
    top: Sequence[Sequence[str]]
    columns: Sequence[Column]

    def header(self, row: Sequence[str]) -> WideHeader | None:
        """The row as the header of a wide table with the wanted columns, or None."""
        for dimension, labels in self._labels.items():
            places = [n for n, header in enumerate(row) if header in labels]
            if all(casts.is_total(row[n]) for n in places) or not (first := places[0]):
                continue
            left = [header or self._guess(n) for n, header in enumerate(row[:first])]
            if not absent([*left, dimension, VALUE], self.columns):
                guessed = [name for name, header in zip(left, row, strict=False) if not header]
                return WideHeader(
                    dimension, [*left, *row[first:]], first, list(dict.fromkeys(guessed))
                )
        return None

    @cached_property
    def _labels(self) -> dict[str, set[str]]:
        """For each dimension, the cells at the top that are labels of it."""
        if not any(column.is_headed(VALUE) for column in self.columns):
            return {}
        cells = pl.Series(list({cell for row in self.top for cell in row}), dtype=pl.String)
        return {
            column.name: set(cells.filter(column.kind(cells).values.is_not_null()))
            for column in self.columns
            if column.dimension
        }

    def _guess(self, place: int) -> str:
        """Name a column that has no header after the kind that reads most of its labels."""
        if place not in self._guesses:
            written = self.grid[:500, place].drop_nulls()
            shares = {
                column.name: column.kind(written).values.count()
                for column in self.columns
                if column.required and not column.is_headed(VALUE)
            }
            best = max(shares, key=lambda name: shares[name])
            self._guesses[place] = best if shares[best] >= 2 else f"column {place + 1}"
        return self._guesses[place]

    @cached_property
    def _guesses(self) -> dict[int, str]:
        return {}
