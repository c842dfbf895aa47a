"""Real plans' rules, each on a small case whose figure has a closed form."""

from datetime import date
from math import exp

import pytest

from tests.belgian_plan import HEADER, THESIS, write_plan
from tests.support import DATA, checked, compute, noted, series


def case(name, *overrides):
    return compute(DATA / f"cases/guarantee/{name}.yaml", *overrides)


def cents(amount):
    return pytest.approx(amount, abs=0.005)


def premiums(results, payer="employer"):
    return dict(results.details["guarantee_statement"].filter(payer=payer)["date", "gross"].rows())


def test_a_ceiling_with_its_own_growth_is_crossed():
    results = case("ceiling-growth", "plan.ceiling_growth=2%")
    paid = [1800 * 1.02**j + 5400 * (1.035**j - 1.02**j) for j in range(20)]
    owed = sum(p * (1.025 ** (20 - j) - 1.0175 ** (20 - j)) for j, p in enumerate(paid))
    assert premiums(results)[date(2046, 1, 1)] == cents(5_136.99)
    assert series(results, "employer_payment")[2047] == cents(owed) == 5_444.37


def test_the_formula_applies_to_the_full_time_salary():
    results = case("part-time")
    assert series(results, "reserves")[2027] == cents(0.5 * (0.03 * 60_000 + 0.09 * 40_000))
    assert noted(results, "salaries_are_full_time")


def test_the_most_particular_formula_holds_in_whatever_order_they_are_written():
    formulas = {
        "board": "{category: KADER, from_year: 2031, employer_rate: 7%}",
        "older": "{from_age: 50, employer_rate: 5%}",
        "senior": "{from_service: 2, employer_rate: 4%}",
        "others": "{category: Arbeider, employer_rate: 1%}",
    }
    stated = (f"plan.formulas.{name}={formula}" for name, formula in formulas.items())
    results = case("part-time", "plan.employer_rate_above=0", *stated)
    rates = [premiums(results)[date(year, 1, 1)] / 30_000 for year in range(2028, 2032)]
    assert rates == pytest.approx([0.03, 0.04, 0.05, 0.07])
    assert noted(results, "category_has_no_member")[0].arguments["name"] == "others"


def test_the_waiting_period_runs_from_hiring_and_goes_by_its_year(work):
    write_plan(work)
    rows = ["a,1980-01-01,2018-01-01,36500,2018-01-01,,,2017-07-01", THESIS + ",,2012-01-01"]
    rows.append("c,1980-01-01,2019-01-01,36500,2019-01-01,,,")
    work.write("members.csv", HEADER.replace("\n", ",Datum in dienst\n") + "\n".join(rows))
    paid = compute("s.yaml", "plan.waiting_months={2004: 12, 2019: 0}").details
    first = paid["guarantee_statement"].filter(payer="employer").unique("member_id", keep="first")
    assert set(first["date", "gross"].with_columns(first["gross"].round(2)).rows()) == {
        (date(2018, 7, 1), 5 * 184),
        (date(2014, 1, 1), 2000),
        (date(2019, 1, 1), 1825),
    }


def test_a_member_at_work_past_the_legal_age_stays_until_the_next_birthday(work):
    results = case("works-past-age")
    assert series(results, "deficit")[2027] == pytest.approx(2 * 6_375.21, abs=0.01)
    assert noted(results, "members_work_past_retirement_age")[0].arguments["rows"] == "2"
    rows = (f"A,2026-12-31,{account},100,1%" for account in ("reserves", "employer"))
    work.write("b.csv", "\n".join(["member_id,date,account,amount,rate", *rows]))
    run = checked(DATA / "cases/guarantee/works-past-age.yaml", "opening_balances=b.csv")
    assert run.job.census["paid"][0] == date(2027, 4, 1)


def test_a_level_premium_keeps_its_tariff_and_only_an_increase_gets_the_new_one():
    results = case("old-tariff", "plan.level_premiums=true")
    assert series(results, "reserves")[2027] == cents(sum(2000 * 1.0325**k for k in range(18)))
    assert series(results, "deficit")[2027] == 0
    rise = "plan.formulas.rise={from_year: 2020, employer_rate: 5%}"
    more = series(case("old-tariff", "plan.level_premiums=true", rise), "reserves")[2027]
    assert more == pytest.approx(47_899.43 + sum(500 * 1.0075**k for k in range(8)), abs=0.01)


