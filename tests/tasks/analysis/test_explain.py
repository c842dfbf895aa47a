"""With flat yields, unrounded_rate is share × yield, so every split has a closed form."""

import math

import polars as pl
import pytest

from tasks.analysis import explain as explaining
from tasks.ingest.publishers.yield_tables import OLO_YIELDS
from tasks.models.shared import article_24
from tasks.models.shared.results import Collector
from tests.support import stocks_csv

CAREER = ("guarantee-stable-fund-vertical", "--set=simulation.paths=100", "--set=career.years=6")


def flat(level):
    months = [f"{year}-{month:02}" for year in range(2010, 2027) for month in range(1, 13)]
    return "month,yield\n" + "".join(f"{month},{level}\n" for month in months)


def land(work, name, level="3%", file="yields.csv", *overrides):
    work.write(file, flat(level))
    work.write(
        "rate.yaml",
        f"""
        model: legal_rate
        years: {{first: 2025, last: 2026}}
        legal_rate: {{yields: {file}, use_published: false, share: 80%}}
        """,
    )
    work.run("rate.yaml", f"--set=name={name}", *(f"--set={each}" for each in overrides))
    (work.folder / file).unlink()


def explain(work, metric="unrounded_rate", year=2026, **more):
    found = explaining.explain(work.folder / "pensionflow-data", "a", "b", metric, year, **more)
    assert sum(part.effect for part in found.parts) == pytest.approx(found.difference, abs=1e-14)
    return found


def effects(found):
    return {part.cause: part.effect for part in found.parts}


def exactly(expected):
    return pytest.approx(expected, abs=1e-15)


@pytest.mark.parametrize("file", ["yields.csv", "new/other.csv"])
def test_a_changed_file_and_a_changed_parameter_in_one_go(work, file):
    """The Shapley value of one factor of a product is its change times the other's mean."""
    land(work, "a")
    land(work, "b", "4%", file, "legal_rate.share=90%")
    parts = work.json("explain", "a", "b", "--metric", "unrounded_rate", "--year", 2026)
    assert [(p["cause"], p["kind"], p["effect"], p["method"]) for p in parts] == [
        ("legal_rate.yields", "input", exactly(0.01 * 0.85), "shapley"),
        ("legal_rate.share", "parameter", exactly(0.1 * 0.035), "shapley"),
    ]
    shown = work.command("explain", "a", "b", "--metric", "unrounded_rate", "--year", 2026).out
    assert all(text in shown for text in ("2.40%", "3.60%", "+0.85 pt", "+0.35 pt", "+1.20 pt"))
    assert len(work.json("runs")) == 2


def test_names_notes_and_the_same_figures_in_another_file_are_no_cause(work):
    land(work, "a")
    land(work, "b", "0.03", "moved.csv", "description=new", "assumed.yields=flat")
    assert explain(work).parts == []


def test_a_changed_built_in_table_is_a_cause(work, monkeypatch):

    built_in = OLO_YIELDS._replace(path=work.folder / "olo.csv")
    monkeypatch.setattr(article_24, "OLO_YIELDS", built_in)
    for name, level in (("a", "3%"), ("b", "4%")):
        work.write("olo.csv", flat(level))
        work.run("belgian-legal-rate", f"--set=name={name}", "--set=legal_rate.share=80%")
    [part] = explain(work).parts
    assert (part.cause, part.effect) == ("legal_rate.yields", exactly(0.008))
    assert part.a.startswith("built-in olo.csv")


def test_beyond_six_causes_the_inputs_come_first(work):
    land(work, "a")
    others = ("years.first=2024", "legal_rate.floor=1%", "legal_rate.cap=5%", "valuation_year=2026")
    land(work, "b", "4%", "yields.csv", "legal_rate.share=90%", "years.last=2027", *others)
    found = explain(work)
    assert (found.method, len(found.parts)) == ("ordered", 7)
    assert found.parts[0].cause == "legal_rate.yields"
    moved = {cause: effect for cause, effect in effects(found).items() if effect}
    assert moved == exactly({"legal_rate.yields": 0.01 * 0.8, "legal_rate.share": 0.1 * 0.04})


def test_a_floor_above_the_old_cap_is_joined_to_the_new_cap(work):
    land(work, "a")
    land(work, "b", "4%", "yields.csv", "legal_rate.floor=4.5%", "legal_rate.cap=5%")
    found = explain(work, "legal_rate")
    # The rate is 2.5% or 3.25% by the yields, and 4.5% under the new floor.
    assert effects(found) == exactly(
        {"legal_rate.yields": 0.0075 / 2, "legal_rate.floor + legal_rate.cap": 0.0325 / 2}
    )
    assert "above the cap" in found.notes[0]


