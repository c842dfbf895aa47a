"""The balance sheet and its key figures, from files to results."""

import runpy
from pathlib import Path

import polars as pl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.support import checked, compute, noted, refusal, series
from tests.swiss_people import MEMBERS, figure, fund, rows

_c = pl.col
ALL_RULES = (
    "fund.provisions={longevity: {rate: 0.5%, since: 2020}, retirement_losses: {from_age: 58}, "
    "few_pensioners: {factor: 0.5}, risk: 40000}"
)
RETIRING = f"{MEMBERS}\nA4,1962-03-01,F,70000,200000,190000,100000\nA5,1959-03-01,M,0,5000,0,0"


def test_the_contract_gives_the_figures_of_its_comment(shared):
    results = compute(shared / "contract/new/valuation.yaml")
    metrics = ("active_capital", "pensioner_capital", "liabilities")
    assert [round(figure(results, m)) for m in metrics] == [814_000, 843_873, 1_723_189]
    provisions = [figure(results, "provisions", name) for name in ("longevity", "risk")]
    assert provisions == pytest.approx([25_316, 40_000], abs=0.5)
    assert figure(results, "coverage_ratio") == pytest.approx(1.0736, abs=0.00005)
    assert 1 / figure(results, "actuarial_conversion_rate", "men_65") == pytest.approx(
        16.05537, 1e-6
    )
    assert [note.code for note in results.notes if note.kind.needs_action] == []


def test_each_floor_is_taken_by_member(work):
    members = """birth_year,count,salary,savings,lpp_savings,brought_in,own_contributions
    1991,2,80000,110000,90000,50000,40000\n2001,1,80000,110000,90000,50000,40000
    1970,1,80000,100000,120000,0,0"""
    results = compute(fund(work, members.replace("    ", ""), None))
    assert figure(results, "active_capital") == pytest.approx(2 * 114_000 + 110_000 + 120_000)
    assert rows(results)["basis"].to_list() == ["minimum_benefit", "savings", "lpp_savings"]


def test_provisions_by_hand(work):
    scenario = fund(work)
    plain, cut = (compute(scenario, f"fund.technical_rate={rate}") for rate in ("2%", "1.5%"))
    results = compute(
        scenario,
        ALL_RULES,
        "fund.provisions.rate_cut={technical_rate: 1.5%, year: 2030, since: 2026}",
        *("fund.provisions.solidarity=1'000", "fund.lump_sum_share=25%"),
    )
    capital = figure(plain, "pensioner_capital")
    # The member of 60 has 380,000 of LPP savings, whose 6.8% is more than 5% of the account.
    factor = 1 / figure(plain, "actuarial_conversion_rate", "men_65")
    expected = {
        "longevity": 0.03 * capital,
        "retirement_losses": 0.75 * (0.068 * 380_000 * factor - 400_000),
        "rate_cut": (figure(cut, "pensioner_capital") - capital) / 4,
        "few_pensioners": 0.5 / 3**0.5 * capital,
        "risk": 40_000,
        "solidarity": 1_000,
    }
    assert {name: figure(results, "provisions", name) for name in expected} == pytest.approx(
        expected
    )
    assert figure(results, "liabilities") == pytest.approx(
        814_000 + capital + sum(expected.values())
    )


def test_a_gain_on_one_retirement_does_not_pay_for_anothers_loss(work):
    members = "birth_year,sex,salary,savings,lpp_savings\n1966,m,0,1000,1000"
    both = f"{members}\n1966,m,0,900000,0"
    keys = ("fund.provisions.retirement_losses.from_age=60", "fund.conversion_rate=4%")
    one, two = (figure(compute(fund(work, m), *keys), "provisions") for m in (members, both))
    assert one == two > 0


def test_a_late_retirement_is_converted_at_its_own_age_and_year(work):
    results = compute(
        fund(work, "birth_year,sex,salary,savings\n1960,f,0,100000", None),
        *("fund.conversion_rate={2020: 9%, 2027: 7%}", "fund.conversion_step=0.2%"),
        "fund.provisions.retirement_losses.from_age=58",
    )
    actuarial = figure(results, "actuarial_conversion_rate", "women_67")
    assert figure(results, "provisions") == pytest.approx(100_000 * (0.074 / actuarial - 1))


