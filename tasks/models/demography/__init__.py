"""The `demography` model: the population and its flows, as results."""

import math
from collections.abc import Iterator

import numpy as np
import polars as pl

from schemas.inputs.common import SEXES
from schemas.metrics import Headline, old_metric
from schemas.run import Results
from schemas.scenarios.demography import DemographyScenario
from tasks.engines.population.balance import AGES, MEN, WOMEN, Balance
from tasks.models.base import Model, values_table
from tasks.models.demography.charts import PRESENTATION
from tasks.models.execution import Execution
from tasks.models.shared import population
from tasks.models.shared.population import PopulationSeries

_STOCK, _FLOW = "31 December", "over the year"
METRICS = {
    "population": old_metric("Permanent residents", "persons", _STOCK),
    "old_age_ratio": old_metric("Persons aged 65+ over persons aged 20-64", "fraction", _STOCK),
    "births": old_metric("Live births", "persons", _FLOW),
    "deaths": old_metric("Deaths", "persons", _FLOW),
    "immigration": old_metric("Arrivals from abroad, in projected years", "persons", _FLOW),
    "emigration": old_metric("Departures abroad, in projected years", "persons", _FLOW),
    "net_migration": old_metric(
        "Arrivals less departures; in observed years, all change but births and deaths",
        "persons",
        _FLOW,
    ),
}
_FLOWS = [name for name, metric in METRICS.items() if metric.date_convention == _FLOW]
_SEGMENTS: dict[str, tuple[int | slice, slice]] = {
    "all": np.s_[:, :],
    "men": np.s_[MEN, :],
    "women": np.s_[WOMEN, :],
    "0-19": np.s_[:, :20],
    "20-64": np.s_[:, 20:65],
    "65+": np.s_[:, 65:],
}


def _figures(balance: Balance) -> Iterator[tuple[str, str, float]]:
    persons = {name: float(balance.closing[cells].sum()) for name, cells in _SEGMENTS.items()}
    yield from (("population", segment, value) for segment, value in persons.items())
    if persons["20-64"]:
        yield "old_age_ratio", "all", persons["65+"] / persons["20-64"]
    for flow in _FLOWS:
        if not math.isnan(total := float(getattr(balance, flow).sum())):
            yield flow, "all", total


def _by_age(series: PopulationSeries) -> pl.DataFrame:
    years, cells = list(series.balances), len(SEXES) * len(AGES)
    fields = {name: name for name in ("opening", *_FLOWS)} | {"population": "closing"}
    persons = {
        column: np.ravel([getattr(balance, name) for balance in series.balances.values()])
        for column, name in fields.items()
    }
    keys = {
        "year": np.repeat(years, cells),
        "sex": np.tile(np.repeat(SEXES, len(AGES)), len(years)),
        "age": np.tile(AGES, len(years) * len(SEXES)),
        "basis": np.repeat([series.basis[year] for year in years], cells),
    }
    return pl.DataFrame(keys | persons, nan_to_null=True)


def _compute(series: PopulationSeries, _: Execution) -> Results:
    last = max(series.balances)
    return Results(
        values_table(
            (metric, segment, year, value)
            for year, balance in series.balances.items()
            for metric, segment, value in _figures(balance)
        ),
        METRICS,
        [
            *(Headline("population", last, segment=segment) for segment in ("all", "20-64", "65+")),
            Headline("old_age_ratio", last),
        ],
        details={"population_by_age": _by_age(series)},
    )


MODEL: Model[DemographyScenario, PopulationSeries] = Model(
    DemographyScenario,
    sources=lambda scenario: population.sources(scenario.population),
    prepare=lambda scenario, inputs: population.build(
        scenario.population, scenario.years.range, inputs
    ),
    compute=_compute,
    presentation=PRESENTATION,
)
