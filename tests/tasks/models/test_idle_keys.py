"""Keys that have no effect change no figure, and each is named by one `unused` note."""

import pytest

from schemas.notes import Kind
from tests.support import DATA, FEW_PATHS, checked, compute, refusal

MEMBERS = DATA / "contract" / "guarantee-members.yaml"
# For each model: a scenario with its settings, and then the idle keys that are set on top.
CASES = {
    "avs-schedules": (
        ["avs-current-law", "years.last=2030", "economy.inflation={2024: 1%}"],
        {"law.contribution_rate.2090": "12%", "economy.inflation.2000": "9%"},
    ),
    "legal_rate-no-market": (
        ["belgian-legal-rate"],
        {"simulation.paths": "500", "valuation_year": "2020", "legal_rate.floor.2090": "3%"},
    ),
    "guarantee-no-market": (
        [MEMBERS, "plan.vehicle=fund"],
        {
            "simulation": "{paths: 500, seed: 7}",
            "yearly_balances": "true",
            "plan.allocation": "{cash: 100%}",
            "plan.bond_maturity": "5",
            "legal_rate.cap": "2%",
            "legal_rate.share": "50%",
            "legal_rate.change_test": "rate_in_force",
        },
    ),
    "guarantee-branch21": (
        ["guarantee-stable-branch21", FEW_PATHS, "market.equity=null"],
        {"market.equity": "{volatility: 50%, correlation: 0.15}"},
    ),
    "recovery-no-measures": (
        [
            "fund-no-measures",
            "simulation=null",
            "volatility=null",
            "survivor_pension=null",
            "fund.actuarial_conversion_rate=5%",
        ],
        {
            "fund.retirement_age": "70",
            "fund.employer_share": "90%",
            "fund.pensioner_duration": "20",
            "fund.indexation.2090": "5%",
            "measures.underfunded.below": "95%",
        },
    ),
    "points-projection": (
        [
            "points-fixed-yield",
            "projection.until=2040",
            "expected_return={2027: 1.5%}",
            "projection.fixed_yield={2027: 6%}",
        ],
        {
            "mortality.years_are": "calendar_years",
            "expected_return.2090": "5%",
            "projection.fixed_yield.2090": "3%",
            "projection.entrant_growth.2090": "3%",
        },
    ),
}


def unused(run):
    return [note for note in run.notes if note.kind is Kind.UNUSED]


def are_nested(key, subject):
    return f"{key}.".startswith(f"{subject}.") or f"{subject}.".startswith(f"{key}.")


@pytest.mark.parametrize(("base", "idle"), CASES.values(), ids=CASES)
def test_idle_keys_change_no_figure_and_are_each_noted_once(base, idle):
    overrides = [f"{key}={value}" for key, value in idle.items()]
    plain, stated = compute(*base), compute(*base, *overrides)
    assert stated.table.equals(plain.table)
    assert unused(checked(*base, *overrides)) == unused(stated)
    notes = {key: sum(are_nested(key, n.subject) for n in unused(stated)) for key in idle}
    assert notes == dict.fromkeys(idle, 1)


@pytest.mark.parametrize("step", [checked, compute])
def test_under_solve_the_stated_keys_are_noted_once_and_defaults_never(step):
    target = "metric: unrounded_rate, year: 2027, equals: 3%"
    solve = f"solve={{for: legal_rate.share, between: [50%, 100%], {target}}}"
    assert unused(step("belgian-legal-rate", solve)) == []
    run = step("belgian-legal-rate", solve, "valuation_year=2020", "legal_rate.cap.2090=3%")
    assert sorted(note.subject for note in unused(run)) == ["legal_rate.cap", "valuation_year"]


@pytest.mark.parametrize("scenario", [MEMBERS, "belgian-legal-rate"])
@pytest.mark.parametrize(
    ("section", "fault"),
    [("{pathz: -5}", "simulation.pathz: unknown key"), ("0", "simulation: found 0")],
)
def test_a_section_that_is_not_needed_is_still_checked(scenario, section, fault):
    assert fault in refusal(checked, scenario, f"simulation={section}")
