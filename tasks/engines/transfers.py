"""Transfers between generations by the common pot: Jijiie and Arnold (2017).

A gap is positive towards the actives. Figures are by [year] or by [path].
"""

from collections.abc import Mapping

import numpy as np

from tasks.engines.arrays import Figure, total

OF_ACTIVES = ("interest", "savings", "risk")
SOURCES = (
    *("interest", "indexation", "conversion", "savings", "risk"),
    *("longevity", "technical_bases"),
)


def interest_gap(active_capital: Figure, credited_rate: Figure, wage_growth: Figure) -> Figure:
    """Equation 2.1, the golden rule."""
    return active_capital * (credited_rate - wage_growth)


def indexation_gap(pensioner_capital: Figure, inflation: Figure, indexation: Figure) -> Figure:
    """Equation 2.2."""
    return pensioner_capital * (inflation - indexation)


def conversion_gap(capital: Figure, conversion_rate: Figure, actuarial_rate: Figure) -> Figure:
    """Equation 2.3. The actuarial pension is worth the capital itself."""
    return capital * (1 - conversion_rate / actuarial_rate)


def savings_gap(credits: Figure, contributions: Figure) -> Figure:
    """Equation 2.4."""
    return credits - contributions


def risk_gap(risk_costs: Figure, admin_costs: Figure, contributions: Figure) -> Figure:
    """Equation 2.5."""
    return risk_costs + admin_costs - contributions


def provision_gap(start: Figure, end: Figure) -> Figure:
    """Equation 2.6: only a rise counts."""
    gap: Figure = np.minimum(0.0, start - end)
    return gap


def net_transfers(gaps: Mapping[str, Figure], active_share: Figure) -> dict[str, Figure]:
    """Equations 1.1 and 1.2: a gap times the share of the group with which it does not arise."""
    pensioner_share = 1 - active_share
    return {
        source: gap * (pensioner_share if source in OF_ACTIVES else active_share)
        for source, gap in gaps.items()
    }


def by_direction(net: Mapping[str, Figure]) -> dict[str, dict[str, Figure]]:
    """Tables 5 and 4: each source counts in one direction, and `all` is their sum."""
    tables: dict[str, dict[str, Figure]] = {"actives": {}, "pensioners": {}}
    for source, amount in net.items():
        # Most sources go one way on every path, and the other is then a plain zero.
        up, down = np.max(amount) > 0, np.min(amount) < 0
        tables["actives"][source] = np.maximum(amount, 0.0) if up else 0.0
        tables["pensioners"][source] = np.maximum(-amount, 0.0) if down else 0.0
    return {name: {"all": total(table.values()), **table} for name, table in tables.items()}
