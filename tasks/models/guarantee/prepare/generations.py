"""Opening balances with the rate of each generation, estimated where an extract leaves it out."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from schemas.inputs.guarantee import OPENING_BALANCES, with_columns_of
from schemas.notes import Kind, Note, note
from schemas.scenarios.fields import compounded
from schemas.scenarios.guarantee import GuaranteeScenario
from tasks.engines.arrays import Array
from tasks.engines.guarantee.growth import continuous
from tasks.models.base import Inputs
from tasks.models.guarantee.checks import listed
from tasks.models.guarantee.prepare.arrays import times
from tasks.models.guarantee.prepare.census import lacks_its_rate
from tasks.models.guarantee.prepare.crediting import credited_rates, legal_rates
from tasks.models.shared.article_24.law import PAYERS, Law

_c = pl.col
_KEPT = ("member_id", "date", "account", "rate", "amount")
# Outside these, or over less than a year, a paid-up capital says nothing sure about the tariff.
_LOWEST_TARIFF, _HIGHEST_TARIFF = -0.005, 0.05


def opening_balances(
    scenario: GuaranteeScenario, census: pl.DataFrame, inputs: Inputs
) -> tuple[pl.DataFrame, list[Note]]:
    """The opening balances with a `rate` wherever one is kept, and what was assumed for it."""
    table = with_columns_of(OPENING_BALANCES, inputs["opening_balances"].table).join(
        census.select("member_id", "admitted", "exit_date", "stops", "paid"),
        on="member_id",
        maintain_order="left",
    )
    notes, lacks = list(_contract_notes(scenario, table)), lacks_its_rate(scenario)
    lacks &= _c("amount") > 0
    is_reserves = _c("account") == "reserves"
    table = table.with_columns(implied=_implied_tariff(table, scenario.plan.compounding))
    if len(implied := table.filter(lacks, is_reserves, _c("implied").is_not_null())):
        table = table.with_columns(
            rate=pl.when(lacks & is_reserves).then("implied").otherwise("rate")
        )
        notes.append(_implied_note(implied))
    parts = [table.filter(~lacks).select(_KEPT)]
    if len(unsplit := table.filter(lacks)):
        law = Law(scenario.legal_rate, inputs)
        first = max(int(times(unsplit["admitted"]).min()), law.first_year)
        last = int(np.ceil(times(unsplit["date"]).max())) - 1
        years = range(min(first, last), last + 1)
        if len(rows := unsplit.filter(is_reserves)):
            tariffs = credited_rates(scenario.plan, years, years.stop)
            parts.append(_spread(scenario, rows, years, tariffs))
            notes.append(_spread_reserves_note(rows, parts[-1]))
        if len(rows := unsplit.filter(~is_reserves)):
            rates, law_notes = legal_rates(law, years, inputs)
            guarantees = pl.concat(
                _spread(scenario, rows.filter(account=payer), years, own)
                for payer, own in zip(PAYERS, rates, strict=True)
            )
            parts.append(guarantees)
            notes += [*law_notes, _spread_guarantee_note(rows, guarantees)]
    return pl.concat(parts), notes


def _implied_tariff(table: pl.DataFrame, compounding: str) -> pl.Series:
    """The one tariff at which each row's reserves grow to its paid-up capital by retirement."""
    years = pl.Series(times(table["paid"]) - times(table["date"]))
    force = (table["paid_up"] / table["amount"]).log() / years
    rate = force.exp() - 1 if compounding == "annual" else force
    is_sure = (years >= 1) & rate.is_between(_LOWEST_TARIFF, _HIGHEST_TARIFF)
    return pl.select(pl.when(is_sure).then(rate)).to_series()


