"""What a points scenario refuses, and the notes that it gives."""

import pytest

from tests.support import DATA, checked, compute, noted, refusal
from tests.tasks.models.points.schemes import course, ready, valued


@pytest.mark.parametrize(
    ("row", "override", "message"),
    [
        ("pensioner,m,70,-1,", "name=x", "row 2, column 'points': found '-1'"),
        ("active,m,40,1,-2", "name=x", "row 2, column 'points_bought': found '-2'"),
        ("pensioner,m,100,1,", "name=x", "rows 2: age 100 is beyond the life table"),
        ("active,m,40,1,", "name=x", "an active needs points_bought"),
        ("deferred,m,40,1,3", "name=x", "only an active has points_bought"),
        ("pensioner,m,5,1,", "name=x", "age 5 on 1 January 2026 cannot be"),
        ("asleep,m,40,1,", "name=x", "column 'status': found 'asleep'"),
        ("active,m,40,1,1", "scheme.purchase_price=0", "scheme.purchase_price: found 0"),
        ("active,m,40,1,1", "scheme.call_rate=127", "write 127% or 1.27"),
        ("active,m,40,1,1", course("converging"), "needs `max_cut`"),
        ("active,m,40,1,1", course("fixed_yield"), "no active aged 20 buys points"),
    ],
)
def test_bad_input_is_refused_by_name(work, row, override, message):
    assert message in refusal(checked, valued(work, [row]), override)


def test_negative_ready_points_are_refused_by_name(work):
    assert "valuation.points_bought: found -1" in refusal(checked, ready(work, -1, 1, 1, 1))


@pytest.mark.parametrize(
    ("override", "code", "subject"),
    [
        ("scheme.service_value=400", "current_yield_implausible", "scheme.service_value"),
        ("scheme.call_rate=27%", "call_rate_low", "scheme.call_rate"),
        ("scheme.interest=0%", "weighing_interest_low", "scheme.interest"),
        ("valuation.past_liabilities=1", "past_liabilities_low", "valuation.past_liabilities"),
        ("scheme.retirement_age=64", "unused_without_key", "scheme.retirement_age"),
        ("expected_return=2%", "unused_without_key", "expected_return"),
    ],
)
def test_a_doubtful_key_gets_one_note_that_is_printed(override, code, subject):
    [found] = checked(DATA / "contract/points.yaml", override).notes
    assert (found.code, found.subject, found.kind.needs_action) == (code, subject, True)


def test_the_notes_of_members_life_table_and_returns_all_reach_the_results(work):
    scenario = valued(work, ["active,m,20,1,1", "deferred,m,70,1,", "survivor,f,10,2,"])
    rule = course("fixed_yield, max_cut: 1%, revaluation: 1%", until=2027)
    results = compute(scenario, rule, "volatility=5%")
    assert {each.code for each in results.notes} >= {
        "life_table_unisex",
        "life_table_period",
        "no_survivor_pension",
        "survivors_may_be_orphans",
        "entrants_change_scheme_size",
        "generations_standard_career",
    }
    assert noted(results, "points_past_retirement_age")[0].arguments == {"share": 0.25}
    unused = {each.subject for each in results.notes if each.kind == "unused"}
    assert unused == {"projection.max_cut", "projection.revaluation", "volatility"}


def test_a_yield_that_a_debt_has_ruined_is_no_fault_of_the_data():
    results = compute("points-fixed-yield")
    assert noted(results, "yield_unworkable_in_debt")
    assert not any(each.kind.needs_action for each in results.notes)
