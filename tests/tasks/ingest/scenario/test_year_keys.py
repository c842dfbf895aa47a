"""`KEY.YEAR` sets one entry of a schedule, and `solve` tells when it overrides a key."""

import pytest

from flows.service import answers
from tests.support import checked, noted, refusal, scenarios

RATE = "law.contribution_rate"
EMPLOYER = "measures.underfunded.employer_contribution"
SOLVING = "fund-recovery-in-seven-years"


@pytest.mark.parametrize(
    ("overrides", "schedule"),
    [
        ([f"{RATE}.2030=9%"], {2028: 0.095, 2030: 0.09}),
        ([f"{RATE}.2028=9%"], {2028: 0.09}),
        ([f"{RATE}.2030=9%", f"{RATE}.2028=null"], {2030: 0.09}),
        ([f"{RATE}.2028=null"], None),
        ([f"{RATE}=8%", f"{RATE}.2030=9%"], {1900: 0.08, 2030: 0.09}),
        ([f"{RATE}=null", f"{RATE}.2030=9%"], {2030: 0.09}),
        ([f"{RATE}.2030=9%", f"{RATE}={{2040: 10%}}"], {2040: 0.1}),
    ],
)
def test_an_override_sets_one_entry_and_leaves_the_others(overrides, schedule):
    [scenario] = scenarios("avs-higher-rate", *overrides)
    assert scenario.law.contribution_rate == schedule


def test_a_grid_varies_one_entry():
    grid = scenarios("avs-higher-rate", f"vary.{RATE}.2030=[9%, 10%]")
    schedules = [scenario.law.contribution_rate for scenario in grid]
    assert schedules == [{2028: 0.095, 2030: 0.09}, {2028: 0.095, 2030: 0.1}]


def test_a_form_sets_one_entry(tmp_path):
    rows = [{"key": RATE, "year": year, "value": "9%"} for year in ("2030", "2032")]
    [scenario] = answers.plan(None, {"scenario": "avs-higher-rate", "set": rows}, tmp_path)
    assert scenario.law.contribution_rate == {2028: 0.095, 2030: 0.09, 2032: 0.09}


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ([f"{RATE}.2031=null"], "no entry for 2031"),
        ([f"{RATE}.30=9%"], "schedule by year"),
        (["economy.inflation.30=1%"], "30 is no year"),
        (["prices.2030=2024"], "prices"),
        ([f"vary.{RATE}=[9%, 10%]", f"{RATE}.2030=9%"], "sets part of what"),
        ([f"vary.{RATE}=[9%]", f"vary.{RATE}.2030=[9%]"], "set the same key"),
    ],
)
def test_an_entry_that_cannot_be_set_is_refused(overrides, message):
    assert message in refusal(scenarios, "avs-higher-rate", *overrides)


def test_solve_tells_of_a_key_stated_on_top_of_it_and_not_of_one_below(work):
    assert noted(checked(SOLVING), "solve_overrides_key") == []
    work.write(
        "a.yaml", f"extends: {SOLVING}\nmeasures: {{underfunded: {{employer_contribution: 5%}}}}"
    )
    for run in (checked("a.yaml"), checked(SOLVING, f"{EMPLOYER}=5%")):
        [note] = noted(run, "solve_overrides_key")
        assert (note.subject, note.arguments["written"]) == (EMPLOYER, "5%")


def test_solve_leaves_another_year_alone_and_refuses_a_varied_one():
    for year, notes in ((2030, 0), (2028, 1)):
        [scenario] = scenarios("avs-balancing-rate", f"{RATE}.{year}=9%")
        assert len(scenario.written.notes) == notes
    assert "both varied and solved" in refusal(checked, SOLVING, f"vary.{EMPLOYER}.2030=[1%]")


def test_a_value_for_each_sex_replaces_a_single_one_as_a_schedule_does():
    [scenario] = scenarios("fund-no-measures", "mortality=a.csv", "mortality={men: m, women: w}")
    assert (scenario.mortality.file, scenario.mortality.men.name) == (None, "m")
