"""From an AVS scenario and its tables to the engines' arguments."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from schemas.errors import InputError, spans
from schemas.inputs.common import SEXES
from schemas.scenarios.avs import AvsScenario
from schemas.scenarios.fields import compounded, required
from tasks.engines.avs import labour
from tasks.engines.avs.account import Terms
from tasks.engines.avs.contributions import LabourMarket, LabourYear, self_employed_incomes
from tasks.engines.avs.formula import Incomes
from tasks.engines.avs.pensions import Households, PensionYear
from tasks.engines.population import switzerland
from tasks.engines.population.balance import AGES, Balance, fold
from tasks.models.avs import tables
from tasks.models.avs.cohorts import cohorts, doubts
from tasks.models.avs.economy import Indices, indices
from tasks.models.avs.law import Law
from tasks.models.base import Inputs
from tasks.models.shared import population
from tasks.models.shared.population import tables as population_tables

FIRST_CONTRIBUTIONS = 1948
# The middle of the surveys behind annex 1, from which participation drifts.
_SURVEY_YEAR = 1994
# The year of the built-in wages, from which the self-employed's incomes drift.
_DRIFT_YEAR = 2010


@dataclass(frozen=True)
class Job:
    """The years of `labour` and `pensions` reach back to the account's opening, if need be."""

    scenario: AvsScenario
    population: Mapping[int, Balance]
    market: LabourMarket
    labour: Mapping[int, LabourYear]
    households: Households
    incomes: Incomes
    pensions: Mapping[int, PensionYear]
    prices: Mapping[int, float]
    terms: Mapping[int, Terms]
    notes: list[str]


def prepare(scenario: AvsScenario, inputs: Inputs) -> Job:
    law, account, last = Law(scenario.law, inputs), scenario.account, scenario.years.last
    years = range(min(scenario.years.first, account.year if account else last), last + 1)
    wage_year, _ = tables.wages(scenario.labour, inputs)
    dates = [years[0], last, wage_year, scenario.prices or last]
    index = indices(scenario.economy, law, range(min(dates), max(dates) + 1), inputs)
    balances, notes = _population(scenario, inputs)
    by_cohort = cohorts(scenario.retirement, law, range(FIRST_CONTRIBUTIONS - 65, last + 1), inputs)
    starting = np.zeros((2, len(AGES)), bool)
    for cohort in by_cohort.values():
        for branch in cohort.branches():
            starting[cohort.sex, [branch.legal_age + min(k, 0) for k in cohort.choices]] = True
    transitions = inputs["labour.transitions"].table
    order = [np.vectorize(labour.STATUSES.index)(transitions[side]) for side in ("to", "from")]
    rows = transitions[np.lexsort([*order, transitions["sex"] == SEXES[1]])]
    coefficients = rows.drop("sex", "from", "to").to_numpy().reshape(2, 4, 3, -1)
    return Job(
        scenario,
        balances,
        LabourMarket(coefficients, by_cohort),
        _labour_years(scenario, law, index, years, inputs),
        tables.households(scenario.pensioners, starting, inputs),
        tables.incomes(scenario.pensioners, inputs),
        {year: law.pension_year(year, index.minimum_pension[year]) for year in years},
        index.prices,
        _terms(scenario, law),
        [
            *notes,
            *index.notes,
            *law.warnings(years),
            *_ignored(scenario),
            *doubts(scenario.retirement, scenario.years.last),
        ],
    )


def _population(scenario: AvsScenario, inputs: Inputs) -> tuple[dict[int, Balance], list[str]]:
    """With emigration in every year, since emigrants keep their right to a pension."""
    years = range(FIRST_CONTRIBUTIONS, scenario.years.last + 1)
    if scenario.population.observed:
        source = inputs["population.observed"]
        held = population_tables.years_of(source.table)
        if missing := set(range(years[0] - 1, max(held))) - held:
            raise InputError(
                f"{source.origin}: no stocks for {spans(missing)}; pensions rest on every year "
                f"since {years[0]}, so give OFS's whole series"
            )
    series = population.build(scenario.population, years, inputs)
    balances, warnings = dict(series.balances), list(series.notes)
    past = [year for year, balance in balances.items() if np.isnan(balance.emigration).any()]
    if scenario.migration.emigration:
        source = inputs["migration.emigration"]
        covered = population_tables.years_of(source.table) & set(past)
        given = population_tables.by_sex_and_age(
            source.origin, source.table, ["emigrants"], covered
        )
        balances |= {y: replace(balances[y], emigration=fold(n[0])) for y, n in given.items()}
        past = [year for year in past if year not in covered]
        for year in sorted(covered):
            if (balances[year].emigration > balances[year].opening + balances[year].births).any():
                raise InputError(
                    f"{source.origin}, year {year}: more emigrants than residents; check them"
                )
        if unused := (population_tables.years_of(source.table) & set(years)) - covered:
            warnings.append(
                f"migration.emigration is ignored in {spans(unused)}: the scenario has its own."
            )
    if past:
        rates = population_tables.curves(inputs["population.built_in"].table)
        for year in past:
            rate = switzerland.patterns(rates, year).emigration_rate
            emigrants = np.maximum(balances[year].opening * rate, -balances[year].net_migration)
            balances[year] = replace(balances[year], emigration=emigrants)
        warnings.append(
            f"Emigration of {spans(past)} follows fitted rates; see migration.emigration."
        )
    return balances, warnings


def _labour_years(
    scenario: AvsScenario, law: Law, index: Indices, years: range, inputs: Inputs
) -> dict[int, LabourYear]:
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
    found = {}
    for year in years:
        growth = index.wages[year] * compounded(section.wage_drift, wage_year, year)
        own_growth = index.wages[year] * compounded(section.wage_drift, _DRIFT_YEAR, year)
        drifts = (getattr(section.participation_drift, sex) for sex in SEXES)
        found[year] = LabourYear(
            law.tariff(year, index.minimum_pension[year]),
            wages * growth / index.wages[wage_year],
            incomes.scaled(1000 * section.wage_level * own_growth / annex.one("wage_index")),
            np.array([compounded(drift, _SURVEY_YEAR, year, sign=-1) for drift in drifts]),
        )
    return found


def _terms(scenario: AvsScenario, law: Law) -> dict[int, Terms]:
    if not (account := scenario.account):
        return {}
    if min(account.vat_rate.values()) < 0:
        raise InputError("account.vat_rate: found a negative rate; write zero or more")
    return {
        year: Terms(
            law.value("federal_share", year),
            account.other_expenditure,
            required("account.vat_rate", account.vat_rate, year),
            required("account.fund_return", account.fund_return, year),
        )
        for year in range(account.year + 1, scenario.years.last + 1)
    }


def _ignored(scenario: AvsScenario) -> list[str]:
    warnings = []
    if scenario.labour.wages and scenario.labour.wage_level != 1:
        warnings.append("With labour.wages, labour.wage_level scales only the self-employed.")
    if scenario.pensioners.income_classes and scenario.pensioners.income_level != 1:
        warnings.append("With pensioners.income_classes, neither income level has an effect.")
    if scenario.account and scenario.years.first <= scenario.account.year:
        warnings.append(f"No account up to {scenario.account.year}: it opens after that year.")
    return warnings
