"""Sections 3 and 4. Reserves and past liabilities stand on 1 January, and flows on 31 December."""

from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Figure


class Valuation(NamedTuple):
    """A year's P, the points paid, V actifs and the sum of V passé, all in points."""

    points_bought: float
    points_in_payment: float
    new_liabilities: float
    past_liabilities: float


class Terms(NamedTuple):
    purchase_price: float
    call_rate: float
    expenses: float
    interest: float


def contributions(valuation: Valuation, terms: Terms) -> float:
    """Section 2: points are bought by the contractual contribution alone."""
    return valuation.points_bought * terms.purchase_price * terms.call_rate


def net_contributions(valuation: Valuation, terms: Terms) -> float:
    return contributions(valuation, terms) * (1 - terms.expenses)


def cash_service_value(valuation: Valuation, terms: Terms) -> float:
    """Section 3: receipts equal spending."""
    return net_contributions(valuation, terms) / valuation.points_in_payment


def actuarial_service_value(valuation: Valuation, terms: Terms, reserves: Figure) -> Figure:
    """The weighing equation, solved for v. A debt beyond all help supports no pension."""
    if valuation.points_bought:
        income = net_contributions(valuation, terms) + terms.interest * reserves
        value = income / (valuation.new_liabilities + terms.interest * valuation.past_liabilities)
    else:
        value = reserves / valuation.past_liabilities
    supported: Figure = np.maximum(value, 0.0)
    return supported


def deficit(liabilities: float, service_value: Figure, reserves: Figure) -> Figure:
    """D."""
    return liabilities * service_value - reserves