def test_weights_move_together_and_new_draws_are_called_chance(work):
    work.run(*CAREER, "--set=name=a")
    shift = "--set=plan.allocation={cash: 10%, bonds: 50%, equity: 40%}"
    work.run(*CAREER, "--set=name=b", shift, "--set=simulation={seed: 2, paths: 120}")
    found = explain(work, "extra_cost", 2026)
    assert found.row.statistic == "mean"
    assert [(part.cause, part.kind) for part in found.parts] == [
        ("plan.allocation.cash + plan.allocation.bonds + plan.allocation.equity", "parameter"),
        ("simulation", "sampling"),
    ]
    # With two seeds the runs are independent, so the errors add in squares.
    errors = work.sql(
        "SELECT std_error FROM results "
        "WHERE metric = 'extra_cost' AND year = 2026 AND statistic = 'mean'"
    )
    assert found.std_error == pytest.approx(math.hypot(*(error for (error,) in errors)))
    assert found.parts[1].is_noise
    assert found.parts[0].std_error < found.std_error
    shown = work.command("explain", "a", "b", "--metric", "extra_cost", "--year", 2026).out
    assert "within noise" in shown


def test_a_market_brings_its_own_draws_and_its_mean_is_set_against_the_value(work):
    years = ("years.last=2027", "valuation_year=2027")
    land(work, "a", "3%", "yields.csv", *years)
    market = "market.short_rate={start: 1%, long_run: 1%, reversion: 0.1, volatility: 1%}"
    land(work, "b", "4%", "yields.csv", *years, market, "simulation.paths=100")
    assert effects(explain(work)) == exactly({"legal_rate.yields": 0.008, "market + simulation": 0})
    found = explain(work, "legal_rate", 2027)
    assert (found.row.statistic, found.row_b.statistic) == ("value", "mean")
    assert "only_one_is_simulated" in [remark.code for remark in found.remarks]


@pytest.mark.parametrize("sign", [1, -1])
def test_a_section_of_optional_keys_is_split_key_by_key(work, shared, sign):
    """In Furrer's first year, each point of contribution takes 0.3 off the deficit."""
    plain, staged = "ab"[::sign]
    file = shared / "contract" / "recovery.yaml"
    stage = "measures.underfunded={employer_contribution: 3.5%, member_contribution: 2.5%}"
    work.run(file, f"--set=name={plain}")
    work.run(file, f"--set=name={staged}", f"--set={stage}")
    assert effects(explain(work, "deficit", 2003)) == pytest.approx(
        {
            "measures.underfunded.employer_contribution": -0.6 * sign,
            "measures.underfunded.member_contribution": -0.3 * sign,
        }
    )


def test_a_file_that_only_one_run_has(work):
    work.write("stocks.csv", stocks_csv())
    population = ("switzerland", "--set=years={first: 2024, last: 2024}", "--set=vary=null")
    work.run(*population, "--set=name=a")
    work.run(*population, "--set=name=b", "--set=population.observed=stocks.csv")
    (work.folder / "stocks.csv").unlink()
    found = explain(work, "population", 2024, segment="women")
    [part] = found.parts
    assert (part.cause, part.a, found.value_b) == ("population.observed", "none", 100_000)


def test_what_the_software_changed_is_shown_as_such(work, monkeypatch):
    """Run a comes from a release whose figures were 0.1 point too high."""
    table = Collector.table
    with monkeypatch.context() as old:
        shifted = pl.col("value") + 0.001
        old.setattr(Collector, "table", lambda self: table(self).with_columns(shifted))
        old.setattr("warehouse.tables.versions", lambda: {"source": "old"})
        land(work, "a")
    land(work, "b", "4%")
    found = explain(work)
    assert effects(found) == exactly({"legal_rate.yields": 0.008, "software": -0.001})
    assert (found.parts[1].kind, found.parts[1].a) == ("software", "source old")


class TestSolved:
    """The share that gives a rate of 2.4% is 2.4% over the yield."""

    SOLVE = "solve={for: legal_rate.share, between: [0, 1], metric: unrounded_rate, year: 2026}"

    def land(self, work, name, level, *overrides):
        land(work, name, level, "yields.csv", self.SOLVE, "solve.equals=2.4%", *overrides)

    def test_each_mixture_is_solved(self, work):
        self.land(work, "a", "3%")
        self.land(work, "b", "4%", "solve.equals=1.8%", "solve.between=[10%, 90%]")
        # From 2.4/3 to 1.8/4, by way of 2.4/4 or 1.8/3. Each is found to ten digits.
        expected = {"legal_rate.yields": -0.175, "solve.equals": -0.175}
        expected["solve.between"] = 0
        assert effects(explain(work, "solved_value")) == pytest.approx(expected, abs=1e-9)

    def test_against_a_plain_run_the_solved_value_is_a_parameter(self, work):
        land(work, "a", "4%")
        self.land(work, "b", "4%")
        assert effects(explain(work)) == pytest.approx({"legal_rate.share": -0.008})


def test_what_has_no_split_is_refused(work):
    land(work, "a")
    land(work, "b", "3%", "yields.csv", "years.last=2027")
    work.run(*CAREER, "--set=name=c")
    for run, metric, year, message in (
        ("c", "legal_rate", 2026, "two runs of one model"),
        ("b", "legal_rate", 2027, "a: --year: found 2027; legal_rate has results for 2025-2026"),
        ("b", "legal-rate", 2026, "did you mean 'legal_rate'?"),
        ("nope", "legal_rate", 2026, "no run or scenario 'nope'"),
    ):
        reply = work.command("explain", "a", run, "--metric", metric, "--year", year)
        assert (reply.status, reply.out) == (2, "")
        assert message in reply.err
