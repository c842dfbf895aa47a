"""The higher pension that work after the reference age earns (art. 29bis para. 3 and 4 LAVS).

The later income is added to the career's, which raises the income class, and a year of work can
fill a missing year. Arrays are by [sex, age], unless they say otherwise.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.avs.contributions import Contributions
from tasks.engines.avs.formula import CLASSES, Incomes, weighted_factors
from tasks.engines.avs.months import TWO_PENSIONS
from tasks.engines.avs.pensions import Pensions, PensionYear
from tasks.engines.avs.retirement import Cohort, reference_ages
from tasks.engines.population.balance import AGES

# The width of an income class, in monthly minimum pensions.
_CLASS_WIDTH = 1.2


class Recalculation(NamedTuple):
    """Who asks for a recalculation, and whose work fills a gap, as shares of working pensioners.

    `years` says, by calendar year, how many years after the reference age count.
    """

    take_up: float
    with_gaps: float
    years: Mapping[int, float]


def gain_by_class(law: PensionYear, incomes: Incomes) -> Array:
    """The relative rise of a pension for one income class more, by [sex, civil status].

    It is nothing at the maximum. For a capped couple it is the rise of one's own share, which the
    spouse loses, so couples count only while they are under the cap.
    """
    factors = weighted_factors(law.formula, incomes._replace(classes=np.ones(1)), law.couple_cap)
    steps = np.diff(factors, append=factors[..., -1:])
    basic = law.formula.basic(CLASSES.astype(float))
    free = basic[:, None] + basic < law.couple_cap * law.formula.maximum
    uncapped = (incomes.spouse_classes * free).sum(axis=2)
    uncapped += incomes.separated * (1 - uncapped)
    steps[:, TWO_PENSIONS] = uncapped * np.diff(basic, append=basic[-1])
    gain: Array = (incomes.classes * steps).sum(axis=2) / (incomes.classes * factors).sum(axis=2)
    return gain


def recalculated(
    paid_out: Mapping[int, Pensions],
    *,
    paid_in: Mapping[int, Contributions],
    laws: Mapping[int, PensionYear],
    cohorts: Mapping[tuple[int, int], Cohort],
    incomes: Incomes,
    first_age: int,
    rule: Recalculation,
) -> dict[int, Pensions]:
    """Each year's pensions, with residents' raised for their work of the years before."""
    classes, filled = np.zeros((2, 2, len(AGES)))
    found = {}
    for year, pensions in paid_out.items():
        gain = gain_by_class(laws[year], incomes)[:, None] * classes[..., None] + filled[..., None]
        at_home = np.stack([gain, 0 * gain], axis=-1)
        found[year] = pensions._replace(
            francs=pensions.francs + at_home * (pensions.francs - pensions.supplement),
            ordinary=pensions.ordinary * (1 + at_home),
        )
        reference_age = reference_ages(cohorts, year)
        # The last of the years that count ends on a birthday, so half of its work counts.
        counting = (reference_age + rule.years[year] - AGES + 0.5).clip(0, min(rule.years[year], 1))
        residents = np.maximum(paid_in[year].persons.sum(axis=2), 1e-300)
        weight = rule.take_up * counting / residents / (reference_age - first_age)
        classes += weight * paid_in[year].late_income / (_CLASS_WIDTH * laws[year].minimum_pension)
        filled += weight * paid_in[year].late_workers * rule.with_gaps
        classes, filled = (np.pad(part[:, :-1], ((0, 0), (1, 0))) for part in (classes, filled))
    return found
