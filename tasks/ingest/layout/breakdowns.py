"""Choosing among the totals and parts of a statistical table, so that each person counts once."""

from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from schemas.errors import InputError, suggest
from schemas.notes import Kind, note
from tasks.ingest import file_settings
from tasks.ingest.cells import Cells
from tasks.ingest.layout.columns import AGE, INDEX, SEX, YEAR, Column, Draft, find
from tasks.ingest.parsing import casts

NATIONALITY = Column(
    "nationality",
    casts.text,
    "(staatsangehorigkeit|nationalite|nazionalita|cittadinanza|citizenship)( .*)?",
    required=False,
)

_FOREIGN = "(ausland|etrange|estero|stranier|foreign)"
_nationality_of = casts.matching(
    {
        "swiss": "schweiz(er)?|suisses?|svizzer[ai]|switzerland|swiss",
        "non-eea": rf"{_FOREIGN}.*\b(nicht|non|hors)\b.*",
        "eea": rf"{_FOREIGN}.*\b(ewr|eee|see|eea)",
        "foreign": rf"{_FOREIGN}\w*( country)?",
    }
)
_WHOLE_POPULATION = ({casts.TOTAL}, {"swiss", "foreign"}, {"swiss", "eea", "non-eea"})


def listed(labels: Sequence[str]) -> str:
    """The first few labels in quotes, for an error message."""
    most = 8 if sum(map(len, labels[:8])) < 400 else 2
    rest = f" and {len(labels) - most:,} more" if len(labels) > most else ""
    return ", ".join(map(repr, labels[:most])) + rest


def keep(cells: Cells, header: str, labels: Sequence[str]) -> Cells:
    """The rows that have one of these labels under a header.

    Rows with an empty label stay, so that they are reported and not lost.
    """
    wanted = cells.frame[header].is_in(list(labels)).fill_null(True)
    return replace(cells, frame=cells.frame.filter(wanted))


def distinct(cells: Cells, header: str) -> list[str]:
    """The different labels under a header, in the order of the file."""
    return cells.frame[header].drop_nulls().unique(maintain_order=True).to_list()


def spellings(label: str) -> set[str]:
    """The plain forms by which a label is known: 'BE: Belgium' by its code, its name, or both."""
    return {casts.plain(part) for part in (label, *label.split(": ", 1))}


def is_selected(header: str) -> bool:
    """Whether the scenario's `select` names this header."""
    return casts.plain(header) in map(casts.plain, file_settings.current().select or {})


def has_selection(cells: Cells) -> bool:
    """Whether the table has every header that the scenario's `select` names."""
    return sum(map(is_selected, cells.headers)) >= len(file_settings.current().select or {})


def selected(cells: Cells) -> Cells:
    """The rows that the scenario selects."""
    for name, label in (file_settings.current().select or {}).items():
        where = f"{cells.file}: {file_settings.key('select')}"
        header = next((h for h in cells.headers if casts.plain(h) == casts.plain(name)), None)
        if header is None:
            raise InputError(f"{where}: no column {name!r}; {suggest(name, cells.headers)}")
        labels = distinct(cells, header)
        wanted = [each for each in labels if each == label]
        wanted = wanted or [each for each in labels if casts.plain(label) in spellings(each)]
        if not wanted:
            raise InputError(f"{where}: {header!r} holds {listed(labels)}, not {label!r}")
        if unlabelled := cells.frame[header].null_count():
            cells = cells.noting(
                note(
                    Kind.DATA,
                    "unlabelled_rows_left_out",
                    None,
                    "rows with nothing under {header!r} are left out: {count}.",
                    header=header,
                    count=unlabelled,
                )
            )
        cells = replace(cells, frame=cells.frame.filter(cells.frame[header].is_in(wanted)))
    return cells


