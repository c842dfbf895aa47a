"""The reconciliation of an IAS 19 balance over a year (paragraph 141), with experience by member.

The earlier valuation expects each member to stay, die or leave, each with its probability. So a
line such as `deaths` is what the deaths did less what they were expected to do.
"""

from dataclasses import replace

import numpy as np
import polars as pl

from schemas.metrics import Headline
from schemas.notes import Kind, Note, note
from schemas.run import Results
from tasks.engines.guarantee.ias19.year import PlanFigures, value_members, value_plan
from tasks.models.guarantee.ias19.prepare import Ias19Job
from tasks.models.roll_forward import Headcount, Split, can_match, reconciled, unmatched_note

_c = pl.col
BALANCES = ("obligation", "plan_assets", "net_liability")
_EXITS = ("leavers", "deaths", "retirements")


def split(row: Headline, old: Ias19Job, new: Ias19Job, before: Results) -> Split:
    """The lines of one of the `BALANCES`. `new` has the later data on the assumptions of `old`."""
    causes = before.table.filter(_c("segment") != "all", metric=f"{row.metric}_change")
    expected = {Headline(f"expected_{row.metric}", row.year + 1): 1.0}
    time = dict(causes.select("segment", "value").rows())
    if not can_match(old.members, new.members):
        return Split(expected=expected, time=time, notes=[unmatched_note()])
    (first, then), (second, now) = _valued(old), _valued(new)
    members = _with_fates(old, new, then, now)
    members = _with_salary_bounds(members, old, new)
    obligation = _lines(members, "obligation", rest="accounts")
    assets = _lines(members, "assets", rest="return")
    collective = second.opening.collective_assets - first.closing.collective_assets
    # A stated market value does not tell the members' assets from the collective ones.
    line = "collective_assets" if new.collective.total_assets is None else "return"
    assets[line] = assets.get(line, 0) + collective
    net = {code: obligation.get(code, 0) - assets.get(code, 0) for code in obligation | assets}
    net["asset_ceiling"] = second.opening.ceiling_effect - first.closing.ceiling_effect
    lines = {"obligation": obligation, "plan_assets": assets, "net_liability": net}
    return Split(
        expected=expected,
        time=time,
        experience=lines[row.metric],
        headcounts=_headcounts(members),
        notes=_notes(members),
    )


def _valued(job: Ias19Job) -> tuple[PlanFigures, pl.DataFrame]:
    """A plan's figures, and those of each member who is not yet paid."""
    found = value_members(job.basis)
    members = job.members[found.rows].select("member_id", "status")
    return value_plan(found, job.collective), members.hstack(pl.DataFrame(found.values._asdict()))


def _with_fates(
    old: Ias19Job, new: Ias19Job, then: pl.DataFrame, now: pl.DataFrame
) -> pl.DataFrame:
    """Both dates' members side by side, the later's columns ending in `_now`, with each `fate`.

    The later file's exit says why a member is gone. One who is missing from it has retired if
    that was due, and has otherwise left.
    """
    today = new.basis.plan.valuation_year

    def exits(job: Ias19Job, name: str) -> pl.DataFrame:
        has_come = pl.Series(job.basis.plan.members.paid <= today)
        return job.members.select("member_id", pl.when(has_come).then("ends_by").alias(name))

    members = then.join(
        now, on="member_id", how="full", coalesce=True, suffix="_now", maintain_order="left_right"
    )
    for job, name in ((old, "due"), (new, "exit")):
        members = members.join(exits(job, name), on="member_id", how="left", maintain_order="left")
    reason, is_gone = pl.coalesce("exit", "due"), _c("status_now").is_null()
    return members.with_columns(
        _c(pl.Float64).fill_null(0),
        fate=pl.when(_c("status").is_null())
        .then(pl.lit("entrants"))
        .when(reason == "death")
        .then(pl.lit("deaths"))
        .when(reason == "retirement")
        .then(pl.lit("retirements"))
        .when(is_gone | ((_c("status_now") == "dormant") & (_c("status") != "dormant")))
        .then(pl.lit("leavers"))
        .otherwise(pl.lit("stays")),
    )


def _pay(job: Ias19Job, year: int) -> pl.DataFrame:
    """Each member's full-time salary in a year, and the share worked."""
    plan = job.basis.plan
    return job.members.select(
        "member_id",
        salary=pl.Series(plan.members.salary * _salary_level(job, year)),
        part_time=pl.Series(plan.members.part_time),
    )


