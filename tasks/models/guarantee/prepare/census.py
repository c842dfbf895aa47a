"""A plan's census: the member file with each member's key dates, checked against other files."""

from collections.abc import Iterator
from datetime import date

import polars as pl

from schemas.errors import InputError, spans
from schemas.inputs.guarantee import MEMBERS, OPENING_BALANCES, with_columns_of
from schemas.run import Input
from schemas.scenarios.fields import in_force
from schemas.scenarios.guarantee import GuaranteeScenario
from tasks.models.base import Inputs
from tasks.models.guarantee.prepare import design

_c = pl.col
_DAY = pl.duration(days=1)
# Each error message, with the condition that the faulty rows meet.
Faults = dict[str, pl.Expr]
_BEFORE_AFFILIATION = "the date is before the member's affiliation_date; check both"


def census(
    scenario: GuaranteeScenario, first_day: date, inputs: Inputs, retirement_age: int | None = None
) -> pl.DataFrame:
    """The member file with each member's key dates, or an error that lists every faulty row.

    `opens` is the date of the opening balance. `first_recorded` and `last_recorded` are those of
    the member's recorded contributions, and `recorded` is the last of that whole file. From
    `formula_from` the formula sets premiums, at `stops` they end, and at `paid` the member is
    settled, for the reason `ends_by`. At `vested` the five-year rule ends.

    A member is `admitted` after any waiting period, and one who `works_on` is past the retirement
    age. `first_day` is the day on which the legal guarantee began, and `retirement_age` replaces
    the plan's.
    """
    balances = inputs["opening_balances"] if scenario.opening_balances else None
    history = inputs["contributions"] if scenario.contributions else None
    empty = pl.lit(None, pl.Date)
    members = with_columns_of(MEMBERS, inputs["members"].table).with_columns(
        _c("part_time").fill_null(1),
        _c("hire_date").fill_null(_c("affiliation_date")),
        opens=empty,
        first_recorded=empty,
        last_recorded=empty,
        recorded=empty,
        in_extract=False,
    )
    if balances:
        opens = with_columns_of(OPENING_BALANCES, balances.table).group_by("member_id")
        members = members.update(
            opens.agg(opens=pl.min("date"), in_extract=_c("is_extract").any()), on="member_id"
        )
    if history:
        until = history.table.group_by("member_id").agg(
            first_recorded=pl.min("date"), last_recorded=pl.max("date")
        )
        until = until.with_columns(recorded=pl.lit(history.table["date"].max()))
        members = members.update(until, on="member_id")
    members = _with_exit_dates(scenario, members, retirement_age, inputs)
    # A dormant member who still has a balance after retirement has not claimed it yet.
    unclaimed = (_c("exit_type") == "dormant") & (_c("ends_by") == "retirement")
    # An extract of 31 December opens on 1 January, and so settles that day's leavers then.
    unclaimed |= _c("in_extract") & (_c("paid") + _DAY == _c("opens"))
    members = members.with_columns(
        paid=pl.max_horizontal("paid", pl.when(unclaimed).then("opens")),
        admitted=_admitted(scenario, members),
        # A contribution dated before the day of affiliation is due on it, as `paid_on` says.
        formula_from=pl.max_horizontal(
            "affiliation_date", "opens", _c("recorded").clip("affiliation_date") + _DAY
        ),
    )
    lines = list(_fault_lines(inputs["members"], members, _member_faults(scenario, first_day)))
    for source, faults in ((balances, _balance_faults), (history, _history_faults)):
        if source:
            table = with_columns_of(OPENING_BALANCES, source.table)
            joined = table.join(members.drop("row"), on="member_id", how="left")
            lines += _fault_lines(source, joined, _shared_faults(first_day) | faults(scenario))
    if lines:
        raise InputError("\n".join(lines))
    # A balance taken after a member became dormant holds the frozen guarantee as it is.
    was_dormant = _c("opens") > _c("stops")
    return members.with_columns(
        stops=pl.max_horizontal("stops", "opens"),
        vested=pl.when(was_dormant).then(None).otherwise("vested"),
    )


def _admitted(scenario: GuaranteeScenario, members: pl.DataFrame) -> pl.Expr:
    """The day of affiliation or, if later, the end of the waiting period after hiring."""
    if (waiting := scenario.plan.waiting_months) is None:
        return _c("affiliation_date")
    hired = members["hire_date"].dt.year()
    months = {year: f"{in_force(waiting, year) or 0}mo" for year in hired.unique()}
    waited = _c("hire_date").dt.offset_by(pl.lit(hired.replace_strict(months)))
    return pl.max_horizontal("affiliation_date", waited)


def _retirement(age: pl.Expr) -> pl.Expr:
    """The day of retirement at an age: the first of a month, on or after the birthday."""
    birthday = _c("birth_date").dt.offset_by(pl.format("{}y", age))
    return (birthday - _DAY).dt.month_start().dt.offset_by("1mo")


