"""The board's yearly choice of the service value, and the reserves that follow from it.

Figures are by [path], and sections are those of Wetzel's paper.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from tasks.engines.arrays import Array, Figure
from tasks.engines.points import weighing
from tasks.engines.points.weighing import Valuation, WeighingBasis


@dataclass(frozen=True, kw_only=True)
class Position:
    """What the board knows on 1 January, `elapsed` years after the first, to set a service value.

    `last_value` is last year's service value, and `actuarial_value` that of this year's weighing.
    """

    elapsed: int
    valuation: Valuation
    basis: WeighingBasis
    last_value: Figure
    actuarial_value: Figure


@dataclass(frozen=True, kw_only=True)
class SteeredYear:
    """One year of a projection: the service value that was set, and the reserves at both ends."""

    opening_reserves: Figure
    service_value: Figure
    closing_reserves: Figure


Rule = Callable[[Position], Figure]


def pay_as_you_go(position: Position) -> Figure:
    """The service value that spends the year's net contributions (section 3).

    With nobody to pay, last year's value stays.
    """
    if not position.valuation.points_in_payment:
        return position.last_value
    return weighing.cash_service_value(position.valuation, position.basis)


def fixed_yield(yields: Sequence[float], position: Position) -> Figure:
    """The service value that gives the yield v / a chosen for the year (section 1)."""
    return yields[position.elapsed] * position.basis.purchase_price


def converging(max_cut: float, position: Position) -> Figure:
    """The actuarial service value of section 4, but at most `max_cut` below last year's."""
    value: Figure = np.maximum(position.actuarial_value, position.last_value * (1 - max_cut))
    return value


def steer(
    years: Iterable[Valuation],
    *,
    basis: WeighingBasis,
    rule: Rule,
    service_value: Figure,
    reserves: Figure,
    growth: Iterable[Array],
) -> Iterator[SteeredYear]:
    """Yield each year's service value under `rule`, and the reserves that it leaves.

    `growth` is one plus each year's return on the reserves. Once they are gone, the scheme
    borrows at the weighing's interest. Flows fall on 31 December, as section 4's perpetuity does.
    """
    for elapsed, (valuation, factor) in enumerate(zip(years, growth, strict=False)):
        position = Position(
            elapsed=elapsed,
            valuation=valuation,
            basis=basis,
            last_value=service_value,
            actuarial_value=weighing.actuarial_service_value(valuation, basis, reserves),
        )
        service_value = rule(position)
        income = weighing.net_contributions(valuation, basis)
        balance = income - service_value * valuation.points_in_payment
        # Pay-as-you-go balances to the last digit or so, which must not count as a debt.
        balance = np.where(np.abs(balance) < 1e-12 * income, 0.0, balance)
        closing = reserves * np.where(reserves > 0, factor, 1 + basis.interest) + balance
        yield SteeredYear(
            opening_reserves=reserves, service_value=service_value, closing_reserves=closing
        )
        reserves = closing
