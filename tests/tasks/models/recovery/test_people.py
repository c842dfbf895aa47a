"""The projection of people, against a ledger kept member by member and against the valuation."""

import math
from dataclasses import dataclass

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from schemas.scenarios.recovery import RecoveryScenario
from tasks import steps
from tasks.engines.recovery.projection import coverage_ratio, project
from tasks.models.shared.results import total_by
from tests.funds import DETERMINISTIC, values
from tests.support import checked, compute, noted, refusal, series

YEARS = range(2027, 2035)
Q = {
    sex: [min(level * 1.1**age, 1) for age in range(110)] + [1]
    for sex, level in (("M", 3e-5), ("F", 2e-5))
}
CREDITS, EXITS = {25: 0.08, 45: 0.16}, {18: 0.12, 50: 0.03}
LPP_CREDITS, RETIREMENTS = {25: 0.07, 35: 0.1, 45: 0.15, 55: 0.18}, {62: 0.2}


def at(scale, age):
    return next((scale[first] for first in sorted(scale, reverse=True) if first <= age), 0)


def annuity(sex, age, rate):
    """The yearly annuity-due less 11/24."""
    alive = np.cumprod([1, *(1 - q for q in Q[sex][age:])])
    return sum(p / (1 + rate) ** k for k, p in enumerate(alive)) - 11 / 24


@dataclass
class Member:
    born: int
    sex: str
    heads: float
    salary: float
    savings: float
    lpp: float
    coordinated: float

    @property
    def vested(self):
        return max(self.savings, self.lpp)


def ledger(members, pensions, *, assets, earned, credited, levy, indexation, cut_year):
    """Each year's cash flow, assets and liabilities, with no code of the product.

    `pensions` are [born, sex, yearly amount]. The fund is closed, so nobody joins.
    """

    def liabilities(year, rate):
        capital = sum(amount * annuity(sex, year - born, rate) for born, sex, amount in pensions)
        losses = 0
        for m in members:
            if year - m.born >= 58 and m.heads:
                pension = max(0.055 * m.savings, 0.068 * m.lpp)
                losses += m.heads * 0.7 * max(pension * annuity(m.sex, 65, rate) - m.vested, 0)
        longevity = capital * 0.005 * (year - 2020)
        return sum(m.heads * m.vested for m in members) + capital + losses + longevity

    owed = liabilities(2026, 0.02)
    assets *= owed
    yield 0, assets, owed
    for year in YEARS:
        rate, underfunded = 0.015 if year >= cut_year else 0.02, assets < owed
        cash = -0.002 * owed
        for pension in pensions:
            born, sex, amount = pension
            surviving = 1 - Q[sex][year - 1 - born]
            cash -= amount * (13 / 24 * (1 + rate) + 11 / 24 * surviving)
            pension[2] *= surviving * (1 + indexation)
        for m in members:
            age = year - m.born
            m.salary, m.coordinated = m.salary * 1.01, m.coordinated * 1.01
            credit = m.salary * at(CREDITS, age)
            m.savings = m.savings * (1 + (credited if underfunded else 0.02)) + credit
            m.lpp = m.lpp * 1.0125 + m.coordinated * at(LPP_CREDITS, age)
            cash += m.heads * (credit + m.salary * levy * underfunded)
            retiring = m.heads * (1 if age >= 65 else at(RETIREMENTS, age))
            if retiring:
                step = 0.001 * (age - 65)
                pension = max((0.055 + step) * m.savings, (0.068 + step) * m.lpp)
                pensions.append([m.born, m.sex, retiring * 0.7 * pension])
            staying = (m.heads - retiring) * (1 - Q[m.sex][age - 1]) * (1 - at(EXITS, age))
            cash -= m.vested * (m.heads - staying - 0.7 * retiring)
            m.heads = staying
        assets, owed = assets + max(assets, 0) * earned + cash, liabilities(year, rate)
        yield cash, assets, owed


