"""One column's way from text to values: the scenario's codes and constant, its kind, its scale."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from functools import partial
from typing import NamedTuple, Protocol

import polars as pl

from schemas.errors import InputError
from schemas.notes import Kind, Note, note
from tasks.ingest import file_settings
from tasks.ingest.cells import Cells, header_list, row_list
from tasks.ingest.parsing import casts, dates, numbers, units
from tasks.ingest.parsing.vocabulary import Vocabulary, is_among, plain

_DASHES = ["-", "–", "—", "/"]


class Wanted(Protocol):
    """What this step needs to know of a `layout.columns.Column`."""

    @property
    def name(self) -> str:
        """Our name for the column."""

    @property
    def kind(self) -> casts.Kind:
        """How its cells are parsed."""

    @property
    def required(self) -> bool:
        """Whether a file must have it."""

    @property
    def zero_if_empty(self) -> bool:
        """Whether it means zero if it is empty throughout."""

    @property
    def vocabulary(self) -> Vocabulary:
        """The other spellings of its labels."""


class Values(NamedTuple):
    """A column's values, the indices of its unreadable cells with advice on them, and notes."""

    values: pl.Series
    unreadable: Sequence[int]
    advice: str
    notes: Sequence[Note]


def read(column: Wanted, cells: Cells, header: str) -> Values:
    """The values of a column, from the cells under its header."""
    written = _prepared(column, cells.frame[header])
    values, advice = cast(column, written)
    unreadable = values.is_null() & written.is_not_null()
    # A dash in place of a figure may be zero or unknown. Elsewhere it is an empty cell.
    if not values.dtype.is_float() and unreadable.any():
        unreadable &= ~written.is_in(_DASHES).fill_null(False)
    notes = [*_assumptions(column, written), *_merged(cells, header, values)]
    if column.zero_if_empty and not written.count():
        values = values.fill_null(0)
        notes.append(
            note(
                Kind.ASSUMPTION,
                "empty_column_is_zero",
                None,
                "{header!r} is empty throughout, and is taken as zero.",
                header=header,
            )
        )
    if cells.from_1904 and values.dtype == pl.Date:
        later = values + timedelta(dates.DAYS_TO_1904)
        values = later.zip_with(dates.are_day_numbers(written), values)
    if factor := (file_settings.current().scale or {}).get(column.name):
        if not values.dtype.is_float():
            setting = file_settings.key(f"scale.{column.name}")
            raise InputError(f"{cells.file}: {setting}: this is no amount or rate; remove it")
        values = (values * factor).round_sig_figs(15)
    return Values(values.alias(column.name), unreadable.arg_true().to_list(), advice, notes)


def _prepared(column: Wanted, written: pl.Series) -> pl.Series:
    """The cells with the scenario's codes replaced, and the empty ones null or its constant."""
    settings = file_settings.current()
    if codes := (settings.codes or {}).get(column.name):
        meanings = {_code(code): meaning for code, meaning in codes.items()}
        decoded = casts.labels(lambda label: meanings.get(_code(label), label), pl.String, "")
        written = decoded(written).values
    written = written.set(written.is_in(casts.MISSING_MARKERS).fill_null(False), None)
    if column.kind in casts.DATES and not column.required:
        written = dates.without_open_ends(written)
    if column.kind is casts.sex and casts.are_sex_codes(written):
        written = written.replace(["0", "9"], None)  # Not known, and not applicable.
    constant = (settings.constants or {}).get(column.name)
    return written.fill_null(constant) if constant else written


def _code(label: str) -> str:
    """A code without case, accents or leading zeros, which YAML and Excel drop."""
    if label.isdecimal():
        return label.lstrip("0")
    return plain(label) or label if label[:1].isalpha() else numbers.as_written(label)


def cast(column: Wanted, written: pl.Series) -> casts.Cast:
    """Cast text by a column's kind, its labels and the unit in the name of the series."""
    is_scaled = column.name in (file_settings.current().scale or {})
    if column.kind in casts.RATES and (scale := 1 if is_scaled else units.scale(written.name)):
        return casts.scaled(written, scale)
    if column.vocabulary.labels_of(column.name):
        ours = casts.labels(partial(column.vocabulary.translated, column.name), pl.String, "")
        written = ours(written).values
    return column.kind(written)


def _assumptions(column: Wanted, written: pl.Series) -> Iterator[Note]:
    """Yield a note on the labels that were given their usual meaning."""
    key = file_settings.key(f"codes.{column.name}")
    if column.kind is casts.sex and casts.are_sex_codes(written):
        yield note(
            Kind.ASSUMPTION,
            "sexes_by_iso_5218",
            None,
            "under {header!r}, 1 is a man and 2 a woman (ISO 5218). {key} says otherwise.",
            header=written.name,
            key=key,
        )
    for ours, others in column.vocabulary.assumed.get(column.name, {}).items():
        labels = written.drop_nulls().unique().sort()
        if taken := [label for label in labels if is_among(label, others)]:
            yield note(
                Kind.ASSUMPTION,
                "labels_assumed",
                None,
                "under {header!r}, `{label}` is assumed for {labels}. {key} says otherwise.",
                header=written.name,
                label=ours,
                labels=header_list(taken),
                key=key,
            )


def _merged(cells: Cells, header: str, values: pl.Series) -> Iterator[Note]:
    """Yield a note on a column's merged cells. A merged figure may be each row's or their sum."""
    if header in cells.merged and values.dtype.is_float():
        yield note(
            Kind.DATA,
            "merged_figures",
            None,
            "row {rows}: under {header!r}, a merged cell gives the figure of the row above once "
            "more. If it is their sum, unmerge it and give each row its part.",
            rows=row_list(cells.merged[header]),
            header=header,
        )
    elif header in cells.merged:
        yield note(
            Kind.ASSUMPTION,
            "merged_labels",
            None,
            "row {rows}: under {header!r}, a merged cell holds for every row that it spans.",
            rows=row_list(cells.merged[header]),
            header=header,
        )
