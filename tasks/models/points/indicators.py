"""The boards' indicators: reserves in months of pensions, coverage, and the floor under them."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from schemas.errors import spans
from schemas.notes import Kind, Note, note
from tasks.engines.arrays import Array, Figure
from tasks.engines.points.course import SchemeYear
from tasks.engines.points.reserve_floor import Floor, coverage_ratio, reserve_months
from tasks.engines.points.steering import SteeredYear
from tasks.models.points.prepare import PreparedScheme
from tasks.models.shared.results import Collector


def add_coverage(
    results: Collector, year: int, reserves: Figure, liabilities: Figure, value: Figure
) -> None:
    """Add the coverage ratio on 1 January, if there is anything to cover."""
    if np.all(liabilities * value):
        results.distribution("coverage_ratio", year, coverage_ratio(reserves, liabilities, value))


def add_opening(results: Collector, job: PreparedScheme) -> list[Note]:
    """Add the indicators of the first day, and return a note if the floor is broken on it."""
    valuation, value = job.valuation, job.service_value
    paid, liabilities = valuation.points_in_payment, valuation.past_liabilities
    add_coverage(results, job.year, job.reserves, liabilities, value)
    if job.projection is None and paid:
        results.distribution("reserve_months", job.year, reserve_months(job.reserves, paid * value))
    if job.floor is None or not job.floor.is_broken(job.reserves, value, paid, liabilities):
        return []
    return [
        note(
            Kind.LAW,
            "floor_broken_today",
            "scheme.floor",
            "On 1 January {year} the reserves of {reserves:,.0f} are under the floor of "
            "{least:,.0f}.",
            year=job.year,
            reserves=job.reserves,
            least=float(value * job.floor.in_points(paid, liabilities)),
        )
    ]


@dataclass
class ReserveWatch:
    """Follows the reserves at each year's end, and adds the indicators over a rolling horizon.

    `months` and `broken` are by year and [path]. A year with no pensions has infinite months.
    """

    results: Collector
    floor: Floor | None
    months: dict[int, Array] = field(default_factory=dict)
    broken: dict[int, Array] = field(default_factory=dict)
    last_months: Array = field(default_factory=lambda: np.zeros(1))

    def add(self, year: int, points: SchemeYear, steered: SteeredYear) -> None:
        """Add a year's reserves in months, and the figures of the horizon that ends with it."""
        reserves, value = np.atleast_1d(steered.closing_reserves), steered.service_value
        paid = points.valuation.points_in_payment
        with np.errstate(divide="ignore", invalid="ignore"):
            months = np.where(paid * value > 0, reserve_months(reserves, paid * value), np.inf)
        self.last_months = months
        if np.isfinite(months).all():
            self.results.distribution("reserve_months", year, months)
        if self.floor is None:
            return
        self.months[year] = months
        self.broken[year] = self.floor.is_broken(reserves, value, paid, points.closing_liabilities)
        window = range(year - self.floor.horizon + 1, year + 1)
        if window[0] in self.broken:
            lowest = np.min(np.broadcast_arrays(*(self.months[y] for y in window)), axis=0)
            if np.isfinite(lowest).all():
                self.results.distribution("lowest_reserve_months", window[0], lowest)
            self.results.mean("floor_breach_probability", window[0], self._any(window))
            del self.months[window[0]]

    def _any(self, years: range) -> Array:
        """Whether the floor is broken in any of these years, by [path]."""
        by_year = (self.broken[year] for year in years if year in self.broken)
        return np.asarray(np.any(np.broadcast_arrays(*by_year), axis=0))

    def notes(self) -> Iterator[Note]:
        """Yield a note if the floor is broken, with the years or the chance."""
        years = [year for year, paths in self.broken.items() if paths.any()]
        if not (years and self.floor):
            return
        if not self.results.simulated:
            yield note(
                Kind.LAW,
                "floor_broken",
                "scheme.floor",
                "The reserves are under the floor at the end of {years}.",
                years=spans(years),
            )
            return
        first, last = min(self.broken), max(self.broken)
        horizon = range(first, first + self.floor.horizon)
        yield note(
            Kind.LAW,
            "floor_may_be_broken",
            "scheme.floor",
            "The reserves fall under the floor with a probability of {soon:.1%} by the end of "
            "{horizon}, and of {ever:.1%} by the end of {last}.",
            soon=float(self._any(horizon).mean()),
            horizon=horizon[-1],
            ever=float(self._any(range(first, last + 1)).mean()),
            last=last,
        )
