"""Yearly totals from the files of members and retirees (Jijiie and Arnold, sections 3.3, 3.4)."""

import numpy as np
import polars as pl

from schemas.errors import InputError, spans
from schemas.inputs.common import SEXES
from schemas.inputs.swiss_fund import OF_MEMBERS
from schemas.notes import Note
from schemas.run import Input
from schemas.scenarios.fields import required
from schemas.scenarios.transfers import TransfersScenario
from tasks.engines.life_table import covered
from tasks.engines.valuation.runoff import retiring
from tasks.models.base import Inputs
from tasks.models.shared.results import total_by
from tasks.models.shared.swiss_fund.bases import read_bases

_c = pl.col


def contributions(members: Input, scales: Input) -> pl.DataFrame:
    """The members' savings credits, savings contributions and risk contributions, by year.

    Each member takes the last age band that has started, in the last scale that has.
    """
    keys = [key for key in ("plan", "sex") if not scales.table[key].has_nulls()]
    bands = scales.table.drop("row").with_columns(_c("from_year").fill_null(0))
    cases = members.table.select(*keys, "year", "age").unique()
    paired = cases.join(bands, on=keys) if keys else cases.join(bands, how="cross")
    case = [*keys, "year", "age"]
    rates = (
        paired.filter(_c("from_year") <= _c("year"))
        .filter(_c("from_year") == _c("from_year").max().over(case), _c("from_age") <= _c("age"))
        .filter(_c("from_age") == _c("from_age").max().over(case))
        .select(*case, "^.*_rate$")
    )
    rated = members.table.join(rates, on=case, how="left", maintain_order="left")
    if len(lost := rated.filter(_c("savings_credit_rate").is_null())):
        first = ", ".join(f"{key} {lost[key][0] or 'empty'}" for key in case)
        raise InputError(
            f"{members.origin}, rows {spans(lost['row'])}: {scales.origin} has no band for them "
            f"(the first has {first}); add one, with rates of 0% if they pay nothing"
        )
    amounts = {
        name: _c("count").fill_null(1) * _c("salary") * _c(f"{name[:-1]}_rate")
        for name in OF_MEMBERS
    }
    return total_by(rated.select("year", **amounts), "year")


def conversions(scenario: TransfersScenario, inputs: Inputs) -> tuple[pl.DataFrame, list[Note]]:
    """The retirees' capital and both conversion rates by year, and notes on their valuation.

    A year's rates are those that give the sum of each retiree's own gap.
    """
    retirees = inputs["retirees"].table
    year, age = retirees["year"].to_numpy(), retirees["age"].to_numpy()
    sex, whole = (retirees["sex"] == SEXES[1]).to_numpy().astype(int), age.astype(int)
    births = range(int((year - whole).min()), int((year - whole).max()) + 1)
    bases, notes = read_bases(scenario.mortality, scenario.survivor_pension, inputs, births)
    # Retirements fall in mid-year on average, which gives the likelier year of birth.
    born = np.floor(year + 0.5 - age).astype(int) if bases.table.by_birth else year - whole
    cases, case = np.unique(np.array([born, whole]), axis=1, return_inverse=True)
    known = covered(bases.table.cohorts(cases[0].astype(float)))[sex, case, whole]
    if rows := spans(retirees["row"].filter(~known)):
        raise InputError(
            f"{inputs['retirees'].origin}, rows {rows}: the life table has no qx at their age; "
            "extend it"
        )
    technical = {y: required("technical_rate", scenario.technical_rate or {}, y) for y in set(year)}
    interest, factor = np.array([technical[y] for y in year]), np.zeros(len(retirees))
    runoff = retiring(bases, generation=cases[0], age=[cases[1], cases[1] + 1])
    for rate in sorted(set(technical.values())):
        # Between two birthdays the value is interpolated.
        younger, older = runoff.value(rate)[sex, :, case].T
        factor += (interest == rate) * (younger + (age - whole) * (older - younger))
    pension = pl.coalesce("pension", _c("capital") * _c("conversion_rate"))
    valued = retirees.select("year", "capital", pension=pension, value=pension * pl.Series(factor))
    totals = total_by(valued, "year").filter(_c("capital") > 0)
    found = totals.select(
        "year",
        retiring_capital="capital",
        conversion_rate=_c("pension") / _c("capital"),
        actuarial_conversion_rate=_c("pension") / _c("value"),
    )
    return found, notes
