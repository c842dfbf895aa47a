"""The `legal_rate` model: article 24 § 3 on real yields."""

import math
from typing import NamedTuple

import polars as pl

from schemas.errors import InputError, spans
from schemas.metrics import Headline, old_metric
from schemas.run import Results
from schemas.scenarios.base import Simulation
from schemas.scenarios.legal_rate import LegalRateScenario
from tasks.engines import monte_carlo
from tasks.engines.guarantee.rates import RatePaths
from tasks.models.base import Inputs, Model, estimates_table, values_table
from tasks.models.execution import Execution
from tasks.models.legal_rate.charts import PRESENTATION
from tasks.models.shared import article_24
from tasks.models.shared.article_24.history import Step, history
from tasks.models.shared.article_24.law import Law
from tasks.models.shared.article_24.simulated import market_start, rate_paths
from tasks.models.shared.article_24.yields import MonthlyYields

_APPLIES = "the year in which it applies"
METRICS = {
    "legal_rate": old_metric(
        "The guaranteed return; before 2016, by employer and member", "fraction", _APPLIES
    ),
    "unrounded_rate": old_metric(
        "The share of the 24-month average, before rounding, clause, floor and cap",
        "fraction",
        _APPLIES,
    ),
}


class _Job(NamedTuple):
    law: Law
    years: range
    steps: dict[int, Step]
    forecast: RatePaths | None
    simulation: Simulation | None
    notes: list[str]


def _prepare(scenario: LegalRateScenario, inputs: Inputs) -> _Job:
    law, years = Law(scenario.legal_rate, inputs), scenario.years.range
    law.require_in_force("years.first", years[0])
    forecast = None
    notes: list[str] = []
    if scenario.market:
        start = market_start(scenario.valuation_year, scenario.market, inputs)
        if not law.first_formula_year <= start <= years[-1]:
            raise InputError(
                f"valuation_year: the market starts in {start}; start it from "
                f"{law.first_formula_year} to years.last"
            )
        forecast, notes = rate_paths(scenario.market, law, range(start, years.stop), inputs)
    known = range(years[0], forecast.years[0]) if forecast else years
    steps, warnings = history(law, MonthlyYields(inputs["legal_rate.yields"]), known)
    if unknown := [year for year, step in steps.items() if math.isnan(step.result)]:
        warnings.append(f"No unrounded_rate for {spans(unknown)}: the yields do not reach.")
    warnings += law.warnings(known) + notes
    return _Job(law, years, steps, forecast, scenario.simulation, warnings)


def _compute(job: _Job, execution: Execution) -> Results:
    values = [
        ("legal_rate", payer, year, rate)
        for year in job.years
        for payer in ("employer", "member")
        if year < job.law.first_formula_year
        and (rate := job.law.rule(year, payer).imposed) is not None
    ]
    for year, step in job.steps.items():
        values.append(("legal_rate", "all", year, step.rate))
        if not math.isnan(step.result):
            values.append(("unrounded_rate", "all", year, step.result))
    if job.forecast and job.simulation:
        estimates = monte_carlo.estimate(
            job.forecast, job.simulation.paths, job.simulation.seed, *execution
        )
        later = estimates_table(e for e in estimates if e.year in job.years)
        fan = [Headline("legal_rate", job.years[-1], s) for s in ("mean", "p5", "p50", "p95")]
        return Results(pl.concat([values_table(values), later]), METRICS, fan)
    headlines = [
        Headline(metric, year, segment=segment)
        for metric, segment, year, _value in values
        if year in job.years[-2:]
    ]
    return Results(values_table(values), METRICS, headlines)


MODEL: Model[LegalRateScenario, _Job] = Model(
    LegalRateScenario,
    sources=lambda scenario: article_24.sources(scenario.legal_rate),
    prepare=_prepare,
    compute=_compute,
    presentation=PRESENTATION,
)
