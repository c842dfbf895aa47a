from itertools import product

import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.stats import lognorm

from tasks.engines.avs import civil_status, labour, months
from tasks.engines.avs.civil_status import AGE_GAPS, CivilStatus, Spouses
from tasks.engines.avs.contributions import self_employed_contribution
from tasks.engines.avs.entitlements import Mobility, entitlements
from tasks.engines.avs.formula import CLASSES
from tasks.engines.avs.indexation import minimum_pensions
from tasks.engines.avs.retirement import BEFORE_JANUARY, WHOLE_YEAR, Cohort, Window
from tasks.engines.population.balance import at_age_zero, close_year, opening_stock
from tasks.models.avs.law import Law
from tasks.models.base import Inputs
from tests.support import checked

seeds = given(st.integers(0, 2**32))


@pytest.fixture(scope="module")
def run():
    return checked("avs-current-law")


@pytest.fixture(scope="module")
def index_rule(run):
    return Law(run.scenario.law, Inputs(run.inputs)).mixed_index(2026)


@pytest.mark.parametrize(
    ("sex", "age", "shares"), [(0, 40, [83.8, 14.1, 1.0, 1.1]), (1, 30, [66.1, 4.4, 28.5, 0.9])]
)
def test_annex_1_gives_its_labour_shares(run, sex, age, shares):
    """Recomputed independently from the printed coefficients, to one decimal."""
    states = labour.state_probabilities(run.job.market.coefficients[sex], 65 - sex, ())
    assert 100 * states[age, :4] == pytest.approx(shares, abs=0.05)


@given(
    st.integers(0, 1), st.integers(55, 75), st.lists(st.floats(0, 0.2), max_size=5), st.floats(0, 3)
)
def test_labour_shares_sum_to_one(run, sex, legal_age, early, inactive_factor):
    states = labour.state_probabilities(run.job.market.coefficients[sex], legal_age, tuple(early))
    assert states[legal_age, labour.EARLY_PENSIONER] == pytest.approx(sum(early))
    assert not states[legal_age + 1 :, [labour.UNEMPLOYED, labour.EARLY_PENSIONER]].any()
    assert (states[80:, labour.SELF_EMPLOYED] <= states[80, labour.SELF_EMPLOYED] + 1e-15).all()
    drifted = labour.with_participation(states, np.array(inactive_factor))
    np.testing.assert_allclose(drifted.sum(axis=1), 1)
    assert drifted.min() >= 0


@pytest.mark.parametrize("pensioner", [False, True])
@pytest.mark.parametrize(("year", "sex", "age"), [(2024, 0, 45), (2070, 1, 30), (2070, 1, 70)])
def test_the_sliding_scale_against_quadrature(run, pensioner, year, sex, age):
    tariff, _, incomes, _ = run.job.labour[year]
    exempt = tariff.allowance * pensioner

    def due(income):
        income = max(max(income, incomes.censored_at) - exempt, 0)
        bracket = np.searchsorted(tariff.scale_incomes, income, "right") - 1
        if bracket < 0 and not pensioner:
            return tariff.minimum
        return income * tariff.scale_rates[max(bracket, 0)]

    law = lognorm(incomes.sigma[sex, age], scale=np.exp(incomes.mu[sex, age]))
    kinks = law.cdf([incomes.censored_at, exempt, *tariff.scale_incomes + exempt])
    expected = quad(lambda p: due(law.ppf(p)), 0, 1, points=kinks, limit=200, epsrel=1e-6)[0]
    found = self_employed_contribution(incomes, tariff, pensioner=pensioner)[sex, age]
    assert found == pytest.approx(expected, rel=1e-5)
    assert incomes.sigma.min() > 0


def test_the_formula_gives_all_51_rows_of_the_official_scale(run, shared):
    """Scale 44 of 2025, which is rounded to the franc."""
    scale = pl.read_csv(shared / "data/figures/avs-pension-scale-2025.csv")
    law = run.job.pensions[2025]
    assert CLASSES * 1.2 * law.minimum_pension == pytest.approx(scale["income"].to_numpy())
    pensions = law.minimum_pension * law.formula.basic(CLASSES)
    assert np.floor(pensions + 0.5).tolist() == scale["monthly_pension"].to_list()


def test_widows_and_couples(run):
    """Art. 35 and 35bis LAVS, in minimum pensions."""
    formula, classes = run.job.pensions[2025].formula, np.array([10, 30, 60])
    assert formula.widowed(classes) == pytest.approx([1.2, 1.824, 2])
    assert formula.capped(classes, np.array(60), 1.5) == pytest.approx([1, 1.52 * 3 / 3.52, 1.5])


