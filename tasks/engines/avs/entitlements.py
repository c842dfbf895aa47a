"""Rights to a pension: who has contributed, for how long, and where they live (section 4.1).

Arrays are by [sex, age] on 1 January, unless they say otherwise.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.avs.retirement import Cohort
from tasks.engines.population.balance import AGES, Balance, opening_stock


class Mobility(NamedTuple):
    """The assumptions on emigrants: how often they return, and how long they contributed.

    `emigrant_years` is an emigrant's years of contribution over a resident's. Neither figure
    changes the sum of pensions, only how many draw them, and where.
    """

    return_probability: float
    emigrant_years: float


class Entitlements(NamedTuple):
    """One year's persons with a right to a pension, and their years of contribution.

    `persons` counts residents and non-residents, and `years` is AC of section 4.1. The two shares
    abroad are of the persons on 31 December, and of the year's pensions. `years_abroad` are the
    years of those who live abroad.
    """

    persons: Array
    years: Array
    survival: Array
    persons_abroad: Array
    pensions_abroad: Array
    years_abroad: Array


class _Insured(NamedTuple):
    """Insured persons and their years of contribution, in Switzerland and abroad."""

    residents: Array
    abroad: Array
    years: Array
    years_here: Array
    years_abroad: Array


def _ratio(part: Array, whole: Array) -> Array:
    """`part` over `whole`, or zero where the whole is not positive."""
    ratio: Array = np.divide(part, whole, out=np.zeros_like(part), where=whole > 0)
    return ratio


def entitlements(
    population: Mapping[int, Balance],
    cohorts: Mapping[tuple[int, int], Cohort],
    first_age: int,
    mobility: Mobility,
) -> dict[int, Entitlements]:
    """The rights to a pension in each year, by the recurrences of section 4.1.

    Contributions begin in the first year of `population`.
    """
    insured = first_age <= AGES
    residents, abroad, years, years_here, years_abroad = np.zeros((5, 2, len(AGES)))
    legal_ages = {key: math.ceil(cohort.reference_months / 12) for key, cohort in cohorts.items()}
    found = {}
    for year, balance in population.items():
        exposed = balance.opening + balance.births
        survival = 1 - _ratio(balance.deaths, exposed)
        # Migration must add up to the stock: net moves between cantons and revisions count too.
        emigration = np.minimum(_ratio(balance.emigration, exposed), survival)
        arrivals = np.maximum(balance.closing - exposed * (survival - emigration), 0)
        emigration = survival - _ratio(balance.closing - arrivals, exposed)
        returning = np.minimum(
            np.minimum(mobility.return_probability, survival), _ratio(arrivals, abroad)
        )
        # Who first arrives after the legal age has no pension, and nobody earns more years.
        legal_age = np.array(
            [[legal_ages.get((s, year - a), 0) for a in range(len(AGES))] for s in (0, 1)]
        )
        earning = insured & (legal_age > AGES)
        residents = np.where(insured & (legal_age >= AGES), balance.opening, residents)
        earned = years_here + earning * residents
        moved = mobility.emigrant_years * emigration * earned - returning * years_abroad
        returned = returning * abroad
        closing = _Insured(
            residents=np.where(
                earning, balance.closing, residents * (survival - emigration) + returned
            ),
            abroad=abroad * survival - returned + residents * emigration,
            years=(years + insured * balance.opening) * survival + insured * arrivals,
            years_here=earned * survival - moved + earning * arrivals,
            years_abroad=years_abroad * survival + moved,
        )
        mean_abroad = years_abroad + closing.years_abroad
        found[year] = Entitlements(
            persons=balance.opening + abroad,
            years=years,
            survival=survival,
            persons_abroad=_ratio(closing.abroad, closing.residents + closing.abroad),
            pensions_abroad=_ratio(mean_abroad, mean_abroad + years_here + closing.years_here),
            years_abroad=years_abroad,
        )
        residents, abroad, years, years_here, years_abroad = map(opening_stock, closing)
    return found
