"""The board's yearly choice of the service value, and the reserves that follow from it.

Figures are by [path], and sections are those of Wetzel's paper.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from tasks.engines.arrays import Array, Figure
from tasks.engines.points import weighing
from tasks.engines.points.course import SchemeYear
from tasks.engines.points.economy import Economy, Indexation
from tasks.engines.points.weighing import Valuation, WeighingBasis


@dataclass(frozen=True, kw_only=True)
class Position:
    """What the board knows on 1 January, `elapsed` years after the first, to set a service value.

    `last_value` is last year's service value, or today's in the first year. `inflation` is the
    year's, and `wages` the year's index.
    """

    elapsed: int
    valuation: Valuation
    basis: WeighingBasis
    reserves: Figure
    last_value: Figure
    inflation: Figure
    wages: Figure


@dataclass(frozen=True, kw_only=True)
class SteeredYear:
    """One year of a projection: the service value before and after it was set, and the reserves."""

    opening_reserves: Figure
    last_value: Figure
    service_value: Figure
    closing_reserves: Figure


Rule = Callable[[Position], Figure]


def pay_as_you_go(position: Position) -> Figure:
    """The service value that spends the year's net contributions (section 3)."""
    return _spending(weighing.net_contributions(position.valuation, position.basis), position)


def pay_out_interest(returns: Sequence[float], position: Position) -> Figure:
    """The service value that also spends what the reserves are expected to earn above inflation.

    `returns` are the expected ones. If they come true, the reserves keep their real value.
    """
    reserves, basis, inflation = position.reserves, position.basis, position.inflation
    growth = np.where(reserves > 0, 1 + returns[position.elapsed], debt_growth(basis, inflation))
    income = weighing.net_contributions(position.valuation, basis)
    return _spending(np.maximum(income + reserves * (growth - 1 - inflation), 0), position)


def _spending(amount: Figure, position: Position) -> Figure:
    """The service value that spends an amount. With nobody to pay, last year's value stays."""
    points = position.valuation.points_in_payment
    return amount / points if np.all(points) else position.last_value


def fixed_yield(yields: Sequence[float], position: Position) -> Figure:
    """The service value that gives the yield v / a chosen for the year (section 1)."""
    return yields[position.elapsed] * position.basis.purchase_price


def converging(max_cut: float, position: Position) -> Figure:
    """The actuarial service value of section 4, but at most `max_cut` below last year's."""
    supported = weighing.actuarial_service_value(
        position.valuation, position.basis, position.reserves
    )
    value: Figure = np.maximum(supported, position.last_value * (1 - max_cut))
    return value


def indexed(indexation: Indexation, position: Position) -> Figure:
    """Today's service value in the first year, and then one that follows prices."""
    if not position.elapsed:
        return position.last_value
    return indexation.applied(position.last_value, position.inflation, position.elapsed)


def debt_growth(basis: WeighingBasis, inflation: Figure) -> Figure:
    """One plus the cost of a debt: the weighing's interest, on top of inflation."""
    return (1 + basis.interest) * (1 + inflation)


def steer(
    years: Iterable[SchemeYear],
    *,
    economy: Economy,
    rule: Rule,
    service_value: Figure,
    reserves: Figure,
    growth: Iterable[Array],
) -> Iterator[SteeredYear]:
    """Yield each year's service value under `rule`, and the reserves that it leaves.

    `growth` is one plus each year's return on the reserves. Once they are gone, the scheme
    borrows. Flows fall on 31 December, as section 4's perpetuity does.
    """
    for elapsed, (year, factor) in enumerate(zip(years, growth, strict=False)):
        position = Position(
            elapsed=elapsed,
            valuation=year.valuation,
            basis=year.basis,
            reserves=reserves,
            last_value=service_value,
            inflation=economy.inflation[elapsed],
            wages=economy.wages[elapsed],
        )
        service_value = rule(position)
        income = weighing.net_contributions(year.valuation, year.basis)
        balance = income - service_value * year.valuation.points_in_payment
        # Pay-as-you-go balances to the last digit or so, which must not count as a debt.
        balance = np.where(np.abs(balance) < 1e-12 * income, 0.0, balance)
        in_debt = debt_growth(year.basis, position.inflation)
        closing = reserves * np.where(reserves > 0, factor, in_debt) + balance
        yield SteeredYear(
            opening_reserves=reserves,
            last_value=position.last_value,
            service_value=service_value,
            closing_reserves=closing,
        )
        reserves = closing
