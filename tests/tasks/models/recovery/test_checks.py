"""What a recovery run refuses, doubts and finds against the law."""

import json

import pytest

from schemas.scenarios.recovery import RecoveryScenario
from tests.funds import BUSY, run
from tests.support import checked, refusal, scenarios, warned

LAWFUL = {"employer_contribution": "6%", "member_contribution": "6%", "credited_rate": "1.25%"}


@pytest.mark.parametrize(
    ("measures", "warning"),
    [
        ({"underfunded": LAWFUL}, None),
        ({"underfunded": LAWFUL | {"credited_rate": "0.75%"}}, None),
        ({"underfunded": LAWFUL | {"credited_rate": "0.7%"}}, "at most 0.5 point"),
        ({"underfunded": LAWFUL | {"member_contribution": "7%"}}, "para. 3 let. a"),
        ({"underfunded": LAWFUL | {"pensioner_contribution": "1%"}}, "para. 3 let. b"),
        ({"underfunded": LAWFUL | {"credited_rate": "2%"}}, "other measures come before"),
        ({"underfunded": {"credited_rate": "1%"}}, "comes after recovery contributions"),
        ({"underfunded": {"credited_rate": "1%"}}, "for 5 years"),
        ({"underfunded": {"credited_rate": "1%"}}, "the fund takes 9"),
        ({"underfunded": LAWFUL | {"indexation": "-1%"}}, "para. 3 let. b"),
        (LAWFUL, "allowed only while the fund is underfunded"),
        (LAWFUL | {"credited_rate": "1%"}, "below the minimum rate only while"),
        ({}, "still underfunded after 12 years"),
    ],
)
def test_the_law_is_named_where_a_plan_breaks_it(measures, warning):
    fund = {"technical_rate": "2%", "credited_rate": "2%", "pensions": 3}
    years = {"first": 2027, "last": 2038}
    results = run(fund, measures=measures, years=years, expected_return="2.7%")
    broken = [each for each in results.notes if each.startswith("Art. ")]
    assert any(warning in each for each in broken) if warning else broken == []


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("fund.active_capital=-1", "fund.active_capital: found -1"),
        ("fund.conversion_rate=6.8", "write 6.8% or 0.068"),
        ("fund.exit_rate=null", "a dynamic fund needs exit_rate"),
        ("fund.exit_rate=96%", "take all the actives' capital in 2027"),
        ("fund.credited_rate={2030: 1%}", "give a value for 2027"),
        ("fund.conversion_rate=null", "members retire, so add it"),
        ("measures.accrual_rate=1%", "a defined_contribution plan has none"),
        ("fund.plan=defined_benefit", "fund.credited_rate: a defined_benefit plan has none"),
        ("measures.member_contribution=-1%", "write a rate of zero or more"),
        ("measures.underfunded.until=95%", "`until` is under its `below`"),
        ("measures.one_off_payment={2020: 5}", "before years.first"),
        ("volatility=null", "either `volatility` or `market`"),
        ("expected_return=null", "expected_return: missing"),
        ("recovery_period=20", "ends after years.last"),
    ],
)
def test_what_cannot_run_is_refused_by_its_key(override, message):
    assert message in refusal(checked, "fund-no-measures", override)


@pytest.mark.parametrize(
    ("fund", "keys", "warning"),
    [
        ({"risk_contribution_rate": "3%"}, {}, "risk contributions are all profit"),
        ({"wage_growth": "1%"}, {}, "since the fund is static: fund.wage_growth"),
        ({}, {"mortality": "built_in"}, "since no life table is needed"),
        ({}, {"measures": {"credited_rate": "5%"}}, "the measures raise the fund's credited_rate"),
        ({}, {"measures": {"member_contribution": {2030: "1%"}}}, "falls after the last year"),
        ({}, {}, "too few to judge"),
        ({}, {"recovery_period": 1, "expected_return": "10%"}, "takes 2 years to recover"),
    ],
)
def test_a_doubtful_key_is_named(fund, keys, warning):
    assert warned(run(fund, **keys), warning)


def test_the_resolved_scenario_reads_back():
    [scenario] = scenarios("fund-contributions", BUSY, "mortality=built_in")
    resolved = json.loads(scenario.model_dump_json(exclude_none=True))
    assert RecoveryScenario.model_validate(resolved) == scenario