def test_longevity_is_not_counted_twice_on_a_generational_table(work):
    results = compute(fund(work), "mortality=null", ALL_RULES)
    assert figure(results, "provisions", "longevity") == 0
    assert noted(results, "longevity_rule_on_generations")
    stated = compute(fund(work), "mortality=null", "fund.provisions.longevity=5000")
    assert noted(stated, "longevity_amount_on_generations")


def test_the_employers_reserves_and_the_free_funds(work):
    reserves = "fund.employer_reserve={without_waiver: 100000, with_waiver: 50000}"
    results = compute(fund(work), reserves, "fluctuation_reserve.target=16%")
    owed = figure(results, "liabilities")
    assert figure(results, "coverage_ratio") == pytest.approx(2_300_000 / owed)
    assert figure(results, "coverage_ratio", "without_waiver") == pytest.approx(2_250_000 / owed)
    assert figure(results, "reserve_held") == pytest.approx(0.16 * owed)
    assert figure(results, "free_funds") == pytest.approx(2_250_000 - 1.16 * owed)
    # With a target of 16%, art. 46 binds up to 112% (mendo.ch, 21 October 2025).
    assert figure(results, "improvement_threshold") == pytest.approx(1.12)


def test_swisscantos_sollrendite(work):
    """52% of actives at 1.5%, 48% of pensioners at 3.24% and 0.2% of costs need 2.535%.

    It is published as 2.56%, with 0.78 rounded to 0.8 (vorsorgeforum.ch, 20 September 2012).
    """
    keys = ("fund.technical_rate=3.24%", "fund.cost_rate=0.2%")
    pensioners = figure(compute(fund(work, None), *keys), "pensioner_capital")
    members = f"birth_year,salary,savings\n1980,80000,{pensioners * 52 / 48:.4f}"
    results = compute(fund(work, members), *keys, f"fund.assets={pensioners / 0.48:.4f}")
    assert figure(results, "target_return") == pytest.approx(0.02535, abs=0.000005)
    assert figure(results, "target_return", "active_interest") == pytest.approx(0.0078)


def test_the_recovery_capacity_of_furrers_fund(work):
    """Salaries of 30 and savings of 60 against liabilities of 105 give 0.286 and 0.571 point."""
    keys = ("fund.provisions.other={pensioners: 450000}",)
    members = "birth_year,salary,savings,lpp_savings\n1980,300000,600000,{}"
    free, bound = (compute(fund(work, members.format(x), None), *keys) for x in (1, 700_000))
    gains = [figure(free, "recovery_capacity", lever) for lever in ("contribution", "interest")]
    assert gains == pytest.approx([0.00286, 0.00571], abs=0.000005)
    assert figure(bound, "recovery_capacity", "interest") == 0


@settings(max_examples=12, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.integers(1_500_000, 4_000_000),
    st.lists(st.integers(0, 30), min_size=5, max_size=5),
    st.sampled_from(["individual", "collective"]),
    st.sampled_from([2027, 2029]),
)
def test_the_expected_year_reconciles(work, assets, per_mille, method, cut_year):
    """By cause and by member, and with the target return the coverage ratio stays as it is."""
    rates = ("credited_rate", "indexation", "wage_growth", "cost_rate", "risk_contribution_rate")
    keys = (
        *(f"fund.{key}={rate / 10}%" for key, rate in zip(rates, per_mille, strict=True)),
        *(ALL_RULES, f"fund.provisions.rate_cut={{technical_rate: 1.5%, year: {cut_year}}}"),
        *(f"fund.assets={assets}", "fund.employer_reserve.without_waiver=90000"),
        *("fund.lump_sum_share=30%", "fund.savings_contribution_rate=16%"),
        f"survivor_pension.method={method}",
    )
    results = compute(fund(work, RETIRING), *keys)
    opening, closing = figure(results, "liabilities"), figure(results, "expected_liabilities")
    assert opening + figure(results, "expected_liability_change") == pytest.approx(closing, 1e-12)
    people = rows(results)
    gains = _c("capital", "^expected_(interest|credit|retirement_loss|other)$")
    rolled = people.select(pl.sum_horizontal(gains) - _c("expected_payments")).to_series()
    assert rolled.to_list() == pytest.approx(people["expected_capital"].to_list())
    provisions = figure(results, "expected_liabilities", "provisions")
    assert people["expected_capital"].sum() + provisions == pytest.approx(closing, 1e-12)
    earned = f"expected_return={figure(results, 'target_return'):.15f}"
    assert figure(compute(fund(work, RETIRING), *keys, earned), "expected_coverage_ratio") == (
        pytest.approx(figure(results, "coverage_ratio"), 1e-12)
    )


