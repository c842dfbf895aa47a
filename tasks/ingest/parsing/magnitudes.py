"""Checks for figures that parse well, but that their file says or shows to be in another unit."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

import polars as pl

from schemas.errors import InputError
from schemas.notes import Kind, Note, Quoted, note
from schemas.scenarios.fields import BARE_RATE_LIMIT
from tasks.ingest import file_settings
from tasks.ingest.cells import FILE_STATEMENT, Cells
from tasks.ingest.parsing import numbers, units
from tasks.ingest.parsing.vocabulary import plain

_THOUSANDS = re.compile(
    r"\b((in|en|x) (1 ?000(?! ?\d)|tausend(en)?|tsd|milliers|thousands?|duizend(en|tallen)?"
    r"|migliaia|mio|mln|million(s|en)?|milioni|miljoen(en)?"
    r"|(euro ?)?cent(s|en|imes|esimi)?|rappen)|[kt](chf|eur|fr)|keuros?)\b"
)
_PER_THOUSAND = re.compile(r"‰|\b(promille|(per|pour|pro|je) (mille|1(0|00)? ?000))\b")


def checked_amounts(
    cells: Cells, amounts: Sequence[pl.Series], headers: Mapping[str, str], *, any_unit: bool
) -> Cells:
    """The cells, refused if a title or a footer gives amounts in thousands or in cents.

    With `any_unit` they get a note instead. `headers` are by the names of the `amounts`.
    """
    if amounts and not any_unit:
        _refuse_unit(cells, _THOUSANDS, amounts, "give the figures in units")
    elif amounts and not _states_thousands(cells):
        for row, unit in islice(_said(cells, _THOUSANDS), 1):
            cells = cells.noting(
                note(
                    Kind.DATA,
                    "amounts_in_thousands",
                    None,
                    "row {row} says {unit!r}. Amounts are not multiplied, "
                    "so all files need that unit.",
                    row=row,
                    unit=unit,
                )
            )
    for values in amounts:
        header = headers[values.name]
        cells = cells.noting(*_marks_in_doubt(cells, header, values))
        if _THOUSANDS.search(_spelled(header)):
            cells = cells.noting(
                note(
                    Kind.DATA,
                    "column_in_thousands",
                    None,
                    "column {header!r} is read as it stands, and not multiplied.",
                    header=header,
                )
            )
    return cells


def _marks_in_doubt(cells: Cells, header: str, values: pl.Series) -> Iterator[Note]:
    """A note on cells such as `42.125` that were read with decimals, but look like thousands."""
    sizes = values.abs()
    if file_settings.current().decimal or not len(small := (sizes < 1000).arg_true()):
        return
    doubtful = small.filter(numbers.may_be_thousands(cells.frame[header].gather(small)))
    if doubtful.is_empty():
        return
    others = sizes.clone().scatter(doubtful, None).replace(0, None).drop_nulls()
    # A third decimal elsewhere shows that the column has them.
    if others.is_empty() or ((others * 100 - (others * 100).round()).abs() > 0.01).any():
        return
    if len(doubtful := doubtful.filter(sizes.gather(doubtful) * 1000**0.5 < others.median())):
        yield note(
            Kind.DATA,
            "mark_may_be_thousands",
            None,
            "row {rows}: under {header!r}, {written!r} is read as {read:g}, but the other rows "
            "suggest {other:.0f}. Write all with one decimal mark, and set {key} to it.",
            rows=cells.rows_at(doubtful),
            header=header,
            written=Quoted(cells.frame[header][doubtful[0]]),
            read=Quoted(values[doubtful[0]]),
            other=Quoted(values[doubtful[0]] * 1000),
            key=file_settings.key("decimal"),
        )


def checked_rates(cells: Cells, typed: Sequence[pl.Series], headers: Mapping[str, str]) -> Cells:
    """The cells, refused if a title gives bare rates per thousand or percents are fractions."""
    rates = {headers[values.name]: values for values in typed}
    bare = {
        header: rates[header].abs()
        for header in rates
        if rates[header].count() and not cells.frame[header].str.contains("[%‰]$").any()
    }
    # Larger figures are survivors, or are refused for their size.
    if any((bare[header] <= 1).all() for header in bare if not units.scale(header)):
        _refuse_unit(cells, _PER_THOUSAND, typed, "give fractions or a header such as `qx (‰)`")
    percents = {header: bare[header] for header in bare if units.scale(header) == 100}
    low = {header: (percents[header] < BARE_RATE_LIMIT / 100).all() for header in percents}
    for header in percents:
        if low[header] and (percents[header] > 0).any():
            if all(low.values()):
                raise InputError(
                    f"{cells.file}: column {header!r} is headed in percent, but never reaches "
                    f"0.2%; set {file_settings.key(f'scale.{rates[header].name}')} to 1 if it "
                    "holds fractions, or else to 0.01"
                )
            cells = cells.noting(
                note(
                    Kind.DATA,
                    "percents_may_be_fractions",
                    None,
                    "column {header!r} is headed in percent, but never reaches 0.2%; "
                    "if it holds fractions, take the unit out of the header.",
                    header=header,
                )
            )
    return cells


def _states_thousands(cells: Cells) -> bool:
    """Whether a line of the file that every run repeats already gives the unit."""
    lines = (str(each.arguments["text"]) for each in cells.notes if each.code == FILE_STATEMENT)
    return any(_THOUSANDS.search(_spelled(line)) for line in lines)


def _refuse_unit(
    cells: Cells, pattern: re.Pattern[str], figures: Sequence[pl.Series], advice: str
) -> None:
    settings = " and ".join(file_settings.key(f"scale.{each.name}") for each in figures)
    for row, unit in _said(cells, pattern):
        raise InputError(
            f"{cells.file}, row {row}: says {unit!r}, a unit that is not applied; "
            f"set {settings} to its factor, or {advice} and remove these words"
        )


def _said(cells: Cells, pattern: re.Pattern[str]) -> Iterator[tuple[int, str]]:
    for row, line in (*cells.above, *cells.below):
        if found := pattern.search(_spelled(line)):
            yield row, found[0]


def _spelled(text: str) -> str:
    return plain(text.replace("€", "eur").replace("\u00d7", " x "))
