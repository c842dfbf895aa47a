"""The board's yearly choice of the service value, and the reserves that follow. By [path]."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Array, Figure
from tasks.engines.points import weighing
from tasks.engines.points.weighing import Terms, Valuation


class Weighed(NamedTuple):
    """What the board knows on 1 January."""

    elapsed: int
    valuation: Valuation
    terms: Terms
    reserves: Figure
    last_value: Figure
    actuarial_value: Figure


class Steered(NamedTuple):
    weighed: Weighed
    service_value: Figure
    closing_reserves: Figure


Rule = Callable[[Weighed], Figure]


def pay_as_you_go(year: Weighed) -> Figure:
    """With nobody to pay, the value stays."""
    if not year.valuation.points_in_payment:
        return year.last_value
    return weighing.cash_service_value(year.valuation, year.terms)


def fixed_yield(yields: Sequence[float], year: Weighed) -> Figure:
    return yields[year.elapsed] * year.terms.purchase_price


def converging(max_cut: float, year: Weighed) -> Figure:
    value: Figure = np.maximum(year.actuarial_value, year.last_value * (1 - max_cut))
    return value


def steer(
    years: Iterable[Valuation],
    terms: Terms,
    rule: Rule,
    service_value: Figure,
    reserves: Figure,
    growth: Iterable[Array],
) -> Iterator[Steered]:
    """Once the reserves are gone, the scheme borrows at the weighing's interest."""
    for elapsed, (valuation, factor) in enumerate(zip(years, growth, strict=False)):
        actuarial = weighing.actuarial_service_value(valuation, terms, reserves)
        weighed = Weighed(elapsed, valuation, terms, reserves, service_value, actuarial)
        service_value = rule(weighed)
        income = weighing.net_contributions(valuation, terms)
        balance = income - service_value * valuation.points_in_payment
        # Pay-as-you-go balances to the last digit or so, which must not count as a debt.
        balance = np.where(np.abs(balance) < 1e-12 * income, 0.0, balance)
        reserves = reserves * np.where(reserves > 0, factor, 1 + terms.interest) + balance
        yield Steered(weighed, service_value, reserves)
