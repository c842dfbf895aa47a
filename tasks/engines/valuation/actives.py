"""The rules that the law sets for an active member's account, by [member] or [member, path].

Take each maximum by member: a fund's totals hide it.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tasks.engines.arrays import Array, Figure
from tasks.engines.valuation.people import Actives


class Supplement(NamedTuple):
    """What art. 17 LFLP adds to a member's own contributions: so much `a_year` past an age."""

    from_age: int
    a_year: float
    at_most: float

    def at(self, age: ArrayLike) -> Array:
        """The share by which the contributions are raised at an LPP age."""
        share: Array = np.clip(self.a_year * (np.asarray(age) - self.from_age), 0, self.at_most)
        return share


class LppRules(NamedTuple):
    """The legal minimum in one year.

    Attributes:
        entry_threshold: The salary above which a member is insured (art. 7 LPP).
        coordination_deduction: The part of the salary that is left to the AVS (art. 8 LPP).
        upper_limit: The salary above which nothing more is insured (art. 8 LPP).
        least_coordinated: The least coordinated salary of an insured member (art. 8 LPP).
        credit_rates: The age credits by [age], as shares of the coordinated salary (art. 16 LPP).
        minimum_rate: The interest on the LPP savings (art. 12 OPP 2).
        conversion_rate: The least pension for each franc of LPP savings (art. 14 LPP).
        reference_age: The age at which that rate holds (art. 13 LPP).
        member_share: The most that the members pay of all contributions (art. 66 LPP).
        child_end_age: The age at which a child's pension ends (art. 22 LPP).
        student_end_age: The latest at which it does, for a child who is in training.
    """

    entry_threshold: float
    coordination_deduction: float
    upper_limit: float
    least_coordinated: float
    credit_rates: Array
    minimum_rate: float
    conversion_rate: float
    reference_age: int
    member_share: float
    supplement: Supplement
    child_end_age: int
    student_end_age: int


def coordinated_salary(avs_salary: Array, law: LppRules) -> Array:
    """The part of a salary that the law insures (art. 7 and 8 LPP)."""
    coordinated = np.minimum(avs_salary, law.upper_limit) - law.coordination_deduction
    insured = avs_salary > law.entry_threshold
    return np.where(insured, np.maximum(coordinated, law.least_coordinated), 0.0)


def next_lpp_savings(
    lpp_savings: Array, *, avs_salary: Array, age: ArrayLike, law: LppRules
) -> Array:
    """The shadow account a year on: interest, then a credit that earns none (art. 11 OPP 2)."""
    credit = law.credit_rates[np.asarray(age)] * coordinated_salary(avs_salary, law)
    grown: Array = lpp_savings * (1 + law.minimum_rate) + credit
    return grown


def minimum_benefit(
    *, brought_in: Array, own_contributions: Array, age: ArrayLike, law: LppRules
) -> Array:
    """The least vested benefit of art. 17 LFLP, from its two parts with their interest."""
    return brought_in + own_contributions * (1 + law.supplement.at(age))


def minimum_benefit_rate(
    *, minimum_rate: Figure, credited_rate: Figure, underfunded: ArrayLike
) -> Array:
    """The interest on the art. 17 minimum, which is the LPP minimum rate.

    While the fund is underfunded, it is no more than the accounts earn (art. 6 para. 2 OLP).
    """
    return np.where(underfunded, np.minimum(minimum_rate, credited_rate), minimum_rate)


def next_minimum_benefit(
    actives: Actives, *, credit: Array, age: ArrayLike, rate: float, law: LppRules
) -> Array:
    """The art. 17 minimum a year on, at the LPP age `age`. One that is not given stays 0.

    The member is taken to pay as much of the year's savings credit as the law allows.
    """
    today, last_year = law.supplement.at(age), law.supplement.at(np.subtract(age, 1))
    aged = actives.own_contributions * (today - last_year)
    paid = law.member_share * credit * (1 + today)
    grown = (actives.minimum_benefit + aged) * (1 + rate) + paid
    return np.where(actives.minimum_benefit > 0, grown, 0.0)


def vested_benefit(*, savings: Array, minimum_benefit: Figure, lpp_savings: Figure) -> Array:
    """What a leaver takes: the greatest of three amounts (art. 15, 17 and 18 LFLP)."""
    vested: Array = np.maximum(savings, np.maximum(minimum_benefit, lpp_savings))
    return vested


def retirement_pension(
    *, savings: Array, conversion_rate: Figure, lpp_savings: Figure, lpp_conversion_rate: Figure
) -> Array:
    """A new yearly pension: the plan's, or the legal minimum if that is more (art. 14 LPP)."""
    pension: Array = np.maximum(conversion_rate * savings, lpp_conversion_rate * lpp_savings)
    return pension