def test_the_expected_payments_are_the_capital_at_no_interest(work):
    results = compute(fund(work), "fund.technical_rate=0%")
    payments = series(results, "expected_pensions")
    assert min(payments) == 2027
    assert sum(payments.values()) == pytest.approx(figure(results, "pensioner_capital"), abs=2)


def test_the_balance_sheet_alone_needs_no_rules_of_the_plan(work):
    results = compute(
        fund(work, RETIRING), "fund.savings_credit_rate=null", "fund.conversion_rate=null"
    )
    assert figure(results, "active_capital") == 1_019_000
    assert not series(results, "target_return")
    assert len(noted(results, "next_year_not_foreseen")) == 2
    assert rows(results)["expected_capital"].is_null().all()


@pytest.mark.parametrize(
    ("key", "message"),
    [
        ("fund.provisions.longevity={rate: 0.5%}", "write an amount, or a rule"),
        ("fund.provisions.longevty={rate: 0.5%, since: 2020}", "longevity"),
        ("fund.provisions.longevity={rate: 0.5%, since: 2030}", "after the closing"),
        ("fund.provisions.rate_cut={technical_rate: 1%, year: 2026}", "the cut has come"),
        ("fund.provisions.all=5", "cannot name"),
        ("fund.savings_credits={25: 7%}", "not both"),
        ("fund.conversion_rate=0.5%", "found 0.50%"),
        ("mortality.factor={men: 70%}", "one for each sex"),
    ],
)
def test_a_scenario_that_cannot_be_meant_is_refused(work, key, message):
    assert message in refusal(checked, fund(work), key)


@pytest.fixture(scope="module")
def script():
    return runpy.run_path(Path(__file__).parents[4] / "scripts/make_swiss_fund.py")


def test_a_year_that_goes_as_assumed_closes_where_it_was_expected(script, tmp_path):
    expected, found = compute("fund-valuation"), compute(script["roll"](tmp_path, as_assumed=True))
    for part in ("active_capital", "pensioner_capital", "provisions"):
        foreseen = figure(expected, "expected_liabilities", part)
        assert figure(found, part) == pytest.approx(foreseen, abs=0.5)
    assert figure(found, "coverage_ratio") == pytest.approx(
        figure(expected, "expected_coverage_ratio")
    )


def test_a_random_year_closes_near_it(script, tmp_path):
    expected, found = compute("fund-valuation"), compute(script["roll"](tmp_path, as_assumed=False))
    assert figure(found, "headcount", "actives") == figure(expected, "headcount", "actives") == 2000
    foreseen = figure(expected, "expected_liabilities", "pensioner_capital")
    assert figure(found, "pensioner_capital") == pytest.approx(foreseen, rel=0.02)


def test_a_run_lands_its_members_and_can_be_rerun(work):
    work.run("fund-valuation")
    [(count, capital)] = work.sql("SELECT count(*), sum(count * capital) FROM valuation_by_member")
    [(capitals,)] = work.sql(
        "SELECT sum(value) FROM results WHERE metric LIKE '%_capital' AND segment = 'all'"
    )
    assert (count, capital) == (2720, pytest.approx(capitals))
    assert work.command("rerun", "fund-valuation").status == 0
