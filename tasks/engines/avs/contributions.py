"""The AVS contributions that each labour status pays (sections 3.1 and 3.2).

Arrays are by [sex, age], in francs a year.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.avs import labour
from tasks.engines.avs.retirement import Cohort
from tasks.engines.population.balance import AGES, Balance

# Section 3.1 assumes that this share of the unemployed were employees, and the rest self-employed.
_FORMER_EMPLOYEES = 0.9
# The relative step of a numerical derivative.
_STEP = 0.01


class Tariff(NamedTuple):
    """The legal rules on contributions in one year (art. 3 to 10 LAVS).

    The self-employed's sliding scale has a rate from each of its incomes on. `allowance` is the
    income that a pensioner earns free of contributions.
    """

    rate: float
    minimum: float
    allowance: float
    scale_incomes: Array
    scale_rates: Array
    first_age_if_working: int
    first_age: int
    unemployment_benefit_rate: float


class LogNormal(NamedTuple):
    """The log-normal distribution of the self-employed's incomes (annex 2).

    All who earn less than `censored_at` count as earning that.
    """

    mu: Array
    sigma: Array
    censored_at: float

    def scaled(self, factor: float) -> "LogNormal":
        """The distribution with every income multiplied by `factor`."""
        return LogNormal(self.mu + np.log(factor), self.sigma, self.censored_at * factor)

    def above(self, incomes: Array) -> tuple[Array, Array]:
        """P(income ≥ x) and the partial mean E[income; income ≥ x], for each x of `incomes`.

        The thresholds are on a new last axis.
        """
        from scipy.special import ndtr  # Slow to import, and no other model needs it.

        mu, sigma = self.mu[..., None], self.sigma[..., None]
        z = (mu - np.log(np.maximum(incomes, self.censored_at))) / sigma
        censored = (incomes <= self.censored_at) * ndtr(-z)
        uncensored = np.exp(mu + sigma**2 / 2) * ndtr(z + sigma)
        return ndtr(z) + censored, uncensored + censored * self.censored_at


def self_employed_incomes(mu: Array, sigma: Array, censored_at: float) -> LogNormal:
    """The distribution of the self-employed's incomes at each age (annex 2).

    `mu` and `sigma` are polynomials in age, by [sex, power]. Where σ turns negative it keeps its
    last positive value.
    """
    powers = np.maximum(AGES, labour.ENTRY_AGE) ** np.arange(3)[:, None]
    by_age = sigma @ powers
    last_sound = np.maximum.accumulate(np.where(by_age > 0, AGES, 0), axis=1)
    return LogNormal(mu @ powers, np.take_along_axis(by_age, last_sound, axis=1), censored_at)


def self_employed_contribution(incomes: LogNormal, tariff: Tariff, *, pensioner: bool) -> Array:
    """The mean contribution of a self-employed person (section 3.1; art. 8 LAVS).

    Each bracket's rate applies to its mean income. Below the scale the minimum is due, but a
    pensioner pays the lowest rate, and only on what exceeds the allowance.
    """
    exempt = tariff.allowance if pensioner else 0
    probability, income = incomes.above(np.append(0, tariff.scale_incomes) + exempt)
    by_bracket = -np.diff(income - exempt * probability, append=0)
    if pensioner:
        return np.asarray(by_bracket @ np.append(tariff.scale_rates[0], tariff.scale_rates))
    on_scale: Array = by_bracket[..., 1:] @ tariff.scale_rates
    return on_scale + tariff.minimum * (1 - probability[..., 1])


def mean_contributions(
    wages: Array, incomes: LogNormal, tariff: Tariff, *, pensioner: bool
) -> Array:
    """The mean yearly contribution of a person, by [sex, age, labour status] (section 3.1)."""
    mean_income = incomes.above(np.zeros(1))[1][..., 0]
    former_income = _FORMER_EMPLOYEES * wages + (1 - _FORMER_EMPLOYEES) * mean_income
    benefit = tariff.unemployment_benefit_rate * former_income
    liable = tariff.first_age_if_working <= AGES
    minimum = np.broadcast_to(
        tariff.minimum * (tariff.first_age <= AGES) * (not pensioner), wages.shape
    )
    by_status = (
        liable * tariff.rate * np.maximum(wages - tariff.allowance * pensioner, 0),
        liable * self_employed_contribution(incomes, tariff, pensioner=pensioner),
        minimum,
        liable * tariff.rate * benefit,
        minimum,
    )
    return np.stack(by_status, axis=-1)


class LabourYear(NamedTuple):
    """One year's contribution rules, incomes and participation.

    `inactive_factor` is by sex: the inactive share over that of annex 1.
    """

    tariff: Tariff
    wages: Array
    self_employed: LogNormal
    inactive_factor: Array


class Contributions(NamedTuple):
    """One year's contributors and their contributions, by [sex, age, labour status].

    `persons` is the mean over the year, and `earnings` the sum of all earned income. By [sex, age],
    `late_workers` are those who work after the reference age, and `late_income` is the income on
    which they contribute. `by_pension` and `by_allowance` are by [sex]: the derivatives of the
    contributions by the logarithms of the minimum pension and of the allowance.
    """

    persons: Array
    francs: Array
    earnings: float
    late_workers: Array
    late_income: Array
    by_pension: Array
    by_allowance: Array


@dataclass(frozen=True)
class LabourMarket:
    """The labour market: the transitions between statuses, and when each cohort retires.

    `coefficients` are by [sex, from, to, term], and `cohorts` by (sex, birth year).
    """

    coefficients: Array
    cohorts: Mapping[tuple[int, int], Cohort]

    def contributions(
        self, population: Mapping[int, Balance], years: Mapping[int, LabourYear]
    ) -> dict[int, Contributions]:
        """The contributors and contributions of each year: C(a) of section 3.2.

        A person spends half the year in the status of 1 January, and half in that of 31 December.
        """

        @cache
        def states(sex: int, legal_age: int, early: tuple[float, ...]) -> Array:
            return labour.state_probabilities(self.coefficients[sex], legal_age, early)

        # By [cohort's key] and [pensioner or not, 1 January or 31 December, age, status].
        shares = {}
        for key, cohort in self.cohorts.items():
            ks = range(-1, min(cohort.choices) - 1, -1)
            early = tuple(cohort.choices[k].probability if k in cohort.choices else 0 for k in ks)
            shares[key] = np.zeros((2, 2, len(AGES), len(labour.STATUSES)))
            for share, legal_age, _ in cohort.branches():
                p = share * states(cohort.sex, legal_age, early)
                shares[key][(legal_age < AGES).astype(int), :, AGES] += np.stack([p[:-1], p[1:]], 1)
        return {
            year: _contributions_of_year(
                np.array(
                    [[shares[s, year - a][:, :, a] for a in range(len(AGES))] for s in range(2)]
                ),
                population[year],
                law,
            )
            for year, law in years.items()
        }


def _contributions_of_year(shares: Array, balance: Balance, year: LabourYear) -> Contributions:
    """One year's contributions, from the population and its shares by labour status.

    `shares` are by [sex, age, pensioner or not, 1 January or 31 December, status].
    """
    factor = np.where(year.tariff.first_age <= AGES, year.inactive_factor[:, None], 1)
    shares[:, :, 0] = labour.with_participation(shares[:, :, 0], factor[..., None])
    stocks = np.stack([balance.opening, balance.closing], axis=-1)
    persons = np.einsum("sapdh,sad->psah", shares, stocks) / 2

    def paid(tariff: Tariff, *, pensioner: bool) -> Array:
        means = mean_contributions(year.wages, year.self_employed, tariff, pensioner=pensioner)
        return np.asarray(persons[int(pensioner)] * means)

    tariff, up = year.tariff, 1 + _STEP
    before, after = paid(tariff, pensioner=False), paid(tariff, pensioner=True)
    indexed = tariff._replace(minimum=tariff.minimum * up, scale_incomes=tariff.scale_incomes * up)
    by_pension = paid(indexed, pensioner=False) + paid(indexed, pensioner=True) - before - after
    by_allowance = paid(tariff._replace(allowance=tariff.allowance * up), pensioner=True) - after
    everyone = persons.sum(axis=0)
    mean_income = year.self_employed.above(np.zeros(1))[1][..., 0]
    earnings = everyone[..., labour.EMPLOYEE] * year.wages
    earnings += everyone[..., labour.SELF_EMPLOYED] * mean_income
    employees, own = persons[1, ..., labour.EMPLOYEE], persons[1, ..., labour.SELF_EMPLOYED]
    liable, income = year.self_employed.above(np.array([tariff.allowance]))
    return Contributions(
        persons=everyone,
        francs=before + after,
        earnings=float(earnings.sum()),
        late_workers=employees + own,
        late_income=employees * np.maximum(year.wages - tariff.allowance, 0)
        + own * (income - tariff.allowance * liable)[..., 0],
        by_pension=by_pension.sum(axis=(1, 2)) / _STEP,
        by_allowance=by_allowance.sum(axis=(1, 2)) / _STEP,
    )
