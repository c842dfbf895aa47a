"""A scenario's market, and the legal rate on it."""

from dataclasses import asdict

import numpy as np

from schemas.errors import InputError, spans
from schemas.scenarios import market as sections
from tasks.engines.calibration import fit_vasicek
from tasks.engines.guarantee.rates import RatePaths
from tasks.engines.legal_rate import Rule, averaged_months
from tasks.engines.market import OLO_MATURITY, Equity, Market, Vasicek
from tasks.models.base import Inputs, unused
from tasks.models.shared.article_24.history import history
from tasks.models.shared.article_24.law import Law
from tasks.models.shared.article_24.yields import MonthlyYields

_PAST_MONTHS = 36
_NOTABLE_JUMP = 0.005
_FEWEST_MONTHS_TO_FIT = 60


def market_start(valuation_year: int | None, market: sections.Market, inputs: Inputs) -> int:
    """A calibrated market starts on the 1 January after the last yield."""
    if valuation_year:
        return valuation_year
    if not market.short_rate.calibrate:
        raise InputError(
            "valuation_year: missing; state the year on whose 1 January the market starts"
        )
    return (MonthlyYields(inputs["legal_rate.yields"]).months.stop + 11) // 12


def rate_paths(
    market: sections.Market, law: Law, years: range, inputs: Inputs
) -> tuple[RatePaths, list[str]]:
    section, start = law.section, years[0]
    rules = {year: law.rule(year) for year in years}
    vasicek, warnings = _short_rate(market.short_rate, start, inputs)
    warnings += law.warnings(years)
    opening_yield = float(vasicek.zero_rate(OLO_MATURITY, np.array(vasicek.start)))
    past = np.full(_PAST_MONTHS, opening_yield)
    if section.yields or market.short_rate.calibrate:
        yields = MonthlyYields(inputs["legal_rate.yields"])
        warnings += yields.hold_until(12 * start)
        needed = range(averaged_months(start, section.average_until).start, 12 * start)
        real = yields.require(needed, f"a market that starts in {start}")
        past[-len(real) :] = real
        steps, notes = history(law, yields, years[:1])
        rules |= {year: rules[year]._replace(imposed=step.rate) for year, step in steps.items()}
        warnings += notes
        if abs(real[-1] - opening_yield) > _NOTABLE_JUMP:
            warnings.append(
                f"The 10-year yield jumps from {real[-1]:.2%} in December {start - 1} to the "
                f"market's {opening_yield:.2%}. Check market.short_rate."
            )
    elif any(rule.imposed is None for rule in rules.values()):
        warnings.append(
            f"No legal_rate.yields: before {start} the 10-year yield is assumed flat at "
            f"{opening_yield:.2%}, the market's own at the start."
        )
    warnings += _join_published(rules, law, years, inputs)
    equity = Equity(**dict(market.equity)) if market.equity else Equity()
    paths = RatePaths(
        years,
        Market(vasicek, equity),
        list(rules.values()),
        section.average_until,
        past.reshape(-1, 12),
    )
    return paths, warnings


def _short_rate(
    section: sections.ShortRate, start: int, inputs: Inputs
) -> tuple[Vasicek, list[str]]:
    if not section.calibrate:
        notes = unused("nothing is calibrated", section, ["calibrate_from"], "market.short_rate.")
        return Vasicek(**section.stated), notes
    yields = MonthlyYields(inputs["legal_rate.yields"])
    first = 12 * section.calibrate_from if section.calibrate_from else yields.months.start
    months = range(first, min(yields.months.stop, 12 * start))
    if len(months) < _FEWEST_MONTHS_TO_FIT:
        raise InputError(
            f"market.short_rate.calibrate: {len(months)} months of yields before {start}; "
            f"give at least {_FEWEST_MONTHS_TO_FIT}"
        )
    try:
        model = fit_vasicek(np.array(yields.require(months, "the calibration")), section.stated)
    except ValueError as error:
        raise InputError(f"market.short_rate.calibrate: {error}; state `reversion`") from None
    fitted = ", ".join(
        f"{key} {value:.4f}" if key == "reversion" else f"{key} {value:.3%}"
        for key, value in asdict(model).items()
        if key not in section.stated
    )
    span = f"{months[0] // 12}-{months[-1] // 12}"
    warnings = [f"Fitted on the yields of {span}, with no term premium: {fitted or 'nothing'}."]
    last = yields.average(months[-1:])
    if "start" not in section.stated and abs(model.start - last) > _NOTABLE_JUMP:
        warnings.append(
            f"To give a 10-year yield of {last:.2%}, the short rate starts at {model.start:.2%}. "
            "Cash earns that, and payments are discounted at it. State long_run nearer the yield "
            "to flatten the curve."
        )
    return model, warnings


def _join_published(rules: dict[int, Rule], law: Law, years: range, inputs: Inputs) -> list[str]:
    section, start, warnings = law.section, years[0], []
    if published := law.published_years(years):
        # The clause must see the result behind the published rate, or it would hold that rate
        # on paths that never came near it. If the yields do not reach, it holds nothing.
        last = published[-1]
        months = averaged_months(last, section.average_until)
        result = rules[last].share * MonthlyYields(inputs["legal_rate.yields"]).average(months)
        rules[last] = rules[last]._replace(real_result=result)
    if published and published[-1] > start:
        warnings.append(
            f"The rates of {spans(published)} are the published ones on every path, although the "
            f"market is simulated from {start}."
        )
    simulated = any(rule.imposed is None for rule in rules.values())
    if simulated and section.change_test == "previous_result":
        warnings.append(
            "Under change_test: previous_result, only a move of 25 bp within one year changes the "
            "rate. It follows neither a slow drift nor a lower floor, which can halve or double "
            "the cost. Compare with rate_in_force."
        )
    return warnings
