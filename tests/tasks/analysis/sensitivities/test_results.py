"""`sensitivities`: each shift gives what a run with the shifted keys gives."""

import polars as pl
import pytest

from tasks.analysis.lookup import figures_of
from tasks.ingest import sources
from tests.support import DATA, checked, compute, noted, refusal

IAS19 = DATA / "contract/ias19.yaml"
FUND = ("fund-contributions", "simulation.paths=200", "years.last=2033")
MARKET = (
    *FUND,
    "expected_return=null",
    "volatility=null",
    "allocation={cash: 10%, bonds: 60%, equity: 30%}",
    "bond_maturity=7",
    "market.short_rate={start: 0.5%, long_run: 1.5%, reversion: 0.15, volatility: 0.6%}",
    "market.equity={volatility: 16%, correlation: 0, premium: 4%}",
)
SCHEDULE = (*FUND, "expected_return={2027: 3%, 2030: 4%}")
SOLVED = ("fund-recovery-in-seven-years", *FUND[1:])


def test_example_c_lands_its_obligation_at_both_rates(work):
    shifts = "--set=sensitivities.ias19.discount_rate=[-0.5%, +0.5%]"
    printed = work.run(IAS19, shifts).out
    query = "SELECT key, shift, round(value, 2), std_error FROM sensitivities"
    assert work.sql(f"{query} WHERE metric = 'obligation' ORDER BY position") == [
        ("ias19.discount_rate", -0.005, 26_163.36, None),
        ("ias19.discount_rate", 0.005, 21_566.08, None),
    ]
    assert "+2,415.14" in printed
    assert "+2,415.14" in work.command("show", "ias19").out


@pytest.mark.parametrize(
    ("base", "shifts", "same_as"),
    [
        (FUND, "expected_return: -1%", ["expected_return=2.5%"]),
        (FUND, "volatility: x4", ["volatility=24.8%"]),
        (FUND, "fund.assets: -10%", ["fund.assets=792"]),
        (FUND, "fund.assets: -80", ["fund.assets=800"]),
        (SCHEDULE, "expected_return: +0.01", ["expected_return={2027: 4%, 2030: 5%}"]),
        (SCHEDULE, "expected_return.2027: -1%", ["expected_return.2027=2%"]),
        (SCHEDULE, "expected_return.2031: -1%", ["expected_return.2031=3%"]),
        (
            FUND,
            "s: {expected_return.2028: -25%, expected_return.2029: 0%, expected_return: +1%}",
            ["expected_return={2027: 4.5%, 2028: -20.5%, 2029: 4.5%}"],
        ),
        (
            MARKET,
            "s: {market.short_rate.start: -1%, market.shocks.equity.2027: -30%}",
            ["market.short_rate.start=-0.5%", "market.shocks={equity: {2027: -30%}}"],
        ),
        (
            (*MARKET, "market.shocks={equity: {2027: -30%}}"),
            "market.shocks.equity.2029: -10%",
            ["market.shocks.equity.2029=-10%"],
        ),
        (FUND, "mortality.age_shift: -1", ["mortality.age_shift=-1"]),
        (("fund-valuation",), "mortality.factor: x0.9", ["mortality.factor=90%"]),
        (
            ("fund-valuation",),
            "mortality.factor.men: -10%",
            ["mortality.factor={men: 90%, women: 100%}"],
        ),
        (("fund-valuation",), "fund.savings_credits.45: +1%", ["fund.savings_credits.45=18%"]),
        (SOLVED, "expected_return: +0.2%", ["expected_return=3.7%"]),
    ],
)
def test_a_shift_gives_the_figures_of_the_scenario_that_states_it(base, shifts, same_as):
    results = compute(*base, f"sensitivities={{{shifts}}}")
    expected = figures_of(compute(*base, *same_as).table, results.headlines)
    own = figures_of(results.table, results.headlines)
    table = results.details["sensitivities"].drop_nulls("value")
    assert table["value"].to_list() == [figure.value for figure in expected.values()]
    assert table["difference"].to_list() == [expected[r].value - own[r].value for r in expected]
    assert table["difference"].abs().sum() > 0


