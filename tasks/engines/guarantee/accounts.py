"""What deposits are worth at any time, as a matrix product: [member, column] by [column, path]."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.guarantee.members import Indices

# Within a simulated year, deposits are spread on these dates so that their value is the same
# to x⁴ / 3000, where x is the year's return: a billionth at 4%.
_NODES = (1 - np.cos(np.pi * (np.arange(4) + 0.5) / 4)) / 2


@dataclass(frozen=True)
class Growth:
    """How money grows in one account: its continuous rates, by [year, path].

    If `horizontal`, a deposit keeps the rate of its year; otherwise each year's rate applies to the
    whole balance (§ 4). Before the year `known_until`, all paths have the same rates.
    """

    first_year: int
    rates: Array
    horizontal: bool
    known_until: int

    def on(self, paths: Indices) -> Self:
        """This growth on the chosen paths only."""
        if len(paths) == self.rates.shape[1]:
            return self
        return replace(self, rates=self.rates[:, paths])

    @cached_property
    def _cumulative(self) -> Array:
        """The sum of the rates of all earlier years, by [year, path]."""
        cumulative: Array = np.cumsum(self.rates, axis=0) - self.rates
        return cumulative

    def accrued(self, times: Array, paths: slice = slice(None)) -> Array:
        """The logarithm of vertical growth since the first year, by [time, path]."""
        year = np.minimum(times.astype(int) - self.first_year, len(self.rates) - 1)
        gone = (times - self.first_year - year)[:, None]
        accrued: Array = self._cumulative[year, paths] + gone * self.rates[year, paths]
        return accrued

    def factors(
        self, paid: Array, own_rate: Array, until: Array, paths: slice = slice(None)
    ) -> Array:
        """The growth factor of each deposit from `paid` to `until`, by [deposit, path].

        `until` is one time, or one for each deposit. Equation 23 is the horizontal factor, and
        equation 26 the vertical one. An `own_rate` that is not NaN replaces the horizontal rate.
        """
        if not self.horizontal:
            return np.exp(self.accrued(until, paths) - self.accrued(paid, paths))
        of_year = self.rates[paid.astype(int) - self.first_year, paths]
        rate = np.where(np.isnan(own_rate)[:, None], of_year, own_rate[:, None])
        return np.exp((until - paid)[:, None] * rate)

    @cached_property
    def _deflators(self) -> Array:
        """Vertical discount factors back to the first year, by [simulated year, date, path].

        The dates are a year's interpolation nodes, and then its 1 January.
        """
        years = np.arange(self.known_until, self.first_year + len(self.rates))
        times = np.add.outer(years, np.append(_NODES, 0))
        return np.exp(-self.accrued(times.ravel())).reshape(*times.shape, self.rates.shape[1])

    def simulated_factors(self, paid: Array, node: Indices, until: float) -> Array:
        """The growth factors of deposits on the interpolation nodes of simulated years.

        They equal `factors`, but the vertical ones are looked up, which is faster.
        """
        if self.horizontal:
            return self.factors(paid, paid * np.nan, np.array([until]))
        factors: Array = self._deflators[paid.astype(int) - self.known_until, node]
        factors *= np.exp(self.accrued(np.array([until])))
        return factors


class Product(NamedTuple):
    """Members' balances as a matrix product not yet multiplied out: `amounts @ factors`.

    `dates` are the deposit dates of the simulated columns, if there are any.
    """

    amounts: Array
    factors: Array
    dates: Array | None

    def plus(self, other: "Product") -> "Product":
        """The sum of the two parts of the guarantee, as one product.

        The parts grow alike wherever they are simulated, so columns of the same dates merge.
        """
        if (
            self.dates is not None
            and other.dates is not None
            and np.array_equal(self.dates, other.dates)
        ):
            return self._replace(amounts=self.amounts + other.amounts)
        return self._beside(other.amounts, other.factors)

    def less(self, other: "Product") -> "Product":
        """These balances minus the other's, as one product."""
        return self._beside(-other.amounts, other.factors)

    def _beside(self, amounts: Array, factors: Array) -> "Product":
        """This product with more columns, which adds their worth to it."""
        return Product(np.hstack([self.amounts, amounts]), np.vstack([self.factors, factors]), None)


