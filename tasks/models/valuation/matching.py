"""The people of two successive closings side by side, with what became of each.

Amounts and head counts are those of a whole row. The later closing's columns end in `_now`.
"""

from collections.abc import Sequence

import polars as pl

from schemas.scenarios.valuation import ValuationScenario
from tasks.engines.valuation.balance_sheet import vested_benefits
from tasks.engines.valuation.next_year import MemberYear
from tasks.models.roll_forward import Valued
from tasks.models.valuation.prepare import ValuationJob

Closing = Valued[ValuationScenario, ValuationJob]
# One id may have a bridging pension beside the one for life, and survivors of several ages.
PENSION_KEY = ("member_id", "holder", "born", "end_age")
_c = pl.col


def active_rows(closing: Closing) -> pl.DataFrame:
    """The active members with their head count, vested benefits, savings and insured salaries."""
    people = closing.job.census.actives
    return closing.job.files[0].select(
        "member_id",
        heads=pl.Series(people.count),
        capital=pl.Series(people.count * vested_benefits(people)),
        savings=pl.Series(people.count * people.savings),
        salary=pl.Series(people.count * people.salary),
    )


def expected_actives(closing: Closing, year: MemberYear) -> pl.DataFrame:
    """The active members with what is expected of each a year later.

    `vested` is the benefit before anybody retires, and `capital` what is left of it after that.
    """
    count, rates = year.closing.count, closing.job.next_year
    assert rates
    vested, later = count * vested_benefits(year.closing), closing.job.census.year + 1
    return active_rows(closing).with_columns(
        vested=pl.Series(vested),
        capital=pl.Series(vested * (1 - year.retires)),
        retires=pl.Series(year.retires),
        new_capital=pl.Series(count * year.retires * year.capital),
        new_pension=pl.Series(count * year.new_pension),
        lump_sum=pl.Series(count * year.lump_sum),
        expected_savings=pl.Series(count * year.closing.savings),
        salary=pl.Series(count * year.closing.salary),
        credit_rate=pl.Series(
            rates.credit_rates[later - year.closing.birth_year], dtype=pl.Float64
        ),
    )


def pension_rows(closing: Closing) -> pl.DataFrame:
    """The pensions in payment. An own pension stays the same when disability turns into old age."""
    people, year = closing.job.census.pensioners, closing.job.census.year
    rows = closing.results.details["valuation_by_member"].filter(_c("kind") != "active")
    return rows.select(
        "member_id",
        "kind",
        holder=_c("kind").replace("disability", "old_age"),
        born=year - _c("age").floor().cast(pl.Int64),
        # A child's pension may be prolonged, and is still the same one.
        end_age=pl.when(_c("kind") == "child").then(0).otherwise(pl.Series(people.end_age)),
        ends=pl.Series(people.age + 1 >= people.end_age).cast(pl.Float64),
        heads="count",
        pension=_c("count") * _c("pension"),
        capital=_c("count") * _c("capital"),
        expected=_c("count") * _c("expected_capital"),
    )


def side_by_side(old: pl.DataFrame, new: pl.DataFrame, key: Sequence[str]) -> pl.DataFrame:
    """Both closings side by side, with one row for each key, and 0 where one has none."""

    def by_key(table: pl.DataFrame) -> pl.DataFrame:
        if "kind" not in table.columns:
            return table
        sums = _c("heads", "pension", "capital", "expected").sum()
        return table.group_by(key, maintain_order=True).agg(sums, pl.first("kind", "ends"))

    both = by_key(old).join(
        by_key(new), on=key, how="full", coalesce=True, suffix="_now", maintain_order="left_right"
    )
    return both.with_columns(_c(pl.Float64).fill_null(0))


def with_fates(actives: pl.DataFrame, pensions: pl.DataFrame) -> pl.DataFrame:
    """The actives with the `fate` of those who are gone: a new pension under their id tells it."""
    started = pensions.filter(_c("heads") == 0)

    def has_new(*kinds: str) -> pl.Expr:
        ids = started.filter(_c("kind_now").is_in(kinds))["member_id"]
        return _c("member_id").is_in(ids.implode())

    return actives.with_columns(
        fate=pl.when(_c("heads") == 0)
        .then(pl.lit("entrants"))
        .when(has_new("old_age"))
        .then(pl.lit("retirements"))
        .when(has_new("disability"))
        .then(pl.lit("disability"))
        .when(has_new("spouse", "child") & (_c("heads_now") == 0))
        .then(pl.lit("deaths"))
        .when(_c("retires") > 0)
        .then(pl.lit("retirements"))
        .when(_c("heads_now") == 0)
        .then(pl.lit("leavers"))
        .otherwise(pl.lit("stays"))
    )


def with_events(pensions: pl.DataFrame, actives: pl.DataFrame, job: ValuationJob) -> pl.DataFrame:
    """The pensions with the line of each, and the plan's conversion rate at the holder's age."""
    is_new, kind = _c("heads") == 0, pl.coalesce("kind", "kind_now")
    died = pl.concat(
        [
            actives.filter(fate="deaths")["member_id"],
            pensions.filter(_c("heads_now") == 0, _c("ends") == 0, holder="old_age")["member_id"],
        ]
    )
    is_orphan = is_new & _c("member_id").is_in(died.implode())
    return pensions.with_columns(
        line=pl.when(is_new & (kind == "old_age"))
        .then(pl.lit("retirements"))
        .when(is_new & (kind == "disability"))
        .then(pl.lit("disability"))
        .when((kind == "child") & ~is_orphan | (_c("ends") > 0))
        .then(pl.lit("other_pensions"))
        .otherwise(pl.lit("deaths")),
        conversion_rate=_conversion_rate(job),
    )


def _conversion_rate(job: ValuationJob) -> pl.Expr:
    """The plan's conversion rate at each pensioner's age. It is empty if the plan states none."""
    if (terms := job.conversion) is None:
        return pl.lit(None, pl.Float64)
    year = job.census.year + 1
    return terms.rates[year] + terms.step * (year - _c("born") - terms.retirement_age)
