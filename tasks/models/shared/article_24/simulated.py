"""The legal rate on a scenario's simulated market, joined to the real yields before it."""

import numpy as np

from schemas.errors import InputError, spans
from schemas.notes import Kind, Note, note
from schemas.scenarios import market as sections
from tasks.engines.guarantee.rates import RatePaths
from tasks.engines.legal_rate import Rule, averaged_months
from tasks.engines.market import HullWhite
from tasks.models.base import Inputs
from tasks.models.shared.article_24.history import history
from tasks.models.shared.article_24.law import Law
from tasks.models.shared.article_24.olo_market import NOTABLE_JUMP, olo_market
from tasks.models.shared.article_24.yields import MonthlyYields

_PAST_MONTHS = 36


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
    market: sections.Market, law: Law, years: range, inputs: Inputs, *, equity: bool
) -> tuple[RatePaths, list[Note]]:
    """The model of the legal rate over `years`, on a market that starts with them, and its notes.

    `equity` says whether the run holds any.
    """
    section, start = law.section, years[0]
    rules = {year: law.rule(year) for year in years}
    model, notes = olo_market(market, years, inputs, equity=equity)
    notes += law.notes(years)
    opening_yield = model.opening_olo
    past = np.full(_PAST_MONTHS, opening_yield)
    on_curve = isinstance(model.short_rate, HullWhite)
    if section.yields or market.short_rate.calibrate or (on_curve and _reach(start, inputs)):
        yields = MonthlyYields(inputs["legal_rate.yields"])
        notes += yields.hold_until(12 * start)
        needed = range(averaged_months(start, law.average_until(start)).start, 12 * start)
        real = yields.require(needed, f"a market that starts in {start}")
        past[-len(real) :] = real
        first, first_notes = history(law, yields, years[:1])
        rules |= {year: rules[year]._replace(imposed=known.rate) for year, known in first.items()}
        notes += first_notes
        if abs(real[-1] - opening_yield) > NOTABLE_JUMP:
            key = "market.olo_spread" if on_curve else "market.short_rate"
            notes.append(
                note(
                    Kind.DATA,
                    "yield_jumps_at_start",
                    key,
                    "The 10-year yield jumps from {real:.2%} in December {year} to the market's "
                    "{opening:.2%}. Check market.short_rate, or with a curve market.olo_spread.",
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
        market=model,
        rules=list(rules.values()),
        average_until=law.average_until(*years),
        past_yields=past.reshape(-1, 12),
    )
    return paths, notes


def _reach(start: int, inputs: Inputs) -> bool:
    """Whether the real yields cover the years before `start`, to within a year of it."""
    months = MonthlyYields(inputs["legal_rate.yields"]).months
    return months.start + _PAST_MONTHS <= 12 * start < months.stop + 12


def _join_published(rules: dict[int, Rule], law: Law, years: range, inputs: Inputs) -> list[Note]:
    """Tie the simulated rates to the last published one, in `rules`, and return the notes."""
    section, start, notes = law.section, years[0], []
    if published := law.published_years(years):
        # The clause must see the result behind the published rate, or it would hold that rate
        # on paths that never came near it. If the yields do not reach, it holds nothing.
        last = published[-1]
        months = averaged_months(last, law.average_until(last))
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
