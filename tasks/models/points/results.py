"""A weighing, and the course that follows it, as results."""

from collections.abc import Sequence
from itertools import islice, takewhile
from typing import NamedTuple

import numpy as np
import polars as pl

from schemas.errors import spans
from schemas.metrics import Headline
from schemas.run import Results
from schemas.scenarios.points import Scheme
from tasks.engines.arrays import Figure, plain
from tasks.engines.life_table import AGES
from tasks.engines.points import generations, steering, weighing
from tasks.engines.points.membership import Membership, Year
from tasks.engines.points.weighing import Terms, Valuation
from tasks.models.execution import Execution
from tasks.models.points.metrics import METRICS
from tasks.models.shared.markets import Figures, Investment

_WEIGHING = ("current_yield", "cash_yield", "actuarial_yield", "actuarial_service_value", "deficit")
# The generations that sum a run up, by their age on the first day.
_AGES_SHOWN = (80, 60, 40, 20, 0, -20)
_HOLDERS_SHOWN = (70, 40)
# Wide around the 5% and 17% of the paper.
PLAUSIBLE_YIELDS = (0.01, 0.3)


class Course(NamedTuple):
    years: range
    membership: Membership
    rule: steering.Rule
    investment: Investment


class Job(NamedTuple):
    year: int
    scheme: Scheme
    terms: Terms
    valuation: Valuation
    course: Course | None
    notes: list[str]


def compute(job: Job, execution: Execution) -> Results:
    scheme, year, course = job.scheme, job.year, job.course
    figures = Figures(bool(course and course.investment.simulation))
    _yield(figures, "current_yield", year, scheme.service_value, job.terms)
    at_current = weighing.deficit(
        job.valuation.past_liabilities, scheme.service_value, scheme.reserves
    )
    figures.fan("deficit", year, at_current, "at_current_value")
    figures.fan("perpetuity", year, at_current * scheme.interest, "at_current_value")
    headlines = [figures.headline(metric, year, "mean") for metric in _WEIGHING]
    headlines.append(figures.headline("deficit", year, "mean", "at_current_value"))
    warnings: list[str] = []
    if course is None:
        _weighing(figures, year, job.valuation, job.terms, scheme.reserves)
        return _results(figures, headlines, warnings)
    ahead = islice(course.membership.project(), len(course.years))
    # A closed scheme ends with its last member.
    lived = list(takewhile(lambda each: any(each.valuation), ahead))
    last = year + len(lived) - 1
    if last < course.years[-1]:
        warnings.append(f"Nobody is left after {last}, so the results end there.")
    values, exhausted = _steer(figures, job, course, lived, execution)
    _generations(figures, job, course.membership, values)
    if first := next((when for when, share in exhausted.items() if share), None):
        warnings.append(
            f"The reserves run out {'on some paths from' if figures.simulated else 'in'} {first}. "
            "The scheme then borrows at scheme.interest, and the generations' returns count "
            "pensions that nobody has financed."
        )
    headlines += [
        figures.headline("service_value", year, "mean"),
        figures.headline("steered_yield", last, "p50"),
        figures.headline("reserves", last, "p50"),
        figures.headline("exhaustion_year", year, "p50"),
        *([Headline("exhaustion_probability", last, "mean")] if figures.simulated else []),
        *(figures.headline("rights_paid", year - age, "p50") for age in _HOLDERS_SHOWN),
        *(figures.headline("internal_rate_of_return", year - age, "p50") for age in _AGES_SHOWN),
    ]
    return _results(figures, headlines, warnings)


def _results(figures: Figures, headlines: list[Headline], warnings: list[str]) -> Results:
    table, (low, high) = figures.table(), PLAUSIBLE_YIELDS
    odd = table.filter(
        pl.col("statistic").is_in(["value", "p50"]),
        ~pl.col("value").is_between(low, high),
        segment="all",
    )
    for metric in ("actuarial_yield", "steered_yield"):
        if years := spans(odd.filter(metric=metric)["year"]):
            warnings.append(
                f"{metric} is not within {low:.0%} and {high:.0%} in {years}. Either a debt or "
                "too few members leave no workable yield, or a figure is in the wrong unit."
            )
    return Results(table, METRICS, headlines, warnings)


