"""A scenario's market, tied to the real OLO yields: its calibration, and the OLO's spread."""

from dataclasses import replace
from datetime import date

import numpy as np

from schemas.errors import InputError
from schemas.notes import Kind, Note, note
from schemas.scenarios import market as sections
from tasks.engines.calibration import fit_vasicek
from tasks.engines.market import OLO_MATURITY, HullWhite, Market, Vasicek
from tasks.models.base import Inputs, stated_keys, unused_without
from tasks.models.shared.article_24.yields import MonthlyYields
from tasks.models.shared.markets import market_model

NOTABLE_JUMP = 0.005
_FEWEST_MONTHS_TO_FIT = 60
# Outside these bounds, a curve of another date or unit is likelier than a true spread.
_USUAL_SPREADS = (-0.005, 0.02)


def olo_market(
    section: sections.Market, years: range, inputs: Inputs, *, equity: bool
) -> tuple[Market, list[Note]]:
    """The market whose OLO yield sets the legal rate of `years`, and its notes."""
    fitted = None
    if section.short_rate.calibrate:
        fitted, notes = _calibrated(section, years[0], inputs)
    else:
        keys = stated_keys(section.short_rate, ["calibrate_from"], "market.short_rate.")
        notes = unused_without("market.short_rate.calibrate", keys)
    market, more = market_model(section, years, inputs, fitted, equity=equity, currency="EUR")
    notes += more
    if not isinstance(market.short_rate, HullWhite):
        return market, notes
    risk_free = market.short_rate.curve.rate(OLO_MATURITY)
    if (spread := section.olo_spread) is None:
        spread, more = _last_spread(risk_free, years[0], inputs)
        notes += more
    # The spread is between yearly compounded rates, and the engine's yields are continuous.
    return replace(market, olo_spread=risk_free + spread - market.opening_olo), notes


def _last_spread(risk_free: float, start: int, inputs: Inputs) -> tuple[float, list[Note]]:
    """The spread of the last OLO yield before the year `start` over the curve's, and its notes."""
    yields = MonthlyYields(inputs["legal_rate.yields"])
    month = min(yields.months.stop, 12 * start) - 1
    [last] = yields.require([month], "the default market.olo_spread")
    spread = last - risk_free
    notes = [
        note(
            Kind.ASSUMPTION,
            "olo_spread_observed",
            "market.olo_spread",
            "The OLO is assumed to stay {spread:.2%} above the curve: its yield was {olo:.2%} in "
            "{month:%Y-%m}, and the curve's 10-year rate is {risk_free:.2%}.",
            spread=spread,
            olo=last,
            month=date(month // 12, month % 12 + 1, 1),
            risk_free=risk_free,
        )
    ]
    if not _USUAL_SPREADS[0] <= spread <= _USUAL_SPREADS[1]:
        notes.append(
            note(
                Kind.DATA,
                "olo_spread_unusual",
                "market.olo_spread",
                "A spread of {spread:.2%} between the OLO and the curve is unusual. Check the "
                "curve's date and unit, or state market.olo_spread.",
                spread=spread,
            )
        )
    return spread, notes


def _calibrated(market: sections.Market, start: int, inputs: Inputs) -> tuple[Vasicek, list[Note]]:
    """The short rate's model as fitted on the yields before the year `start`, and its notes."""
    section, yields = market.short_rate, MonthlyYields(inputs["legal_rate.yields"])
    first = 12 * section.calibrate_from if section.calibrate_from else yields.months.start
    months = range(first, min(yields.months.stop, 12 * start))
    if len(months) < _FEWEST_MONTHS_TO_FIT:
        raise InputError(
            f"market.short_rate.calibrate: {len(months)} months of yields before {start}; "
            f"give at least {_FEWEST_MONTHS_TO_FIT}"
        )
    history = np.array(yields.require(months, "the calibration"))
    on_curve = market.curve is not None
    try:
        model = fit_vasicek(history, section.stated, section.term_premium or 0.0)
    except ValueError as error:
        raise InputError(f"market.short_rate.calibrate: {error}; state `reversion`") from None
    needed = [*([] if on_curve else ["start", "long_run"]), "reversion", "volatility"]
    fitted = [key for key in needed if key not in section.stated]
    notes = [_fit_note(model, fitted, months, on_curve=on_curve)]
    # A term premium is meant to set the short rate below the yield.
    if "start" in fitted and abs(model.start + model.term_premium - history[-1]) > NOTABLE_JUMP:
        notes.append(
            note(
                Kind.ASSUMPTION,
                "short_rate_far_from_yield",
                "market.short_rate",
                "To give a 10-year yield of {last_yield:.2%}, the short rate starts at "
                "{start:.2%}. Cash earns that, and payments are discounted at it. For today's "
                "rates, state market.curve.",
                last_yield=float(history[-1]),
                start=model.start,
            )
        )
    return model, notes


def _fit_note(model: Vasicek, keys: list[str], months: range, *, on_curve: bool) -> Note:
    """The note that says which `keys` were fitted on the yields of `months`, and to what."""
    if not keys:
        return note(
            Kind.UNUSED,
            "nothing_to_fit",
            "market.short_rate.calibrate",
            "Nothing is fitted, since every parameter of market.short_rate is stated.",
        )
    if on_curve:
        return note(
            Kind.ASSUMPTION,
            "hull_white_fitted",
            "market.short_rate.calibrate",
            "Fitted on the yields of {first_year}-{last_year}, not on option prices: {keys}. "
            "The short rate has reversion {reversion:.4f} and volatility {volatility:.3%}.",
            first_year=months[0] // 12,
            last_year=months[-1] // 12,
            keys=", ".join(keys),
            reversion=model.reversion,
            volatility=model.volatility,
        )
    return note(
        Kind.ASSUMPTION,
        "short_rate_fitted",
        "market.short_rate.calibrate",
        "Fitted on the yields of {first_year}-{last_year}, with a term premium of "
        "{term_premium:.2%}: {keys}. The short rate has start {start:.3%}, long_run "
        "{long_run:.3%}, reversion {reversion:.4f} and volatility {volatility:.3%}.",
        first_year=months[0] // 12,
        last_year=months[-1] // 12,
        term_premium=model.term_premium,
        keys=", ".join(keys),
        start=model.start,
        long_run=model.long_run,
        reversion=model.reversion,
        volatility=model.volatility,
    )
