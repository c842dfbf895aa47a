"""Wages, prices and the minimum pension of each year."""

from typing import NamedTuple

import numpy as np

from schemas.errors import InputError, spans
from schemas.notes import Kind, Note, note
from schemas.scenarios.avs import Economy
from schemas.scenarios.fields import required
from tasks.engines.avs.indexation import Indexation
from tasks.models.avs.law import Law
from tasks.models.base import Inputs


class Indices(NamedTuple):
    """The wage index, the price index and the monthly minimum pension, each by year.

    The indices are observed up to `last_observed`, and `indexation` gave the minimum pensions.
    """

    wages: dict[int, float]
    prices: dict[int, float]
    minimum_pension: dict[int, float]
    indexation: Indexation
    last_observed: int
    notes: list[Note]


def indices(economy: Economy, law: Law, needed: range, inputs: Inputs) -> Indices:
    """Wages, prices and the minimum pension in the needed years: observed, then projected."""
    source = inputs["economy.indices"]
    observed = source.table.sort("year")
    observed_years = observed["year"].to_list()
    until = min(observed_years[-1], (law.section.as_of or 9999) - 1)
    # The index rule looks two years back from its first.
    first = min(needed[0], max(law.published_pensions) - 1)
    if not observed_years[0] <= first <= observed_years[-1]:
        raise InputError(f"{source.origin}: no indices for {first}; give them from that year on")
    notes, series = [], []
    for column, key in (("wage_index", "wage_growth"), ("price_index", "inflation")):
        years = range(observed_years[0], until + 1)
        between = np.exp(np.interp(years, observed_years, np.log(observed[column].to_numpy())))
        index = dict(zip(years, between.tolist(), strict=True))
        for year in range(until + 1, needed.stop):
            index[year] = index[year - 1] * (
                1 + required(f"economy.{key}", getattr(economy, key), year)
            )
        series.append(index)
    wages, prices = series
    if economy.indices:
        notes.append(
            note(
                Kind.ASSUMPTION,
                "avs_indices_end",
                "economy.indices",
                "economy.indices holds until {year}; wage_growth and inflation apply after.",
                year=until,
            )
        )
        if gaps := set(years) - set(observed_years):
            notes.append(
                note(
                    Kind.ASSUMPTION,
                    "avs_indices_interpolated",
                    "economy.indices",
                    "economy.indices has no rows for {years}, which are interpolated.",
                    years=spans(gaps),
                )
            )
    published = law.published_pensions
    indexation = Indexation(
        enacted=law.enacted_index(max(published)),
        rules={year: law.mixed_index(year) for year in range(max(published) + 1, needed.stop)},
        published=published,
    )
    # A wrong base year would show only as a wrong pension, many years on.
    year = min(until + 1, max(published))
    implied = float(indexation.enacted.pension(wages[year - 1], prices[year - 1]))
    if abs(implied / published[year] - 1) > 0.06:
        raise InputError(
            f"{source.origin}: its indices give a minimum pension of {implied:.0f} for {year}, not "
            f"{published[year]:.0f}; use the bases June 1939 (wages) and September 1977 (prices)"
        )
    return Indices(
        wages=wages,
        prices=prices,
        minimum_pension={
            year: float(pension)
            for year, pension in indexation.minimum_pensions(wages, prices).items()
        },
        indexation=indexation,
        last_observed=until,
        notes=notes,
    )
