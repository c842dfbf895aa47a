"""The reader of Belgium's 10-year OLO yields, and the series that ships with pensionflow."""

import re
from dataclasses import replace
from datetime import date

from schemas.errors import InputError
from schemas.inputs.yields import YIELD_SERIES
from schemas.notes import Kind, Note, note
from tasks.ingest import file_settings
from tasks.ingest.cells import FILE_STATEMENT, Cells
from tasks.ingest.layout import breakdowns
from tasks.ingest.layout.breakdowns import distinct, listed
from tasks.ingest.layout.columns import Column, Draft, cast, find
from tasks.ingest.layout.sheets import read_cells
from tasks.ingest.parsing import casts, units
from tasks.ingest.publishers import OLO_FILE
from tasks.ingest.sources import Reader, Successor, built_in

_DATE = Column(
    "date", casts.day, "month|day|mois|jour|monat|datum|maand|time period|observation date"
)
_NAMES = "(yield|rendement|taux|rendite|rente)"
_YIELD = Column("yield", casts.fraction, f"{_NAMES}( (pct|%|percent))?|obs value")
_PUBLISHED = ("value", "obs value")
_BELGIUM = ("BE", "bel?|belgium|belgique|belgien?")
# An export may hold other series. By header, the label of the 10-year OLO and its spellings.
_WHAT = {
    "irolobe2 matur": ("10Y", "10y|10 (years|ans|jaar)"),
    "tr type": ("L40", "l40"),
    "int rt": ("MCBY", "mcby|emu convergence criterion bond yields"),
    "measure": ("IRLT", "irlt"),
    "series": (
        "IRS.M.BE.L.L40.CI.0000.EUR.N.Z or IRLTLT01BEM156N",
        "irs [md] be l l40 ci 0000 eur n z|irltlt01bem156n",
    ),
}
_WHICH = {
    "irolobe2 type": ("F", "f"),
    **dict.fromkeys(("ref area", "geo"), _BELGIUM),
    "freq": ("M or D", "m|monthly|[db]|daily"),
}
# The line with which `fetch` marks the ECB's months in a file. It is part of the file's format.
_FALLBACK_LINE = re.compile(
    r"Assumed: from ([12]\d{3})-(0[1-9]|1[0-2]) on the yields are the ECB's"
)


def fallback_line(month: str) -> str:
    """The comment line which says that a file's yields are the ECB's from this month on."""
    return (
        f"Assumed: from {month} on the yields are the ECB's long-term rate for Belgium. "
        "The NBB's could not be fetched and may differ by a few basis points."
    )


def _as_fallback(statement: Note) -> Note | None:
    """The note with the first of the ECB's months, if this line of the file marks them."""
    if statement.code != FILE_STATEMENT:
        return None
    if not (found := _FALLBACK_LINE.match(str(statement.arguments["text"]))):
        return None
    return note(
        Kind.ASSUMPTION,
        "ecb_fallback",
        None,
        "Assumed: from {start:%Y-%m} on the yields are the ECB's long-term rate for Belgium. "
        "The NBB's could not be fetched and may differ by a few basis points.",
        start=date(int(found[1]), int(found[2]), 1),
    )


def _stand_in(series: str) -> Note:
    return note(
        Kind.ASSUMPTION,
        "other_yield_series",
        None,
        "{series} stands for Belgium's 10-year yield.",
        series=series,
    )


def _olo_only(cells: Cells, *, published: bool) -> Cells:
    """Keep Belgium's 10-year yield, unless the scenario selects another series."""
    for header in cells.headers:
        if (name := casts.plain(header)) not in _WHAT | _WHICH:
            continue
        labels, (wanted, pattern) = distinct(cells, header), (_WHAT | _WHICH)[name]
        if name in ("series", "measure", "freq") and not published:
            continue
        fitting = [
            label
            for label in labels
            if any(re.fullmatch(pattern, each) for each in breakdowns.spellings(label))
        ]
        if name == "freq":
            fitting = [label for label in fitting if label[0] in "Mm"] or fitting
        if fitting:
            cells = breakdowns.keep(cells, header, fitting)
        elif breakdowns.is_selected(header) and name != "freq":
            cells = cells.noting(_stand_in(f"{header} = {labels[0]}"))
        else:
            raise InputError(
                f"{cells.file}: {header} holds {listed(labels)}, not {wanted!r}; export Belgium's "
                f"10-year yield, or choose another series as {file_settings.key('select')}"
            )
    return cells


def _one_series(cells: Cells, *, published: bool) -> Cells:
    """The cells, refused if they hold several series or one that is not known as the OLO's."""
    day, figure = find(cells, _DATE) or "", find(cells, _YIELD)
    others = [header for header in cells.headers if header not in (day, figure)]
    for header in others:
        if breakdowns.splits(cells, [day], header):
            raise InputError(
                f"{cells.file}: several series, as {header!r} holds "
                f"{listed(distinct(cells, header))}; choose one as {file_settings.key('select')}"
            )
    names = {casts.plain(header) for header in others}
    if not published or names & _WHAT.keys() or not (names & _WHICH.keys() or cells.title):
        return cells
    held = cells.title or "; ".join(f"{h} = {listed(distinct(cells, h))}" for h in others[:8])
    if any(map(breakdowns.is_selected, others)) or re.search(r"\bolo", casts.plain(held)):
        return cells.noting(_stand_in(held))
    raise InputError(
        f"{cells.file}: holds {held}, which is not known as Belgium's 10-year yield; export that, "
        f"or confirm this series by one of its labels as {file_settings.key('select')}"
    )


def _read_yields(data: bytes, file: str) -> Draft:
    """A draft of yields as fractions, from a file in percent or in fractions."""
    cells = read_cells(data, file, [_DATE, _YIELD])
    cells = replace(cells, notes=[_as_fallback(each) or each for each in cells.notes])
    header = find(cells, _YIELD) or ""
    published = casts.plain(header) in _PUBLISHED
    cells = _one_series(_olo_only(cells, published=published), published=published)
    if not published and not units.scale(header):
        draft = cast(cells, [_DATE, _YIELD])
        if casts.plain(header) == _YIELD.name:
            return draft
        # `Taux` names no unit, but no fraction of a yield is outside these bounds.
        if draft.frame["yield"].is_between(-0.05, 0.2).all():
            if cells.frame[header].str.ends_with("%").all():
                return draft
            as_fractions = note(
                Kind.DATA,
                "yields_as_fractions",
                None,
                "column {header!r} is read as fractions: 0.02 is 2%.",
                header=header,
            )
            return replace(draft, cells=draft.cells.noting(as_fractions))
        cells = cells.noting(
            note(
                Kind.DATA,
                "yields_in_percent",
                None,
                "column {header!r} is read in percent.",
                header=header,
            )
        )
    draft = cast(cells, [_DATE, replace(_YIELD, kind=casts.percent)])
    yields = draft.frame["yield"].drop_nulls()
    signed = cells.frame[header].str.ends_with("%").any()
    # Even 2019-2021 had months beyond 0.2% either way, so these are fractions.
    if len(yields) >= 24 and (yields.abs() < 0.002).all() and not signed:
        raise InputError(
            f"{cells.file}: column {header!r} should be in percent, but no value reaches 0.2; "
            "head a column of fractions `yield`"
        )
    return draft


YIELDS = Reader(_read_yields, YIELD_SERIES, [_DATE, _YIELD])
# The NBB's series as shipped. Downloads are checked against it.
OLO_YIELDS = built_in(__file__, "olo-10y-monthly.csv", YIELDS, superseded_by=Successor(OLO_FILE))
