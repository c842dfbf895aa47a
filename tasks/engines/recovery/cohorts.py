"""The cohorts of a fund's members: who is present, leaves, dies, retires and joins in each year.

Each rate takes its expected share of a cohort, so the numbers are the same on every path. On 31
December the retirements come first, then the deaths, the exits and the entries.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.life_table import AGES
from tasks.engines.recovery.accumulation import Cohorts, Indices
from tasks.engines.recovery.shadow import Census, Terms
from tasks.engines.valuation.actives import LppRules, coordinated_salary
from tasks.engines.valuation.people import Actives
from tasks.engines.valuation.runoff import Bases, death_rates

# The LPP ages at which the second and later age groups start: those of art. 16 LPP.
GROUP_AGES = (35, 45, 55)
ENTRANTS = len(GROUP_AGES) + 1


class Entry(NamedTuple):
    """The entrants of one age: their share of the new salaries, and their savings in salaries."""

    age: int
    share: float
    savings: float


@dataclass(frozen=True, kw_only=True)
class Demography:
    """The rates at which a fund's members move, by [age], [year] or [year, age].

    Attributes:
        mortality: The actives' death rates, as a share of the life table's.
        replacement: The share of the departed members' salaries that entrants take over.
        growth: The further entrants' salaries, as a share of the year's.
    """

    credit_rates: Array
    wage_growth: Array
    retirement_rates: Array
    exit_rates: Array
    mortality: float
    entries: Sequence[Entry]
    replacement: float
    growth: Array


def age_groups(birth_year: Indices, first_year: int) -> Indices:
    """The number of each member's age group, by the LPP age in the first year."""
    return np.searchsorted(GROUP_AGES, first_year - birth_year, side="right")


def cohorts_of(
    actives: Actives, rates: Demography, *, year: int, bases: Bases, law: LppRules
) -> Cohorts:
    """The cohorts of the members on 31 December of `year`, and of all who join later.

    `law` is that of the first year. Its thresholds then grow with wages, so each coordinated
    salary does too.
    """
    times = np.arange(len(rates.wage_growth) + 1)
    wages = np.cumprod([1.0, *(1 + rates.wage_growth)])
    # Sexes are 0, 1/2 or 1, so each pair of a birth year and a sex has its own key.
    keys, cohort = np.unique(3 * actives.birth_year + 2 * actives.female, return_inverse=True)
    order, present_cohorts = np.argsort(cohort, kind="stable"), len(keys)
    figures = _figures(actives, law, first_raise=wages[1])
    salaries = np.bincount(cohort, actives.count * actives.salary)

    def ratio(figure: Array, base: Array) -> float:
        """The fund's sum of a figure over that of another, which entrants take on."""
        return float((actives.count * figure).sum() / ((actives.count * base).sum() or 1))

    entry_time = times[1:].repeat(len(rates.entries))
    entry_age, entry_share, brought = np.tile(np.array(rates.entries).T, len(times) - 1)
    joined = np.concatenate([np.zeros(present_cohorts, np.intp), entry_time])
    births = np.concatenate([keys // 3, year + entry_time - entry_age]).astype(np.intp)
    women = ratio(actives.female * actives.salary, actives.salary)
    female = np.concatenate([keys % 3 / 2, np.full(len(entry_time), women)])
    ages = (year + times - births[:, None]).clip(0, AGES[-1])
    moves = _moves(rates, joined, ages, _death_rates(bases, year, births, female))

    # An entrant stands for a salary of 1, so a cohort's heads are its salaries.
    salaries = np.concatenate([salaries, np.zeros(len(entry_time))])
    for time in times[1:]:
        paid = (salaries * moves.present[:, time - 1]).sum()
        departed = paid - (salaries * moves.present[:, time]).sum()
        new = max(rates.replacement * departed + rates.growth[time - 1] * paid, 0)
        salaries[joined == time] = new * entry_share[entry_time == time]
    savings, nothing = brought * wages[entry_time], np.zeros(len(entry_time))
    entrants = Terms(
        savings=savings,
        salary=nothing + 1,
        lpp_savings=savings * min(ratio(figures.lpp_savings, figures.savings), 1),
        coordinated_salary=nothing + ratio(figures.coordinated_salary, figures.salary),
        minimum_benefit=nothing,
        own_contributions=nothing,
        contributing_salary=nothing,
    )
    sizes = np.concatenate([[0], np.bincount(cohort), np.ones(len(entry_time), np.intp)])
    paid_in = wages * (times > joined[:, None])
    return Cohorts(
        census=Census(
            starts=sizes.cumsum(),
            heads=np.concatenate([actives.count[order], salaries[present_cohorts:]]),
            figures=Terms._make(
                np.concatenate([now[order], later])
                for now, later in zip(figures, entrants, strict=True)
            ),
        ),
        joined=joined,
        ages=ages,
        female=female,
        group=np.where(joined, ENTRANTS, age_groups(births, year + 1)),
        credits=rates.credit_rates[ages] * paid_in,
        lpp_credits=law.credit_rates[ages] * paid_in,
        has_minimums=bool(actives.lpp_savings.any() or actives.minimum_benefit.any()),
        law=law,
        **moves._asdict(),
    )


def _figures(actives: Actives, law: LppRules, first_raise: float) -> Terms:
    """The members' figures. A minimum that their file does not give is not built up either."""
    has_minimum = actives.minimum_benefit > 0
    coordinated = coordinated_salary(actives.avs_salary * first_raise, law) / first_raise
    return Terms(
        savings=actives.savings,
        salary=actives.salary,
        lpp_savings=actives.lpp_savings,
        coordinated_salary=coordinated * actives.lpp_savings.any(),
        minimum_benefit=actives.minimum_benefit,
        own_contributions=actives.own_contributions * has_minimum,
        contributing_salary=actives.salary * has_minimum,
    )


def _death_rates(bases: Bases, year: int, births: Indices, female: Array) -> Array:
    """The life table's death rates in each year after `year`, by [cohort, year]."""
    age = year - births
    generation = bases.generation(year=year, age=age, birth_year=births)
    men, women = (
        death_rates(bases.table, np.full(len(age), sex), generation, age) for sex in (0, 1)
    )
    rates: Array = men + female[:, None] * (women - men)
    return rates


class _Moves(NamedTuple):
    """The shares of each cohort that are present, and that go in each way, by [cohort, time]."""

    present: Array
    leaving: Array
    dying: Array
    retiring: Array


def _moves(rates: Demography, joined: Indices, ages: Indices, deaths: Array) -> _Moves:
    """Each cohort's decrements, from the time at which it joins."""
    moves = _Moves._make(np.zeros((4, *ages.shape)))
    moves.present[:, 0] = joined == 0
    for time in range(1, ages.shape[1]):
        left, age = moves.present[:, time - 1], ages[:, time]
        for gone, rate in (
            (moves.retiring, rates.retirement_rates[age]),
            (moves.dying, rates.mortality * deaths[:, time - 1]),
            (moves.leaving, rates.exit_rates[time - 1, age]),
        ):
            gone[:, time] = left * rate
            left = left * (1 - rate)
        moves.present[:, time] = left + (joined == time)
    return moves
