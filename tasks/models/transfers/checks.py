"""Checks of a fund's accounts: figures that are missing, disagree or look wrong."""

from collections.abc import Iterator

import polars as pl

from schemas.errors import InputError, spans
from schemas.inputs.swiss_fund import OF_MEMBERS, OF_RETIREES, PROVISIONS
from schemas.notes import Kind, Note, note
from schemas.run import Input

_c = pl.col
_NOTABLE_DIFFERENCE = 0.01
# No Swiss year has come near this since 1993, so a bare 0.1 is likely a forgotten percent sign.
_HIGH_RATE = 0.06


def require_known_years(detail: Input, accounts: pl.DataFrame) -> None:
    """Refuse rows of members or retirees whose year is not in the accounts."""
    stray = detail.table.filter(~_c("year").is_in(accounts["year"].to_list()))
    if len(stray):
        raise InputError(
            f"{detail.origin}, rows {spans(stray['row'])}: the accounts have no year "
            f"{spans(stray['year'])}; add it there, or remove these rows"
        )


def require_filled(accounts: pl.DataFrame, origin: str) -> None:
    """Refuse accounts that lack a figure. A year with no retirement needs no conversion rate."""
    lines = []
    for name in (*OF_MEMBERS, *OF_RETIREES):
        needed = _c("retiring_capital").fill_null(1) > 0 if name.endswith("_rate") else pl.lit(True)
        if rows := spans(accounts.filter(_c(name).is_null() & needed)["row"]):
            instead = "`members` and `scales`" if name in OF_MEMBERS else "`retirees`"
            lines.append(f"row {rows}, column {name!r}: missing; fill it in, or state {instead}")
    if lines:
        raise InputError("\n  ".join([f"{origin}:", *lines]))


def differences(both: pl.DataFrame, column: str, key: str) -> Iterator[Note]:
    """A note if the accounts' `column` is over 1% from `column`_found, that of the input `key`."""
    found, stated = _c(f"{column}_found"), _c(column)
    rows = both.filter((found - stated).abs() > _NOTABLE_DIFFERENCE * stated)
    if rows.is_empty():
        return
    first_found, first_stated = rows.select(found, stated).row(0)
    if column.endswith("_rate"):
        yield note(
            Kind.DATA,
            "rate_differs_from_accounts",
            key,
            "{column} is taken from `{key}`, and differs from the accounts in {years}: "
            "{found:.2%} against {stated:.2%} in the first.",
            column=column,
            key=key,
            years=spans(rows["year"]),
            found=first_found,
            stated=first_stated,
        )
    else:
        yield note(
            Kind.DATA,
            "amount_differs_from_accounts",
            key,
            "{column} is taken from `{key}`, and differs from the accounts in {years}: "
            "{found:,.2f} against {stated:,.2f} in the first.",
            column=column,
            key=key,
            years=spans(rows["year"]),
            found=first_found,
            stated=first_stated,
        )


def provision_breaks(accounts: pl.DataFrame) -> Iterator[Note]:
    """A note for each provision that does not open a year where it closed the one before."""
    for name in PROVISIONS:
        start, before = _c(f"{name}_start"), _c(f"{name}_end").shift()
        broken = accounts.with_columns(before=before).filter((start - before).abs() > 1e-6 * start)
        for row, year, opened, closed in broken.select("row", "year", start, "before").rows():
            yield note(
                Kind.DATA,
                "provision_not_carried_over",
                "accounts",
                "accounts, row {row}: {provision} opens {year} at {opened:,.10g}, but closed "
                "{previous} at {closed:,.10g}. The difference counts as no transfer.",
                row=row,
                provision=name,
                year=year,
                opened=opened,
                previous=year - 1,
                closed=closed,
            )


def without_technical_rate(accounts: pl.DataFrame) -> Iterator[Note]:
    """A note of the years for which the OAK BV's estimate cannot be given."""
    if years := spans(accounts.filter(_c("technical_rate").is_null())["year"]):
        yield note(
            Kind.LIMIT,
            "no_redistribution_estimate",
            "technical_rate",
            "There is no `technical_rate` for {years}, so no estimate of redistribution by the "
            "OAK BV's method.",
            years=years,
        )


def implausible_figures(accounts: pl.DataFrame) -> Iterator[Note]:
    """Notes on rows of the accounts that probably have a wrong sign or unit."""
    capital = _c("active_capital") + _c("pensioner_capital")
    rates = _c("credited_rate", "mandatory_rate", "wage_growth", "inflation", "indexation")
    flows = _c(
        "retiring_capital", *OF_MEMBERS, "risk_costs", "admin_costs", "pensioner_revaluation"
    )

    def rows_where(condition: pl.Expr) -> str:
        """The file's row numbers at which the condition holds, as ranges."""
        return spans(accounts.filter(condition)["row"])

    if rows := rows_where(_c("risk_costs") < 0):
        yield note(
            Kind.DATA,
            "negative_risk_costs",
            "accounts",
            "accounts, row {rows}: risk_costs are negative, which is a gain. Is the sign right?",
            rows=rows,
        )
    if rows := rows_where(~(_c("assets") / capital).is_between(0.4, 2.5)):
        yield note(
            Kind.DATA,
            "assets_far_from_capitals",
            "accounts",
            "accounts, row {rows}: the assets are far from the capitals. Are they in the same "
            "units?",
            rows=rows,
        )
    if rows := rows_where(pl.any_horizontal(flows > capital)):
        yield note(
            Kind.DATA,
            "flow_exceeds_capitals",
            "accounts",
            "accounts, row {rows}: a year's flow exceeds both capitals. Are all files in the same "
            "units?",
            rows=rows,
        )
    if rows := rows_where(pl.any_horizontal(rates.abs() > _HIGH_RATE)):
        yield note(
            Kind.DATA,
            "accounts_rate_too_high",
            "accounts",
            "accounts, row {rows}: a rate is beyond {limit:.0%}. Is a percent sign missing?",
            rows=rows,
            limit=_HIGH_RATE,
        )
