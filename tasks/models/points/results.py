"""Compute a points scheme's weighing and its projection, and collect them as results."""

from collections.abc import Sequence

import numpy as np
import polars as pl
from numpy.typing import NDArray

from schemas.metrics import Headline
from schemas.notes import Kind, Note, note
from schemas.run import Results
from tasks.engines.arrays import Figure, plain
from tasks.engines.monte_carlo import Draws
from tasks.engines.points import course, steering, weighing
from tasks.engines.points.economy import Economy
from tasks.engines.points.weighing import Valuation, WeighingBasis
from tasks.models.execution import Execution
from tasks.models.points import checks, indicators
from tasks.models.points.generations import add_generations
from tasks.models.points.metrics import metrics
from tasks.models.points.prepare import PreparedProjection, PreparedScheme
from tasks.models.shared.results import Collector

_WEIGHING = ("current_yield", "cash_yield", "actuarial_yield", "actuarial_service_value", "deficit")
# The generations that sum a run up, by their age on the first day.
_AGES_SHOWN = (80, 60, 40, 20, 0, -20)
_HOLDERS_SHOWN = (70, 40)


def compute(job: PreparedScheme, execution: Execution) -> Results:
    """The results of a points scheme: one weighing, or one for each year of its projection."""
    year, projection = job.year, job.projection
    results = Collector(simulated=bool(projection and projection.investment.simulation))
    _add_yield(results, "current_yield", year, job.service_value, job.basis)
    at_current = weighing.deficit(job.valuation.past_liabilities, job.service_value, job.reserves)
    at_current = at_current * ((projection and projection.price_level) or 1.0)
    results.distribution("deficit", year, at_current, "at_current_value")
    results.distribution("perpetuity", year, at_current * job.basis.interest, "at_current_value")
    headlines = [results.headline(metric, year, "mean") for metric in _WEIGHING]
    headlines.append(results.headline("deficit", year, "mean", "at_current_value"))
    headlines.append(results.headline("coverage_ratio", year, "mean"))
    notes, first_debt = indicators.add_opening(results, job), None
    if job.history is not None:
        _add_history(results, job.history)
    if projection is None:
        _add_weighing(results, year, job.valuation, job.basis, job.reserves)
        headlines.append(results.headline("reserve_months", year, "mean"))
    else:
        years, economy = _course(job, projection)
        if (last := year + len(years) - 1) < projection.years[-1]:
            notes.append(_ended_note(last))
        watch = indicators.ReserveWatch(results, job.floor)
        values, first_debt = _add_steering(watch, job, projection, years, economy, execution)
        add_generations(
            results, job, projection, years=years, economy=economy, service_values=values
        )
        notes += watch.notes()
        if first_debt:
            notes.append(_exhaustion_note(first_debt, simulated=results.simulated))
        if projection.hoards and np.isfinite(months := np.median(watch.last_months)):
            notes.append(_hoarding_note(last, float(months)))
        headlines += _projection_headlines(results, year, last)
    table = results.table()
    notes += checks.implausible_yields(table, first_debt)
    return Results(table, metrics(job.price_year, is_projected=bool(projection)), headlines, notes)


def _course(
    job: PreparedScheme, projection: PreparedProjection
) -> tuple[Sequence[course.SchemeYear], Economy]:
    """The projection's years and their economy, which is drawn if it is uncertain."""
    count, simulation = len(projection.years), projection.investment.simulation
    if not (simulation and projection.uncertainty):
        return projection.forecast[:count], projection.economy
    draws = Draws(simulation.seed, simulation.paths)
    drawn = projection.uncertainty.around(projection.economy, draws, count)
    return course.scheme_years(projection.membership, projection.levers, drawn, job.basis), drawn


def _add_yield(
    results: Collector, metric: str, year: int, service_value: Figure, basis: WeighingBasis
) -> None:
    """Add the yield of a service value, both before and after the call rate."""
    before_call = weighing.yield_of(service_value, basis)
    results.distribution(metric, year, before_call)
    results.distribution(metric, year, before_call / basis.call_rate, "after_call")


def _add_history(results: Collector, history: pl.DataFrame) -> None:
    """Add the yield of each year of the scheme's history."""
    for row in history.sort("year").iter_rows(named=True):
        before_call = row["service_value"] / row["purchase_price"]
        results.value("historical_yield", row["year"], before_call)
        if call_rate := row["call_rate"]:
            results.value("historical_yield", row["year"], before_call / call_rate, "after_call")


