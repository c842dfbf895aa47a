"""Transfers between actives and pensioners, by the common pot of Jijiie and Arnold (2017).

A gap is what a group gets or pays beyond its due (the paper's "écart"). Gaps and transfers are
amounts of money, positive when they favour the actives. Arrays are by [year] or by [path].
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Figure, total


class BySource(NamedTuple):
    """An amount for each of the paper's seven sources of transfers (section 2)."""

    interest: Figure = 0.0
    indexation: Figure = 0.0
    conversion: Figure = 0.0
    savings: Figure = 0.0
    risk: Figure = 0.0
    longevity: Figure = 0.0
    technical_bases: Figure = 0.0


class ByDirection(NamedTuple):
    """The transfers to each group, as positive amounts by source and for `all` sources."""

    transfer_to_actives: dict[str, Figure]
    transfer_to_pensioners: dict[str, Figure]


def interest_gap(active_capital: Figure, credited_rate: Figure, wage_growth: Figure) -> Figure:
    """The interest credited beyond wage growth, which the golden rule asks for (equation 2.1)."""
    return active_capital * (credited_rate - wage_growth)


def indexation_gap(pensioner_capital: Figure, inflation: Figure, indexation: Figure) -> Figure:
    """The purchasing power that pensioners lose when indexation lags inflation (equation 2.2)."""
    return pensioner_capital * (inflation - indexation)


def conversion_gap(capital: Figure, conversion_rate: Figure, actuarial_rate: Figure) -> Figure:
    """The value of actuarially fair new pensions, less that of those granted (equation 2.3).

    The fair pensions are worth exactly the capital that is converted.
    """
    return capital * (1 - conversion_rate / actuarial_rate)


def savings_gap(credits: Figure, contributions: Figure) -> Figure:
    """The savings credits beyond the contributions paid for them (equation 2.4)."""
    return credits - contributions


def risk_gap(risk_costs: Figure, admin_costs: Figure, contributions: Figure) -> Figure:
    """The cost of risks and administration beyond the contributions for them (equation 2.5)."""
    return risk_costs + admin_costs - contributions


def provision_gap(start: Figure, end: Figure) -> Figure:
    """A provision's rise over the year, as a negative amount; a fall gives 0 (equation 2.6)."""
    gap: Figure = np.minimum(0.0, start - end)
    return gap


def revaluation_gap(revaluation: Figure, released: Figure) -> Figure:
    """A rise of the pensioners' capital on new bases, as far as no provision paid for it.

    The paper has no such gap. What was `released` from provisions was a transfer when it was set
    aside. A fall of the capital goes back to the pot, and so is a gap in the actives' favour.
    """
    gap: Figure = np.clip(revaluation, 0.0, released) - revaluation
    return gap


def redistribution(*, to_actives: Figure, to_pensioners: Figure, active_share: Figure) -> Figure:
    """The OAK BV's estimate of what moves to the pensioners, or to the actives if negative.

    It is the actives' share of all that both groups got, less what the actives did get.
    """
    return (to_actives + to_pensioners) * active_share - to_actives


def active_share(active_capital: Figure, pensioner_capital: Figure) -> Figure:
    """The share of the common pot that belongs to the actives: CPA / (CPA + CPB) (section 1.3)."""
    return active_capital / (active_capital + pensioner_capital)


def net_transfers(gaps: BySource, active_share: Figure) -> BySource:
    """The transfer that each gap causes (equations 1.1 and 1.2).

    The group with which a gap arises already owns its own share of the pot. So the four cases
    of the equations come to one rule: the gap times the other group's share.
    """
    pensioner_share = 1 - active_share
    return BySource(
        interest=gaps.interest * pensioner_share,
        indexation=gaps.indexation * active_share,
        conversion=gaps.conversion * active_share,
        savings=gaps.savings * pensioner_share,
        risk=gaps.risk * pensioner_share,
        longevity=gaps.longevity * active_share,
        technical_bases=gaps.technical_bases * active_share,
    )


def net_transfer_of_payments(
    *, by_actives: Figure, by_pensioners: Figure, active_share: Figure
) -> Figure:
    """The net transfer to the actives when both groups pay into the pot (equation 1.2)."""
    return by_pensioners * active_share - by_actives * (1 - active_share)


def by_direction(net: Mapping[str, Figure]) -> ByDirection:
    """Net transfers by source, split by the group that receives them (tables 4 and 5)."""
    actives: dict[str, Figure] = {}
    pensioners: dict[str, Figure] = {}
    for source, amount in net.items():
        # Most sources go one way on every path, and the other is then a plain zero.
        actives[source] = np.maximum(amount, 0.0) if np.max(amount) > 0 else 0.0
        pensioners[source] = np.maximum(-amount, 0.0) if np.min(amount) < 0 else 0.0
    return ByDirection(
        transfer_to_actives={"all": total(actives.values()), **actives},
        transfer_to_pensioners={"all": total(pensioners.values()), **pensioners},
    )