class Account:
    """One account (reserves or a guarantee) of a group of members, ready to be valued.

    Deposits are held as a matrix by [member, column]. A column gathers those that grow alike.
    """

    def __init__(
        self, members: int, member: Indices, time: Array, amount: Array, rate: Array, growth: Growth
    ) -> None:
        """Arrange deposits, given by [deposit], into the matrix of this many `members`."""
        held = np.flatnonzero(amount)
        member, time, amount = member[held], time[held], amount[held]
        rate = rate[held] if growth.horizontal else time * np.nan
        year = np.floor(time)
        years, on_new_year = len(growth.rates), np.flatnonzero(time == year)
        cell = member * years + year.astype(int) - growth.first_year
        self._first_year = growth.first_year
        self._new_year = _sums(cell[on_new_year], amount[on_new_year], members, years)

        # A deposit whose first year's growth is known moves to the start of that year.
        is_known = (year < growth.known_until) | (time == year) | ~np.isnan(rate)
        known, simulated = np.flatnonzero(is_known), np.flatnonzero(~is_known)
        at_start = (
            amount[known] * growth.factors(time[known], rate[known], year[known], slice(1))[:, 0]
        )
        own_rates = np.append(np.unique(rate[~np.isnan(rate)]), np.nan)
        generation = np.searchsorted(own_rates, rate[known])
        kinds = len(_NODES) + len(own_rates)
        cells = [cell[known] * kinds + len(_NODES) + generation]
        cells += [cell[simulated] * kinds + node for node in range(len(_NODES))]
        amounts = [at_start, *(amount[simulated] * _lagrange(time[simulated] - year[simulated]))]
        matrix = _sums(np.concatenate(cells), np.concatenate(amounts), members, years * kinds)

        used = np.flatnonzero(matrix.any(axis=0))
        self._matrix, kind = matrix[:, used], used % kinds
        within_year: Array = np.append(_NODES, np.zeros_like(own_rates))[kind]
        self._time: Array = within_year + (growth.first_year + used // kinds)
        self._node = np.minimum(kind, len(_NODES))
        self._rate = np.append(_NODES * np.nan, own_rates)[kind]

    def on_new_year(self, growth: Growth, year: int, rows: Indices, paths: slice) -> Array:
        """The balances on 1 January, with that day's deposits, by [member, path]."""
        product = self._product(growth, year, year, rows, paths)
        worth: Array = product.amounts @ product.factors
        worth += self._new_year[rows, year - self._first_year, None]
        return worth

    def product(self, growth: Growth, time: float, rows: Indices) -> Product:
        """The balances of the members `rows`, as a product, at a time after all their deposits."""
        return self._product(growth, time, int(time) + 1, rows, slice(None))

    def at(self, growth: Growth, times: Array, rows: Indices) -> Array:
        """The balances of the members `rows`, each at their own time, by [member, path]."""
        worth = np.empty((len(rows), growth.rates.shape[1]))
        for time, places in by_value(times[rows]):
            product = self.product(growth, time, rows[places])
            worth[places] = product.amounts @ product.factors
        return worth

    def _product(
        self, growth: Growth, time: float, before: int, rows: Indices, paths: slice
    ) -> Product:
        """What the deposits of the years before `before` are worth at `time`, as a product."""
        matrix = self._matrix[rows, : np.searchsorted(np.floor(self._time), before)]
        used = np.flatnonzero(matrix.any(axis=0))
        paid, rate, until = self._time[used], self._rate[used], np.array([time], float)
        if paths.stop == 1 or growth.rates.shape[1] == 1:
            return Product(matrix[:, used], growth.factors(paid, rate, until, slice(1)), None)
        # Whatever has a known rate differs between paths by one factor at most: it is one column.
        known = (paid < growth.known_until) | ~np.isnan(rate)
        turn = until if growth.horizontal else np.minimum(until, growth.known_until)
        column = matrix[:, used[known]] @ growth.factors(paid[known], rate[known], turn, slice(1))
        factors = (
            np.exp(np.diff(growth.accrued(np.append(turn, until)), axis=0)),
            growth.simulated_factors(paid[~known], self._node[used[~known]], time),
        )
        return Product(
            np.hstack([column, matrix[:, used[~known]]]), np.vstack(factors), paid[~known]
        )


def by_value(values: Array) -> Iterator[tuple[float, Indices | slice]]:
    """Group an array by value: yield each distinct value, and the positions that hold it.

    Adjacent positions come as a slice, which copies nothing.
    """
    if not len(values):
        return
    order = np.argsort(values, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(values[order])) + 1):
        together = rows[-1] - rows[0] == len(rows) - 1
        yield float(values[rows[0]]), slice(rows[0], rows[-1] + 1) if together else rows


def _sums(cells: Indices, amounts: Array, rows: int, columns: int) -> Array:
    """A matrix of the amounts summed by cell, where cells are numbered row by row."""
    return np.bincount(cells, amounts, rows * columns).astype(float).reshape(rows, columns)


def _lagrange(points: Array) -> Array:
    """The Lagrange weights that share each point among the nodes, by [node, point]."""
    weights = np.ones((len(_NODES), len(points)))
    for n, node in enumerate(_NODES):
        for other in np.delete(_NODES, n):
            weights[n] *= (points - other) / (node - other)
    return weights
