"""Example inputs for a new workspace, in the layouts that the readers expect."""

from collections.abc import Iterable

import numpy as np

from tasks.engines.population import switzerland
from tasks.engines.population.balance import AGES, WOMEN
from tasks.ingest.legal_rate import OLO_YIELDS
from tasks.ingest.population import SWISS_COEFFICIENTS
from tasks.ingest.sources import ingest_source
from tasks.models.population.tables import curves

# A region of a tenth of Switzerland, with 1.4 children a woman, at 32 on average.
_SHARE = 0.1
_FERTILITY = np.where((AGES >= 15) & (AGES < 50), np.exp(-(((AGES - 32) / 5) ** 2) / 2), 0)
_FERTILITY *= 1.4 / _FERTILITY.sum()
_PROJECTED_YEARS = 16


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
        "population.csv": _made_up("year,sex,age,population", stocks),
        "rates.csv": _made_up(
            "year,sex,age,death_probability,emigration_rate,fertility_rate,immigrants", rates
        ),
    }


def _made_up(header: str, rows: Iterable[str]) -> str:
    label = "# Made up: an example region. Remove this line once the figures are your own."
    return "\n".join([label, header, *rows, ""])
