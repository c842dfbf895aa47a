"""Wages, prices and the minimum pension of each year."""

import math
from typing import NamedTuple

import numpy as np
import polars as pl

from schemas.avs import Economy
from schemas.errors import InputError
from schemas.fields import in_force
from tasks.engines.avs.indexation import minimum_pensions
from tasks.models.avs.law import Law
from tasks.models.base import Inputs


class Indices(NamedTuple):
    wages: dict[int, float]
    prices: dict[int, float]
    minimum_pension: dict[int, float]
    warnings: list[str]


def required(key: str, schedule: dict[int, float], year: int) -> float:
    if (value := in_force(schedule, year)) is None:
        raise InputError(f"{key}: the schedule starts in {min(schedule)}; give a value for {year}")
    return value


def compounded(
    schedule: dict[int, float] | None, base_year: int, year: int, sign: int = 1
) -> float:
    """Growth from the base year to a later or earlier one; none before the schedule starts."""
    between = range(min(base_year, year) + 1, max(base_year, year) + 1)
    growth = math.prod(1 + sign * (in_force(schedule, y) or 0) for y in between)
    return growth if year >= base_year else 1 / growth


def indices(economy: Economy, law: Law, needed: range, inputs: Inputs) -> Indices:
    source = inputs["economy.indices"]
    observed = source.table.filter(pl.col("year") < (law.section.as_of or 9999)).sort("year")
    known = observed["year"].to_list()
    # The index rule looks two years back from its first.
    first = min(needed[0], max(law.published_pensions) - 1)
    if not known or known[0] > first:
        raise InputError(f"{source.origin}: no indices for {first}; give them from that year on")
    warnings, series = [], []
    for column, key in (("wage_index", "wage_growth"), ("price_index", "inflation")):
        years = range(known[0], known[-1] + 1)
        between = np.exp(np.interp(years, known, np.log(observed[column].to_numpy())))
        index = dict(zip(years, between.tolist(), strict=True))
        for year in range(known[-1] + 1, needed.stop):
            index[year] = index[year - 1] * (
                1 + required(f"economy.{key}", getattr(economy, key), year)
            )
        series.append(index)
    wages, prices = series
    if economy.indices:
        gaps = " Years between its rows are interpolated." * (len(known) < len(years))
        warnings.append(
            f"economy.indices holds until {known[-1]}; wage_growth and inflation apply after.{gaps}"
        )
    rule, published = law.mixed_index(needed[-1]), law.published_pensions
    # A wrong base year would show only as a wrong pension, many years on.
    year = min(known[-1] + 1, max(published))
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
