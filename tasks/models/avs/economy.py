"""Wages, prices and the minimum pension of each year."""

from typing import NamedTuple

import numpy as np

from schemas.errors import InputError
from schemas.scenarios.avs import Economy
from schemas.scenarios.fields import required
from tasks.engines.avs.indexation import minimum_pensions
from tasks.models.avs.law import Law
from tasks.models.base import Inputs


class Indices(NamedTuple):
    wages: dict[int, float]
    prices: dict[int, float]
    minimum_pension: dict[int, float]
    notes: list[str]


def indices(economy: Economy, law: Law, needed: range, inputs: Inputs) -> Indices:
    source = inputs["economy.indices"]
    observed = source.table.sort("year")
    known = observed["year"].to_list()
    until = min(known[-1], (law.section.as_of or 9999) - 1)
    # The index rule looks two years back from its first.
    first = min(needed[0], max(law.published_pensions) - 1)
    if not known[0] <= first <= known[-1]:
        raise InputError(f"{source.origin}: no indices for {first}; give them from that year on")
    warnings, series = [], []
    for column, key in (("wage_index", "wage_growth"), ("price_index", "inflation")):
        years = range(known[0], until + 1)
        between = np.exp(np.interp(years, known, np.log(observed[column].to_numpy())))
        index = dict(zip(years, between.tolist(), strict=True))
        for year in range(until + 1, needed.stop):
            index[year] = index[year - 1] * (
                1 + required(f"economy.{key}", getattr(economy, key), year)
            )
        series.append(index)
    wages, prices = series
    if economy.indices:
        gaps = " Years between its rows are interpolated." * (not set(years) <= set(known))
        warnings.append(
            f"economy.indices holds until {until}; wage_growth and inflation apply after.{gaps}"
        )
    rule, published = law.mixed_index(needed[-1]), law.published_pensions
    # A wrong base year would show only as a wrong pension, many years on.
    year = min(until + 1, max(published))
    if (
        abs((implied := rule.pension(wages[year - 1], prices[year - 1])) / published[year] - 1)
        > 0.06
    ):
        raise InputError(
            f"{source.origin}: its indices give a minimum pension of {implied:.0f} for {year}, not "
            f"{published[year]:.0f}; use the bases June 1939 (wages) and September 1977 (prices)"
        )
    return Indices(
        wages, prices, minimum_pensions(rule, published, wages, prices, needed[-1]), warnings
    )
