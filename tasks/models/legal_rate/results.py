"""The results of the `legal_rate` model: each known year's rate, and the forecast's range."""

import math

from schemas.metrics import Headline
from schemas.run import Results
from tasks.models.execution import Execution
from tasks.models.legal_rate.metrics import METRICS
from tasks.models.legal_rate.prepare import LegalRateJob
from tasks.models.shared.article_24.law import PAYERS
from tasks.models.shared.results import Collector


def compute(job: LegalRateJob, execution: Execution) -> Results:
    """Lay out the known rates, and simulate the later ones if the scenario has a market."""
    figures = Collector(simulated=job.forecast is not None)
    for year in range(job.years.start, min(job.years.stop, job.law.first_formula_year)):
        for payer in PAYERS:
            if (rate := job.law.rule(year, payer).imposed) is not None:
                figures.value("legal_rate", year, rate, payer)
    for year, known in job.known.items():
        figures.value("legal_rate", year, known.rate)
        if not math.isnan(known.result):
            figures.value("unrounded_rate", year, known.result)
    if job.forecast and job.simulation:
        figures.simulate(job.forecast, job.simulation, execution, years=job.years)
        headlines = [Headline("legal_rate", job.years[-1], s) for s in ("mean", "p5", "p50", "p95")]
    else:
        headlines = [
            Headline(row.metric, row.year, segment=row.segment)
            for row in figures.rows
            if row.year in job.years[-2:]
        ]
    return Results(figures.table(), METRICS, headlines)