def _with_exit_dates(
    scenario: GuaranteeScenario, members: pl.DataFrame, retirement_age: int | None, inputs: Inputs
) -> pl.DataFrame:
    """The members with `stops`, `paid`, `vested`, `ends_by` and `works_on`.

    A member with no exit, whose salary, balance or contribution is dated after the retirement age,
    is still at work. Article 24 runs until actual retirement, which is then taken to follow the
    next birthday.
    """
    plan, law = scenario.plan, inputs["plan.law"].table
    stated = retirement_age or plan.retirement_age
    age = pl.lit(stated, pl.Int64)
    if stated is None:
        for since, years in law.filter(name="retirement_age").select("from_year", "value").rows():
            age = pl.when(_c("birth_date").dt.year() >= since).then(int(years)).otherwise(age)
    seen = pl.max_horizontal("salary_date", "opens", _c("last_recorded") + _DAY)
    members = members.with_columns(retires=_retirement(age)).with_columns(
        works_on=(_c("exit_date").is_null() & (seen > _c("retires"))).fill_null(False)
    )
    if members["works_on"].any():
        today = pl.max_horizontal(seen, date(scenario.valuation_year or 1900, 1, 1))
        age = today.dt.year() - _c("birth_date").dt.year()
        later = [_retirement(age + more) for more in (-1, 0, 1)]
        after = pl.coalesce(pl.when(day > today).then(day) for day in later)
        members = members.with_columns(retires=pl.when("works_on").then(after).otherwise("retires"))
    retires = _c("retires")
    settles = pl.when(_c("exit_type") != "dormant").then("exit_date")
    # Who stayed on past the retirement age and then left is settled on leaving.
    due = pl.coalesce(settles, pl.max_horizontal(retires, "exit_date"))
    ends = pl.lit(plan.end_date, pl.Date)
    indexed_years = design.indexed_years(inputs)
    return members.with_columns(
        stops=pl.min_horizontal(pl.coalesce("exit_date", retires), ends),
        paid=pl.min_horizontal(due, ends),
        vested=pl.when(plan.five_year_rule).then(
            _c("affiliation_date").dt.offset_by(f"{indexed_years}y")
        ),
        ends_by=pl.when(ends < due)
        .then(pl.lit("end_of_plan"))
        .otherwise(_c("exit_type").replace("dormant", None).fill_null("retirement")),
    )


def _member_faults(scenario: GuaranteeScenario, first_day: date) -> Faults:
    """The faults that a row of the member file can have, given the plan's other files."""
    unrecorded = _c("opens").is_null() & _c("recorded").is_null()
    return {
        "affiliation_date is not before retirement or the end of the plan; check the dates, or "
        "give exit_date": _c("affiliation_date") >= _c("stops"),
        f"affiliated before {first_day}, when the guarantee began; give opening_balances from "
        "then on": (_c("affiliation_date") < first_day) & _c("opens").is_null(),
        "no salary, but the plan's formula sets premiums; give salary and salary_date": _c(
            "salary"
        ).is_null()
        & (unrecorded | (_c("formula_from") < _c("stops"))),
    }


def paid_on() -> pl.Expr:
    """The date of a contribution. In the month of affiliation, it is that day at the earliest."""
    affiliated = _c("affiliation_date")
    is_that_month = _c("date").is_between(affiliated.dt.month_start(), affiliated)
    return pl.when(is_that_month).then("affiliation_date").otherwise("date")


def _shared_faults(first_day: date) -> Faults:
    """The faults that both a contribution and an opening balance can have."""
    return {
        "this member_id is not in the member file; add the member, or mend the identifier": _c(
            "birth_date"
        ).is_null(),
        f"the date is before {first_day}, when the guarantee began; use a later balance": _c("date")
        < first_day,
    }


def _history_faults(_: GuaranteeScenario) -> Faults:
    """The faults that only a recorded contribution can have."""
    return {
        _BEFORE_AFFILIATION: paid_on() < _c("affiliation_date"),
        "the date is on or after the member's exit or retirement, when no premium falls due; "
        "give the date on which it was due": _c("date") >= _c("stops"),
        "the date is before the member's opening balance, which already holds it; remove it": (
            paid_on() < _c("opens")
        ),
    }


def lacks_its_rate(scenario: GuaranteeScenario) -> pl.Expr:
    """Whether an opening balance keeps the rate of its generation, and does not state it."""
    keeps_its_rate = (
        pl.when(_c("account") == "reserves")
        .then(scenario.plan.vehicle == "branch21")
        .otherwise((design.method(scenario.plan) == "horizontal") & (_c("date") < _c("stops")))
    )
    return keeps_its_rate & _c("rate").is_null()


def _balance_faults(scenario: GuaranteeScenario) -> Faults:
    """The faults that only an opening balance can have."""
    is_reserves = _c("account") == "reserves"
    return {
        _BEFORE_AFFILIATION: _c("date") < _c("affiliation_date"),
        "the date is after the member was paid out; remove it, or check the exit": _c("date")
        > _c("paid"),
        "this balance keeps the rate of its generation; give `rate`": lacks_its_rate(scenario)
        & _c("is_extract").is_null(),
        "this member has no row for `reserves`, or none for a guarantee; add it, if need be with "
        "an amount of 0": (is_reserves.all() | ~is_reserves.any()).over("member_id"),
        **{
            f"the plan has {payer} contributions, but this member has no row for `{payer}`; add "
            "it, if need be with an amount of 0": (_c("account") != payer).all().over("member_id")
            for payer in ("employer", "member")
            if getattr(scenario.plan, f"{payer}_rate")
        },
    }


def _fault_lines(source: Input, table: pl.DataFrame, faults: Faults) -> Iterator[str]:
    """Yield the lines of a file's error message: its name, then each fault with its rows."""
    found = {advice: table.filter(wrong)["row"] for advice, wrong in faults.items()}
    if any(len(rows) for rows in found.values()):
        yield f"{source.origin}:"
    for advice, rows in found.items():
        if len(rows):
            yield f"  {'row' if len(rows) == 1 else 'rows'} {spans(rows)}: {advice}"
