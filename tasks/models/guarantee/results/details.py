"""A plan's detail tables. A simulation has them up to its valuation, and each member's cost."""

import numpy as np
import polars as pl

from tasks.engines.guarantee.deterministic import MemberYears, Statement
from tasks.engines.guarantee.members import EMPLOYER, to_date
from tasks.engines.guarantee.simulation.risk import Outcome
from tasks.models.guarantee.prepare.plan import PlanJob

_c = pl.col


def by_member(job: PlanJob, years: MemberYears) -> pl.DataFrame:
    """The table `guarantee_by_member`: each member's status, balances and payments by year."""
    members = job.census.select("member_id", "opens", "stops", "paid", "ends_by")[years.row]
    new_year, guarantee = pl.date("year", 1, 1), _c("employer_guarantee") + _c("member_guarantee")
    is_simulated = pl.lit(job.risk is not None) & (_c("year") == job.ledger.valuation_year)
    return (
        pl.DataFrame(years._asdict())
        .hstack(members)
        .filter((_c("opens") <= new_year).fill_null(True) | (_c("settlement") > 0))
        .with_columns(
            status=pl.when(_c("paid").dt.year() == _c("year"))
            .then("ends_by")
            .when(_c("stops") <= new_year)
            .then(pl.lit("dormant"))
            .otherwise(pl.lit("active")),
            guarantee=guarantee,
            deficit=(guarantee - _c("reserves")).clip(0),
            settlement=pl.when(~is_simulated).then("settlement"),
        )
        .sort("row", "year")
    )


def statement(job: PlanJob, entries: Statement) -> pl.DataFrame:
    """The table `guarantee_statement`: each contribution with its rate and value (§ 6)."""
    annual = job.ledger.compounding == "annual"
    table = pl.DataFrame(entries._asdict(), nan_to_null=True).with_columns(
        member_id=job.census["member_id"].gather(entries.row),
        date=pl.Series(to_date(entries.time)),
        rate=pl.Series(np.expm1(entries.rate) if annual else entries.rate).round(12),
        gross=_c("gross").replace(0, None),
    )
    if job.risk:
        # What follows the valuation is not known.
        today = job.ledger.valuation_year
        stopped = pl.Series(job.ledger.members.stops[entries.row] <= today)
        table = table.with_columns(final_value=pl.when(stopped).then("final_value"))
        table = table.filter(_c("time") <= today)

    def basis(value: str, indexed: str) -> pl.Expr:
        """The name of the rule that sets the column `value`: the pivot index or the legal rate."""
        name = pl.when(indexed).then(pl.lit("pivot_index")).otherwise(pl.lit("legal_rate"))
        return pl.when(_c(value).is_not_null()).then(name)

    return table.sort("row", "time", "payer", maintain_order=True).with_columns(
        payer=pl.when(_c("payer") == EMPLOYER).then(pl.lit("employer")).otherwise(pl.lit("member")),
        basis=basis("value", "indexed"),
        final_basis=basis("final_value", "finally_indexed"),
    )


def member_costs(job: PlanJob, outcome: Outcome) -> pl.DataFrame:
    """The table `guarantee_member_costs`: each member's mean present value, with its error."""
    mean, error = outcome.member_cost
    return job.census.select("member_id", expected_cost=pl.Series(mean), std_error=pl.Series(error))
