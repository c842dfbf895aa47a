"""Wetzel's weighing (pesée): the service value that a points scheme can afford.

Sections are those of his paper. Reserves and past liabilities stand on 1 January, and flows on
31 December. Any figure may be by [path].
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Figure


class Valuation(NamedTuple):
    """The four totals of a year that the weighing needs, all in points (section 4).

    Attributes:
        points_bought: P, the points that the actives buy in the year.
        points_in_payment: The points that pensioners and survivors are paid in the year.
        new_liabilities: V actifs, the present value of the points bought, and of free ones.
        past_liabilities: The sum of V passé, the present value of all points held on 1 January.
    """

    points_bought: Figure
    points_in_payment: Figure
    new_liabilities: Figure
    past_liabilities: Figure


@dataclass(frozen=True, kw_only=True)
class WeighingBasis:
    """The scheme's parameters in the weighing: a, the call rate, alpha and i (section 4)."""

    purchase_price: Figure
    call_rate: float
    expenses: float
    interest: float


def yield_of(service_value: Figure, basis: WeighingBasis) -> Figure:
    """The yield v / a: the yearly pension that a contractual contribution of 1 buys (section 1)."""
    return service_value / basis.purchase_price


def contributions(valuation: Valuation, basis: WeighingBasis) -> Figure:
    """The year's contributions as called: P × a (section 1), times the call rate (section 2)."""
    return valuation.points_bought * basis.purchase_price * basis.call_rate


def net_contributions(valuation: Valuation, basis: WeighingBasis) -> Figure:
    """The year's contributions less the share alpha that goes on expenses (section 4)."""
    return contributions(valuation, basis) * (1 - basis.expenses)


def cash_service_value(valuation: Valuation, basis: WeighingBasis) -> Figure:
    """The service value at which the year's pensions equal its net contributions (section 3)."""
    return net_contributions(valuation, basis) / valuation.points_in_payment


def yearly_cost(valuation: Valuation, basis: WeighingBasis) -> Figure:
    """V actifs + i × V passé, the year's cost of a service value of 1 (section 4).

    The weighing has a solution only while this is above 0, which a negative interest may undo.
    """
    return valuation.new_liabilities + basis.interest * valuation.past_liabilities


def actuarial_service_value(valuation: Valuation, basis: WeighingBasis, reserves: Figure) -> Figure:
    """The service value v that solves the weighing equation (section 4).

    Net contributions pay for the points that they buy and for the interest on the deficit. With
    no contributors the reserves are shared out. However large a debt, v is never below 0.
    """
    if np.any(valuation.points_bought):
        income = net_contributions(valuation, basis) + basis.interest * reserves
        value = income / yearly_cost(valuation, basis)
    else:
        value = reserves / valuation.past_liabilities
    supported: Figure = np.maximum(value, 0.0)
    return supported


def deficit(liabilities: Figure, service_value: Figure, reserves: Figure) -> Figure:
    """The deficit D: the past liabilities at a service value, less the reserves (section 4)."""
    return liabilities * service_value - reserves
