"""A Swiss fund's technical bases, from the `mortality` and `survivor_pension` of its scenario."""

import numpy as np
import polars as pl

from schemas.errors import InputError
from schemas.inputs.common import SEXES
from schemas.notes import Note
from schemas.run import Input
from schemas.scenarios.mortality import Mortality, SpousePension, men_and_women
from tasks.engines.arrays import Array
from tasks.engines.life_table import AGES
from tasks.engines.valuation.runoff import Bases, Spouses
from tasks.models.base import Inputs
from tasks.models.shared.life_tables import basis
from tasks.models.shared.swiss_fund.inputs import SPOUSES_KEY

# A husband is older by the age gap, so a man's spouse is the younger and a woman's the older.
_SPOUSE_IS_YOUNGER = np.array([[1.0], [-1.0]])


def read_bases(
    mortality: Mortality | None,
    survivor_pension: SpousePension | None,
    inputs: Inputs,
    births: range,
) -> tuple[Bases, list[Note]]:
    """The bases for valuing pensions of the generations `births`, and the notes on them."""
    lives = basis.for_annuities(mortality or Mortality(), inputs, births)
    spouses, notes = read_spouses(survivor_pension, inputs)
    return Bases(lives.table, spouses), [*lives.notes, *notes]


def read_spouses(section: SpousePension | None, inputs: Inputs) -> tuple[Spouses, list[Note]]:
    """The spouse's pension that a scenario states, or none and a note that says so."""
    if section is None:
        return Spouses(), [basis.no_survivor_pension()]
    if section.married_share and section.age_gap:
        married = np.outer(men_and_women(section.married_share), np.ones(len(AGES)))
        younger = np.outer(men_and_women(section.age_gap), np.ones(len(AGES))) * _SPOUSE_IS_YOUNGER
    else:
        married, younger = _from_table(inputs[SPOUSES_KEY])
    spouses = Spouses(
        rate=section.rate,
        married=married,
        younger=younger,
        collective=section.method == "collective",
        from_age=section.from_age,
    )
    return spouses, []


def _from_table(file: Input) -> tuple[Array, Array]:
    """The married share, and the years by which the spouse is the younger, by [sex, age].

    Between the table's ages both are interpolated, and beyond them the nearest holds.
    """
    married, younger = np.zeros((2, len(SEXES), len(AGES)))
    for index, sex in enumerate(SEXES):
        rows = file.table.filter(sex=sex).sort("age")
        if rows.is_empty():
            raise InputError(f"{file.origin}: no rows for {sex}; add them, even with a share of 0")
        married[index] = np.interp(AGES, rows["age"], rows["married_share"])
        gap = pl.col("age_gap") * _SPOUSE_IS_YOUNGER[index, 0]
        known = rows.filter(pl.col("married_share") > 0).select(
            "age", younger=pl.coalesce(pl.col("age") - pl.col("spouse_age"), gap)
        )
        if len(known):
            younger[index] = np.interp(AGES, known["age"], known["younger"])
    return married, younger
