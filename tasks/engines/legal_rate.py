"""Article 24 § 3: from 24-month averages of the OLO yield to the legal rate.

One set of rules serves the real history and every simulated path. Rates are fractions, and
arrays are by [year] or [year, path].
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from tasks.engines.arrays import Array

AVERAGED_MONTHS = 24
MONTHS_BEFORE_JUNE = 5
AverageUntil = Literal["june", "january"]
ChangeTest = Literal["previous_result", "rate_in_force"]

# Far below a basis point, far above rounding noise: an exact tie must not depend on floats.
_TIE = 1e-12


class Rule(NamedTuple):
    """The law of one year. An `imposed` rate replaces the formula."""

    share: float
    floor: float
    cap: float
    step: float
    change_test: ChangeTest | None
    imposed: float | None


def averaged_months(year: int, until: AverageUntil) -> range:
    """The months behind a year's rate, numbered 12 × year + month - 1."""
    end = 12 * year if until == "january" else 12 * (year - 1) + MONTHS_BEFORE_JUNE
    return range(end - AVERAGED_MONTHS, end)


def averages(yearly_sums: Array, sums_before_june: Array | None) -> Array:
    """The same averages, from sums of monthly yields that start three years earlier."""
    if sums_before_june is None:
        return (yearly_sums[1:-1] + yearly_sums[2:]) / AVERAGED_MONTHS
    from_june = yearly_sums[:-2] - sums_before_june[:-2]
    return (from_june + yearly_sums[1:-1] + sums_before_june[2:]) / AVERAGED_MONTHS


def round_down(rate: Array, step: float) -> Array:
    """To a multiple of `step`, as the very float that the multiple is written as."""
    return np.round(np.floor((rate + _TIE) / step) * step, 10)


def next_rate(result: Array, rule: Rule, previous_result: Array, previous_rate: Array) -> Array:
    """Equation 1, with the rounding and the 25 bp clause. A tie rounds up."""
    rate = round_down(result + rule.step / 2, rule.step)
    if rule.change_test:
        reference = previous_result if rule.change_test == "previous_result" else previous_rate
        rate = np.where(np.abs(result - reference) < rule.step - _TIE, previous_rate, rate)
    return np.minimum(np.maximum(rate, rule.floor), rule.cap)


def legal_rates(average_yields: Array, rules: Sequence[Rule]) -> tuple[Array, Array]:
    """The rate and the unrounded result of each year. The first year has no clause."""
    rates, results = np.empty_like(average_yields), np.empty_like(average_yields)
    for year, rule in enumerate(rules):
        results[year] = rule.share * average_yields[year]
        if rule.imposed is not None:
            rates[year] = rule.imposed
        else:
            applies = rule if year else rule._replace(change_test=None)
            rates[year] = next_rate(results[year], applies, results[year - 1], rates[year - 1])
    return rates, results