@given(
    seed=st.integers(0, 10**6),
    assets=st.floats(0.8, 1.1).filter(lambda ratio: abs(ratio - 1) > 1e-6),
    earned=st.floats(-0.01, 0.07),
    credited=st.sampled_from([0, 0.01]),
    levy=st.sampled_from([0, 0.03]),
    indexation=st.sampled_from([0, 0.005]),
    cut_year=st.integers(2027, 2034),
)
@settings(max_examples=12, deadline=None)
def test_assets_liabilities_and_cash_flows_agree_with_a_ledger(tmp_path_factory, seed, **plan):
    """To the centime in every year, on funds of a hundred million."""
    random, folder = np.random.default_rng(seed), tmp_path_factory.mktemp("fund")
    members = []
    for _ in range(25):
        age, salary = int(random.integers(22, 65)), float(random.integers(30_000, 150_000))
        savings = float(round(salary * 0.12 * (age - 21) * random.uniform(0.5, 1.2)))
        lpp, coordinated = (
            round(savings * random.uniform(0.7, 1.02)),
            min(salary * 1.01, 90_720) - 26_460,
        )
        sex, heads = str(random.choice(["M", "F"])), int(random.integers(1, 20))
        members.append(
            Member(2026 - age, sex, heads, salary, savings, lpp, max(coordinated, 3780) / 1.01)
        )
    pensions = [[int(random.integers(1935, 1962)), sex, 500_000.0] for sex in "MFM"]
    for name, columns, rows in (
        (
            "members",
            "birth_year sex count salary savings lpp_savings",
            [(m.born, m.sex, m.heads, m.salary, m.savings, m.lpp) for m in members],
        ),
        (
            "pensioners",
            "birth_year sex count kind pension",
            [(born, sex, 20, "old_age", amount / 20) for born, sex, amount in pensions],
        ),
        ("mortality", "sex age qx", [(s, age, q) for s in Q for age, q in enumerate(Q[s])]),
    ):
        pl.DataFrame(rows, columns.split(), orient="row").write_csv(folder / f"{name}.csv")
    flows, assets, owed = zip(*ledger(members, pensions, **plan), strict=True)

    scenario = RecoveryScenario.model_validate(
        {
            **{key: str(folder / f"{key}.csv") for key in ("members", "pensioners", "mortality")},
            **{"name": "fund", "model": "recovery", "expected_return": plan["earned"]},
            "years": {"first": YEARS[0], "last": YEARS[-1]},
            "fund": {
                **{"evolution": "dynamic", "assets": assets[0], "technical_rate": 0.02},
                **{"savings_credits": CREDITS, "conversion_rate": 0.055, "conversion_step": 0.001},
                **{"exit_rates": EXITS, "retirement_rates": RETIREMENTS, "lump_sum_share": 0.3},
                **{"wage_growth": 0.01, "inflation": 0, "cost_rate": 0.002},
                "indexation": plan["indexation"],
                "entrants": {"ages": {25: 1}, "replacement": 0},
                "provisions": {
                    "longevity": {"rate": 0.005, "since": 2020},
                    "retirement_losses": {"from_age": 58},
                },
            },
            "measures": {
                "technical_rate": {plan["cut_year"]: 0.015},
                "underfunded": {
                    "credited_rate": plan["credited"],
                    "member_contribution": plan["levy"],
                },
            },
        }
    )
    results = steps.compute(steps.check(scenario, steps.ingest(scenario)), lambda done: None)

    def of(metric, segment="all"):
        return np.array(values(results, metric, segment))

    assert of("assets") == pytest.approx(assets, abs=0.01)
    assert of("liabilities") == pytest.approx(owed, abs=0.01)
    assert of("cash_flow") - of("cash_flow", "return") == pytest.approx(flows[1:], abs=0.01)
    assert of("deficit_change") == pytest.approx(np.diff(np.subtract(owed, assets)), abs=0.01)
    by_age = total_by(results.table.filter(metric="burden_by_age")["year", "value"], "year")
    assert by_age["value"].to_list() == pytest.approx(of("burden", "actives"), abs=0.01)


RULES = (
    "fund.provisions={few_pensioners: {factor: 0.5}, longevity: {rate: 0.5%, since: 2021}, "
    "rate_cut: {technical_rate: 1.5%, year: YEAR, since: 2025}}"
)


