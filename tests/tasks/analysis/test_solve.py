import json
import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tasks import steps
from tasks.analysis.solve import first_reaching
from tests.support import checked, compute, noted, refusal, series

RATE = "belgian-legal-rate"
# The law's 85% of the yields gives the unrounded rate, which is rounded to 0.25% from 1.75% up.
SHARE = "solve={for: legal_rate.share, between: [0%, 100%], metric: unrounded_rate, year: 2026}"
STEPS = (
    SHARE,
    "solve.metric=legal_rate",
    "solve.for=legal_rate.share.2026",
    "legal_rate.change_test=rate_in_force",
)
CAREER = ("guarantee-stable-fund-vertical", "simulation.paths=400", "career.years=8")


def solved(results):
    [row] = results.table.filter(metric="solved_value").select("value", "std_error").rows()
    return row


@pytest.fixture(scope="module")
def average():
    return series(compute(RATE), "unrounded_rate")[2026] / 0.85


@given(st.integers(1, 10**11), st.data(), st.sampled_from(["line", "cubic", "jump", "plateau"]))
def test_the_search_finds_the_first_tick_that_reaches(last, data, shape):
    root, tried = data.draw(st.integers(1, last)), set()

    def gap(tick):
        tried.add(tick)
        x = tick - root
        return float(
            {"line": x, "cubic": x**3, "jump": (x >= 0) - 0.3, "plateau": min(x, 0)}[shape]
        )

    assert first_reaching(gap, last) == root
    assert len(tried) <= (6 if shape == "line" else 4 * last.bit_length() + 2)


def test_the_value_lands_as_a_result_and_as_the_parameter_and_is_found_again(work, average):
    work.run(RATE, "--set", SHARE, "--set", "solve.equals=2%")
    [first, second, *_] = work.sql(
        "SELECT metric, year, value, unit FROM headlines ORDER BY position"
    )
    assert first == ("solved_value", 2026, pytest.approx(0.02 / average, abs=2e-10), "fraction")
    assert second == ("unrounded_rate", 2026, pytest.approx(0.02, abs=1e-11), "fraction")
    parameters = dict(work.sql("SELECT key, value FROM run_parameters"))
    assert float(parameters["legal_rate.share"]) == first[2]
    assert json.loads(parameters["solve.for"]) == ["legal_rate.share"]
    assert work.json("rerun", RATE)["differences"] == []


def test_a_checked_problem_can_be_sent_to_a_worker(average):
    problem = pickle.loads(pickle.dumps(checked(RATE, SHARE, "solve.equals=1%")))
    results = pickle.loads(pickle.dumps(steps.compute(problem, lambda done: None)))
    assert solved(results) == (pytest.approx(0.01 / average), None)


def test_a_list_of_keys_takes_one_value():
    both = "solve={for: [legal_rate.floor, legal_rate.cap], between: [0%, 5%], metric: legal_rate}"
    results = compute(RATE, both, "solve.year=2020", "solve.equals=3%")
    assert solved(results)[0] == 0.03
    assert set(series(results, "legal_rate").values()) == {0.03}


@pytest.mark.parametrize(
    ("stated", "others"),
    [("70%", {1900: 0.7}), ("{2016: 60%, 2027: 0%}", {2016: 0.6, 2027: 0})],
)
def test_a_key_with_a_year_leaves_the_other_entries(stated, others, average):
    settings = (RATE, SHARE, "solve.equals=2%", f"legal_rate.share={stated}")
    results = compute(*settings, "solve.for=legal_rate.share.2026")
    assert results.solved.legal_rate.share == pytest.approx(others | {2026: 0.02 / average})
    assert not noted(results, "solve_replaces_schedule")
    assert bool(noted(checked(*settings), "solve_replaces_schedule")) == ("{" in stated)


def test_the_contribution_that_closes_furrers_deficit_in_three_years(shared):
    """Furrer (2003), section 8. Each year the deficit earns 4%, and falls by the interest not
    credited on 60 and by the contributions on salaries of 30."""
    left = 10 * 1.04**3 - sum(
        (60 * (0.04 - credited) + 30 * 0.015) * 1.04**later
        for later, credited in ((2, 0), (1, 0), (0, 0.015))
    )
    rate, _ = solved(compute(shared / "contract" / "recovery-solve.yaml"))
    assert rate == pytest.approx(left / (30 * (1.04**2 + 1.04 + 1)), abs=2e-11)
    assert f"{rate:.3%}" == "3.473%"


def test_an_amount_is_solved_for_and_later_ones_stay(shared):
    """A payment at the end of 2003 must be 1.04² times smaller than the deficit left in 2005."""
    file, later = shared / "contract" / "recovery-solve.yaml", "measures.one_off_payment={2006: 9}"
    left = series(compute(file, "solve=null"), "deficit")[2005]
    results = compute(file, later, "solve={for: measures.one_off_payment.2003, between: [0, 50]}")
    assert results.solved.measures.one_off_payment == pytest.approx({2003: left / 1.04**2, 2006: 9})
    assert results.metrics["solved_value"].unit == "number"


