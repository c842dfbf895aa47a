"""The legal rate of each year, from real yields."""

import math
from typing import NamedTuple

import numpy as np

from schemas.errors import spans
from tasks.engines.legal_rate import Rule, averaged_months, next_rate
from tasks.models.shared.article_24.law import Law
from tasks.models.shared.article_24.yields import MonthlyYields

# The NBB's own average differs from a mean of monthly means by up to about this much.
_DOUBT = 0.0001


class Step(NamedTuple):
    """NaN where the yields do not reach."""

    rate: float = math.nan
    result: float = math.nan


def history(law: Law, yields: MonthlyYields, years: range) -> tuple[dict[int, Step], list[str]]:
    """The clause chains each year to the last, so the chain starts with the formula."""
    if not years:
        return {}, []
    steps, warnings, anchored = {}, [], []
    previous = Step()
    for year in range(law.first_formula_year, years.stop):
        rule, months = law.rule(year), averaged_months(year, law.section.average_until)
        result = rule.share * yields.average(months)
        formula = _formula(result, rule, previous)
        rate = formula if rule.imposed is None else rule.imposed
        published = law.published(year)
        if math.isnan(rate) and year not in years and published is not None:
            rate = published
            anchored.append(year)
        elif math.isnan(rate):
            start = months.start - 12 * (rule.change_test == "previous_result")
            yields.require(range(start, months.stop), f"the rate of {year}")
        if year in years:
            warnings += _against_published(year, rate, formula, published)
            if rule.imposed is None:
                warnings += _near_a_change(year, result, rule, previous)
                warnings += _held_far(year, rate, result, rule)
        steps[year] = previous = Step(rate, result)
    if anchored:
        warnings.append(
            f"The yields start too late for {spans(anchored)}; published rates stand in."
        )
    return {year: step for year, step in steps.items() if year in years}, warnings


def _formula(result: float, rule: Rule, previous: Step) -> float:
    if rule.change_test == "previous_result" and math.isnan(previous.result):
        return math.nan
    now, last_result, last_rate = np.array([[result], [previous.result], [previous.rate]])
    return float(next_rate(now, rule._replace(imposed=None), last_result, last_rate)[0])


def _against_published(
    year: int, rate: float, formula: float, published: float | None
) -> list[str]:
    if published is not None and rate != published:
        return [f"The rate of {year} is {rate:.2%} here, but {published:.2%} was published."]
    if published is not None and not math.isnan(formula) and formula != published:
        return [
            f"The formula gives {formula:.2%} for {year}; the published {published:.2%} is used."
        ]
    return []


def _near_a_change(year: int, result: float, rule: Rule, previous: Step) -> list[str]:
    rates = {_formula(result + doubt, rule, previous) for doubt in (-_DOUBT, 0, _DOUBT)}
    if len(rates) == 1:
        return []
    return [
        f"The result for {year}, {result:.4%}, is within 1 bp of changing the rate "
        f"({' or '.join(f'{rate:.2%}' for rate in sorted(rates))}). The official average "
        "may differ by that much."
    ]


def _held_far(year: int, rate: float, result: float, rule: Rule) -> list[str]:
    free = _formula(result, rule._replace(change_test=None), Step())
    if abs(rate - free) < 1.5 * rule.step:
        return []
    return [f"The 25 bp clause holds the rate of {year} at {rate:.2%}; it would be {free:.2%}."]
