"""Compute a points scheme's weighing and its projection, and collect them as results."""

from collections.abc import Sequence
from itertools import islice, takewhile

import numpy as np
from numpy.typing import NDArray

from schemas.metrics import Headline
from schemas.notes import Kind, Note, note
from schemas.run import Results
from tasks.engines.arrays import Figure, plain
from tasks.engines.life_table import AGES
from tasks.engines.points import generations, steering, weighing
from tasks.engines.points.membership import Membership, PointsYear
from tasks.engines.points.weighing import Valuation, WeighingBasis
from tasks.models.execution import Execution
from tasks.models.points import checks
from tasks.models.points.metrics import metrics
from tasks.models.points.prepare import PreparedProjection, PreparedScheme
from tasks.models.shared.results import Collector

_WEIGHING = ("current_yield", "cash_yield", "actuarial_yield", "actuarial_service_value", "deficit")
# The generations that sum a run up, by their age on the first day.
_AGES_SHOWN = (80, 60, 40, 20, 0, -20)
_HOLDERS_SHOWN = (70, 40)


def compute(job: PreparedScheme, execution: Execution) -> Results:
    """The results of a points scheme: one weighing, or one for each year of its projection."""
    scheme, year, projection = job.scheme, job.year, job.projection
    results = Collector(simulated=bool(projection and projection.investment.simulation))
    _add_yield(results, "current_yield", year, scheme.service_value, job.basis)
    at_current = weighing.deficit(
        job.valuation.past_liabilities, scheme.service_value, scheme.reserves
    )
    results.distribution("deficit", year, at_current, "at_current_value")
    results.distribution("perpetuity", year, at_current * scheme.interest, "at_current_value")
    headlines = [results.headline(metric, year, "mean") for metric in _WEIGHING]
    headlines.append(results.headline("deficit", year, "mean", "at_current_value"))
    notes: list[Note] = []
    first_debt = None
    if projection is None:
        _add_weighing(results, year, job.valuation, job.basis, scheme.reserves)
    else:
        ahead = islice(projection.membership.project(), len(projection.years))
        # A closed scheme ends with its last member.
        years = list(takewhile(lambda each: any(each.valuation), ahead))
        if (last := year + len(years) - 1) < projection.years[-1]:
            notes.append(_ended_note(last))
        service_values, first_debt = _add_steering(results, job, projection, years, execution)
        _add_generations(results, job, projection.membership, service_values)
        if first_debt:
            notes.append(_exhaustion_note(first_debt, simulated=results.simulated))
        headlines += _projection_headlines(results, year, last)
    table = results.table()
    notes += checks.implausible_yields(table, first_debt)
    return Results(table, metrics(year), headlines, notes)


def _add_yield(
    results: Collector, metric: str, year: int, service_value: Figure, basis: WeighingBasis
) -> None:
    """Add the yield of a service value, both before and after the call rate."""
    before_call = weighing.yield_of(service_value, basis)
    results.distribution(metric, year, before_call)
    results.distribution(metric, year, before_call / basis.call_rate, "after_call")


def _add_weighing(
    results: Collector, year: int, valuation: Valuation, basis: WeighingBasis, reserves: Figure
) -> None:
    """Add one year's weighing: its cash and actuarial yields, its deficit and its valuation."""
    value = weighing.actuarial_service_value(valuation, basis, reserves)
    deficit = weighing.deficit(valuation.past_liabilities, value, reserves)
    if valuation.points_in_payment:
        _add_yield(
            results, "cash_yield", year, weighing.cash_service_value(valuation, basis), basis
        )
    _add_yield(results, "actuarial_yield", year, value, basis)
    results.distribution("actuarial_service_value", year, value)
    results.distribution("deficit", year, deficit)
    results.distribution("perpetuity", year, deficit * basis.interest)
    results.mean("contributions", year, weighing.contributions(valuation, basis))
    for metric, points in valuation._asdict().items():
        results.mean(metric, year, points)


