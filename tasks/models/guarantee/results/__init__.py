"""Running the guarantee's engines, and laying out their figures as results."""

from schemas.run import Results
from tasks.models.execution import Execution
from tasks.models.guarantee.ias19.results import with_ias19
from tasks.models.guarantee.prepare import GuaranteeJob
from tasks.models.guarantee.prepare.plan import PlanJob
from tasks.models.guarantee.results.career import career_results
from tasks.models.guarantee.results.plan import plan_results


def compute(job: GuaranteeJob, execution: Execution) -> Results:
    """The results of a plan or of a career, whichever the job is."""
    if isinstance(job, PlanJob):
        results = plan_results(job, execution)
        return with_ias19(results, job.ias19) if job.ias19 else results
    return career_results(job, execution)