def test_profit_sharing_lifts_only_the_lower_tariffs():
    results = case("old-tariff", "plan.profit_sharing.total_return=1.75%")
    rates = [0.0325] * 3 + [0.0225] * 3 + [0.0175] * 12
    grown = sum(2000 * (1 + rate) ** (17 - n) for n, rate in enumerate(rates))
    assert series(results, "reserves")[2027] == cents(grown)


def test_a_stated_tariff_holds_in_a_simulation_and_a_run_without_one_says_what_it_credits():
    """0.5071 is the 20-year bond's price at the fitted short rate."""
    results = case("insurer-rate-ignored", "plan.tariff=1.75%")
    owed = sum(2000 * (1.025**k - 1.0175**k) for k in range(1, 21))
    assert series(results, "employer_payment", statistic="p1")[2047] == cents(owed) == 4_133.77
    value = results.table.filter(metric="present_value", segment="all", statistic="mean")
    assert value["value"][0] == pytest.approx(0.5071 * owed, abs=3 * value["std_error"][0])
    assert series(results, "intrinsic_value", "all", "mean")[2027] == pytest.approx(2_096, abs=0.5)
    unstated = case("insurer-rate-ignored", "simulation.paths=100")
    assert noted(unstated, "tariff_follows_yield")[0].arguments["rate"] == pytest.approx(0.04)
    assert noted(unstated, "credited_rate_not_simulated")


@pytest.mark.parametrize(
    ("tariff", "rate"),
    [("{margin: 0.5%}", 0.015), ("{margin: 0%, cap: 1%}", 0.01), ("{margin: 3%, floor: 0%}", 0)],
)
def test_a_tariff_may_follow_the_yield(tariff, rate):
    flat = ("plan.vehicle=branch21", "market.short_rate.volatility=0", f"plan.tariff={tariff}")
    paid = series(case("future-service", *flat), "employer_payment", statistic="mean")[2047]
    assert paid == cents(sum(2000 * (1.025**k - (1 + rate) ** k) for k in range(1, 21)))


def test_a_fee_on_the_reserves_of_branch_23_lowers_no_guarantee():
    results = case("fee-on-reserves", "plan={vehicle: branch23, fee_on_reserves: 1%}")
    owed = exp(-0.4) * sum(2000 * (1.025**k - exp(0.02 * k) * 0.99**k) for k in range(1, 21))
    assert series(results, "intrinsic_value", statistic="mean")[2027] == cents(owed) == 5_287.81


@pytest.mark.parametrize(("until", "value"), [(2046, 1_803.57), (2027, 196.79)])
def test_a_new_member_has_future_service_only(until, value):
    stop = f"plan.formulas.stop={{from_year: {until + 1}, employer_rate: 0%}}"
    results = case("future-service", stop, "market.short_rate.volatility=0")
    owed = exp(-0.4) * sum(2000 * (1.025**k - exp(0.02 * k)) for k in range(2047 - until, 21))
    assert series(results, "present_value", "future_service", "mean")[2027] == cents(owed) == value
    assert series(results, "present_value", "past_service", "mean")[2027] == 0
    assert series(results, "time_value", statistic="mean")[2027] == cents(0)


def test_with_no_more_premiums_all_is_past_service_and_volatility_adds_value():
    closed = "plan.formulas.stop={from_year: 2027, employer_rate: 0%, member_rate: 0%}"
    results = compute("guarantee-plan", "simulation.paths=100", closed)
    assert series(results, "present_value", "future_service", "p99")[2027] == cents(0)
    total, intrinsic, time = (
        series(results, f"{name}_value", "past_service", "mean")[2027]
        for name in ("present", "intrinsic", "time")
    )
    assert time == pytest.approx(total - intrinsic)
    assert time > 0