def _yield(figures: Figures, metric: str, year: int, value: Figure, terms: Terms) -> None:
    figures.fan(metric, year, value / terms.purchase_price)
    figures.fan(metric, year, value / terms.purchase_price / terms.call_rate, "after_call")


def _weighing(
    figures: Figures, year: int, valuation: Valuation, terms: Terms, reserves: Figure
) -> None:
    value = weighing.actuarial_service_value(valuation, terms, reserves)
    deficit = weighing.deficit(valuation.past_liabilities, value, reserves)
    if valuation.points_in_payment:
        _yield(figures, "cash_yield", year, weighing.cash_service_value(valuation, terms), terms)
    _yield(figures, "actuarial_yield", year, value, terms)
    figures.fan("actuarial_service_value", year, value)
    figures.fan("deficit", year, deficit)
    figures.fan("perpetuity", year, deficit * terms.interest)
    figures.mean("contributions", year, weighing.contributions(valuation, terms))
    for metric, points in valuation._asdict().items():
        figures.mean(metric, year, points)


def _steer(
    figures: Figures, job: Job, course: Course, lived: Sequence[Year], execution: Execution
) -> tuple[list[Figure], dict[int, float]]:
    """Each year's service value, and the share of paths whose reserves have run out."""
    scheme, values, shares, exhausted = job.scheme, [], {}, np.zeros(1, bool)
    # A closed scheme's last pension empties its reserves, give or take a trifle.
    trifle = 1e-6 * max(scheme.reserves, weighing.contributions(job.valuation, job.terms))
    steered = steering.steer(
        (each.valuation for each in lived),
        job.terms,
        course.rule,
        scheme.service_value,
        scheme.reserves,
        course.investment.growth(),
    )
    for year, each, (weighed, value, reserves) in zip(course.years, lived, steered, strict=False):
        _weighing(figures, year, each.valuation, job.terms, weighed.reserves)
        _yield(figures, "steered_yield", year, value, job.terms)
        figures.fan("service_value", year, value)
        figures.fan("pensions", year, value * each.valuation.points_in_payment)
        figures.fan("reserves", year, reserves)
        closing = weighing.deficit(float(each.closing_liabilities.sum()), value, reserves)
        figures.fan("closing_deficit", year, closing)
        exhausted = exhausted | (reserves < -trifle)
        figures.mean("exhaustion_probability", year, exhausted)
        values.append(plain(value))
        shares[year] = float(exhausted.mean())
        execution.progress(len(values) / len(lived) / 2)
    figures.waiting_time("exhaustion_year", job.year, shares, len(exhausted))
    return values, shares


def _generations(figures: Figures, job: Job, membership: Membership, values: list[Figure]) -> None:
    """Those that have stopped buying by the last year, whose service value then holds."""
    careers, terms, today = membership.careers, job.terms, job.scheme.service_value
    timeline = [today] * len(AGES) + values + values[-1:] * len(AGES)
    buyers = [careers.entrants[0] if careers.entrants else np.zeros(2), membership.buying.sum(1)]
    by_sex = next((each for each in buyers if each.any()), np.ones(2))
    held, standard = membership.run_off(), membership.standard_careers(by_sex)
    discount = 1 / (1 + terms.interest)
    for n, age in enumerate(membership.ages.astype(int).tolist()):
        if age + len(values) < careers.retirement_age:
            continue
        if worth := held.past_liabilities[n, 0] * today:
            paid, _ = generations.present_value(held.paid[n], timeline[len(AGES) :], discount)
            figures.fan("rights_paid", job.year - age, paid * discount / worth)
        if worth or membership.buying[:, n].any() or np.any(careers.entrants):
            since_entry = timeline[len(AGES) + careers.entry_age - age :]
            paid_in = standard.bought[n] * terms.purchase_price * terms.call_rate
            rate = generations.internal_rate_of_return(paid_in, standard.paid[n], since_entry)
            figures.fan("internal_rate_of_return", job.year - age, rate)