def test_a_curve_from_a_file_shifts_in_parallel_and_is_read_once(work, monkeypatch):
    work.write("curve.csv", "maturity,rate\n1,3.5%\n60,3.5%\n")
    read, ingest = [], sources.ingest_source
    for module in ("tasks.steps", "tasks.analysis.sensitivities.prepare"):
        monkeypatch.setattr(f"{module}.ingest_source", lambda s: read.append(s.path) or ingest(s))
    shifts = "sensitivities.ias19.discount_rate=[-0.5%, +0.5%]"
    table = compute(IAS19, "ias19.discount_rate=curve.csv", shifts).details["sensitivities"]
    obligations = table.filter(metric="obligation")["value"].to_list()
    assert obligations == pytest.approx([26_163.36, 21_566.08], abs=0.005)
    assert len(read) == len(set(read)) > 2


def test_the_runs_own_figures_and_errors_are_untouched_and_rerun_covers_the_rest(work):
    shifts = "sensitivities={expected_return: [-1%, x1.1], s: {fund.assets: -10%}}"
    assert compute(*FUND, shifts).table.equals(compute(*FUND).table)
    sets = [f"--set={each}" for each in FUND[1:]]
    work.run(FUND[0], *sets, f"--set={shifts}")
    work.run(FUND[0], *sets, "--set=name=lower", "--set=expected_return=2.5%")
    assert work.sql(
        "SELECT DISTINCT key, kind, shift, written FROM sensitivities ORDER BY ALL"
    ) == [
        ("expected_return", "added", -0.01, "-1%"),
        ("expected_return", "relative", 0.1, "x1.1"),
        ("s", "stress", None, "fund.assets -10%"),
    ]
    errors = work.sql(
        """SELECT s.std_error, c.std_error FROM sensitivities AS s
        JOIN compare('fund-contributions', 'lower') AS c USING (metric, segment, year, statistic)
        WHERE position = 1 AND s.std_error > 0"""
    )
    assert len(errors) > 5
    assert [own for own, _ in errors] == pytest.approx([other for _, other in errors])
    again = work.json("rerun", FUND[0])
    assert again["numbers"]["sensitivities"] > 100
    assert again["differences"] == []


@pytest.mark.parametrize(
    ("base", "shifts", "told"),
    [
        (FUND, "volatility: [+1%, -7%]", "volatility -7%: the shifted scenario: volatility: found"),
        (FUND, "fund.asets: 1", "fund.asets is no key; did you mean"),
        (FUND, "fund.technical_rate: -0.5", "write -0.5%, or else -50%"),
        (FUND, "fund: 1%", "fund is a section"),
        (FUND, "fund.evolution: 1", "is dynamic, and no number"),
        (FUND, "simulation.seed: 1", "cannot be shifted"),
        (FUND, "bond_maturity: 1", "has no value to shift"),
        (FUND, "market.shocks.equity.2027: -30%", "has no value to shift"),
        (FUND, "expected_return: much", "write a shift to add"),
        (FUND, "expected_return: [1%, 0.01]", "each of them once"),
        (FUND, "fund: {assets: [1, 2]}", "write a dotted key with its shifts"),
        (SOLVED, "measures.underfunded.member_contribution: 1%", "both shifted and solved for"),
        ((IAS19,), "members: x2", "is a file, and no curve"),
        ((IAS19,), "legal_rate.fixed.2027: 1%", "has no value to shift"),
        ((IAS19,), "mortality.age_shift: -1", "has no value to shift"),
    ],
)
def test_check_names_a_shift_that_gives_no_scenario(base, shifts, told):
    assert told in refusal(checked, *base, f"sensitivities={{{shifts}}}")


def test_every_faulty_shift_is_named_at_once():
    told = refusal(checked, *FUND, "sensitivities={volatility: -7%, crash: {fund.assets: -999}}")
    assert [line.split(": ")[1] for line in told.splitlines()] == ["volatility -7%", "crash"]


def test_a_shift_without_effect_or_without_figures_gets_a_note():
    assert noted(checked(IAS19, "sensitivities.inflation=1%"), "shifted_key_not_used")
    assert noted(compute(*FUND, "sensitivities.expected_return.2040=1%"), "shift_without_effect")
    assert noted(checked(*FUND, "sensitivities.expected_return.2030=1%"), "shift_holds_on")
    poor = compute(*FUND, "sensitivities.expected_return=-5%")
    assert noted(poor, "no_figure_under_shift")
    missing = poor.details["sensitivities"].filter(pl.col("value").is_null())
    assert missing["metric"].to_list() == ["years_to_recovery"]
    unsolved = compute(*SOLVED, "sensitivities.expected_return=-8%")
    assert noted(unsolved, "no_solution_under_shift")
    assert unsolved.details["sensitivities"]["value"].is_null().all()
