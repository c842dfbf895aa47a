"""Example inputs for a new workspace, in the layouts that the readers expect."""

from collections.abc import Iterable

import numpy as np

from tasks.engines.population import switzerland
from tasks.engines.population.balance import AGES, WOMEN
from tasks.ingest.publishers.yield_tables import OLO_YIELDS
from tasks.ingest.sources import ingest_source
from tasks.models.shared.population.inputs import SWISS_COEFFICIENTS
from tasks.models.shared.population.tables import curves

# A region of a tenth of Switzerland, with 1.4 children a woman, at 32 on average.
_SHARE = 0.1
_FERTILITY = np.where((AGES >= 15) & (AGES < 50), np.exp(-(((AGES - 32) / 5) ** 2) / 2), 0)
_FERTILITY *= 1.4 / _FERTILITY.sum()
_PROJECTED_YEARS = 16
_ACCOUNTS = {
    "year": ("2024", "2025"),
    "assets": ("540", "565"),
    "active_capital": ("300", "312"),
    "pensioner_capital": ("180", "186"),
    "credited_rate": ("2%", "3%"),
    "wage_growth": ("1.8%", "1.5%"),
    "inflation": ("1.1%", "0.2%"),
    "indexation": ("0%", "0%"),
    "retiring_capital": ("11", "12"),
    "conversion_rate": ("5.6%", "5.4%"),
    "actuarial_conversion_rate": ("4.9%", "4.85%"),
    "savings_credits": ("21", "22"),
    "savings_contributions": ("21", "22"),
    "risk_costs": ("2.1", "2.6"),
    "admin_costs": ("0.7", "0.7"),
    "risk_contributions": ("3.2", "3.3"),
    "longevity_provision_start": ("2.7", "3.6"),
    "longevity_provision_end": ("3.6", "4.6"),
    "bases_provision_start": ("5", "5"),
    "bases_provision_end": ("5", "6"),
}


def input_files() -> dict[str, str]:
    fitted = curves(ingest_source(SWISS_COEFFICIENTS).checked.table)
    year, balance = max(switzerland.history(fitted).items())
    cells = [(sex, letter, age) for sex, letter in enumerate("mf") for age in AGES]
    stocks = (f"{year},{s},{age},{balance.closing[sex, age] * _SHARE:.0f}" for sex, s, age in cells)
    rates = []
    for ahead in range(year + 1, year + 1 + _PROJECTED_YEARS):
        deaths, emigration, _ = switzerland.patterns(fitted, ahead)
        rates += [
            f"{ahead},{s},{age},{deaths[sex, age]:.6f},{emigration[sex, age]:.6f},"
            f"{_FERTILITY[age] * (sex == WOMEN):.6f},{balance.immigration[sex, age] * _SHARE:.1f}"
            for sex, s, age in cells
        ]
    return {
        "olo-yields.csv": OLO_YIELDS.path.read_text("utf-8"),
        "accounts.csv": _made_up(
            ",".join(_ACCOUNTS), map(",".join, zip(*_ACCOUNTS.values(), strict=True))
        ),
        "population.csv": _made_up("year,sex,age,population", stocks),
        "rates.csv": _made_up(
            "year,sex,age,death_probability,emigration_rate,fertility_rate,immigrants", rates
        ),
    }


def _made_up(header: str, rows: Iterable[str]) -> str:
    label = "# Made up: an example. Remove this line once the figures are your own."
    return "\n".join([label, header, *rows, ""])
