"""A plan's census: the member file with each member's key dates, checked against other files."""

from collections.abc import Iterator
from datetime import date

import polars as pl

from schemas.errors import InputError, spans
from schemas.run import Input
from schemas.scenarios.guarantee import GuaranteeScenario
from tasks.models.base import Inputs
from tasks.models.guarantee.prepare import design

_c = pl.col
# Each error message, with the condition that the faulty rows meet.
Faults = dict[str, pl.Expr]


def census(scenario: GuaranteeScenario, first_day: date, inputs: Inputs) -> pl.DataFrame:
    """The member file with each member's key dates, or an error that lists every faulty row.

    `opens` is the date of the opening balance. `first_recorded` and `last_recorded` are those of
    the member's recorded contributions, and `recorded` is the last of that whole file. From
    `formula_from` the formula sets premiums, at `stops` they end, and at `paid` the member is
    settled, for the reason `ends_by`. At `vested` the five-year rule ends.

    `first_day` is the day on which the legal guarantee began.
    """
    members = _with_exit_dates(scenario, inputs)
    balances = inputs["opening_balances"] if scenario.opening_balances else None
    history = inputs["contributions"] if scenario.contributions else None
    empty = pl.lit(None, pl.Date)
    members = members.with_columns(
        opens=empty, first_recorded=empty, last_recorded=empty, recorded=empty
    )
    if balances:
        opens = balances.table.group_by("member_id").agg(opens=pl.min("date"))
        # A dormant member who still has a balance after retirement has not claimed it yet.
        unclaimed = (_c("exit_type") == "dormant") & (_c("ends_by") == "retirement")
        members = members.update(opens, on="member_id").with_columns(
            paid=pl.max_horizontal("paid", pl.when(unclaimed).then("opens"))
        )
    if history:
        until = history.table.group_by("member_id").agg(
            first_recorded=pl.min("date"), last_recorded=pl.max("date")
        )
        until = until.with_columns(recorded=pl.lit(history.table["date"].max()))
        members = members.update(until, on="member_id")
    members = members.with_columns(
        formula_from=pl.max_horizontal(
            "affiliation_date", "opens", _c("recorded") + pl.duration(days=1)
        )
    )
    lines = list(_fault_lines(inputs["members"], members, _member_faults(scenario, first_day)))
    for source, faults in ((balances, _balance_faults(scenario)), (history, _HISTORY_FAULTS)):
        if source:
            joined = source.table.join(members.drop("row"), on="member_id", how="left")
            lines += _fault_lines(source, joined, _shared_faults(first_day) | faults)
    if lines:
        raise InputError("\n".join(lines))
    # A balance taken after a member became dormant holds the frozen guarantee as it is.
    was_dormant = _c("opens") > _c("stops")
    return members.with_columns(
        stops=pl.max_horizontal("stops", "opens"),
        vested=pl.when(was_dormant).then(None).otherwise("vested"),
    )


def _with_exit_dates(scenario: GuaranteeScenario, inputs: Inputs) -> pl.DataFrame:
    """The member file with `stops`, `paid`, `vested` and `ends_by`, from the plan and the law."""
    plan, law = scenario.plan, inputs["plan.law"].table
    age = pl.lit(plan.retirement_age, pl.Int64)
    if plan.retirement_age is None:
        for since, years in law.filter(name="retirement_age").select("from_year", "value").rows():
            age = pl.when(_c("birth_date").dt.year() >= since).then(int(years)).otherwise(age)
    birthday = _c("birth_date").dt.offset_by(pl.format("{}y", age))
    retires = (birthday - pl.duration(days=1)).dt.month_start().dt.offset_by("1mo")
    settles = pl.when(_c("exit_type") != "dormant").then("exit_date")
    # Who stayed on past the retirement age and then left is settled on leaving.
    due = pl.coalesce(settles, pl.max_horizontal(retires, "exit_date"))
    ends = pl.lit(plan.end_date, pl.Date)
    indexed_years = design.indexed_years(inputs)
    return inputs["members"].table.with_columns(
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


def _shared_faults(first_day: date) -> Faults:
    """The faults that both a contribution and an opening balance can have."""
    return {
        "this member_id is not in the member file; add the member, or mend the identifier": _c(
            "birth_date"
        ).is_null(),
        "the date is before the member's affiliation_date; check both": _c("date")
        < _c("affiliation_date"),
        f"the date is before {first_day}, when the guarantee began; use a later balance": _c("date")
        < first_day,
    }


_HISTORY_FAULTS = {
    "the date is on or after the member's exit or retirement, when no premium falls due; "
    "give the date on which it was due": _c("date") >= _c("stops"),
    "the date is before the member's opening balance, which already holds it; remove it": _c("date")
    < _c("opens"),
}


def _balance_faults(scenario: GuaranteeScenario) -> Faults:
    """The faults that only an opening balance can have."""
    is_reserves = _c("account") == "reserves"
    keeps_its_rate = (
        pl.when(is_reserves)
        .then(scenario.plan.vehicle == "branch21")
        .otherwise((design.method(scenario.plan) == "horizontal") & (_c("date") < _c("stops")))
    )
    return {
        "the date is after the member was paid out; remove it, or check the exit": _c("date")
        > _c("paid"),
        "this balance keeps the rate of its generation; give `rate`": keeps_its_rate
        & _c("rate").is_null(),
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
