"""A Belgian plan from one valuation to the next."""

import pytest

from tasks.analysis.new_date import valuation_year
from tests.support import DATA, compute, series
from tests.years import effects, explained, headcounts
from warehouse import stored_run

EXAMPLE = DATA / "contract" / "ias19.yaml"
CENT = 0.005
MEMBERS = "member_id,birth_date,affiliation_date,salary,salary_date,exit_date,exit_type\n"
BALANCES = "member_id,date,account,amount,rate\n"


def land(work, name, year, *keys, scenario=EXAMPLE):
    keys = (f"name={name}", f"valuation_year={year}", "sensitivities=null", *keys)
    work.run(scenario, *(f"--set={key}" for key in keys))


def near(expected, tolerance=CENT):
    return pytest.approx(expected, abs=tolerance)


def test_the_roll_forward_of_an_exam_on_ind_as_19(work):
    """An Indian accountancy exam's figures at 8%, which it rounds to whole units.

    Obligation: 1,400 + service 55 + interest 112 + loss 13 = 1,580. Assets: 1,140 + contribution
    111 + interest 91 - loss 67 = 1,275. Net interest is 21, and the remeasurement 80. We build a
    plan with its opening and closing balances, its service cost and its contribution at the year's
    end. The interest and the losses are then found.
    """
    # The rate at which a contribution of 111 is worth 55, ten years before it is paid.
    guaranteed = 1.08 * (55 / 111) ** 0.1 - 1
    work.write("m.csv", f"{MEMBERS}1,1971-01-01,2012-01-01,0,2027-01-01,,\n")
    work.write("paid.csv", "member_id,date,employer,member\n1,2027-12-31,111,0\n")
    scenario = work.write(
        "exam.yaml",
        f"""
        model: guarantee
        members: m.csv
        opening_balances: b.csv
        salary_growth: 0%
        legal_rate: {{fixed: {{2027: {guaranteed:.10%}}}}}
        plan: {{vehicle: fund, employer_rate: 0%, credited_rate: 8%, retirement_age: 67}}
        ias19: {{discount_rate: 8%, assets: reserves}}
        """,
    )
    for name, year, obligation, assets in (("a", 2027, 1_400, 1_140), ("b", 2028, 1_580, 1_275)):
        guarantee = obligation * (1.08 / (1 + guaranteed)) ** (2038 - year)
        rows = f"1,{year}-01-01,employer,{guarantee},\n1,{year}-01-01,reserves,{assets},\n"
        work.write("b.csv", BALANCES + rows)
        land(work, name, year, *["contributions=paid.csv"] * (name == "a"), scenario=scenario)

    def lines(metric):
        found = explained(work, metric, 2027)
        time = effects(found, "time", least=0.5)
        if "service_cost" in time:
            time["service_cost"] += time.pop("service_cost_interest")
        loss = sum(effects(found, "experience").values())
        return {"opening": found.value_a, **time, "experience": loss, "closing": found.value_b}

    published = {
        "obligation": {
            "opening": 1_400,
            "service_cost": 55,
            "interest_cost": 112,
            "experience": 13,
            "closing": 1_580,
        },
        "plan_assets": {
            "opening": 1_140,
            "employer_contributions": 111,
            "interest_income": 91,
            "experience": -67,
            "closing": 1_275,
        },
        "net_liability": {
            "opening": 260,
            "service_cost": 55,
            "net_interest": 21,
            "employer_contributions": -111,
            "experience": 80,
            "closing": 305,
        },
    }
    for metric, figures in published.items():
        assert lines(metric) == near(figures, 0.5)


@pytest.mark.parametrize(
    "keys",
    [
        [],
        ["ias19.attribution=straight_line", "salary_growth=3%", "plan.member_rate=0%"],
        ["ias19.assets=reserves", "ias19.discount_rate={1: 2%, 30: 4%}"],
    ],
)
def test_a_year_that_goes_as_assumed_has_no_experience(work, keys):
    land(work, "a", 2027, *keys)
    land(work, "b", 2028, *keys)
    for metric in ("obligation", "plan_assets", "net_liability"):
        found = explained(work, metric, 2027)
        assert not effects(found, "experience", "parameter", "input", least=1e-7)
        assert "unexplained" not in effects(found, "time"), effects(found, "time")


def land_members(work, name, year, people, *keys):
    """A plan of members like the example's: by id, the salary, the exit and any new premium."""
    members, balances, years = MEMBERS, BALANCES, year - 2027
    for id_, (salary, exit_, premium) in people.items():
        members += f"{id_},1980-01-01,2012-01-01,{salary},{year}-01-01,{exit_ or ','}\n"
        old = [("employer", 10_000, 3.25), ("employer", 20_000, 1.75), ("employer", premium, 2.5)]
        old += [("reserves", 9_800, 3.25), ("reserves", 19_000, 0.75), ("reserves", premium, 1.75)]
        for account, amount, rate in old * ("death" not in (exit_ or "")):
            grown = amount * (1 + rate / 100) ** years
            balances += f"{id_},{year}-01-01,{account},{grown},{rate}%\n"
    work.write("m.csv", members)
    work.write("b.csv", balances)
    land(work, name, year, "members=m.csv", "opening_balances=b.csv", *keys)


