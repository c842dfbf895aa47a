"""Each generation's internal rate of return, and the share of its rights that will be paid."""

from collections.abc import Sequence

import numpy as np

from tasks.engines.arrays import Array, Figure, plain
from tasks.engines.life_table import AGES
from tasks.engines.points import generations
from tasks.engines.points.course import SchemeYear
from tasks.engines.points.economy import Economy
from tasks.engines.points.membership import Membership
from tasks.models.points.prepare import PreparedProjection, PreparedScheme
from tasks.models.shared.results import Collector

# A timeline runs from a lifetime before the first year to a lifetime after the last.
_LIFETIME = len(AGES)


def add_generations(
    results: Collector,
    job: PreparedScheme,
    projection: PreparedProjection,
    *,
    years: Sequence[SchemeYear],
    economy: Economy,
    service_values: Sequence[Figure],
) -> None:
    """Add the figures of the generations that have stopped buying by the last year.

    Returns are net of wages, and rights net of prices.
    """
    membership, past, count = projection.membership, projection.past, len(years)
    central, cohorts = projection.economy, membership.cohorts
    rise = 1 + float(central.wage_growth[count - 1])
    real_rise = rise / (1 + float(central.inflation[count - 1]))
    lag = 1 / real_rise if projection.follows_prices else 1.0
    first_price = float(job.basis.purchase_price)
    values = _timeline(past.service_values, _net_of(service_values, economy.wages), lag)
    real = _timeline(np.zeros(0), _net_of(service_values, economy.prices), lag * real_rise)
    costs = _timeline(past.call_rates, [each.basis.call_rate for each in years])
    credits = _timeline(
        first_price / past.purchase_prices * (1 + past.free_points),
        [float(np.mean(each.credit)) for each in years],
    )
    by_segment = {"all": (costs, values)}
    if projection.is_nominal:
        wages = _timeline(past.wages, economy.wages[:count], rise)
        by_segment["nominal"] = (_times(costs, wages), _times(values, wages))
    entries = (_LIFETIME + membership.careers.entry_age - cohorts.ages).astype(int)
    since_entry = np.take(np.array(credits), entries[:, None] + AGES, mode="clip")
    standard = projection.as_lived.standard_careers(_entrants_by_sex(membership), since_entry)
    held, discount = membership.run_off(), 1 / (1 + job.basis.interest)
    retiring = np.maximum(cohorts.retirement_ages, projection.as_lived.cohorts.retirement_ages)
    has_retired = (cohorts.ages + count >= retiring) | (
        projection.as_lived.cohorts.retirement_ages < cohorts.ages
    )
    for birth in np.unique(cohorts.births).astype(int).tolist():
        own, entry = cohorts.births == birth, _LIFETIME + membership.careers.entry_age
        if not has_retired[own].all():
            continue
        if worth := held.past_liabilities[own, 0].sum() * job.service_value:
            paid, _ = generations.present_value(held.paid[own].sum(0), real, discount)
            results.distribution("rights_paid", birth, paid * discount / worth)
        has_members = worth or membership.buying[:, own].any()
        bought, paid_out = standard.bought[own].sum(0) * first_price, standard.paid[own].sum(0)
        if bought.any() and (has_members or np.any(membership.careers.entrants)):
            start = max(entry + birth - job.year, 0)
            for segment, (cost, value) in by_segment.items():
                rate = generations.internal_rate_of_return(
                    bought, cost[start:], paid_out, value[start:]
                )
                results.distribution("internal_rate_of_return", birth, rate, segment)


def _timeline(past: Array, projected: Sequence[Figure], growth: float = 1.0) -> list[Figure]:
    """A figure in the past, in the projection, and for a lifetime after it at a yearly `growth`."""
    last = projected[-1]
    later = (last if growth == 1 else last * growth**n for n in range(1, _LIFETIME + 1))
    return [*past.tolist(), *projected, *later]


def _net_of(values: Sequence[Figure], index: Sequence[Figure]) -> list[Figure]:
    # Sharing the arrays where the index is 1 saves a copy of every path.
    pairs = zip(values, index, strict=False)
    return [value if np.all(level == 1) else plain(value / level) for value, level in pairs]


def _times(a: Sequence[Figure], b: Sequence[Figure]) -> list[Figure]:
    return [x * y for x, y in zip(a, b, strict=True)]


def _entrants_by_sex(membership: Membership) -> Array:
    """The points that a standard career starts with: the entrants', or else the actives'."""
    entrants = membership.careers.entrants
    buyers = [entrants[0] if entrants else np.zeros(2), membership.buying.sum(1)]
    return next((each for each in buyers if each.any()), np.ones(2))
