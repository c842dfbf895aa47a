"""A plan's census, rules and tables, converted to the engine's arrays."""

from collections.abc import Callable
from datetime import date

import numpy as np
import polars as pl

from schemas.errors import InputError, spans
from schemas.inputs.common import SEXES
from schemas.inputs.guarantee import ACCOUNTS
from schemas.notes import Kind, Note, note
from schemas.scenarios.fields import compounded, required
from schemas.scenarios.guarantee import GuaranteeScenario
from tasks.engines.arrays import Array
from tasks.engines.guarantee.members import Charges, Deposits, Indices, Members, Premiums, to_time
from tasks.engines.guarantee.plan import continuous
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
        stops=times(census["stops"]),
        paid=times(census["paid"]),
        guaranteed=(census["ends_by"] != "death").to_numpy(),
        vested=times(census["vested"]),
        formula_from=times(census["formula_from"]),
        salary=(census["salary"].fill_null(0) / of_salary).to_numpy(),
        may_leave=census["exit_date"].is_null().to_numpy(),
        weight=np.ones(len(census)),
    )


def premiums(
    scenario: GuaranteeScenario,
    census: pl.DataFrame,
    years: range,
    index: dict[int, float],
    inputs: Inputs,
) -> Premiums:
    """The plan's contribution formula over `years`, with the deposits that its files record."""
    plan = scenario.plan
    per_year = 12 if plan.frequency == "monthly" else 1
    months = np.arange(12 * (years[0] - 1970), 12 * (years.stop - 1970) + 1, 12 // per_year)
    salaries = np.array([index[year] for year in years])
    charges = Charges(
        plan.fees, inputs["plan.law"].table.filter(name="deductible_fees")["value"].item()
    )
    rates = [
        [plan.employer_rate, plan.member_rate],
        [plan.employer_rate_above, plan.member_rate_above],
    ]
    return Premiums(
        due=to_time(months.astype("datetime64[M]")),
        per_year=per_year,
        salary_index=salaries,
        ceiling=salaries * (plan.salary_ceiling or np.inf),
        rates=np.array(rates, float),
        risk_premium=plan.risk_premium,
        charges=charges,
        recorded=_recorded(scenario, census, charges, inputs),
    )


def _recorded(
    scenario: GuaranteeScenario, census: pl.DataFrame, charges: Charges, inputs: Inputs
) -> Deposits:
    """The deposits in the files of contributions and opening balances, in order of member."""

    def rows(name: str) -> tuple[pl.DataFrame, Indices, Array]:
        """A file's table, with each row's member and time."""
        table = inputs[name].table.join(
            census.select("member_id").with_row_index(), on="member_id", maintain_order="left"
        )
        return table, table["index"].cast(pl.Int64).to_numpy(), times(table["date"])

    parts = [
        charges.deposits(np.zeros(0, np.int64), np.zeros(0), np.zeros((2, 0)), np.zeros((2, 0)))
    ]
    if scenario.contributions:
        table, member, time = rows("contributions")
        payers = ("employer", "member")
        risk = (
            pl.col(f"{p}_risk").fill_null(pl.col(p) * scenario.plan.risk_premium) for p in payers
        )
        parts.append(
            charges.deposits(
                member, time, table.select(payers).to_numpy().T, table.select(risk).to_numpy().T
            )
        )
    if scenario.opening_balances:
        table, member, time = rows("opening_balances")
        amounts = np.array(
            [(table["amount"] * (table["account"] == name)).to_numpy() for name in ACCOUNTS]
        )
        rate = continuous(table["rate"].to_numpy(), scenario.plan.compounding)
        parts.append(
            Deposits(
                member=member,
                time=time,
                gross=np.zeros((2, len(table))),
                amounts=amounts,
                rate=rate,
            )
        )
    recorded = Deposits._make(np.concatenate(part, axis=-1) for part in zip(*parts, strict=True))
    return recorded.take(np.argsort(recorded.member, kind="stable"))


def pivot_index(
    scenario: GuaranteeScenario, latest: float, inputs: Inputs
) -> tuple[Callable[[Array], Array], list[Note]]:
    """The pivot index as a function of time, valid up to the time `latest`, and its notes.

    It rises in steps as far as its table goes, and then evenly with `inflation`.
    """
    if latest == -np.inf:
        return np.ones_like, []
    table = inputs["plan.pivot_index"].table.sort("month")
    steps, levels = times(table["month"]), np.append(1, np.cumprod(1 + table["rise"].to_numpy()))
    known = float(times(table["month"].dt.offset_by("1mo"))[-1])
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
    return (
        lambda at: levels[np.searchsorted(steps, at, "right")] * np.exp(np.interp(at, knots, logs)),
        notes,
    )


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
    births, generation = np.unique(np.floor(born), return_inverse=True)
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
