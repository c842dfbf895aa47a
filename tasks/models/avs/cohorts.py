"""Each birth cohort's reference age and choices, from the law and the scenario."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from schemas.errors import InputError
from schemas.inputs.common import SEXES
from schemas.scenarios.avs import HIGHEST_REFERENCE_AGE, Retirement, Retirements
from schemas.scenarios.fields import in_force
from tasks.engines.arrays import Array
from tasks.engines.avs.formula import CLASSES
from tasks.engines.avs.retirement import Choice, Cohort, linked_months
from tasks.engines.population.balance import Balance
from tasks.models.avs.law import Law
from tasks.models.base import Inputs

# The law's rate or amount by income class, for each (schedule, years early or late).
Adjustments = dict[tuple[str, int], Array]


def cohorts(
    retirements: Retirements, law: Law, population: Mapping[int, Balance], inputs: Inputs
) -> dict[tuple[int, int], Cohort]:
    """Every birth cohort that is insured in the years of `population`, by (sex, birth year)."""
    table = inputs["law.adjustments"].table.sort("up_to_class")
    adjustments = {
        key: rows["value"].to_numpy()[np.searchsorted(rows["up_to_class"].to_numpy(), CLASSES)]
        for key, rows in table.partition_by("schedule", "years", as_dict=True).items()
    }
    # Those who were past every reference age when contributions began have no pension.
    highest_age = int(inputs["law.cohorts"].table["reference_months"].to_numpy().max()) // 12
    birth_years = range(min(population) - highest_age, max(population) + 1)
    rises: Mapping[int, int] = {}
    if link := retirements.life_expectancy:
        linked = range(link.first_birth_year, birth_years.stop)
        rises = linked_months(population, linked, link.share)
    found = {}
    for sex, name in enumerate(SEXES):
        rules: Retirement = getattr(retirements, name)
        enacted = law.enacted(inputs["law.cohorts"].table, "in_force").filter(sex=name)
        rows = enacted.rows_by_key("birth_year", named=True, unique=True)
        for year in birth_years:
            row, age = in_force(rows, year) or {}, in_force(rules.reference_age, year)
            months = round(12 * age) if age else row["reference_months"]
            months = min(months + rises.get(year, 0), 12 * HIGHEST_REFERENCE_AGE)
            if year in rules.from_january and (months % 12 or months >= row["reference_months"]):
                raise InputError(
                    f"retirement.{name}.from_january: those born in {year} have no lowered "
                    "reference age in whole years; remove that year"
                )
            choices = dict(_choices(f"retirement.{name}", rules, year, row, adjustments))
            found[sex, year] = Cohort(
                birth_year=year,
                sex=sex,
                reference_months=months,
                choices=choices,
                from_january=year in rules.from_january,
            )
    return found


def _choices(
    key: str, rules: Retirement, year: int, row: dict[str, Any], adjustments: Adjustments
) -> Iterator[tuple[int, Choice]]:
    """A cohort's retirement options, each with its years from the reference age (negative if
    early).
    """
    early, deferred = in_force(rules.early, year) or [], in_force(rules.deferred, year) or []
    if (chosen := sum(early) + sum(deferred)) > 1 + 1e-9:
        raise InputError(
            f"{key}: early and deferred sum to {chosen:.1%} for those born in {year}; "
            "keep them to 100%"
        )
    supplement = row["supplement_share"] * adjustments["supplement", 0]
    yield 0, Choice(max(1 - chosen, 0), np.ones(len(CLASSES)), supplement)
    for late, share in enumerate(deferred, 1):
        yield late, Choice(share, 1 + adjustments["deferral", late], supplement)
    stated = in_force(rules.reduction, year)
    lowest = in_force(rules.lowest_income_reduction, year) or []
    for before, share in enumerate(early, 1):
        if not share:
            continue
        rate = adjustments.get((row["reduction"], before))
        if stated is not None:
            rate = np.full(len(CLASSES), stated[before - 1]) if before <= len(stated) else None
        if rate is None:
            raise InputError(
                f"{key}.early: some born in {year} draw {before} years early, for which there is "
                f"no reduction rate in the law (mind law.as_of); give one in {key}.reduction"
            )
        if before <= len(lowest):
            if lowest[before - 1] > rate[-1]:
                raise InputError(
                    f"{key}.lowest_income_reduction: for those born in {year} it is above the "
                    f"highest income's {rate[-1]:.1%}; lower it"
                )
            rate = np.linspace(lowest[before - 1], rate[-1], len(CLASSES))
        yield -before, Choice(share, 1 - rate, 0 * supplement)
