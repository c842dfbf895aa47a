"""The one pass of the cohort model, on the scenario's own wages and prices."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from schemas.inputs.common import SEXES
from tasks.engines.avs import spending
from tasks.engines.avs.contributions import Contributions
from tasks.engines.avs.entitlements import Entitlements, entitlements
from tasks.engines.avs.pensions import Pensions, pensions
from tasks.engines.avs.projection import Figures, Paths, Projection, stacked, totals
from tasks.engines.avs.recalculation import recalculated
from tasks.engines.avs.retirement import Cohort
from tasks.engines.avs.spending import Spending
from tasks.models.avs.prepare import AvsJob, Insured


@dataclass(frozen=True, kw_only=True)
class CentralPath:
    """The cohort model's results for each population scenario, and the projection of their sums.

    `linked_cohorts` is empty unless the reference age follows life expectancy.
    """

    paid_in: Sequence[Mapping[int, Contributions]]
    paid_out: Sequence[Mapping[int, Pensions]]
    linked_cohorts: Sequence[Mapping[tuple[int, int], Cohort]]
    projection: Projection

    def reference_ages(self, year: int, paths: Paths) -> Figures:
        """The reference ages of those who turn 65 in a year, if they follow life expectancy."""
        return {
            ("reference_age", name): np.array(
                [cohorts[sex, year - 65].reference_months / 12 for cohorts in self.linked_cohorts]
            )[paths.population]
            for sex, name in enumerate(SEXES)
            if self.linked_cohorts
        }


def deflator(job: AvsJob, year: int) -> float:
    """The factor from a year's francs to those of the results, on the central path."""
    return job.indices.prices[job.price_year or year] / job.indices.prices[year]


def central_path(job: AvsJob) -> CentralPath:
    """Run the cohort model once for each population scenario."""
    first_age = job.labour[job.years[0]].tariff.first_age
    all_in, all_out, sums = [], [], []
    for insured in job.insured:
        cohorts = insured.market.cohorts
        paid_in = insured.market.contributions(insured.population, job.labour)
        rights = entitlements(insured.population, cohorts, first_age, job.mobility)
        paid_out = pensions(cohorts, rights, first_age, job.households, job.incomes, job.pensions)
        if job.recalculation:
            paid_out = recalculated(
                paid_out,
                paid_in=paid_in,
                laws=job.pensions,
                cohorts=cohorts,
                incomes=job.incomes,
                first_age=first_age,
                rule=job.recalculation,
            )
        other = _other_spending(job, insured, rights, paid_out, first_age)
        sums.append({y: totals(paid_in[y], paid_out[y], other.get(y)) for y in job.pensions})
        all_in.append(paid_in)
        all_out.append(paid_out)
    return CentralPath(
        paid_in=all_in,
        paid_out=all_out,
        linked_cohorts=[each.market.cohorts for each in job.insured if job.has_linked_age],
        projection=Projection(
            totals={year: stacked([each[year] for each in sums]) for year in job.pensions},
            wages=job.indices.wages,
            prices=job.indices.prices,
            minimum_pension=job.indices.minimum_pension,
            indexation=job.indices.indexation,
            opening=job.opening,
        ),
    )


def _other_spending(
    job: AvsJob,
    insured: Insured,
    rights: Mapping[int, Entitlements],
    paid_out: Mapping[int, Pensions],
    first_age: int,
) -> dict[int, Spending]:
    """Each year's other expenditure: the base year's amounts, moved with their drivers."""
    if not (base := job.spending):
        return {}
    widows = spending.widows(
        rights,
        insured.population,
        insured.market.cohorts,
        job.households,
        first_age,
        base.survivor_years,
    )

    def drivers(year: int, *, unlimited: bool = False) -> Spending:
        return spending.drivers(
            widows=widows[year][int(unlimited)] * base.widows_drift[year],
            balance=insured.population[year],
            pensioners=paid_out[year].pensioners,
            minimum_pension=job.indices.minimum_pension[year],
            wages=job.indices.wages[year],
        )

    # The base year's amounts were paid under no limit, whatever the scenario says of that year.
    at_base = np.array(drivers(base.year, unlimited=True))
    scale = np.divide(base.amounts, at_base, out=np.zeros_like(at_base), where=at_base > 0)
    return {year: Spending(*scale * drivers(year)) for year in paid_out}
