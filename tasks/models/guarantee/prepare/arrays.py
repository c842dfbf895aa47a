"""A plan's census, rules and tables, converted to the engine's arrays."""

from collections.abc import Callable
from datetime import date

import numpy as np
import polars as pl

from schemas.errors import InputError, spans
from schemas.inputs.common import SEXES
from schemas.notes import Kind, Note, note
from schemas.scenarios.fields import compounded, required
from schemas.scenarios.guarantee import GuaranteeScenario
from tasks.engines.arrays import Array
from tasks.engines.guarantee.members import Indices, Members, to_time
from tasks.engines.life_table import AGES
from tasks.models.base import Inputs
from tasks.models.shared.life_tables import basis


def times(dates: pl.Series) -> Array:
    """Convert dates to the engine's times, in years. An empty date becomes minus infinity."""
    return np.where(dates.is_null(), -np.inf, to_time(dates.fill_null(date.min).to_numpy()))


def salary_index(
    scenario: GuaranteeScenario, census: pl.DataFrame, years: range, valuation: int
) -> dict[int, float]:
    """The level of salaries in each year, relative to the valuation year."""
    dated = census["salary_date"].dt.year().drop_nulls().to_list()
    span = range(min([years[0], valuation, *dated]), max([years[-1], valuation, *dated]) + 1)
    required("salary_growth", scenario.salary_growth or {}, span[0] + 1)
    return {year: compounded(scenario.salary_growth, valuation, year) for year in span}


def members(census: pl.DataFrame, index: dict[int, float]) -> Members:
    """The census as the engine's members, with salaries deflated by the salary `index`."""
    of_salary = census["salary_date"].dt.year().replace_strict(index, default=1.0)
    return Members(
        row=np.arange(len(census)),
        joined=times(census["affiliation_date"]),
        admitted=times(census["admitted"]),
        stops=times(census["stops"]),
        paid=times(census["paid"]),
        guaranteed=(census["ends_by"] != "death").to_numpy(),
        vested=times(census["vested"]),
        formula_from=times(census["formula_from"]),
        salary=(census["salary"].fill_null(0) / of_salary).to_numpy(),
        part_time=census["part_time"].to_numpy(),
        may_leave=census["exit_date"].is_null().to_numpy(),
    )


def pivot_index(
    scenario: GuaranteeScenario, inputs: Inputs, *, needed: float, wanted: float
) -> tuple[Callable[[Array], Array], list[Note]]:
    """The pivot index as a function of time, which is NaN where it is not known, and its notes.

    It rises in steps as far as its table goes, and then evenly with `inflation`: up to the time
    `needed`, and if `inflation` is stated, up to `wanted`.
    """
    if wanted == -np.inf:
        return np.ones_like, []
    table = inputs["plan.pivot_index"].table.sort("month")
    steps, levels = times(table["month"]), np.append(1, np.cumprod(1 + table["rise"].to_numpy()))
    known = float(times(table["month"].dt.offset_by("1mo"))[-1])
    latest = wanted if wanted > known and scenario.inflation else needed
    notes = [
        note(
            Kind.ASSUMPTION,
            "pivot_rise_unofficial",
            "plan.pivot_index",
            "The pivot index's rise of {month:%Y-%m} rests on an unofficial source.",
            month=month,
        )
        for (month, _, caution), step in zip(table.rows(), steps, strict=True)
        if caution and step <= latest
    ]
    knots, logs = [known], [0.0]
    if latest > known:
        if scenario.inflation is None:
            raise InputError(
                f"inflation: missing; the five-year rule needs the pivot index up to "
                f"{int(latest)}, and it is known through {table['month'][-1]:%Y-%m}"
            )
        notes.append(
            note(
                Kind.ASSUMPTION,
                "pivot_index_projected",
                "plan.pivot_index",
                "The pivot index is verified through {month:%Y-%m}, and follows `inflation` "
                "after that.",
                month=table["month"][-1],
            )
        )
        for year in range(int(known), int(latest) + 1):
            logs.append(
                logs[-1]
                + (year + 1 - knots[-1]) * np.log1p(required("inflation", scenario.inflation, year))
            )
            knots.append(year + 1)

    def index(at: Array) -> Array:
        """The pivot index at these times."""
        projected = np.exp(np.interp(at, knots, logs, right=np.nan))
        level: Array = levels[np.searchsorted(steps, at, "right")] * projected
        return level

    return index, notes


def survival(
    scenario: GuaranteeScenario, census: pl.DataFrame, years: range, inputs: Inputs
) -> tuple[Callable[[Indices], Array], list[Note]]:
    """A function that gives members' chances of being alive, and the life table's notes.

    The chances are on each 1 January, by [row, year]. A year's deaths count at its end.
    """
    if not scenario.mortality:
        return (lambda rows: np.ones((len(rows), len(years)))), []
    mortality = basis.basis(scenario.mortality, inputs)
    sex = np.zeros(len(census), int)
    if mortality.by_sex:
        if rows := spans(census.filter(pl.col("sex").is_null())["row"]):
            raise InputError(
                f"{inputs['members'].origin}, rows {rows}: no sex, which the mortality table "
                "needs; give it"
            )
        sex = (census["sex"] == SEXES[1]).to_numpy().astype(int)
    # Age last birthday on 1 January. Nobody is counted dead before joining.
    born, joined = times(census["birth_date"]), times(census["affiliation_date"])
    paid, grid = times(census["paid"]), np.array(years[:-1])
    # A table by calendar year is read in the year at risk, which is that age plus `ceil(born)`.
    cohort = np.floor(born) if mortality.table.by_birth else np.ceil(born)
    births, generation = np.unique(cohort, return_inverse=True)
    deaths = mortality.table.cohorts(births)

    def dying(rows: Indices) -> tuple[Array, Indices]:
        """These members' death probabilities and ages, by [row, year]."""
        age = np.floor(grid - born[rows, None]).astype(int).clip(0, AGES[-1])
        exposed = (joined[rows, None] <= grid) & (grid + 1 <= paid[rows, None])
        return np.where(exposed, deaths[sex[rows, None], generation[rows, None], age], 0), age

    probability, age = dying(np.arange(len(census)))
    if ages := spans(np.unique(age[np.isnan(probability)]).tolist()):
        raise InputError(f"{mortality.origin}: no qx for ages {ages}; add them for each sex")

    def alive(rows: Indices) -> Array:
        """These members' chances of being alive on each 1 January, by [row, year]."""
        share: Array = np.cumprod(1 - np.pad(dying(rows)[0], ((0, 0), (1, 0))), axis=1, dtype=float)
        return share

    return alive, mortality.notes
