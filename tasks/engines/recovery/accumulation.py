"""The members' accounts on every path, summed by cohort.

A cohort is the members of one sex and year of birth, or the entrants of one year and age. Its
members are credited, leave, die and retire at the same rates. Time 0 is the opening, and time t
the end of the t-th year.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tasks.engines.arrays import Array, Figure
from tasks.engines.recovery.shadow import Census, Claim, Terms, excess
from tasks.engines.valuation.actives import LppRules

Indices = NDArray[np.intp]


@dataclass(frozen=True, kw_only=True)
class Cohorts:
    """A fund's present and future members, by [cohort] or [cohort, time].

    Attributes:
        joined: The time at which a cohort joins, which is 0 for today's members.
        ages: The LPP age.
        group: The number of its age group.
        credits: The savings credit for each franc of the census's salary.
        lpp_credits: The LPP age credit for each franc of its coordinated salary.
        present: The share of the cohort that is in the fund, after the day's movements.
        leaving: The share that leaves at that time; likewise `dying` and `retiring`.
        has_minimums: Whether the file gives any LPP savings or art. 17 minimum.
        law: The legal minimum in the first year.
    """

    census: Census
    joined: Indices
    ages: Indices
    female: Array
    group: Indices
    credits: Array
    lpp_credits: Array
    present: Array
    leaving: Array
    dying: Array
    retiring: Array
    has_minimums: bool
    law: LppRules

    def summed(self, figure: Array) -> Array:
        """The sum of a figure over each cohort's members."""
        return np.add.reduceat(self.census.heads * figure, self.census.starts[:-1])

    @cached_property
    def savings(self) -> Array:
        """Each cohort's savings as it joins."""
        return self.summed(self.census.figures.savings)

    @cached_property
    def salaries(self) -> Array:
        """Each cohort's salaries as it joins, at the wage level of the opening."""
        return self.summed(self.census.figures.salary)


class Interest(NamedTuple):
    """What a franc paid in at each past time has become, by [time, path], in each account.

    There is one column while all paths agree.
    """

    savings: Array
    lpp_savings: Array
    minimum_benefit: Array

    @classmethod
    def opening(cls) -> "Interest":
        """The interest before any time has passed."""
        return cls._make(np.ones((3, 1, 1)))

    def after(self, *, savings: Figure, lpp_savings: Figure, minimum_benefit: Figure) -> "Interest":
        """The interest a year later, given that year's rate in each account."""

        def grown(past: Array, rate: Figure) -> Array:
            rates = np.atleast_1d(rate)
            later = past * (1 + (rates[:1] if (rates == rates[0]).all() else rates))
            return np.vstack([later, np.ones(later.shape[1])])

        return Interest._make(map(grown, self, (savings, lpp_savings, minimum_benefit)))


def weighed(weights: Array, amounts: Array) -> Array:
    """The sums of amounts by [row, path], with weights by [..., row].

    It is no BLAS product, whose last digits would depend on the number of threads.
    """
    sums: Array = np.einsum("...r,rp->...p", weights, amounts)
    return sums


@dataclass(frozen=True)
class Balances:
    """The accounts of some cohorts at one time, by [cohort, path], as if nobody had left them."""

    cohorts: Cohorts
    which: Indices
    interest: Interest

    def among(self, which: Indices) -> "Balances":
        """The balances of other cohorts at the same time."""
        return Balances(self.cohorts, which, self.interest)

    @cached_property
    def factors(self) -> Terms:
        """What a franc of each of the members' figures has become."""
        cohorts, which, interest = self.cohorts, self.which, self.interest
        joined, time = cohorts.joined[which], len(interest.savings) - 1
        credits, lpp_credits = (
            c[which, : time + 1] for c in (cohorts.credits, cohorts.lpp_credits)
        )
        # Art. 17 para. 1 LFLP raises all past contributions by the supplement of today's age.
        law = cohorts.law
        today, then = (law.supplement.at(cohorts.ages[which, at])[:, None] for at in (time, joined))
        in_minimum = interest.minimum_benefit[joined]
        return Terms(
            savings=interest.savings[joined],
            salary=weighed(credits, interest.savings),
            lpp_savings=interest.lpp_savings[joined],
            coordinated_salary=weighed(lpp_credits, interest.lpp_savings),
            minimum_benefit=in_minimum,
            own_contributions=in_minimum * (today - then),
            contributing_salary=weighed(
                credits * law.member_share * (1 + today), interest.minimum_benefit
            ),
        )

    @cached_property
    def savings(self) -> Array:
        """The savings accounts."""
        cohorts, which, factors = self.cohorts, self.which, self.factors
        brought = cohorts.savings[which, None] * factors.savings
        return brought + cohorts.salaries[which, None] * factors.salary

    @cached_property
    def top_ups(self) -> Array:
        """What the vested benefits exceed the accounts by (art. 17 and 18 LFLP)."""
        if not self.cohorts.has_minimums:
            return np.zeros((len(self.which), 1))
        claim = Claim(lpp_savings=1.0, minimum_benefit=1.0)
        return excess(self.cohorts.census, self.which, self.factors, claim)

    def pensions(self, plan_rates: Array, legal_rates: Array) -> Array:
        """The yearly pensions: each the plan's, or the legal minimum if more (art. 14 LPP).

        The plan's conversion rates are by [cohort, path], and the law's by [cohort].
        """
        pensions = self.savings * plan_rates
        if not self.cohorts.has_minimums:
            return pensions
        factors = self.factors._replace(
            savings=self.factors.savings * plan_rates, salary=self.factors.salary * plan_rates
        )
        claim = Claim(lpp_savings=legal_rates)
        return pensions + excess(self.cohorts.census, self.which, factors, claim)

    def retirement_losses(self, *, plan: Array, legal: Array) -> Array:
        """The members' losses if their accounts were converted as they stand, counting no gain.

        `plan` and `legal` are the values of the pension that a franc buys, by [cohort].
        """
        claim = Claim(account=plan, lpp_savings=legal, against_vested=True)
        return excess(self.cohorts.census, self.which, self.factors, claim)
