"""The results of a career: the distribution of each metric in each year."""

from schemas.metrics import Headline
from schemas.run import Results
from tasks.models.execution import Execution
from tasks.models.guarantee.metrics import CAREER_METRICS
from tasks.models.guarantee.prepare.career import CareerJob
from tasks.models.shared.results import Collector


def career_results(job: CareerJob, execution: Execution) -> Results:
    """Simulate a career. Its headline figures are those on the day of retirement."""
    figures = Collector(simulated=True)
    figures.simulate(job.career, job.simulation, execution)
    retirement = job.career.years[-1]
    headlines = [
        *(Headline("extra_cost", retirement, s) for s in ("mean", "p95", "prob_above_10%")),
        Headline("funding_level", retirement, "p50"),
        Headline("account", retirement, "p50"),
    ]
    return Results(figures.table(), CAREER_METRICS, headlines)
