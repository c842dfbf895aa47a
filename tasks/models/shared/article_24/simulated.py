"""The legal rate on a scenario's simulated market, joined to the real yields before it."""

from dataclasses import asdict

import numpy as np

from schemas.errors import InputError, spans
from schemas.notes import Kind, Note, note
from schemas.scenarios import market as sections
from tasks.engines.calibration import fit_vasicek
from tasks.engines.guarantee.rates import RatePaths
from tasks.engines.legal_rate import Rule, averaged_months
from tasks.engines.market import OLO_MATURITY, Vasicek
from tasks.models.base import Inputs, stated_keys, unused_without
from tasks.models.shared.article_24.history import history
from tasks.models.shared.article_24.law import Law
from tasks.models.shared.article_24.yields import MonthlyYields
from tasks.models.shared.markets import market_model

_PAST_MONTHS = 36
_NOTABLE_JUMP = 0.005
_FEWEST_MONTHS_TO_FIT = 60


def market_start(valuation_year: int | None, market: sections.Market, inputs: Inputs) -> int:
    """The year on whose 1 January the simulated market starts.

    It is `valuation_year` or, by default for a calibrated market, the year after the last yield.
    """
    if valuation_year:
        return valuation_year
    if not market.short_rate.calibrate:
        raise InputError(
            "valuation_year: missing; state the year on whose 1 January the market starts"
        )
    return (MonthlyYields(inputs["legal_rate.yields"]).months.stop + 11) // 12


def rate_paths(
    market: sections.Market, law: Law, years: range, inputs: Inputs
) -> tuple[RatePaths, list[Note]]:
    """The model of the legal rate over `years`, on a market that starts with them, and
    its notes.
    """
    section, start = law.section, years[0]
    rules = {year: law.rule(year) for year in years}
    vasicek, notes = _short_rate(market.short_rate, start, inputs)
    notes += law.notes(years)
    opening_yield = float(vasicek.zero_rate(OLO_MATURITY, np.array(vasicek.start)))
    past = np.full(_PAST_MONTHS, opening_yield)
    if section.yields or market.short_rate.calibrate:
        yields = MonthlyYields(inputs["legal_rate.yields"])
        notes += yields.hold_until(12 * start)
        needed = range(averaged_months(start, section.average_until).start, 12 * start)
        real = yields.require(needed, f"a market that starts in {start}")
        past[-len(real) :] = real
        first, first_notes = history(law, yields, years[:1])
        rules |= {year: rules[year]._replace(imposed=known.rate) for year, known in first.items()}
        notes += first_notes
        if abs(real[-1] - opening_yield) > _NOTABLE_JUMP:
            notes.append(
                note(
                    Kind.DATA,
                    "yield_jumps_at_start",
                    "market.short_rate",
                    "The 10-year yield jumps from {real:.2%} in December {year} to the market's "
                    "{opening:.2%}. Check market.short_rate.",
                    real=real[-1],
                    year=start - 1,
                    opening=opening_yield,
                )
            )
    elif any(rule.imposed is None for rule in rules.values()):
        notes.append(
            note(
                Kind.ASSUMPTION,
                "past_yields_flat",
                "legal_rate.yields",
                "No legal_rate.yields: before {year} the 10-year yield is assumed flat at "
                "{opening:.2%}, the market's own at the start.",
                year=start,
                opening=opening_yield,
            )
        )
    notes += _join_published(rules, law, years, inputs)
    paths = RatePaths(
        years=years,
        market=market_model(market, vasicek),
        rules=list(rules.values()),
        average_until=section.average_until,
        past_yields=past.reshape(-1, 12),
    )
    return paths, notes


def _short_rate(
    section: sections.ShortRate, start: int, inputs: Inputs
) -> tuple[Vasicek, list[Note]]:
    """The short rate's model, as stated or as fitted on the yields before `start`, and
    its notes.
    """
    if not section.calibrate:
        keys = stated_keys(section, ["calibrate_from"], "market.short_rate.")
        return Vasicek(**section.stated), unused_without("market.short_rate.calibrate", keys)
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
    if fitted := [key for key in asdict(model) if key not in section.stated]:
        notes = [
            note(
                Kind.ASSUMPTION,
                "short_rate_fitted",
                "market.short_rate.calibrate",
                "Fitted on the yields of {first_year}-{last_year}, with no term premium: "
                "{keys}. The short rate has start {start:.3%}, long_run {long_run:.3%}, "
                "reversion {reversion:.4f} and volatility {volatility:.3%}.",
                first_year=months[0] // 12,
                last_year=months[-1] // 12,
                keys=", ".join(fitted),
                start=model.start,
                long_run=model.long_run,
                reversion=model.reversion,
                volatility=model.volatility,
            )
        ]
    else:
        notes = [
            note(
                Kind.UNUSED,
                "nothing_to_fit",
                "market.short_rate.calibrate",
                "Nothing is fitted, since every parameter of market.short_rate is stated.",
            )
        ]
    last = yields.average(months[-1:])
    if "start" not in section.stated and abs(model.start - last) > _NOTABLE_JUMP:
        notes.append(
            note(
                Kind.ASSUMPTION,
                "short_rate_far_from_yield",
                "market.short_rate",
                "To give a 10-year yield of {last_yield:.2%}, the short rate starts at "
                "{start:.2%}. Cash earns that, and payments are discounted at it. State "
                "long_run nearer the yield to flatten the curve.",
                last_yield=last,
                start=model.start,
            )
        )
    return model, notes


def _join_published(rules: dict[int, Rule], law: Law, years: range, inputs: Inputs) -> list[Note]:
    """Tie the simulated rates to the last published one, in `rules`, and return the notes."""
    section, start, notes = law.section, years[0], []
    if published := law.published_years(years):
        # The clause must see the result behind the published rate, or it would hold that rate
        # on paths that never came near it. If the yields do not reach, it holds nothing.
        last = published[-1]
        months = averaged_months(last, section.average_until)
        result = rules[last].share * MonthlyYields(inputs["legal_rate.yields"]).average(months)
        rules[last] = rules[last]._replace(real_result=result)
    if published and published[-1] > start:
        notes.append(
            note(
                Kind.ASSUMPTION,
                "published_rates_on_every_path",
                "legal_rate.use_published",
                "The rates of {years} are the published ones on every path, although the "
                "market is simulated from {start}.",
                years=spans(published),
                start=start,
            )
        )
    simulated = any(rule.imposed is None for rule in rules.values())
    if simulated and section.change_test == "previous_result":
        notes.append(
            note(
                Kind.ASSUMPTION,
                "clause_ignores_drift",
                "legal_rate.change_test",
                "Under change_test: previous_result, only a move of 25 bp within one year "
                "changes the rate. It follows neither a slow drift nor a lower floor, which "
                "can halve or double the cost. Compare with rate_in_force.",
            )
        )
    return notes
