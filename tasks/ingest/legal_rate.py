"""Readers of the OLO yields and of article 24's dated figures."""

from schemas import inputs
from schemas.errors import InputError
from tasks.ingest import breakdowns, casts
from tasks.ingest.cells import Cells
from tasks.ingest.columns import Column, Draft, cast, find
from tasks.ingest.sources import BUILT_IN, Reader, Source, plain_reader
from tasks.ingest.tables import read_cells

_DATE = Column("date", casts.day, "month|day|mois|jour|monat|datum|maand|time period")
_NAMES = "(yield|rendement|taux|rendite|rente)"
_IN_PERCENT = f"{_NAMES} (pct|%|percent)|obs value"
_YIELD = Column("yield", casts.fraction, f"{_NAMES}|{_IN_PERCENT}")
# An SDMX export may hold other series; these columns say which one is the 10-year OLO.
_SERIES = {"irolobe2_matur": "10Y", "irolobe2_type": "F", "ref_area": "BE", "tr_type": "L40"}


def _olo_only(cells: Cells) -> Cells:
    for name, wanted in _SERIES.items():
        if header := find(cells, Column(name, casts.text)):
            if wanted not in (labels := breakdowns.distinct(cells, header)):
                raise InputError(
                    f"{cells.file}: {header} holds {breakdowns.listed(labels)}, not {wanted!r}; "
                    "export Belgium's 10-year yield"
                )
            cells = breakdowns.keep(cells, header, [wanted])
    return cells


def _read_yields(data: bytes, file: str) -> Draft:
    cells = _olo_only(read_cells(data, file, [_DATE, _YIELD]))
    in_percent = Column("yield", casts.percent, _IN_PERCENT)
    header = find(cells, _YIELD) or ""
    if in_percent.name == casts.plain(header) or not in_percent.is_headed(header):
        return cast(cells, [_DATE, _YIELD])
    draft = cast(cells, [_DATE, in_percent])
    yields = draft.frame["yield"].drop_nulls()
    # Even 2019-2021 had months beyond 0.2% either way, so these are fractions.
    if len(yields) >= 24 and (yields.abs() < 0.002).all():
        raise InputError(
            f"{cells.file}: column {header!r} should be in percent, but no value reaches 0.2; "
            "head a column of fractions, or of Excel's percent cells, `yield`"
        )
    return draft


YIELDS = Reader(_read_yields, inputs.YIELDS)
OLO_YIELDS = Source(BUILT_IN / "olo-10y-monthly.csv", YIELDS)
ARTICLE_24 = Source(BUILT_IN / "article-24.csv", plain_reader(inputs.ARTICLE_24))
