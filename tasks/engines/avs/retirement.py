"""The ages at which each birth cohort retires (chapter 2).

Ages are ages reached in the year. A reference age with odd months splits a cohort into two
branches, to each of which the paper's whole-year model applies.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.population.balance import AGES, Balance

# A reference age that follows life expectancy is fixed when the cohort reaches this age.
_AGE_OF_NOTICE = 60


class Window(NamedTuple):
    """The months, from 1, in which an event may fall. It takes effect the month after."""

    first: int
    last: int


WHOLE_YEAR = Window(1, 12)
BEFORE_JANUARY = Window(0, 0)


class Branch(NamedTuple):
    """The share of a cohort that reaches its reference age in one calendar year, and in which
    months.
    """

    share: float
    legal_age: int
    window: Window


class Choice(NamedTuple):
    """One option of early, ordinary or late retirement: who takes it, and what it pays.

    `probability` is γ(k) of chapter 2. `adjustment` is the factor 1 - τ(C, k) on the pension, and
    `supplement` is in francs a month; both are by income class.
    """

    probability: float
    adjustment: Array
    supplement: Array


@dataclass(frozen=True)
class Cohort:
    """The persons of one sex and birth year, with their reference age and retirement choices.

    `choices` are by k: the years from the legal age, negative if early. `from_january` is the
    paper's δ = 0: a lowered legal age that the cohort has already passed.
    """

    birth_year: int
    sex: int
    reference_months: int
    choices: Mapping[int, Choice]
    from_january: bool = False

    def branches(self) -> Iterator[Branch]:
        """The cohort's one or two parts, by the calendar year of their reference age."""
        age, months = divmod(self.reference_months, 12)
        if self.from_january:
            yield Branch(1, age, BEFORE_JANUARY)
            return
        yield Branch(1 - months / 12, age, Window(months + 1, 12))
        if months:
            yield Branch(months / 12, age + 1, Window(1, months))


def reference_ages(cohorts: Mapping[tuple[int, int], Cohort], year: int) -> Array:
    """The reference age of those alive in a year, by [sex, age]. It is 0 for the never insured."""
    found = ([cohorts.get((sex, year - age)) for age in range(len(AGES))] for sex in (0, 1))
    return np.array([[each.reference_months / 12 if each else 0 for each in row] for row in found])


def life_expectancy_at_65(balance: Balance) -> float:
    """The years left at 65 under one year's death rates, as the mean of men's and women's.

    Those who reach an age in the year are half a year younger on 1 January, so exact age 65 lies
    halfway through that year's deaths.
    """
    living = 1 - balance.deaths[:, 65:] / np.maximum(balance.opening[:, 65:], 1e-300)
    living[:, 0] **= 0.5
    alive = np.cumprod(living[:, :-1], axis=1)
    # The open class keeps its death rate for ever.
    beyond = alive[:, -1] * living[:, -1] / np.maximum(1 - living[:, -1], 0.1)
    return float(np.mean((1 + alive[:, 0]) / 4 - alive[:, 0] / 2 + alive.sum(axis=1) + beyond))


def linked_months(
    population: Mapping[int, Balance], birth_years: range, share: float
) -> dict[int, int]:
    """The whole months that a link to life expectancy adds to each cohort's reference age.

    They are `share` of the gain since the cohort before the first, and never fall. Each cohort
    has the life expectancy of the year in which it turns 60.
    """
    last = max(population)
    expectancies = np.array(
        [
            life_expectancy_at_65(population[min(born + _AGE_OF_NOTICE, last)])
            for born in (birth_years.start - 1, *birth_years)
        ]
    )
    gains = np.maximum.accumulate(expectancies)[1:] - expectancies[0]
    return dict(zip(birth_years, (12 * share * gains).astype(int).tolist(), strict=True))
