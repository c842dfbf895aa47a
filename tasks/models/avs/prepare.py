"""The preparation of an AVS run: its scenario and tables, turned into the engines' arguments."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from schemas.errors import InputError
from schemas.inputs.common import SEXES
from schemas.notes import Note
from schemas.scenarios.avs import AvsScenario
from schemas.scenarios.fields import compounded, required
from tasks.engines.arrays import Array
from tasks.engines.avs import labour
from tasks.engines.avs.account import AccountRates
from tasks.engines.avs.contributions import LabourMarket, LabourYear, self_employed_incomes
from tasks.engines.avs.formula import Incomes
from tasks.engines.avs.pensions import Households, PensionYear
from tasks.engines.population.balance import AGES, Balance
from tasks.models.avs import checks, tables
from tasks.models.avs.cohorts import cohorts
from tasks.models.avs.economy import Indices, indices
from tasks.models.avs.law import Law
from tasks.models.avs.migration import population_with_emigration
from tasks.models.base import Inputs

# The middle of the surveys behind annex 1, from which participation drifts.
_SURVEY_YEAR = 1994
# The year of the built-in wages, from which the self-employed's incomes drift.
_DRIFT_YEAR = 2010


@dataclass(frozen=True, kw_only=True)
class AvsJob:
    """The arguments of the AVS's engines for one scenario, and the notes on them.

    The years of `labour` and `pensions` reach back to the account's opening, if need be.
    """

    scenario: AvsScenario
    population: Mapping[int, Balance]
    market: LabourMarket
    labour: Mapping[int, LabourYear]
    households: Households
    incomes: Incomes
    pensions: Mapping[int, PensionYear]
    prices: Mapping[int, float]
    account_rates: Mapping[int, AccountRates]
    notes: list[Note]


def prepare(scenario: AvsScenario, inputs: Inputs) -> AvsJob:
    """The engines' arguments for an AVS scenario. What cannot run is refused."""
    law, account, last = Law(scenario.law, inputs), scenario.account, scenario.years.last
    years = range(min(scenario.years.first, account.year if account else last), last + 1)
    wage_year, _ = tables.wages(scenario.labour, inputs)
    dates = [years[0], last, wage_year, scenario.prices or last]
    index = indices(scenario.economy, law, range(min(dates), max(dates) + 1), inputs)
    insured_years = range(int(law.value("first_contribution_year", last)), last + 1)
    balances, population_notes = population_with_emigration(scenario, insured_years, inputs)
    by_cohort = cohorts(scenario.retirement, law, insured_years, inputs)
    starting = np.zeros((2, len(AGES)), bool)
    for cohort in by_cohort.values():
        for branch in cohort.branches():
            starting[cohort.sex, [branch.legal_age + min(k, 0) for k in cohort.choices]] = True
    return AvsJob(
        scenario=scenario,
        population=balances,
        market=LabourMarket(_transition_coefficients(inputs), by_cohort),
        labour=_labour_years(scenario, law, index, years, inputs),
        households=tables.households(scenario.pensioners, starting, insured_years, inputs),
        incomes=tables.incomes(scenario.pensioners, inputs),
        pensions={year: law.pension_year(year, index.minimum_pension[year]) for year in years},
        prices=index.prices,
        account_rates=_account_rates(scenario, law),
        notes=[
            *population_notes,
            *index.notes,
            *law.notes(last),
            *checks.keys_without_effect(scenario),
            *checks.retirement_schedules(scenario, law),
        ],
    )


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
    found = {}
    for year in years:
        growth = index.wages[year] * compounded(section.wage_drift, wage_year, year)
        own_growth = index.wages[year] * compounded(section.wage_drift, _DRIFT_YEAR, year)
        drifts = (getattr(section.participation_drift, sex) for sex in SEXES)
        found[year] = LabourYear(
            tariff=law.tariff(year, index.minimum_pension[year]),
            wages=wages * growth / index.wages[wage_year],
            self_employed=incomes.scaled(
                1000 * section.wage_level * own_growth / annex.one("wage_index")
            ),
            inactive_factor=np.array(
                [compounded(drift, _SURVEY_YEAR, year, sign=-1) for drift in drifts]
            ),
        )
    return found


def _account_rates(scenario: AvsScenario, law: Law) -> dict[int, AccountRates]:
    """The rates of each projected year of the account, or none if there is no account."""
    if not (account := scenario.account):
        return {}
    if min(account.vat_rate.values()) < 0:
        raise InputError("account.vat_rate: found a negative rate; write zero or more")
    return {
        year: AccountRates(
            federal_share=law.value("federal_share", year),
            other_expenditure=account.other_expenditure,
            vat_rate=required("account.vat_rate", account.vat_rate, year),
            fund_return=required("account.fund_return", account.fund_return, year),
        )
        for year in range(account.year + 1, scenario.years.last + 1)
    }