@pytest.mark.parametrize(
    ("cut_year", "key"),
    [
        ("2027", "fund.employer_reserve.with_waiver=20000000"),
        ("2029", "fund.employer_reserve.without_waiver=20000000"),
        ("2029", "fund.credited_rate=0%"),
    ],
)
def test_the_opening_and_the_first_year_are_those_of_the_valuation(cut_year, key):
    """To the franc. The valuation expects no exit, entry, early retirement or active's death."""
    both = [RULES.replace("YEAR", cut_year), "mortality.year=2021"]
    both += ["fund.indexation=0.5%", key]
    valued = compute("fund-valuation", *both)
    still = "fund={exit_rates: {18: 0%, 35: 0%, 45: 0%, 55: 0%}, retirement_rates: null, "
    still += "entrants: null, active_mortality: 0%, conversion_step: null}"
    projected = compute("fund-members-no-measures", DETERMINISTIC, still, *both)
    assert noted(projected, "entrants_assumed")
    for metric in ("assets", "liabilities"):
        expected = values(valued, metric) + values(valued, f"expected_{metric}")
        assert values(projected, metric)[:2] == pytest.approx(expected, abs=1)
    assert values(projected, "target_return")[0] == pytest.approx(*values(valued, "target_return"))


def test_a_provision_that_is_built_for_a_cut_pays_for_it():
    rule = "fund.provisions.rate_cut={technical_rate: 1.5%, year: 2030, since: 2027}"
    results = compute("fund-members-no-measures", DETERMINISTIC, rule)
    held = series(results, "provisions", "rate_cut")
    assert 0 == held[2026] < held[2027] < held[2028] < held[2029]
    assert held[2030] == 0
    cost = values(results, "deficit_change", "technical_bases")
    assert cost == pytest.approx([0, 0, 0, held[2029]] + [0] * 11)
    other = "measures.technical_rate={2030: 1.75%}"
    assert "plans 1.50% from 2030" in refusal(checked, "fund-members-no-measures", rule, other)


def test_entrants_take_over_the_salaries_and_bring_their_savings():
    results = compute("fund-members-no-measures", DETERMINISTIC, "fund.membership_growth=2%")
    salaries = values(results, "insured_salaries")
    assert np.divide(salaries[1:], salaries[:-1]) == pytest.approx(1.0125 * 1.02)
    closed = compute("fund-members-no-measures", DETERMINISTIC, "fund.entrants.replacement=0%")
    hired = (salaries[1] - values(closed, "insured_salaries")[1]) / 1.0125
    brought = 0.3 * 0.9 + 0.2 * 2.2 + 0.05 * 4
    assert values(results, "cash_flow", "entries")[0] == pytest.approx(hired * brought)
    changes = np.diff(values(results, "deficit"))
    assert values(results, "deficit_change") == pytest.approx(changes, abs=0.01)


def test_each_path_of_many_is_what_it_would_be_alone():
    """The paths span two tiles of the compiled loop, and differ in every rate that can."""
    severe = "measures.severely_underfunded={minimum_rate_cut: 0.5%, conversion_rate: 4.5%, "
    severe += "indexation: -0.5%}"
    job = checked("fund-members-lower-benefits", severe, "simulation.paths=300").job
    growth = [each for each, _ in zip(job.investment.growth(), job.plan.years, strict=False)]
    *_, together = project(job.plan, growth)
    ratios = coverage_ratio(together.sheet)
    for path in (ratios.argmin(), ratios.argmax(), 0, 299):
        *_, alone = project(job.plan, [each[path : path + 1] for each in growth])
        assert math.isclose(coverage_ratio(alone.sheet).item(), ratios[path], rel_tol=1e-12)


def test_lower_benefits_fall_on_the_old_more_than_contributions_do():
    plans = [
        compute(f"fund-members-{n}", DETERMINISTIC) for n in ("lower-benefits", "contributions")
    ]
    gaps = [series(plan, "burden_gap")[2033] for plan in plans]
    assert gaps[0] > 2 * gaps[1] > 0
