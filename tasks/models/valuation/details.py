"""The detail table of a valuation: each row of both files, with its capital and its next year."""

import numpy as np
import polars as pl

from tasks.engines.valuation.balance_sheet import vested_benefits
from tasks.models.shared.swiss_fund.people import exact_age
from tasks.models.valuation.figures import Valuation
from tasks.models.valuation.prepare import ValuationJob

_c = pl.col
_EXPECTED = (
    *("death_probability", "expected_interest", "expected_credit", "expected_payments"),
    *("expected_retirement_loss", "expected_other", "expected_capital"),
)


def by_member(job: ValuationJob, fund: Valuation) -> pl.DataFrame:
    """The table `valuation_by_member`. Amounts are those of one of a row's `count` people."""
    both = pl.concat([_actives(job, fund), _pensioners(job, fund)], how="diagonal")
    unknown = {name: pl.lit(None, pl.Float64) for name in _EXPECTED if name not in both.columns}
    return both.with_columns(year=pl.lit(job.census.year, pl.Int64), **unknown)


def _actives(job: ValuationJob, fund: Valuation) -> pl.DataFrame:
    """The rows of the active members, with the floor that sets each vested benefit."""
    actives = job.census.actives
    figures = {"count": actives.count, "capital": vested_benefits(actives)}
    if fund.next_year:
        year = fund.next_year.members
        figures |= {
            "expected_interest": year.interest,
            "expected_credit": year.credit,
            "expected_payments": year.lump_sum,
            "expected_retirement_loss": year.retirement_loss,
            "expected_other": year.legal_minimum,
            "expected_capital": year.capital,
        }
    basis = (
        pl.when(_c("capital") == _c("savings"))
        .then(pl.lit("savings"))
        .when(_c("capital") == _c("lpp_savings"))
        .then(pl.lit("lpp_savings"))
        .otherwise(pl.lit("minimum_benefit"))
    )
    has_minimum = _c("minimum_benefit").is_not_null() | _c("brought_in").is_not_null()
    return (
        job.files[0]
        .select(
            *("row", "member_id", "sex", "savings", "lpp_savings"),
            kind=pl.lit("active"),
            age=exact_age(job.census.year),
            insured_salary=pl.Series(actives.salary),
            minimum_benefit=pl.when(has_minimum).then(pl.Series(actives.minimum_benefit)),
        )
        .hstack(pl.DataFrame(figures))
        .with_columns(basis=basis)
    )


def _pensioners(job: ValuationJob, fund: Valuation) -> pl.DataFrame:
    """The rows of the pensioners, with their annuity factors."""
    people, portfolio, rate = job.census.pensioners, fund.portfolio, job.technical_rate
    own, reversion = portfolio.own_factors(rate), portfolio.reversion_factors(rate)
    capital = people.pension * (own + reversion)
    figures = {
        "count": people.count,
        "age": people.age,
        "annuity_factor": own,
        "reversion_factor": reversion,
        "capital": capital,
    }
    if fund.next_year and job.next_year:
        later = fund.next_year.technical_rate
        revalued = capital if later == rate else people.pension * portfolio.factors(later)
        paid = people.pension * portfolio.first_payments(later)
        remaining = people.pension * portfolio.factors(later, after=1)
        indexation, nothing = job.next_year.indexation * remaining, np.zeros(len(capital))
        figures |= {
            "death_probability": portfolio.death_probabilities(),
            "expected_interest": later * revalued,
            "expected_credit": nothing,
            "expected_payments": paid,
            "expected_retirement_loss": nothing,
            "expected_other": revalued - capital + indexation,
            "expected_capital": remaining + indexation,
        }
    known = job.files[1].select("row", "member_id", "sex", "kind", "pension")
    return known.hstack(pl.DataFrame(figures))
