"""What a fund's pensions need and pay in each projected year, and the pensions that will start.

All of it is linear in the pensions, so a path's pensioners are a sum of a few known run-offs.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.recovery.accumulation import Cohorts, Indices
from tasks.engines.valuation.balance_sheet import Conversion, ProvisionRules
from tasks.engines.valuation.runoff import YEARS, Bases, Runoff, new_pensions

# The rows of an outlook, which is by [row, year, ...] for the years that are still to come: the
# capital on 1 January at that year's technical rate, the year's pensions with interest to its end,
# and the capital on 1 January at the rate of a planned cut.
CAPITAL, PAID, CAPITAL_AFTER_CUT = range(3)


class Retiring(NamedTuple):
    """The cohorts in which members retire at one time, and their terms by [cohort].

    Attributes:
        plan_steps: What the age adds to the plan's conversion rate.
        values: The value of a pension of 1, at the technical rate of the year that ends.
        outlook: Its outlook, by [row, year, cohort].
    """

    cohorts: Indices
    plan_steps: Array
    legal_rates: Array
    values: Array
    outlook: Array


class NearRetirement(NamedTuple):
    """The cohorts whose retirement losses are provided for at one time.

    The other fields are the value of the pension that a franc of savings will buy, by [cohort]: at
    the fund's conversion rate, at that of the measures that need no stage, and at the law's.
    """

    cohorts: Indices
    usual: Array
    planned: Array
    legal: Array


class PensionsYear(NamedTuple):
    """A year's retirements, and what its closing provisions need. `heads` counts pensioners."""

    retiring: Retiring
    near: NearRetirement
    heads: float


def _values(runoff: Runoff, rate: float) -> Array:
    """The capital that a run-off needs after each number of years, by [..., year]."""
    discounted = runoff.paid_at_year_end(rate) * (1 + rate) ** -(YEARS + 1.0)
    values: Array = discounted[..., ::-1].cumsum(axis=-1)[..., ::-1] * (1 + rate) ** YEARS
    return values


def outlook(runoff: Runoff, rates: Sequence[float], cut_rate: float) -> Array:
    """The outlook by [row, year, ...] of a run-off by [..., year], at each year's rate."""
    rows = np.zeros((3, len(rates), *runoff.start.shape[:-1]))
    for rate in set(rates):
        years = np.flatnonzero(np.equal(rates, rate))
        rows[CAPITAL, years] = _values(runoff, rate).T[years]
        rows[PAID, years] = runoff.paid_at_year_end(rate).T[years]
    rows[CAPITAL_AFTER_CUT] = _values(runoff, cut_rate).T[: len(rates)]
    return rows


def pensions_years(
    cohorts: Cohorts,
    *,
    year: int,
    bases: Bases,
    pensions: Runoff,
    rates: Sequence[float],
    conversion: Conversion,
    planned_rates: Sequence[float],
    rules: ProvisionRules,
    mean_salary: float,
) -> tuple[Array, list[PensionsYear]]:
    """The outlook of the `pensions` in payment at the end of `year`, and each later year's terms.

    `rates` are the technical rates of those years, and `planned_rates` their conversion rates
    under the plan, with the years beyond that the provision looks ahead to. An entrant is counted
    as a head for each `mean_salary`.
    """
    law, normal_age = conversion.law, conversion.retirement_age
    cut_rate = rules.rate_cut.rate if rules.rate_cut else rates[0]
    # The last closing needs the capital of one more 1 January.
    rates = [*rates, rates[-1]]
    usual_rates = np.array(list(conversion.rates.values()))
    members = cohorts.summed(np.ones(len(cohorts.census.heads)))
    members /= np.where(cohorts.joined, mean_salary, 1)

    # Each time asks for few pensions, so all are valued at once: those that start, and the near.
    starts, starting = np.nonzero(cohorts.retiring.T)
    provided = (cohorts.ages >= (rules.retirement_losses_from or np.inf)) & (cohorts.present > 0)
    closings, near = np.nonzero(provided.T[1:])
    closings = closings + 1
    due = closings + np.maximum(normal_age - cohorts.ages[near, closings], 1)
    due_age = cohorts.ages[near, closings] + due - closings
    start_age = cohorts.ages[starting, starts]
    unit = _unit_pensions(
        bases,
        years=year + np.concatenate([starts, due]),
        ages=np.concatenate([start_age, due_age]),
        female=cohorts.female[np.concatenate([starting, near])],
    )

    heads, years = pensions.heads[: len(rates)].copy(), []
    for time, rate in enumerate(rates[:-1], 1):
        now, later = np.flatnonzero(starts == time), np.flatnonzero(closings == time)
        new, which = _rows(unit, now), starting[now]
        retired = members[which] * cohorts.retiring[which, time] * (1 - conversion.lump_sum_share)
        heads[time:] += (retired[:, None] * new.heads).sum(axis=0)[: len(rates) - time]
        retiring = Retiring(
            cohorts=which,
            plan_steps=conversion.step * (start_age[now] - normal_age).astype(float),
            legal_rates=law.conversion_rate
            + conversion.step * (start_age[now] - law.reference_age),
            values=new.value(rate),
            outlook=outlook(new, rates[time:], cut_rate),
        )
        values, age = _rows(unit, len(starts) + later).value(rate), due_age[later]
        step = conversion.step * (age - normal_age)
        provided_for = NearRetirement(
            cohorts=near[later],
            usual=values * (usual_rates[due[later] - 1] + step),
            planned=values * (np.array(planned_rates)[due[later] - 1] + step),
            legal=values * (law.conversion_rate + conversion.step * (age - law.reference_age)),
        )
        years.append(PensionsYear(retiring, provided_for, float(heads[time])))
    return outlook(pensions, rates, cut_rate)[..., None], years


def _rows(runoff: Runoff, rows: Indices) -> Runoff:
    """Some of the run-offs by [pension, year]."""
    return runoff.map(lambda each: each[rows])


def _unit_pensions(bases: Bases, *, years: Indices, ages: Indices, female: Array) -> Runoff:
    """The run-offs by [pension, year] of pensions of 1, each held by men and women in a mix."""
    if not len(years):
        return Runoff(*np.zeros((4, 0, len(YEARS))))
    (year, age), at = np.unique([years, ages], axis=1, return_inverse=True)
    by_sex = new_pensions(bases, year=year, age=age)
    return by_sex.map(lambda each: each[0, at] + female[:, None] * (each[1] - each[0])[at])