def whole_population(cells: Cells, columns: Sequence[Column], key: Sequence[Column]) -> Cells:
    """The rows that together count the whole population once.

    Of the nationalities, and of any breakdown that is not among `columns`, the total is kept. `key`
    are the columns that identify a figure.
    """
    everything = cells
    if header := find(cells, NATIONALITY):
        cells = _nationalities(cells, header)
    known = [find(cells, column) for column in columns]
    key_headers = [header for column in key if (header := find(cells, column))]
    others = [header for header in cells.headers if header not in known]
    for header in others:
        if totals := [label for label in distinct(cells, header) if casts.is_total(label)]:
            cells = keep(cells, header, totals)
    for header in others:
        labels = distinct(cells, header)
        throughout = len(labels) == 1 and not cells.frame[header].has_nulls()
        if throughout and not casts.is_total(labels[0]):
            cells = cells.noting(
                note(
                    Kind.DATA,
                    "part_of_population",
                    None,
                    "it covers {header} = {label} only.",
                    header=header,
                    label=labels[0],
                )
            )
        elif len(labels) > 1 and splits(cells, key_headers, header):
            raise InputError(
                f"{cells.file}: {header!r} splits the population ({listed(labels)}) and has no "
                f"total; export their total, or choose one as {file_settings.key('select')}"
            )
    year = find(cells, YEAR) or ""
    if lost := sorted(set(distinct(everything, year)) - set(distinct(cells, year))):
        raise InputError(
            f"{cells.file}: {listed(lost)} has no total where other years have one; "
            "break all years down alike"
        )
    return cells


def splits(cells: Cells, key: Sequence[str], header: str) -> bool:
    """Whether the labels under a header split each row of the `key` columns into several."""
    keys = [cells.frame[name] for name in key]
    return (
        pl.DataFrame([*keys, cells.frame[header]]).n_unique() >= 2 * pl.DataFrame(keys).n_unique()
    )


def _nationalities(cells: Cells, header: str) -> Cells:
    labels = distinct(cells, header)
    groups = {
        label: casts.TOTAL if casts.is_total(label) else _nationality_of(label) for label in labels
    }
    for whole in _WHOLE_POPULATION:
        chosen = [label for label in labels if groups[label] in whole]
        complete = casts.TOTAL in whole or None not in groups.values()
        if complete and {groups[label] for label in chosen} == whole:
            return keep(cells, header, chosen)
    raise InputError(
        f"{cells.file}: {header!r} holds {listed(labels)}, which is not the whole population "
        "as OFS splits it; export its total, or the Swiss and all foreigners"
    )


def only_totals(cells: Cells, what: str) -> Cells:
    """The rows that are totals over sex, age and nationality. Parts are never added up."""
    for part in (SEX, AGE, NATIONALITY):
        if header := find(cells, part):
            labels = distinct(cells, header)
            if not (wanted := list(filter(casts.is_total, labels))):
                raise InputError(
                    f"{cells.file}: {header!r} holds {listed(labels)} and no total; "
                    f"give all {what} of each year in one row"
                )
            cells = keep(cells, header, wanted)
    return cells


def check_totals(draft: Draft, value: str) -> Draft:
    """The draft with a fault on each total by age or sex that is not the sum of its parts.

    Such a total shows a lost row or an edited cell.
    """
    key = [name for name in draft.frame.columns if name not in (value, INDEX)]
    for dimension, total in (("age", casts.TOTAL_AGE), ("sex", casts.TOTAL)):
        is_total, figure = pl.col(dimension) == total, pl.col(value)
        others = [name for name in key if name != dimension]
        gap = (figure - figure.filter(~is_total).sum().over(others)).abs()
        rounding = pl.len().over(others) / 2
        readable = (figure.is_not_null() & is_total.is_not_null()).all().over(others)
        wrong = draft.frame.filter(is_total & readable & (gap > rounding) & (rounding > 0.5))
        draft = draft.with_fault(
            wrong, value, f"this total is not the sum by {dimension}; export every {dimension}"
        )
    return draft


def drop_totals(draft: Draft) -> Draft:
    """The draft without its totals by sex or age."""
    totals = {"sex": casts.TOTAL, "age": casts.TOTAL_AGE}
    is_total = pl.any_horizontal(
        False, *(pl.col(name) == total for name, total in totals.items() if name in draft.headers)
    )
    parts = draft.frame.filter(~is_total.fill_null(False))
    if parts.is_empty():
        raise InputError(
            f"{draft.cells.file}: totals only; export it by sex and single year of age"
        )
    return draft.with_frame(parts)