def _add_steering(
    results: Collector,
    job: PreparedScheme,
    projection: PreparedProjection,
    years: Sequence[PointsYear],
    execution: Execution,
) -> tuple[list[Figure], int | None]:
    """Steer the scheme through its years, and add each one's figures.

    Returns each year's service value, and the first year in which any path closes with a debt.
    """
    scheme, service_values, exhausted = job.scheme, [], np.zeros(1, bool)
    exhausted_by: dict[int, NDArray[np.bool_]] = {}
    # A closed scheme's last pension empties its reserves, give or take a rounding error.
    tolerance = 1e-6 * max(scheme.reserves, weighing.contributions(job.valuation, job.basis))
    steered_years = steering.steer(
        (points.valuation for points in years),
        basis=job.basis,
        rule=projection.rule,
        service_value=scheme.service_value,
        reserves=scheme.reserves,
        growth=projection.investment.growth(),
    )
    for year, points, steered in zip(projection.years, years, steered_years, strict=False):
        value, reserves = steered.service_value, steered.closing_reserves
        _add_weighing(results, year, points.valuation, job.basis, steered.opening_reserves)
        _add_yield(results, "steered_yield", year, value, job.basis)
        results.distribution("service_value", year, value)
        results.distribution("pensions", year, value * points.valuation.points_in_payment)
        results.distribution("reserves", year, reserves)
        closing = weighing.deficit(float(points.closing_liabilities.sum()), value, reserves)
        results.distribution("closing_deficit", year, closing)
        exhausted_by[year] = exhausted = exhausted | (reserves < -tolerance)
        results.mean("exhaustion_probability", year, exhausted)
        service_values.append(plain(value))
        execution.progress(len(service_values) / len(years) / 2)
    results.waiting_time("exhaustion_year", job.year, exhausted_by)
    return service_values, next((year for year, paths in exhausted_by.items() if paths.any()), None)


def _add_generations(
    results: Collector, job: PreparedScheme, membership: Membership, service_values: list[Figure]
) -> None:
    """Add each generation's internal rate of return, and the share of its rights that is paid.

    Only generations that have stopped buying by the last year have them. That year's service
    value holds after it, and today's held before the first.
    """
    careers, basis, today = membership.careers, job.basis, job.scheme.service_value
    timeline = [today] * len(AGES) + service_values + service_values[-1:] * len(AGES)
    buyers = [careers.entrants[0] if careers.entrants else np.zeros(2), membership.buying.sum(1)]
    by_sex = next((each for each in buyers if each.any()), np.ones(2))
    held, standard = membership.run_off(), membership.standard_careers(by_sex)
    discount = 1 / (1 + basis.interest)
    for n, age in enumerate(membership.ages.astype(int).tolist()):
        if age + len(service_values) < careers.retirement_age:
            continue
        if worth := held.past_liabilities[n, 0] * today:
            paid, _ = generations.present_value(held.paid[n], timeline[len(AGES) :], discount)
            results.distribution("rights_paid", job.year - age, paid * discount / worth)
        if worth or membership.buying[:, n].any() or np.any(careers.entrants):
            since_entry = timeline[len(AGES) + careers.entry_age - age :]
            paid_in = standard.bought[n] * basis.purchase_price * basis.call_rate
            rate = generations.internal_rate_of_return(paid_in, standard.paid[n], since_entry)
            results.distribution("internal_rate_of_return", job.year - age, rate)


def _projection_headlines(results: Collector, first: int, last: int) -> list[Headline]:
    """The figures that sum up a projection from the year `first` to `last`."""
    return [
        results.headline("service_value", first, "mean"),
        results.headline("steered_yield", last, "p50"),
        results.headline("reserves", last, "p50"),
        results.headline("exhaustion_year", first, "p50"),
        *([Headline("exhaustion_probability", last, "mean")] if results.simulated else []),
        *(results.headline("rights_paid", first - age, "p50") for age in _HOLDERS_SHOWN),
        *(results.headline("internal_rate_of_return", first - age, "p50") for age in _AGES_SHOWN),
    ]


def _ended_note(last: int) -> Note:
    """A note that a closed scheme has no member left before the projection's last year."""
    return note(
        Kind.LIMIT,
        "scheme_has_ended",
        "projection.until",
        "Nobody is left after {year}, so the results end there.",
        year=last,
    )


def _exhaustion_note(year: int, *, simulated: bool) -> Note:
    """A note that the reserves run out in `year`, and of what the model does after that."""
    if simulated:
        return note(
            Kind.LIMIT,
            "reserves_exhausted_on_some_paths",
            "scheme.reserves",
            "The reserves run out on some paths from {year}. The scheme then borrows at "
            "scheme.interest, and the generations' returns count pensions that nobody has "
            "financed.",
            year=year,
        )
    return note(
        Kind.LIMIT,
        "reserves_exhausted",
        "scheme.reserves",
        "The reserves run out in {year}. The scheme then borrows at scheme.interest, and the "
        "generations' returns count pensions that nobody has financed.",
        year=year,
    )
