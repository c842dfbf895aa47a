"""Preparing a run of the legal rate: its known years, and the model that forecasts the rest."""

import math
from dataclasses import dataclass

from schemas.errors import InputError, spans
from schemas.notes import Kind, Note, note
from schemas.scenarios.base import Simulation
from schemas.scenarios.legal_rate import LegalRateScenario
from tasks.engines.guarantee.rates import RatePaths
from tasks.models.base import Inputs, stated_keys, unused_without
from tasks.models.shared.article_24.history import YearRate, history
from tasks.models.shared.article_24.law import Law
from tasks.models.shared.article_24.simulated import market_start, rate_paths
from tasks.models.shared.article_24.yields import MonthlyYields


@dataclass(frozen=True, kw_only=True)
class LegalRateJob:
    """The legal rates that real yields give, and any forecast that is still to be simulated."""

    law: Law
    years: range
    known: dict[int, YearRate]
    forecast: RatePaths | None
    simulation: Simulation | None
    notes: list[Note]


def prepare_job(scenario: LegalRateScenario, inputs: Inputs) -> LegalRateJob:
    """Work out the rates before the market starts, and build the model of the later ones."""
    law, years = Law(scenario.legal_rate, inputs, shows_results=True), scenario.years.range
    law.require_in_force("years.first", years[0])
    if scenario.market:
        start = market_start(scenario.valuation_year, scenario.market, inputs)
        if not law.first_formula_year <= start <= years[-1]:
            raise InputError(
                f"valuation_year: the market starts in {start}; start it from "
                f"{law.first_formula_year} to years.last"
            )
        forecast, market_notes = rate_paths(
            scenario.market, law, range(start, years.stop), inputs, equity=False
        )
    else:
        forecast = None
        market_notes = unused_without("market", stated_keys(scenario, ["valuation_year"]))
    past = range(years[0], forecast.years[0]) if forecast else years
    known, notes = history(law, MonthlyYields(inputs["legal_rate.yields"]), past)
    if without := [year for year, found in known.items() if math.isnan(found.result)]:
        notes.append(
            note(
                Kind.LIMIT,
                "no_unrounded_rate",
                "legal_rate.yields",
                "No unrounded_rate for {years}: the yields do not reach.",
                years=spans(without),
            )
        )
    return LegalRateJob(
        law=law,
        years=years,
        known=known,
        forecast=forecast,
        simulation=scenario.simulation,
        # The known years and the simulated ones can give the same note.
        notes=list(dict.fromkeys(notes + law.notes(past) + market_notes)),
    )
