"""A scenario's curve of interest rates, for any key that takes one."""

from datetime import date
from pathlib import Path

import numpy as np

from schemas.notes import Kind, Note, note
from schemas.scenarios.curve import StatedCurve
from tasks.engines.curve import Curve
from tasks.ingest.publishers.curve_tables import CURVES
from tasks.ingest.sources import Source
from tasks.models.base import Inputs

# A curve of the month before the valuation, or of the month after, passes without a note.
_DAYS_APART = 31
# Beyond this, a rate is likelier 0.12% without its sign than 12%.
_HIGH_RATE = 0.08
# A rate that lies this far above or below both of its neighbours is likely mistyped.
_SPIKE = 0.01


def sources(key: str, stated: StatedCurve | None) -> dict[str, Source]:
    """The curve's file under its scenario key, if the scenario names one."""
    return {key: Source(stated, CURVES)} if isinstance(stated, Path) else {}


def curve_of(
    key: str, stated: StatedCurve, years: range, inputs: Inputs, currency: str | None = None
) -> tuple[Curve, list[Note]]:
    """The curve that `key` states, as of 1 January of the first of `years`, and its notes.

    `currency` is that of the amounts which it discounts, where that is known.
    """
    notes: list[Note] = []
    if isinstance(stated, Path):
        table = inputs[key].table.sort("maturity")
        curve = Curve(table["maturity"].to_numpy(), table["rate"].to_numpy())
        notes += _date_notes(key, table["date"][0], date(years[0], 1, 1))
        notes += _currency_notes(key, table["currency"][0], currency)
    elif isinstance(stated, dict):
        curve = Curve(np.array(list(stated), float), np.array(list(stated.values())))
    else:
        curve = Curve.flat(stated)
    notes += _rate_notes(key, curve)
    if not isinstance(stated, float) and curve.maturities[-1] < len(years):
        notes.append(
            note(
                Kind.ASSUMPTION,
                "curve_extended",
                key,
                "{key} ends at {maturity:g} years. Its last rate, {rate:.2%}, is assumed to hold "
                "for longer maturities.",
                key=key,
                maturity=float(curve.maturities[-1]),
                rate=float(curve.rates[-1]),
            )
        )
    return curve, notes


def _rate_notes(key: str, curve: Curve) -> list[Note]:
    """A note on the first rate that is unusually high, or far from both of its neighbours."""
    steps, odd = np.diff(curve.rates), curve.rates > _HIGH_RATE
    turns = steps[:-1] * steps[1:] < 0
    odd[1:-1] |= turns & (np.minimum(abs(steps[:-1]), abs(steps[1:])) > _SPIKE)
    if not odd.any():
        return []
    return [
        note(
            Kind.DATA,
            "curve_rate_unusual",
            key,
            "{key} has an unusual rate, {rate:.2%} at maturity {maturity:g}. Check its unit.",
            key=key,
            rate=float(curve.rates[odd.argmax()]),
            maturity=float(curve.maturities[odd.argmax()]),
        )
    ]


def _date_notes(key: str, dated: date | None, valuation: date) -> list[Note]:
    """A note if the curve is not that of the valuation's date."""
    if dated is None or abs((valuation - dated).days) <= _DAYS_APART:
        return []
    return [
        note(
            Kind.DATA,
            "curve_of_other_date",
            key,
            "{key} is the curve of {dated}, but the run starts on {valuation}. Its maturities "
            "are counted from that start.",
            key=key,
            dated=dated,
            valuation=valuation,
        )
    ]


def _currency_notes(key: str, found: str | None, wanted: str | None) -> list[Note]:
    """A note if the curve is known to be that of another currency than the amounts."""
    if found is None or wanted is None or found == wanted:
        return []
    return [
        note(
            Kind.DATA,
            "curve_of_other_currency",
            key,
            "{key} is a curve for {found}, but the amounts are in {wanted}. In EIOPA's workbook, "
            "name the country as files.{key}.columns.rate.",
            key=key,
            found=found,
            wanted=wanted,
        )
    ]
