"""The `legal_rate` model: article 24 § 3 on real yields."""

import math
from typing import NamedTuple

from schemas.errors import spans
from schemas.legal_rate import LegalRateScenario
from schemas.run import Headline, Metric, Results
from tasks.models import article_24
from tasks.models.article_24.history import Step, history
from tasks.models.article_24.law import Law
from tasks.models.article_24.yields import MonthlyYields
from tasks.models.base import Inputs, Machine, Model, values_table

_APPLIES = "the year in which it applies"
METRICS = {
    "legal_rate": Metric(
        "The guaranteed return; before 2016, by employer and member", "fraction", _APPLIES
    ),
    "unrounded_rate": Metric(
        "The share of the 24-month average, before rounding, clause, floor and cap",
        "fraction",
        _APPLIES,
    ),
}


class _Job(NamedTuple):
    law: Law
    years: range
    steps: dict[int, Step]
    warnings: list[str]


def _prepare(scenario: LegalRateScenario, inputs: Inputs) -> _Job:
    law, years = Law(scenario.legal_rate, inputs), scenario.years.range
    law.require_in_force("years.first", years[0])
    steps, warnings = history(law, MonthlyYields(inputs["legal_rate.yields"]), years)
    if unknown := [year for year, step in steps.items() if math.isnan(step.result)]:
        warnings.append(f"No unrounded_rate for {spans(unknown)}: the yields do not reach.")
    return _Job(law, years, steps, warnings + law.warnings(years))


def _compute(job: _Job, _: Machine) -> Results:
    values = [
        ("legal_rate", payer, year, rate)
        for year in job.years
        for payer in ("employer", "member")
        if year not in job.steps and (rate := job.law.rule(year, payer).imposed) is not None
    ]
    for year, step in job.steps.items():
        values.append(("legal_rate", "all", year, step.rate))
        if not math.isnan(step.result):
            values.append(("unrounded_rate", "all", year, step.result))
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
)