def _add_weighing(
    results: Collector,
    year: int,
    valuation: Valuation,
    basis: WeighingBasis,
    reserves: Figure,
    *,
    to_prices: Figure = 1.0,
) -> None:
    """Add one year's weighing: its cash and actuarial yields, its deficit and its valuation.

    `to_prices` is the factor that takes the year's money to the prices of the results.
    """
    value = weighing.actuarial_service_value(valuation, basis, reserves)
    deficit = weighing.deficit(valuation.past_liabilities, value, reserves) * to_prices
    if np.all(valuation.points_in_payment):
        _add_yield(
            results, "cash_yield", year, weighing.cash_service_value(valuation, basis), basis
        )
    _add_yield(results, "actuarial_yield", year, value, basis)
    results.distribution("actuarial_service_value", year, value * to_prices)
    results.distribution("purchase_price", year, basis.purchase_price * to_prices)
    results.distribution("deficit", year, deficit)
    results.distribution("perpetuity", year, deficit * basis.interest)
    contributions = weighing.contributions(valuation, basis) * to_prices
    (results.distribution if np.size(contributions) > 1 else results.mean)(
        "contributions", year, contributions
    )
    for metric, points in valuation._asdict().items():
        results.mean(metric, year, points)


def _add_steering(
    watch: indicators.ReserveWatch,
    job: PreparedScheme,
    projection: PreparedProjection,
    years: Sequence[course.SchemeYear],
    economy: Economy,
    execution: Execution,
) -> tuple[list[Figure], int | None]:
    """Steer the scheme through its years, and add each one's figures.

    Returns each year's service value, and the first year in which any path closes with a debt.
    """
    results, service_values, exhausted = watch.results, [], np.zeros(1, bool)
    exhausted_by: dict[int, NDArray[np.bool_]] = {}
    # A closed scheme's last pension empties its reserves, give or take a rounding error.
    tolerance = 1e-6 * max(job.reserves, float(weighing.contributions(job.valuation, job.basis)))
    steered_years = steering.steer(
        years,
        economy=economy,
        rule=projection.rule,
        service_value=job.service_value,
        reserves=job.reserves,
        growth=projection.investment.growth(),
    )
    for year, points, steered in zip(projection.years, years, steered_years, strict=False):
        value, reserves = steered.service_value, steered.closing_reserves
        valuation, opening, last = points.valuation, steered.opening_reserves, steered.last_value
        prices = economy.prices[year - job.year]
        to_prices = projection.price_level / prices if projection.price_level else 1.0
        _add_weighing(results, year, valuation, points.basis, opening, to_prices=to_prices)
        _add_yield(results, "steered_yield", year, value, points.basis)
        for metric, amount in (
            ("service_value", value),
            ("pensions", value * valuation.points_in_payment),
            ("reserves", reserves),
            ("closing_deficit", weighing.deficit(points.closing_liabilities, value, reserves)),
        ):
            results.distribution(metric, year, amount * to_prices)
        if year > job.year:
            indicators.add_coverage(results, year, opening, valuation.past_liabilities, last)
            if np.all(last):
                results.distribution("indexation", year, value / last - 1)
        if any(projection.levers.free_points):
            results.mean("free_points", year, points.free_points)
        watch.add(year, points, steered)
        exhausted_by[year] = exhausted = exhausted | (reserves < -tolerance * prices)
        results.mean("exhaustion_probability", year, exhausted)
        service_values.append(plain(value))
        execution.progress(len(service_values) / len(years) / 2)
    results.waiting_time("exhaustion_year", job.year, exhausted_by)
    return service_values, next((year for year, paths in exhausted_by.items() if paths.any()), None)


def _projection_headlines(results: Collector, first: int, last: int) -> list[Headline]:
    """The figures that sum up a projection from the year `first` to `last`.

    A rule that pays more leaves less, so what it leaves stands beside the generations' returns.
    """
    left_behind = ("reserves", "reserve_months", "closing_deficit")
    return [
        results.headline("service_value", first, "mean"),
        results.headline("lowest_reserve_months", first, "p50"),
        *([Headline("floor_breach_probability", first, "mean")] if results.simulated else []),
        results.headline("steered_yield", last, "p50"),
        *(results.headline(metric, last, "p50") for metric in left_behind),
        results.headline("exhaustion_year", first, "p50"),
        *([Headline("exhaustion_probability", last, "mean")] if results.simulated else []),
        *(results.headline("rights_paid", first - age, "p50") for age in _HOLDERS_SHOWN),
        *(results.headline("internal_rate_of_return", first - age, "p50") for age in _AGES_SHOWN),
    ]


def _hoarding_note(last: int, months: float) -> Note:
    """A note that pay-as-you-go never spends what its reserves earn."""
    return note(
        Kind.LIMIT,
        "reserves_hoarded",
        "projection.rule",
        "Under pay_as_you_go the reserves and their interest are never spent: they hold "
        "{years:.0f} years of pensions in {year}. This lowers its returns beside other rules'. "
        "The rule pay_out_interest spends the interest.",
        years=months / 12,
        year=last,
    )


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