def test_the_order_of_the_ends_picks_the_side_of_a_plateau_or_a_jump(average):
    rising = compute(RATE, *STEPS, "solve.equals=2%")
    falling = compute(RATE, *STEPS, "solve.equals=2%", "solve.between=[100%, 0%]")
    assert solved(rising)[0] * average == pytest.approx(0.01875)
    assert solved(falling)[0] * average == pytest.approx(0.02125)
    assert not noted(rising, "solve_result_jumps")
    jump = compute(RATE, *STEPS, "solve.equals=1.9%")
    assert solved(jump) == solved(rising)
    [note] = noted(jump, "solve_result_jumps")
    assert [note.arguments[k] for k in ("target", "before", "after")] == ["1.90%", "1.75%", "2.00%"]


def test_a_step_gives_a_round_value_that_reaches_the_target(average):
    results = compute(RATE, SHARE, "solve.equals=2%", "solve.step=5%")
    value = solved(results)[0]
    assert (value - 0.05) * average < 0.02 < value * average
    assert value == round(value * 20) / 20
    assert noted(results, "solve_between_steps")


def test_a_whole_number_key_stays_whole():
    def spread(*overrides):
        return compute(*CAREER, "plan.allocation={cash: 0%, bonds: 100%, equity: 0%}", *overrides)

    low, high = (
        series(spread(f"plan.bond_maturity={n}"), "reserves", statistic="p99")[2028] for n in (6, 7)
    )
    target = f"metric: reserves, statistic: p99, year: 2028, equals: {(low + high) / 2}"
    results = spread(f"solve={{for: plan.bond_maturity, between: [3, 20], {target}}}")
    assert solved(results)[0] == 7
    assert results.metrics["solved_value"].unit == "number"


def test_a_plain_run_on_the_same_draws_confirms_a_probability():
    def probability(equity):
        weights = f"plan.allocation={{equity: {equity:.5f}, bonds: {0.95 - equity:.5f}}}"
        return series(compute(*CAREER, weights), "extra_cost", statistic="prob_above_10%")[2028]

    results = compute(
        *CAREER,
        "solve={for: plan.allocation.equity, rest: plan.allocation.bonds, between: [80%, 5%],"
        " metric: extra_cost, year: 2028, statistic: prob_above_10%, equals: 20%}",
    )
    equity, _ = solved(results)
    assert probability(equity) <= 0.2 < probability(equity + 1e-5)
    assert results.solved.plan.allocation.cash == 0.05
    assert not noted(results, "solve_result_jumps")


def test_the_standard_error_of_a_solved_mean(shared):
    """After a year, the mean deficit has an error of 95 × 10% / √paths, and a point of
    contribution on salaries of 30 takes 0.3 off it. 2,500 paths know a spread to 1.5%."""
    risk = ("volatility=10%", "simulation.paths=2500", "solve={year: 2003, equals: 5}")
    rate, error = solved(compute(shared / "contract" / "recovery-solve.yaml", *risk))
    assert error == pytest.approx(95 * 0.1 / 50 / 30, rel=0.05)
    assert rate == pytest.approx(0.015 + (7.1 - 5) / 30, abs=3 * error)


def test_with_no_solution_it_says_what_the_ends_give_and_lands_nothing(work, average):
    reply = work.command("run", RATE, "--direct", "--set", SHARE, "--set", "solve.equals=9%")
    assert reply.status == 2
    assert f"unrounded_rate in 2026 is 0.00% at 0% and {average:.2%} at 100%" in reply.err
    assert not list(work.folder.glob("pensionflow-data/runs/2*"))


def test_a_result_that_turns_is_not_said_to_have_no_solution():
    """With a correlation of -1, a little equity hedges the short rate's effect on cash."""
    hedge = ("market.equity={correlation: -1, volatility: 6%}", "market.short_rate.volatility=1%")
    solve = (
        "solve={for: plan.allocation.equity, rest: plan.allocation.cash, between: [0%, 100%],"
        " metric: reserves, year: 2028, statistic: p99, equals: 9.55}"
    )
    weights = "plan.allocation={cash: 100%, bonds: 0%, equity: 0%}"
    assert "more than once" in refusal(compute, *CAREER, *hedge, weights, solve)


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("solve.for=legal_rate.shar", "did you mean 'share'?"),
        ("solve.for=legal_rate", "is a section"),
        ("solve.for=legal_rate.yields", "is not a number"),
        ("solve.for=years.last.2026", "cannot be solved for"),
        ("solve.for=valuation_year.2026", "solve: valuation_year: "),
        ("solve.rest=legal_rate.average_until", "must hold a single number"),
        ("solve.for=simulation.seed", "cannot be solved for"),
        ("solve.for=[]", "write a dotted key"),
        ("solve.between=[0, 90]", "that would mean 9000%"),
        ("solve.between=[1%, 0.01]", "two different values"),
        ("solve.between=[1%, 90]", "both ends with a percent sign"),
        ("solve.equals=high", "write a number or a percentage"),
        ("solve.step=2", "wider than `between`"),
        ("solve.metric=rate", "solve.metric: found 'rate'"),
        ("solve.year=2050", "has results for 2016-2027"),
        ("solve.statistic=p95", "it has value"),
        ("solve.for=legal_rate.share.2027", "it does not move"),
        ("solve.for=legal_rate.floor", "with legal_rate.floor at 100%: legal_rate: in 2016 the"),
        ("vary.legal_rate.share=[50%]", "both varied and solved for"),
    ],
)
def test_a_mistake_is_explained(override, message):
    assert message in refusal(compute, RATE, SHARE, "solve.equals=2%", override)
