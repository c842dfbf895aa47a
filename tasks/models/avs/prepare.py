"""The preparation of an AVS run: its scenario and tables, turned into the engines' arguments."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from schemas.inputs.common import SEXES
from schemas.notes import Note
from schemas.scenarios.avs import AvsScenario
from schemas.scenarios.fields import compounded, required
from schemas.scenarios.reads import unrecorded
from tasks.engines.arrays import Array
from tasks.engines.avs import labour
from tasks.engines.avs.contributions import LabourMarket, LabourYear, self_employed_incomes
from tasks.engines.avs.entitlements import Mobility
from tasks.engines.avs.formula import Incomes
from tasks.engines.avs.pensions import Households, PensionYear
from tasks.engines.avs.projection import Opening
from tasks.engines.avs.recalculation import Recalculation
from tasks.engines.population.balance import AGES, Balance
from tasks.models.avs import account, checks, tables
from tasks.models.avs.cohorts import cohorts
from tasks.models.avs.economy import Indices, indices
from tasks.models.avs.law import Law
from tasks.models.avs.migration import population_with_emigration
from tasks.models.base import Inputs

# The middle of the surveys behind annex 1, from which participation drifts.
_SURVEY_YEAR = 1994
# The year of the built-in wages, from which the self-employed's incomes drift.
_DRIFT_YEAR = 2010


class Insured(NamedTuple):
    """One population scenario: its balances by year, and its cohorts on the labour market."""

    population: Mapping[int, Balance]
    market: LabourMarket


@dataclass(frozen=True, kw_only=True)
class AvsJob:
    """The arguments of the AVS's engines for one scenario, and the notes on them.

    `years` are those of the results. The years of `labour` and `pensions` also cover those on
    which the account rests. `insured` has several entries only if a simulation weighs populations.
    """

    years: range
    price_year: int | None
    insured: Sequence[Insured]
    labour: Mapping[int, LabourYear]
    mobility: Mobility
    households: Households
    incomes: Incomes
    pensions: Mapping[int, PensionYear]
    recalculation: Recalculation | None
    has_linked_age: bool
    indices: Indices
    opening: Opening | None
    spending: account.SpendingBase | None
    fund_floor: float
    uncertainty: account.Uncertainty | None
    notes: list[Note]


def prepare(scenario: AvsScenario, inputs: Inputs) -> AvsJob:
    """The engines' arguments for an AVS scenario. What cannot run is refused."""
    law, shown, last = Law(scenario.law, inputs), scenario.years.range, scenario.years.last
    first_insured = int(law.value("first_contribution_year", last))
    opening = spending = None
    needed = [shown[0], last]
    if scenario.account:
        opening = account.opening(scenario.account, law, shown, inputs)
        if opening.rates:
            until = max(last, opening.year, opening.vat_base_year)
            spending = account.spending_base(scenario.account, law, range(first_insured, until + 1))
            needed += [opening.year, opening.vat_base_year, spending.year if spending else last]
    # A pension rises for all the work since the law allows it.
    allowed = [year for year in range(2000, last) if law.value("recalculation_years", year)]
    if late_work := scenario.pensioners.recalculation if allowed else None:
        needed.append(allowed[0])
    years = range(min(needed), max(needed) + 1)
    wage_year, _ = tables.wages(scenario.labour, inputs)
    dates = [years[0], years[-1], wage_year, scenario.prices or last]
    index = indices(scenario.economy, law, range(min(dates), max(dates) + 1), inputs)
    insured_years = range(first_insured, years.stop)
    insured, population_notes = _insured(scenario, law, insured_years, inputs)
    starting = np.zeros((2, len(AGES)), bool)
    for cohort in (cohort for each in insured for cohort in each.market.cohorts.values()):
        for branch in cohort.branches():
            starting[cohort.sex, [branch.legal_age + min(k, 0) for k in cohort.choices]] = True
    recalculation = uncertainty = None
    if late_work:
        recalculation = Recalculation(
            take_up=late_work.take_up,
            with_gaps=late_work.with_gaps,
            years={year: law.value("recalculation_years", year) for year in years},
        )
    if scenario.simulation:
        uncertainty = account.uncertainty(scenario.simulation, inputs)
    stated = unrecorded(scenario)
    return AvsJob(
        years=shown,
        price_year=scenario.prices,
        insured=insured,
        labour=_labour_years(scenario, law, index, years, inputs),
        mobility=Mobility(scenario.migration.return_probability, scenario.migration.emigrant_years),
        households=tables.households(scenario.pensioners, starting, insured_years, inputs),
        incomes=tables.incomes(scenario.pensioners, inputs),
        pensions={year: law.pension_year(year, index.minimum_pension[year]) for year in years},
        recalculation=recalculation,
        has_linked_age=scenario.retirement.life_expectancy is not None,
        indices=index,
        opening=opening if opening and opening.rates else None,
        spending=spending,
        fund_floor=law.value("fund_floor", last),
        uncertainty=uncertainty,
        notes=[
            *population_notes,
            *index.notes,
            *law.notes(last),
            *(account.notes(opening, spending, shown) if opening else ()),
            *checks.keys_without_effect(stated),
            *checks.retirement_schedules(stated, law),
            *checks.left_out_of_the_fan(stated),
        ],
    )