def test_the_index_rule_gives_the_minimum_pensions_of_2001_to_2025(index_rule, shared):
    """The Federal Council works from forecasts of the indices, hence CHF 10 of room."""
    real = pl.read_csv(shared / "data/files/avs/wages-prices-minimum-pension.csv")
    wages, prices = (dict(real.select("year", index).rows()) for index in real.columns[1:3])
    published = dict(pl.read_csv(shared / "data/figures/avs-minimum-pension.csv").rows())
    ours = minimum_pensions(index_rule, {1999: published[1999]}, wages, prices, 2025)
    assert ours == pytest.approx({year: published[year] for year in range(1999, 2026)}, abs=10)


def test_inflation_above_4_percent_brings_the_adjustment_forward_and_none_lowers(index_rule):
    wages = dict.fromkeys(range(2023, 2032), 2555)
    prices = dict(zip(wages, [212.1, 212.1, 223, 231.9, 231.9, 231.9, 200, 200, 200], strict=True))
    pensions = minimum_pensions(index_rule, {2025: 1260}, wages, prices, 2031)
    assert list(pensions.values()) == [1260, 1290, 1290, 1310, 1310, 1310, 1310]


@pytest.mark.parametrize("window", [WHOLE_YEAR, BEFORE_JANUARY, Window(4, 12), Window(1, 3)])
def test_months_are_those_of_a_calendar_walk(window):
    """Every month of every event, for a married person whose spouse is not yet retired."""
    table = months.expected_months(window)
    np.testing.assert_allclose(table[months.ALL_MONTHS].sum(axis=-1), 12)
    for events in product((0, 1), repeat=3):
        dates = [range(1, 13) if happens else [13] for happens in events]
        cases = list(product(range(window.first, window.last + 1), *dates))
        counted = np.zeros((3, 5))
        for retires, dies, spouse_retires, spouse_dies in cases:
            for month in range(retires + 1, min(dies, 12) + 1):
                status = months.TWO_PENSIONS if month > spouse_retires else months.ONE_PENSION
                status = months.WIDOWED if month > spouse_dies else status
                counted[:, status] += 1, dies >= 12, month == 12
        np.testing.assert_allclose(
            table[:, months.ONE_PENSION, *events, :5], counted / len(cases), atol=1e-12
        )


@seeds
def test_civil_status_sums_to_one_and_months_to_twelve(seed):
    random = np.random.default_rng(seed)
    status = CivilStatus(
        random.dirichlet(np.ones(4), 9), random.dirichlet(np.ones(len(AGE_GAPS)), 9)
    )
    spouses = Spouses(*random.uniform(0, 0.5, (3, 9, len(AGE_GAPS))))
    death, married = random.uniform(0, 1, 9), status.shares[:, civil_status.MARRIED]
    deaths = civil_status.death_by_status(death, married, random.uniform(1, 5, 9))
    events = civil_status.event_probabilities(status, *deaths, spouses)
    np.testing.assert_allclose(events[:, :, 1].sum(axis=(1, 2, 3)), death)
    all_months = months.expected_months(WHOLE_YEAR)[months.ALL_MONTHS]
    np.testing.assert_allclose(np.einsum("gedcw,edcws->g", events, all_months), 12)
    older = civil_status.a_year_older(status, *deaths, spouses.death)
    still_married = (events[:, months.ONE_PENSION] + events[:, months.TWO_PENSIONS])[
        :, 0, :, 0
    ].sum(axis=1)
    np.testing.assert_allclose(older.shares[:, civil_status.MARRIED], still_married / (1 - death))
    np.testing.assert_allclose(older.shares.sum(axis=1), 1)


@pytest.mark.parametrize("reference_months", range(768, 781))
def test_branches_retire_at_the_reference_age_on_average(reference_months):
    """Birthdays fall in month 6.5 on average."""
    branches = list(Cohort(1962, 1, reference_months, {}).branches())
    mean = sum(b.share * (12 * b.legal_age + sum(b.window) / 2) for b in branches)
    assert mean == pytest.approx(reference_months + 6.5)


def test_years_of_contribution_in_a_population_small_enough_to_count():
    """Of 100 born in 1950, 40 leave at 30, and 10 others come at 50. Nobody dies or returns."""
    stock, population = np.zeros((2, 100)), {}
    for year in range(1950, 2016):
        births = at_age_zero(np.array([100.0 * (year == 1950), 0]))
        arriving, leaving = np.zeros((2, 2, 100))
        leaving[0, 30], arriving[0, 50] = 40 * (year == 1980), 10 * (year == 2000)
        population[year] = close_year(opening_stock(stock), births, 0 * births, arriving, leaving)
        stock = population[year].closing
    cohorts = {(0, 1950): Cohort(1950, 0, 780, {})}
    found = entitlements(population, cohorts, 21, Mobility(0, 1))[2015]
    assert found.persons[0, 65] == pytest.approx(110)
    assert found.years[0, 65] == pytest.approx(60 * 44 + 40 * 10 + 10 * 15)
    assert found.persons_abroad[0, 65] == pytest.approx(40 / 110)
    assert found.pensions_abroad[0, 65] == pytest.approx(400 / found.years[0, 65])