def guarantee(premium):
    """The example's guarantee at retirement, with one more premium."""
    return 10_000 * 1.0325**20 + 20_000 * 1.0175**20 + premium * 1.025**20


def test_one_death_one_raise_and_one_rate_each_have_their_line(work):
    land_members(work, "a", 2027, dict.fromkeys("1234", (50_000, None, 0)))
    people = {"1": (50_000, None, 2_000), "2": (55_000, None, 2_200)}
    people["3"] = (50_000, "2027-07-01,death", 0)
    land_members(work, "b", 2028, people, "ias19.discount_rate=3%")
    found = explained(work, "obligation", 2027)
    gone = -guarantee(2_000) / 1.035**19
    assert effects(found, "experience", least=CENT) == near(
        {"deaths": gone, "leavers": gone, "salaries": 200 * 1.025**20 / 1.035**19}
    )
    cut = (guarantee(2_000) + guarantee(2_200)) * (1.03**-19 - 1.035**-19)
    assert effects(found, "parameter", "input") == near({"ias19.discount_rate": cut})
    assert headcounts(found, "actives") == {"opening": 4, "leavers": -1, "deaths": -1, "closing": 2}


def test_a_raise_at_the_years_end_lifts_past_service_on_the_straight_line(work):
    method = "ias19.attribution=straight_line"
    land_members(work, "a", 2027, {"1": (50_000, None, 0)}, method)
    land_members(work, "b", 2028, {"1": (55_000, None, 2_000)}, method)
    more = sum(200 * 1.025**n for n in range(1, 20))
    assert effects(explained(work, "obligation", 2027), "experience", least=CENT) == near(
        {"salaries": more * 16 / 35 / 1.035**19}
    )


def test_nobody_dying_or_leaving_is_experience_where_some_were_expected_to(work):
    work.write("qx.csv", "age,qx\n" + "".join(f"{age},0.01\n" for age in range(100)))
    keys = ["mortality=qx.csv", "ias19.turnover={rate: 10%, transfer_share: 100%}"]
    land(work, "a", 2027, *keys)
    land(work, "b", 2028, *keys)
    found = explained(work, "obligation", 2027)
    assert effects(found, "experience", least=CENT) == near(
        {"deaths": 0.01 * found.value_b, "leavers": 0.99 * 0.1 * found.value_b}
    )


def test_the_return_of_the_year_gone_is_experience_and_that_of_later_years_is_not(work):
    fund = ["plan={vehicle: fund, method: horizontal}", "ias19.assets=reserves"]
    land(work, "a", 2027, *fund)
    land(work, "b", 2028, *fund, "plan.credited_rate={2027: 5%, 2028: 2%}")
    found = explained(work, "plan_assets", 2027)
    assert effects(found, "experience", least=CENT) == near({"return": 30_800 * 0.0325})
    assert effects(found, "parameter") == near({"plan.credited_rate": 0})


def test_the_present_value_earns_interest_and_has_errors(work):
    market = "market={curve: 3%, short_rate: {reversion: 0.05, volatility: 1%}}"
    keys = [market, "simulation.paths=200", "ias19=null", "plan.tariff=1.75%", "legal_rate=null"]
    land(work, "a", 2027, *keys)
    months = [f"{year}-{month:02},3.5%" for year in range(2010, 2028) for month in range(1, 13)]
    work.write("yields.csv", "\n".join(["month,yield", *months]))
    later = ["plan.tariff={2027: 1.75%, 2028: 1%}", "legal_rate.yields=yields.csv"]
    land(work, "b", 2028, *keys, *later)
    found = explained(work, "present_value", 2027)
    assert effects(found, "time") == near(
        {"interest": 0.03 * found.value_a, "employer_payments": 0}
    )
    parts = {part.cause: part for part in found.parts}
    assert "legal_rate.yields" not in parts
    assert parts["plan.tariff"].effect > 2 * parts["plan.tariff"].std_error > 0
    assert parts["experience"].std_error > 0


def test_the_shipped_years_leave_nothing_unexplained(work):
    work.run("guarantee-ias19", "--set=name=a")
    work.run("guarantee-ias19-2027", "--set=name=b")
    found = explained(work, "net_liability", 2027, order="accounting")
    assert "unexplained" not in effects(found, "time", "experience")
    assert [part.category for part in found.parts if part.category] == ["demographic", "financial"]
    expected = series(compute("guarantee-ias19"), "expected_net_liability")[2028]
    assert found.value_a + sum(effects(found, "time").values()) == near(expected)
    assert headcounts(found, "actives")["entrants"] == 8


def test_a_plan_that_states_no_valuation_year_has_one_and_a_career_has_none(work):
    land(work, "a", "null")
    work.run("guarantee-stable-branch21", "--set=name=b", "--set=simulation.paths=100")
    runs = stored_run.read(work.folder / "pensionflow-data", "a", "b")
    assert list(map(valuation_year, runs)) == [2027, None]