def _insured(
    scenario: AvsScenario, law: Law, years: range, inputs: Inputs
) -> tuple[list[Insured], list[Note]]:
    """The scenario's population, or each that its simulation weighs, and their notes."""
    sections = [scenario.population]
    if scenario.simulation and (names := scenario.simulation.populations):
        sections = [scenario.population.model_copy(update={"scenario": name}) for name in names]
    coefficients, found, notes = _transition_coefficients(inputs), [], []
    for section in sections:
        balances, remarks = population_with_emigration(section, scenario.migration, years, inputs)
        by_cohort = cohorts(scenario.retirement, law, balances, inputs)
        found.append(Insured(balances, LabourMarket(coefficients, by_cohort)))
        notes += remarks
    return found, list(dict.fromkeys(notes))


def _transition_coefficients(inputs: Inputs) -> Array:
    """The labour market's logit coefficients of annex 1, by [sex, from, to, term]."""
    transitions = inputs["labour.transitions"].table
    order = [np.vectorize(labour.STATUSES.index)(transitions[side]) for side in ("to", "from")]
    rows = transitions[np.lexsort([*order, transitions["sex"] == SEXES[1]])]
    return rows.drop("sex", "from", "to").to_numpy().reshape(2, 4, 3, -1)


def _labour_years(
    scenario: AvsScenario, law: Law, index: Indices, years: range, inputs: Inputs
) -> dict[int, LabourYear]:
    """The contribution rules, incomes and participation of each year."""
    section = scenario.labour
    wage_year, wages = tables.wages(section, inputs)
    # A schedule that started later would undo the drift on which the levels were calibrated.
    if section.wage_drift:
        required("labour.wage_drift", section.wage_drift, min(years[0], wage_year, _DRIFT_YEAR) + 1)
    for sex in SEXES:
        if drift := getattr(section.participation_drift, sex):
            required(f"labour.participation_drift.{sex}", drift, _SURVEY_YEAR + 1)
    annex = tables.Parameters(inputs["labour.self_employed"])
    incomes = self_employed_incomes(
        annex.values("mu"), annex.values("sigma"), annex.one("censored_at")
    )
    own_level = section.wage_level * (section.self_employed_level or 1)
    found = {}
    for year in years:
        growth = index.wages[year] * compounded(section.wage_drift, wage_year, year)
        own_growth = index.wages[year] * compounded(section.wage_drift, _DRIFT_YEAR, year)
        drifts = (getattr(section.participation_drift, sex) for sex in SEXES)
        found[year] = LabourYear(
            tariff=law.tariff(year, index.minimum_pension[year]),
            wages=wages * growth / index.wages[wage_year],
            self_employed=incomes.scaled(1000 * own_level * own_growth / annex.one("wage_index")),
            inactive_factor=np.array(
                [compounded(drift, _SURVEY_YEAR, year, sign=-1) for drift in drifts]
            ),
        )
    return found