@pytest.mark.parametrize(
    ("override", "label"),
    [
        ("market.equity.premium=3%", "(real-world expectation)"),
        ("market.equity.premium=0%", "(market value)"),
        ("market={curve: null, equity: {premium: 0%}}", "(model market value)"),
        (
            "market={curve: null, equity: {premium: 0%}, short_rate: {term_premium: 1%}}",
            "(real-world expectation)",
        ),
    ],
)
def test_each_value_says_its_measure(work, override, label):
    work.write("one.csv", HEADER + THESIS + ",")
    results = compute("guarantee-plan", "simulation.paths=100", "members=one.csv", override)
    for name in ("present_value", "intrinsic_value", "time_value"):
        assert results.metrics[name].label.endswith(label)


@pytest.mark.parametrize("vehicle", ["fund", "branch21"])
@pytest.mark.parametrize(("reserve", "call"), [(50_000, 0), (400, 600)])
def test_the_employer_pays_only_what_the_financing_fund_lacks(work, vehicle, reserve, call):
    """The FSMA's test: the member's guarantee is 11,000, and the account holds 10,000."""
    accounts = ("reserves,9000", "employer,0", "member,10000")
    rows = (f"A,2027-01-01,{account},2.5%" for account in accounts)
    work.write("b.csv", "\n".join(["member_id,date,account,amount,rate", *rows]))
    plan = f"plan={{vehicle: {vehicle}, free_reserve: {{opening: {reserve}}}}}"
    longer = ("years.last=2028", "legal_rate.fixed={2028: 2.5%}")
    results = case("free-reserve-top-up", plan, "opening_balances=b.csv", *longer)
    assert series(results, "funding_shortfall")[2027] == cents(1000)
    assert series(results, "employer_payment", "top_up")[2027] == cents(call)
    assert series(results, "free_reserve")[2028] == cents((reserve + call - 1000) * 1.025)


def test_the_close_ties_to_balances_of_31_december():
    results = case("year-end")
    closing = [series(results, f"closing_{m}")[2026] for m in ("reserves", "guarantee", "deficit")]
    assert closing == pytest.approx([30_000, 32_000, 2_000], abs=1e-9)
    assert series(results, "reserves")[2027] == cents(33_876.82)


def test_a_balance_of_31_december_that_is_paid_that_day_is_in_the_close(work):
    members = [f"{name},1980-01-01,2010-01-01,50000,2026-12-31," for name in "AB"]
    work.write("m.csv", f"{HEADER}{members[0]},\n{members[1]}2026-12-31,transfer")
    header, *rows = (DATA / "cases/guarantee/year-end-balances.csv").read_text().splitlines()
    work.write("b.csv", "\n".join([header, *rows, *(f"B{row[1:]}" for row in rows)]))
    results = case("year-end", "members=m.csv", "opening_balances=b.csv")
    closing = [series(results, f"closing_{m}")[2026] for m in ("reserves", "guarantee", "deficit")]
    assert closing == pytest.approx([60_000, 64_000, 4_000], abs=1e-9)
    assert series(results, "reserves")[2027] == cents(33_876.82)


@pytest.mark.parametrize("dated", ["01", "10", "15"])
def test_the_contribution_of_the_month_of_affiliation_counts_once(work, dated):
    write_plan(work)
    work.write("members.csv", HEADER + "a,1990-01-01,2026-03-15,48000,2026-03-15,,")
    work.write("paid.csv", f"member_id,date,employer,member\na,2026-03-{dated},111,0")
    results = compute("s.yaml", "contributions=paid.csv", "plan.frequency=monthly")
    statement = results.details["guarantee_statement"].filter(payer="employer")
    assert statement.sort("date")["date", "gross"].rows()[:2] == [
        (date(2026, 3, 15), 111),
        (date(2026, 4, 1), cents(200)),
    ]


def test_a_last_close_that_needs_an_unknown_pivot_index_is_left_out(work):
    write_plan(work)
    work.write("members.csv", HEADER + "a,1990-01-01,2024-01-01,40000,2026-01-01,,")
    results = compute("s.yaml", "inflation=null", "years={first: 2026, last: 2026}")
    assert list(series(results, "closing_guarantee")) == [2025]