def _spread(
    scenario: GuaranteeScenario, balances: pl.DataFrame, years: range, rates: Array
) -> pl.DataFrame:
    """Each balance split over the `rates` of `years`, with a row for each rate.

    The parts are as those of premiums that followed `salary_growth`, from the first to the exit
    or the balance's date, and that each kept the rate of its year.
    """
    year, date = np.array(years), times(balances["date"])[:, None]
    until = np.minimum(date, times(balances["exit_date"].fill_null(balances["date"]))[:, None])
    paid_for = np.minimum(year + 1, until) - np.maximum(year, times(balances["admitted"])[:, None])
    index = np.array([compounded(scenario.salary_growth, years[-1], each) for each in years])
    grown = np.exp(continuous(rates, scenario.plan.compounding) * (date - year))
    weights = paid_for.clip(0) * index * grown
    # A balance that no year accounts for, such as a transfer on joining, gets the last rate.
    weights[~weights.any(axis=1), -1] = 1
    distinct, which = np.unique(rates, return_inverse=True)
    shares = np.column_stack([weights[:, which == n].sum(axis=1) for n in range(len(distinct))])
    row, rate = np.nonzero(shares)
    share = pl.Series(shares[row, rate] / shares.sum(axis=1)[row])
    parts = balances[row].with_columns(rate=pl.Series(distinct[rate]), amount=_c("amount") * share)
    return parts.select(_KEPT)


def _mean_rate(parts: pl.DataFrame, column: str = "rate") -> float:
    """The mean of the rates in a column, weighted by their amounts."""
    return float(np.average(parts[column].to_numpy(), weights=parts["amount"].to_numpy()))


def _implied_note(rows: pl.DataFrame) -> Note:
    return note(
        Kind.ASSUMPTION,
        "tariff_implied_by_paid_up_capital",
        "opening_balances",
        "The extract gives no tariff for some reserves (members: {count:,}). Each earns the "
        "one rate that gives its paid-up capital at retirement: {rate:.2%} on average.",
        count=rows["member_id"].n_unique(),
        rate=_mean_rate(rows, "implied"),
    )


def _spread_reserves_note(rows: pl.DataFrame, parts: pl.DataFrame) -> Note:
    return note(
        Kind.ASSUMPTION,
        "reserves_spread_over_tariffs",
        "opening_balances",
        "The extract gives no tariff for some reserves (members: {count:,}). They are spread "
        "over the rates of plan.credited_rate since affiliation, as premiums that followed "
        "salary_growth would be: {rate:.2%} on average.",
        count=rows["member_id"].n_unique(),
        rate=_mean_rate(parts),
    )


def _spread_guarantee_note(rows: pl.DataFrame, parts: pl.DataFrame) -> Note:
    return note(
        Kind.ASSUMPTION,
        "guarantee_spread_over_legal_rates",
        "opening_balances",
        "The extract does not split the guarantee by legal rate (members: {count:,}). It is "
        "spread over the legal rates since affiliation, as premiums that followed salary_growth "
        "would be: {rate:.2%} on average. The extract's totals do not depend on it.",
        count=rows["member_id"].n_unique(),
        rate=_mean_rate(parts),
    )


def _contract_notes(scenario: GuaranteeScenario, table: pl.DataFrame) -> Iterator[Note]:
    """Yield notes on contracts of another branch, and on level premiums that are not known."""
    plan = scenario.plan
    if len(rows := table.filter(_c("branch") != plan.vehicle).unique("row").sort("row")):
        yield note(
            Kind.DATA,
            "contracts_of_another_branch",
            "opening_balances",
            "The extract has {branch} contracts, which are valued as plan.vehicle says: {vehicle} "
            "(rows {rows}). Value each branch in a run of its own.",
            branch=rows["branch"][0],
            vehicle=plan.vehicle,
            rows=listed(rows),
        )
    if plan.vehicle == "branch21" and plan.level_premiums:
        yield note(
            Kind.ASSUMPTION,
            "level_premiums_follow_reserves",
            "plan.level_premiums",
            "Opening balances do not tell which part of a level premium has which tariff. Each "
            "member's first premium is shared among the tariffs as the reserves are.",
        )
