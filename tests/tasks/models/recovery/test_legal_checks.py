"""Recovery plans at and beyond the limits of art. 14, 65d, 65e and 66 LPP."""

import pytest

from schemas.notes import Kind
from tests.funds import RETIRING, run
from tests.support import noted

LAWFUL = {"employer_contribution": "6%", "member_contribution": "6%", "credited_rate": "1.25%"}
FUND = {"technical_rate": "2%", "credited_rate": "2%", "pensions": 3}


def breaches(fund=(), **keys):
    keys = {"years": {"first": 2027, "last": 2038}, "expected_return": "2.7%"} | keys
    return {note.code for note in run(FUND | dict(fund), **keys).notes if note.kind is Kind.LAW}


@pytest.mark.parametrize("credited_rate", ["1.25%", "0.75%"])
def test_a_plan_within_the_limits_has_no_law_note(credited_rate):
    assert breaches(measures={"underfunded": LAWFUL | {"credited_rate": credited_rate}}) == set()


@pytest.mark.parametrize(
    ("stage", "code"),
    [
        (LAWFUL | {"credited_rate": "0.7%"}, "interest_too_far_below_minimum"),
        (LAWFUL | {"member_contribution": "7%"}, "employer_pays_less_than_members"),
        (LAWFUL | {"pensioner_contribution": "1%"}, "pensions_cut_beyond_increases"),
        (LAWFUL | {"indexation": "-1%"}, "pensions_cut_beyond_increases"),
        (LAWFUL | {"credited_rate": "2%"}, "contributions_before_other_measures"),
        ({"credited_rate": "1%"}, "low_interest_without_contributions"),
        ({"credited_rate": "1%"}, "low_interest_for_too_long"),
        ({"credited_rate": "1%"}, "recovery_too_slow"),
    ],
)
def test_a_stage_that_breaks_a_rule_is_noted(stage, code):
    assert code in breaches(measures={"underfunded": stage})


@pytest.mark.parametrize(
    ("fund", "keys", "code"),
    [
        ({}, {"measures": LAWFUL}, "contributions_while_covered"),
        ({}, {"measures": LAWFUL | {"credited_rate": "1%"}}, "low_interest_while_covered"),
        ({}, {}, "fund_does_not_recover"),
        ({}, {"years": {"first": 2027, "last": 2030}}, "too_few_years_to_judge_recovery"),
        ({}, {"recovery_period": 11}, "recovery_period_too_long"),
        ({}, {"recovery_period": 1, "expected_return": "10%"}, "recovery_period_missed"),
        (
            {"employer_share": "49%"},
            {"measures": {"risk_premium": "1%"}},
            "employer_share_of_risk_premium",
        ),
        (RETIRING, {"measures": {"conversion_rate": "6.7%"}}, "conversion_rate_below_minimum"),
        (
            {"assets": 110, "employer_reserve": {"with_waiver": 20}},
            {},
            "opening_waiver_above_deficit",
        ),
    ],
)
def test_a_plan_that_breaks_a_rule_is_noted(fund, keys, code):
    assert code in breaches(fund, **keys)


def test_every_legal_figure_is_noted_once_the_run_passes_its_verified_year():
    within, beyond = run(), run(years={"first": 2097, "last": 2099})
    assert noted(within, "law_not_verified") == noted(within, "lpp_minimum_rate_held") == []
    assert noted(beyond, "lpp_minimum_rate_held")
    unverified = noted(beyond, "law_not_verified")
    assert {note.subject for note in unverified} == {"law", "law_financing"}
    assert sum(len(note.arguments["name"].split(",")) for note in unverified) == 7
