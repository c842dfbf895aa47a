"""The results of the `demography` model: totals by year, and the population by sex and age."""

import math
from collections.abc import Iterator

import numpy as np
import polars as pl

from schemas.inputs.common import SEXES
from schemas.metrics import Headline
from schemas.run import Results
from tasks.engines.population.balance import AGES, MEN, WOMEN, Balance
from tasks.models.demography.metrics import FLOWS, METRICS
from tasks.models.execution import Execution
from tasks.models.shared.population import PopulationSeries
from tasks.models.shared.results import values_table

_SEGMENTS: dict[str, tuple[int | slice, slice]] = {
    "all": np.s_[:, :],
    "men": np.s_[MEN, :],
    "women": np.s_[WOMEN, :],
    "0-19": np.s_[:, :20],
    "20-64": np.s_[:, 20:65],
    "65+": np.s_[:, 65:],
}


def _figures(balance: Balance) -> Iterator[tuple[str, str, float]]:
    """One year's results, as (metric, segment, value). What is not known is left out."""
    persons = {name: float(balance.closing[cells].sum()) for name, cells in _SEGMENTS.items()}
    yield from (("population", segment, value) for segment, value in persons.items())
    if persons["20-64"]:
        yield "old_age_ratio", "all", persons["65+"] / persons["20-64"]
    for flow in FLOWS:
        if not math.isnan(total := float(getattr(balance, flow).sum())):
            yield flow, "all", total


def _by_age(series: PopulationSeries) -> pl.DataFrame:
    """The detail table `population_by_age`: stocks and flows by year, sex and age."""
    years, cells = list(series.balances), len(SEXES) * len(AGES)
    fields = {name: name for name in ("opening", *FLOWS)} | {"population": "closing"}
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


def compute(series: PopulationSeries, _: Execution) -> Results:
    """The results of a run, laid out from its population."""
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
