"""The legal rate of each year, from real yields."""

import math
from typing import NamedTuple

import numpy as np

from schemas.errors import spans
from schemas.notes import Kind, Note, note
from tasks.engines.legal_rate import Rule, averaged_months, next_rate
from tasks.models.shared.article_24.law import Law
from tasks.models.shared.article_24.yields import MonthlyYields

# The NBB's own average differs from a mean of monthly means by up to about this much.
_AVERAGE_ERROR = 0.0001


class YearRate(NamedTuple):
    """One year's legal rate, and the formula's `result` before rounding, floor and cap.

    Either is NaN where the yields do not reach.
    """

    rate: float = math.nan
    result: float = math.nan


def history(
    law: Law, yields: MonthlyYields, years: range
) -> tuple[dict[int, YearRate], list[Note]]:
    """The legal rate of each of `years` that has a formula, from real yields, and the notes.

    The 25 bp clause ties each year to the last, so the calculation starts in the formula's first
    year, whatever `years` are.
    """
    if not years:
        return {}, []
    by_year, notes, anchored = {}, [], []
    previous = YearRate()
    for year in range(law.first_formula_year, years.stop):
        rule, months = law.rule(year), averaged_months(year, law.average_until(year))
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
            notes += _against_published(year, rate, formula, published)
            if rule.imposed is None:
                notes += _near_a_change(year, result, rule, previous)
                notes += _held_by_clause(year, rate, result, rule)
        by_year[year] = previous = YearRate(rate, result)
    if anchored:
        notes.append(
            note(
                Kind.ASSUMPTION,
                "published_rates_stand_in",
                "legal_rate.yields",
                "The yields start too late for {years}; published rates stand in.",
                years=spans(anchored),
            )
        )
    return {year: found for year, found in by_year.items() if year in years}, notes


def _formula(result: float, rule: Rule, previous: YearRate) -> float:
    """The rate that the formula gives for a result, ignoring any imposed rate."""
    if rule.change_test == "previous_result" and math.isnan(previous.result):
        return math.nan
    now, last_result, last_rate = np.array([[result], [previous.result], [previous.rate]])
    return float(next_rate(now, rule._replace(imposed=None), last_result, last_rate)[0])


def _against_published(
    year: int, rate: float, formula: float, published: float | None
) -> list[Note]:
    """A note if the rate used, or the formula's, is not the published one."""
    if published is not None and rate != published:
        return [
            note(
                Kind.LAW,
                "rate_differs_from_published",
                "legal_rate",
                "The rate of {year} is {rate:.2%} here, but {published:.2%} was published.",
                year=year,
                rate=rate,
                published=published,
            )
        ]
    if published is not None and not math.isnan(formula) and formula != published:
        return [
            note(
                Kind.DATA,
                "formula_differs_from_published",
                "legal_rate",
                "The formula gives {formula:.2%} for {year}; the published {published:.2%} "
                "is used.",
                formula=formula,
                year=year,
                published=published,
            )
        ]
    return []


def _near_a_change(year: int, result: float, rule: Rule, previous: YearRate) -> list[Note]:
    """A note if a basis point more or less in the result would give another rate."""
    rates = {
        _formula(result + error, rule, previous) for error in (-_AVERAGE_ERROR, 0, _AVERAGE_ERROR)
    }
    if len(rates) == 1:
        return []
    return [
        note(
            Kind.DATA,
            "result_near_a_change",
            "legal_rate.yields",
            "The result for {year}, {result:.4%}, is within 1 bp of changing the rate "
            "({lower:.2%} or {higher:.2%}). The official average may differ by that "
            "much.",
            year=year,
            result=result,
            lower=min(rates),
            higher=max(rates),
        )
    ]


def _held_by_clause(year: int, rate: float, result: float, rule: Rule) -> list[Note]:
    """A note if the 25 bp clause holds the rate two steps or more from where it would be."""
    free = _formula(result, rule._replace(change_test=None), YearRate())
    if abs(rate - free) < 1.5 * rule.step:
        return []
    return [
        note(
            Kind.ASSUMPTION,
            "clause_holds_rate",
            "legal_rate.change_test",
            "The 25 bp clause holds the rate of {year} at {rate:.2%}; it would be {free:.2%}.",
            year=year,
            rate=rate,
            free=free,
        )
    ]
