"""A fund's accounts, completed from its members and retirees, and what is doubtful in them."""

from collections.abc import Iterator, Sequence

import polars as pl

from schemas.errors import InputError, spans
from schemas.inputs.swiss_fund import OF_MEMBERS, OF_RETIREES, PROVISIONS
from schemas.run import Input
from schemas.scenarios.transfers import TransfersScenario
from tasks.models.base import Inputs, unused
from tasks.models.transfers import details

_c = pl.col
_NOTABLE_DIFFERENCE = 0.01
# No Swiss year has come near this since 1993, so a bare 0.1 is likely a forgotten percent sign.
_HIGH_RATE = 0.06


def completed(scenario: TransfersScenario, inputs: Inputs) -> tuple[pl.DataFrame, list[str]]:
    source = inputs["accounts"]
    accounts, warnings = source.table.sort("year"), []
    for key in ("members", "retirees"):
        if getattr(scenario, key):
            _require_years(inputs[key], accounts)
    if scenario.members:
        found = details.contributions(inputs["members"], inputs["scales"])
        if years := spans(set(accounts["year"]) - set(found["year"])):
            raise InputError(f"{inputs['members'].origin}: no member in {years}; add them")
        accounts, notes = _replaced(accounts, found, OF_MEMBERS, "members")
        warnings += notes
    if scenario.retirees:
        found, notes = details.conversions(scenario, inputs)
        without = accounts.filter(~_c("year").is_in(found["year"].to_list()))
        if years := spans(without.filter(_c("retiring_capital") > 0)["year"]):
            raise InputError(
                f"{inputs['retirees'].origin}: nobody in {years}, when the accounts have a "
                "retiring_capital; add them"
            )
        if years := spans(without["year"]):
            notes.append(f"retirees: nobody takes a pension in {years}.")
        accounts, differences = _replaced(accounts, found, OF_RETIREES, "retirees")
        accounts = accounts.with_columns(_c("retiring_capital").fill_null(0))
        warnings += notes + differences
    else:
        valuing = ("technical_rate", "mortality", "survivor_pension")
        warnings += unused("there are no `retirees`", scenario, valuing)
    _require_filled(accounts, source.origin)
    return accounts, [*warnings, *_doubts(accounts)]


def _require_years(detail: Input, accounts: pl.DataFrame) -> None:
    stray = detail.table.filter(~_c("year").is_in(accounts["year"].to_list()))
    if len(stray):
        raise InputError(
            f"{detail.origin}, rows {spans(stray['row'])}: the accounts have no year "
            f"{spans(stray['year'])}; add it there, or remove these rows"
        )


def _replaced(
    accounts: pl.DataFrame, found: pl.DataFrame, columns: Sequence[str], key: str
) -> tuple[pl.DataFrame, list[str]]:
    both = accounts.join(found, on="year", how="left", suffix="_found", maintain_order="left")
    notes = []
    for name in columns:
        differs = (_c(f"{name}_found") - _c(name)).abs() > _NOTABLE_DIFFERENCE * _c(name)
        if len(rows := both.filter(differs)):
            ours, theirs = rows.select(f"{name}_found", name).row(0)
            form = ".2%" if name.endswith("_rate") else ",.2f"
            notes.append(
                f"{name} is taken from the {key}, and differs from the accounts in "
                f"{spans(rows['year'])}: {ours:{form}} against {theirs:{form}} in the first."
            )
    replaced = both.with_columns(**{name: _c(f"{name}_found") for name in columns})
    return replaced.select(accounts.columns), notes


def _require_filled(accounts: pl.DataFrame, origin: str) -> None:
    """The conversion rates may be empty in a year when nobody retires."""
    lines = []
    for name in (*OF_MEMBERS, *OF_RETIREES):
        needed = _c("retiring_capital").fill_null(1) > 0 if name.endswith("_rate") else pl.lit(True)
        if rows := spans(accounts.filter(_c(name).is_null() & needed)["row"]):
            instead = "`members` and `scales`" if name in OF_MEMBERS else "`retirees`"
            lines.append(f"row {rows}, column {name!r}: missing; fill it in, or state {instead}")
    if lines:
        raise InputError("\n  ".join([f"{origin}:", *lines]))


def _doubts(accounts: pl.DataFrame) -> Iterator[str]:
    for name in PROVISIONS.values():
        start, before = _c(f"{name}_start"), _c(f"{name}_end").shift()
        broken = accounts.with_columns(before=before).filter((start - before).abs() > 1e-6 * start)
        for row, year, opened, closed in broken.select("row", "year", start, "before").rows():
            yield (
                f"accounts, row {row}: {name} opens {year} at {opened:,.10g}, but closed "
                f"{year - 1} at {closed:,.10g}. The difference counts as no transfer."
            )
    capital = _c("active_capital") + _c("pensioner_capital")
    rates = _c("credited_rate", "mandatory_rate", "wage_growth", "inflation", "indexation")
    flows = _c("retiring_capital", *OF_MEMBERS, "risk_costs", "admin_costs")
    for doubtful, doubt in (
        (_c("risk_costs") < 0, "risk_costs are negative, which is a gain. Is the sign right?"),
        (
            ~(_c("assets") / capital).is_between(0.4, 2.5),
            "the assets are far from the capitals. Are they in the same units?",
        ),
        (
            pl.any_horizontal(flows > capital),
            "a year's flow exceeds both capitals. Are all files in the same units?",
        ),
        (
            pl.any_horizontal(rates.abs() > _HIGH_RATE),
            f"a rate is beyond {_HIGH_RATE:.0%}. Is a percent sign missing?",
        ),
    ):
        if rows := spans(accounts.filter(doubtful)["row"]):
            yield f"accounts, row {rows}: {doubt}"
