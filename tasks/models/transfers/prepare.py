"""The step that completes a fund's accounts from its files of members and retirees."""

from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from schemas.errors import InputError, spans
from schemas.inputs.swiss_fund import OF_MEMBERS, OF_RETIREES
from schemas.notes import Kind, Note, note
from schemas.scenarios.fields import in_force
from schemas.scenarios.transfers import TransfersScenario
from tasks.models.base import Inputs, stated_keys, unused_without
from tasks.models.transfers import checks, details

_c = pl.col


@dataclass(frozen=True)
class TransfersJob:
    """A study that is ready to compute: the complete accounts in order of year, and its notes."""

    accounts: pl.DataFrame
    notes: list[Note]


def prepare(scenario: TransfersScenario, inputs: Inputs) -> TransfersJob:
    """Complete and check the accounts. The figures of members and retirees replace their own."""
    accounts = inputs["accounts"].table.sort("year")
    notes: list[Note] = []
    if scenario.members:
        accounts, notes = _with_members(accounts, inputs)
    if scenario.retirees:
        accounts, on_retirees = _with_retirees(accounts, scenario, inputs)
        notes += on_retirees
    else:
        for_retirees = stated_keys(scenario, ["mortality", "survivor_pension"])
        notes += unused_without("retirees", for_retirees)
    checks.require_filled(accounts, inputs["accounts"].origin)
    technical = [in_force(scenario.technical_rate, year) for year in accounts["year"]]
    accounts = accounts.with_columns(
        # A run of the first release stored no such column.
        pensioner_revaluation=pl.coalesce("^pensioner_revaluation$", 0.0),
        technical_rate=pl.Series(technical, dtype=pl.Float64),
    )
    notes += checks.without_technical_rate(accounts)
    notes += [*checks.provision_breaks(accounts), *checks.implausible_figures(accounts)]
    return TransfersJob(accounts, notes)


def _with_members(accounts: pl.DataFrame, inputs: Inputs) -> tuple[pl.DataFrame, list[Note]]:
    """The accounts with the members' credits and contributions, and notes where they differ."""
    members = inputs["members"]
    checks.require_known_years(members, accounts)
    found = details.contributions(members, inputs["scales"])
    if years := spans(set(accounts["year"]) - set(found["year"])):
        raise InputError(f"{members.origin}: no member in {years}; add them")
    return _replace_columns(accounts, found, OF_MEMBERS, "members")


def _with_retirees(
    accounts: pl.DataFrame, scenario: TransfersScenario, inputs: Inputs
) -> tuple[pl.DataFrame, list[Note]]:
    """The accounts with the retirees' capital and conversion rates, and the notes on those."""
    retirees = inputs["retirees"]
    checks.require_known_years(retirees, accounts)
    found, notes = details.conversions(scenario, inputs)
    without = accounts.filter(~_c("year").is_in(found["year"].to_list()))
    if years := spans(without.filter(_c("retiring_capital") > 0)["year"]):
        raise InputError(
            f"{retirees.origin}: nobody in {years}, when the accounts have a retiring_capital; "
            "add them"
        )
    if years := spans(without["year"]):
        notes.append(
            note(
                Kind.DATA,
                "years_without_retirees",
                "retirees",
                "retirees: nobody takes a pension in {years}.",
                years=years,
            )
        )
    accounts, differences = _replace_columns(accounts, found, OF_RETIREES, "retirees")
    return accounts.with_columns(_c("retiring_capital").fill_null(0)), notes + differences


def _replace_columns(
    accounts: pl.DataFrame, found: pl.DataFrame, columns: Sequence[str], key: str
) -> tuple[pl.DataFrame, list[Note]]:
    """The accounts with `columns` as found in the input `key`, and notes where the two differ."""
    both = accounts.join(found, on="year", how="left", suffix="_found", maintain_order="left")
    notes = [remark for name in columns for remark in checks.differences(both, name, key)]
    replaced = both.with_columns(**{name: _c(f"{name}_found") for name in columns})
    return replaced.select(accounts.columns), notes
