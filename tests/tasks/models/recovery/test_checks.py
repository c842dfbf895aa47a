"""The keys of a recovery scenario that are refused, and those that get a note."""

import json

import pytest

from schemas.scenarios.recovery import RecoveryScenario
from tests.funds import BUSY, RETIRING, run
from tests.support import checked, noted, refusal, scenarios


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
        ("fund.active_capital=null", "fund.active_capital: missing"),
        ("fund.provisions=-1", "fund.provisions: found -1"),
        ("fund.interest_policy={above: 110%}", "both `above` and `participation`"),
        ("measures.minimum_rate_cut=0.5%", "needs fund.mandatory_share"),
        ("pensioners=p.csv", "needs `members`"),
        ("recovery_period=20", "ends after years.last"),
    ],
)
def test_what_cannot_run_is_refused_by_its_key(override, message):
    assert message in refusal(checked, "fund-no-measures", override)


@pytest.mark.parametrize(
    ("fund", "keys", "code", "subject"),
    [
        ({}, {}, "credited_rate_assumed", "fund.credited_rate"),
        ({}, {}, "recovery_period_shortened", "recovery_period"),
        (
            {"risk_contribution_rate": "3%"},
            {},
            "risk_contributions_without_cost",
            "fund.risk_cost_rate",
        ),
        ({"wage_growth": "1%"}, {}, "unused_with_value", "fund.wage_growth"),
        ({}, {"mortality": "built_in"}, "unused_without_key", "mortality"),
        (RETIRING, {"mortality": "built_in"}, "unused_with_key", "mortality"),
        ({}, {"measures": {"credited_rate": "5%"}}, "measure_raises_benefit", "measures"),
        ({}, {"measures": {"waiver": {2030: 1}}}, "entries_not_used", "measures.waiver"),
        ({"assets": 950}, {}, "assets_far_from_liabilities", "fund.assets"),
        ({"insured_salaries": 3000}, {}, "salaries_far_from_capital", "fund.insured_salaries"),
        ({"pensions": 0.25}, {}, "pensions_far_from_capital", "fund.pensions"),
    ],
)
def test_a_doubtful_key_is_named(fund, keys, code, subject):
    assert [note.subject for note in noted(run(fund, **keys), code)] == [subject]


def test_the_notes_of_the_life_table_reach_the_run():
    assert noted(checked("fund-no-measures", "survivor_pension=null"), "no_survivor_pension")


def test_the_resolved_scenario_reads_back():
    [scenario] = scenarios("fund-contributions", BUSY, "mortality=built_in")
    resolved = json.loads(scenario.model_dump_json(exclude_none=True))
    assert RecoveryScenario.model_validate(resolved) == scenario


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("pensioners=null", "fund.pensioner_capital: missing"),
        ("fund.provisions.risk=-1", "fund.provisions.risk: found -1"),
        ("fund.entrants=null", "fund.entrants: missing"),
        ("fund.exit_rates=null", "a dynamic fund needs exit_rate"),
        ("fund.exit_rate=5%", "exit_rates or exit_rate, and not both"),
        ("fund.retirement_rates={50: 5%}", "found age 50"),
        ("fund.entrants.ages={25: 50%}", "sum to"),
        ("fund.plan=defined_benefit", "only savings accounts are projected"),
        ("simulation.paths=200000", "at most 100,000"),
    ],
)
def test_what_cannot_run_on_members_is_refused(override, message):
    assert message in refusal(checked, "fund-members-no-measures", override)


@pytest.mark.parametrize(
    ("override", "code", "subject"),
    [
        ("fund.active_capital=5", "unused_with_key", "fund.active_capital"),
        ("fund.longevity_rate=0.5%", "unused_with_key", "fund.longevity_rate"),
        ("fund.conversion_step=null", "early_retirement_at_full_rate", "fund.conversion_step"),
        ("fund.membership_growth=-20%", "shrinking_needs_exits", "fund.membership_growth"),
    ],
)
def test_a_doubtful_key_beside_members_is_named(override, code, subject):
    notes = noted(checked("fund-members-no-measures", override), code)
    assert [note.subject for note in notes] == [subject]


@pytest.mark.parametrize(
    ("key", "mild", "severe", "asks_less"),
    [
        ("employer_contribution", "2%", "1%", True),
        ("employer_contribution", "2%", "3%", False),
        ("credited_rate", "0%", "1%", True),
        ("credited_rate", "1%", "0%", False),
    ],
)
def test_a_stage_that_replaces_a_measure_by_a_milder_one_says_so(key, mild, severe, asks_less):
    for measures, subject in (
        ({"underfunded": {key: mild}, "severely_underfunded": {key: severe}}, "severely_"),
        ({key: mild, "underfunded": {key: severe}}, ""),
    ):
        notes = noted(run({"assets": 85}, measures=measures), "stage_asks_for_less")
        assert [n.subject for n in notes] == [f"measures.{subject}underfunded.{key}"] * asks_less


def test_a_provisions_rule_is_refused_on_totals():
    rule = {"provisions": {"few_pensioners": {"factor": 0.5}}}
    assert "few_pensioners: its rule needs `members`" in refusal(run, rule)
