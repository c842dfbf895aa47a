"""The stocks and flows of a demographic balance, as OFS labels them."""

from collections.abc import Sequence

import polars as pl

from schemas.errors import InputError
from schemas.inputs.population import BALANCE_SIGNS
from tasks.ingest.cells import Cells
from tasks.ingest.layout import breakdowns
from tasks.ingest.layout.columns import Column, find
from tasks.ingest.parsing import casts

STOCK = "(bevolkerungsstand|bestand|population|effectif|popolazione)"
MEASURES = {
    "opening": rf"opening|pop 1jan|{STOCK}.* 1(er)? (januar|janvier|january)",
    "births": "births|live births|lebendgeburten?|naissances( vivantes)?",
    "deaths": "deaths|todesfalle|deces",
    "immigration": "immigrations?|einwanderung(en)?",
    "emigration": "emigrations?|auswanderung(en)?",
    "other_arrivals": "interkantonale zuwanderungen|(arrivees|immigrations) intercantonales",
    "other_departures": "interkantonale abwanderungen|(departs|emigrations) intercantona(ux|les)",
    "population": rf"population|pop 31dec|{STOCK}.* 31 (dezember|decembre|december)",
}
measure_of = casts.matching(MEASURES)
MEASURE = Column(
    "measure",
    casts.labels(measure_of, pl.String, "name a stock or a flow"),
    "beobachtungseinheit|unite d observation|observation unit",
    dimension=True,
)


def with_measures(cells: Cells, needed: Sequence[str], advice: str) -> Cells:
    """The rows of the known stocks and flows. Refuses a table that lacks a `needed` one."""
    header = find(cells, MEASURE) or ""
    labels = breakdowns.distinct(cells, header)
    if absent := [measure for measure in needed if measure not in map(measure_of, labels)]:
        raise InputError(
            f"{cells.file}: no figures for {', '.join(absent)}; found "
            f"{breakdowns.listed(labels)}; {advice}"
        )
    known = MEASURES if len(needed) > 1 else needed
    return breakdowns.keep(cells, header, [one for one in labels if measure_of(one) in known])


def with_balance(cells: Cells) -> Cells:
    """The rows of a whole demographic balance: both stocks and every flow."""
    return with_measures(cells, list(BALANCE_SIGNS), "export both stocks and every flow")
