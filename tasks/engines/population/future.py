"""The projection of a population by one year, from flows, rates or totals.

Arrays are by [sex, age reached].
"""

from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.population.balance import (
    SEX_SHARES_AT_BIRTH,
    WOMEN,
    Balance,
    at_age_zero,
    close_year,
    opening_stock,
)
from tasks.engines.population.mortality import scaled_deaths


class Flows(NamedTuple):
    """One year's births, deaths and migrants, in persons by [sex, age]."""

    births: Array
    deaths: Array
    immigration: Array
    emigration: Array
    other_net_migrants: Array


class Rates(NamedTuple):
    """One year's rates of death, emigration and fertility, and its migrants, by [sex, age].

    The last age is an open class, 99+ or beyond.
    """

    death_probability: Array
    emigration_rate: Array
    fertility_rate: Array
    immigrants: Array
    other_net_migrants: Array


class Totals(NamedTuple):
    """One year's births, deaths and migrants, each summed over sex and age."""

    births: float
    deaths: float
    immigration: float
    emigration: float


class Patterns(NamedTuple):
    """The profiles by [sex, age] that share out a year's total deaths and migrants."""

    death_probability: Array
    emigration_rate: Array
    immigration_share: Array


def apply_flows(previous: Array, flows: Flows) -> tuple[Balance, float]:
    """The next year's balance under a scenario's flows, and the number of exits dropped.

    The flows apply to the last known stock, so each cohort keeps its gap to the scenario (section
    1.2). Exits that a cohort cannot supply are dropped, deaths last.
    """
    opening = opening_stock(previous, flows.deaths.shape[1] - 1)
    arrivals = np.maximum(flows.other_net_migrants, 0)
    left = opening + flows.births + flows.immigration + arrivals
    wanted = (flows.deaths, flows.emigration, arrivals - flows.other_net_migrants)
    taken = []
    for exits in wanted:
        taken.append(np.minimum(exits, left))
        left = left - taken[-1]
    deaths, emigration, departures = taken
    balance = close_year(
        opening, flows.births, deaths, flows.immigration, emigration, arrivals - departures
    )
    return balance, float(np.sum(wanted) - np.sum(taken))


def apply_rates(previous: Array, rates: Rates) -> tuple[Balance, float]:
    """The next year's balance by the cohort-component method, and the number of exits dropped.

    Migrants and mothers are exposed for half the year. The rates act on their own ages, so that 99
    and 100+ keep their different mortality.
    """
    ages = rates.death_probability.shape[1]
    opening = opening_stock(previous, ages - 1)
    _, deaths, net_migration = _exits(opening, rates)
    women = opening[WOMEN] + (net_migration[WOMEN] - deaths[WOMEN]) / 2
    born = (np.maximum(women, 0) * rates.fertility_rate[WOMEN]).sum()
    births = at_age_zero(born * SEX_SHARES_AT_BIRTH, ages)
    emigration, deaths, _ = _exits(opening + births, rates)
    flows = Flows(
        births=births,
        deaths=deaths,
        immigration=rates.immigrants,
        emigration=emigration,
        other_net_migrants=rates.other_net_migrants,
    )
    return apply_flows(previous, flows)


def _exits(exposed: Array, rates: Rates) -> tuple[Array, Array, Array]:
    """The emigrants, deaths and net migration that the rates give for a population."""
    emigration = exposed * rates.emigration_rate
    net_migration = rates.immigrants - emigration + rates.other_net_migrants
    deaths = rates.death_probability * np.maximum(exposed + net_migration / 2, 0)
    return emigration, deaths, net_migration


def apply_totals(previous: Array, totals: Totals, patterns: Patterns) -> Balance:
    """The next year's balance, with age patterns scaled so that each flow sums to its total."""
    opening = opening_stock(previous)
    births = at_age_zero(totals.births * SEX_SHARES_AT_BIRTH)
    deaths = scaled_deaths(opening + births, patterns.death_probability, totals.deaths)
    survivors = opening + births - deaths
    leaving = survivors * patterns.emigration_rate
    emigration = leaving * (totals.emigration / leaving.sum())
    if (emigration > survivors).any():
        raise ValueError(f"{totals.emigration:,.0f} emigrants would empty some ages")
    immigration = totals.immigration * patterns.immigration_share
    return close_year(opening, births, deaths, immigration, emigration)