def _salary_level(job: Ias19Job, year: int) -> float:
    """The index of salaries in a year, or in the plan's last if that is earlier."""
    plan = job.basis.plan
    return float(plan.premiums.salary_index.take(year - plan.first_year, mode="clip"))


def _on_pay_of(job: Ias19Job, other: Ias19Job, year: int) -> pl.DataFrame:
    """A job's members, valued on the pay that `other` gives them in `year` where it has any."""
    pay = _pay(job, year).update(_pay(other, year).filter(_c("salary") > 0), on="member_id")
    plan = job.basis.plan
    members = plan.members._replace(
        salary=pay["salary"].to_numpy() / _salary_level(job, year),
        part_time=pay["part_time"].to_numpy(),
    )
    return _valued(job._replace(basis=replace(job.basis, plan=replace(plan, members=members))))[1]


def _with_salary_bounds(members: pl.DataFrame, old: Ias19Job, new: Ias19Job) -> pl.DataFrame:
    """The members with the two effects that an unexpected raise can have on each balance.

    `_late` is that of a raise on the later date, and `_early` that of one on the earlier date,
    which has also raised the year's premiums.
    """
    today, balances = new.basis.plan.valuation_year, ("obligation", "assets")
    early = _on_pay_of(old, new, today).select(
        "member_id", *(_c(f"{name}_if_staying").alias(f"{name}_early") for name in balances)
    )
    late = _on_pay_of(new, old, today).select(
        "member_id", *(_c(name).alias(f"{name}_late") for name in balances)
    )
    for bounds in (early, late):
        members = members.join(bounds, on="member_id", how="left", maintain_order="left")
    return members.with_columns(
        *(_c(f"{name}_early") - _c(f"{name}_if_staying") for name in balances),
        *((_c(f"{name}_now") - _c(f"{name}_late")).alias(f"{name}_late") for name in balances),
    )


def _lines(members: pl.DataFrame, balance: str, rest: str) -> dict[str, float]:
    """The experience on the members' obligations or assets, by line.

    Of a stayer's change, `salaries` takes as much as the raise can explain, and `rest` the rest.
    """

    def total(amount: pl.Expr, fate: str | None = None) -> float:
        rows = members.filter(fate=fate) if fate else members
        return float(np.sum(rows.select(amount).to_series().to_numpy()))

    if_staying = _c(f"{balance}_if_staying")
    change = _c(f"{balance}_now") - if_staying
    expected_deaths = _c("death_probability") * if_staying
    expected_leavers = if_staying - _c(f"closing_{balance}") - expected_deaths
    bounds = (f"{balance}_early", f"{balance}_late")
    salaries = change.clip(pl.min_horizontal(bounds), pl.max_horizontal(bounds))
    return {
        "entrants": total(change, "entrants"),
        "leavers": total(change, "leavers") + total(expected_leavers),
        "deaths": total(change, "deaths") + total(expected_deaths),
        "retirements": total(change, "retirements"),
        "salaries": total(salaries, "stays"),
        rest: total(change - salaries, "stays"),
    }


def _headcounts(members: pl.DataFrame) -> list[Headcount]:
    """The head counts of the active and of the dormant members. A leaver may join the latter."""
    lines = []
    for group, status in (("actives", "active"), ("dormant", "dormant")):
        was, now = (_c(name).eq_missing(status).cast(pl.Int64) for name in ("status", "status_now"))
        # One who stays changes group only by joining, or by coming back to work.
        counts = members.select(was=was, now=now, fate=_c("fate").replace("stays", "entrants"))
        moved = {
            fate: counts.filter(fate=fate).select((_c("now") - _c("was")).sum()).item()
            for fate in ("entrants", *_EXITS)
        }
        lines += reconciled(group, float(counts["was"].sum()), moved, float(counts["now"].sum()))
    return lines


def _notes(members: pl.DataFrame) -> list[Note]:
    """Notes on what the lines of the exits hold."""
    notes = [
        note(
            Kind.LIMIT,
            "ias19_flows_as_expected",
            "ias19",
            "Contributions and benefits are those that were expected. What was paid beyond them "
            "is in the experience on both the obligation and the assets.",
        )
    ]
    gone = members.filter(_c("status_now").is_null(), _c("exit").is_null(), _c("due").is_null())
    if len(gone):
        notes.append(
            note(
                Kind.ASSUMPTION,
                "missing_members_have_left",
                "members",
                "Members who are missing from the later file count as leavers: {count}. To tell "
                "deaths from them, keep their rows with the date and reason of exit.",
                count=len(gone),
            )
        )
    return notes
