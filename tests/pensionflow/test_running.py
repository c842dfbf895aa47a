"""Running from Python gives what the command gives."""

from datetime import date
from decimal import Decimal

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

import pensionflow
from flows.orchestration.batch import SHIPPED
from tasks import steps

pytestmark = [
    pytest.mark.usefixtures("work"),
    pytest.mark.filterwarnings("ignore::pensionflow.RunWarning"),
]
FUND = "fund-contributions"
SHORT = {"simulation.paths": 200}
GRID = {"name": "grid", "extends": FUND, "vary": {"expected_return": ["2%", "3%"]}}


@pytest.fixture
def members():
    """The shipped fund's members as an analyst holds them: typed, and read without our readers."""
    file = pl.read_csv(SHIPPED / "pk-aktive.csv", separator=";", comment_prefix="#")
    amounts = pl.col(file.columns[3:]).str.replace_all("'", "").cast(pl.Float64)
    return file.with_columns(amounts, pl.col("Geburtsdatum").str.to_date("%d.%m.%Y"))


def refusal(*arguments, **keywords):
    with pytest.raises(pensionflow.InputError) as caught:
        pensionflow.run(*arguments, **keywords)
    return caught.value


def test_a_name_a_file_and_a_mapping_give_the_figures_of_the_command(work):
    work.run(FUND, "--set", "expected_return=3%", "--set", "simulation.paths=200")
    expected = pensionflow.load(FUND).results
    file = work.write("mine.yaml", f"extends: {FUND}\nexpected_return: 3%")
    mapping = {"name": "mapped", "extends": file, "simulation": {"paths": np.int64(200)}}
    for run in (
        pensionflow.run(FUND, set=SHORT | {"expected_return": Decimal("0.03")}),
        pensionflow.run(file, set=SHORT | {"expected_return": np.float32(0.03)}),
        pensionflow.run(mapping),
    ):
        assert_frame_equal(run.results, expected, check_exact=True)
    assert work.sql("SELECT scenario, overrides, prefect_run_id FROM runs ORDER BY started_at") == [
        (FUND, ["expected_return=3%", "simulation.paths=200"], None),
        (FUND, ["simulation.paths=200", "expected_return=0.03"], None),
        ("mine", ["simulation.paths=200", "expected_return=0.03"], None),
        ("mapped", [], None),
    ]


def test_a_stored_scenario_runs_again_as_a_mapping(work):
    first = pensionflow.run(FUND, set=SHORT)
    again = pensionflow.run(work.json("show", FUND)["resolved_scenario"])
    assert_frame_equal(again.results, first.results, check_exact=True)


def test_a_dataframe_gives_the_figures_of_its_file_and_can_be_rerun(work, members):
    from_file = pensionflow.run("fund-valuation")
    run = pensionflow.run("fund-valuation", set={"members": members})
    assert_frame_equal(run.results, from_file.results, check_exact=True)
    by_member = (each.details["valuation_by_member"].drop("row") for each in (run, from_file))
    assert_frame_equal(*by_member)
    query = f"FROM run_inputs WHERE run_id = '{run.run_id}' AND name = 'members'"
    landed = pensionflow.sql(query).row(0, named=True)
    assert landed["origin"] == f"<DataFrame members {landed['sha256'][:8]}>"
    assert landed["row_count"] == len(members)
    stored = run.warehouse / "runs" / run.run_id / "inputs/members.parquet"
    assert stored.stat().st_mode & 0o077 == 0
    assert work.json("rerun", run.run_id)["same"]
    assert work.command("report", run.run_id, "--out", "report.html").status == 0
    assert "was a DataFrame" in str(refusal(work.json("show", run.run_id)["resolved_scenario"]))


def test_a_changed_dataframe_is_the_one_cause_of_its_effect(members):
    """A member's capital is the highest of the savings and the two legal minimums."""
    richer = members.with_columns(pl.col("Altersguthaben") + 1000)
    grid = {"name": "savings", "extends": "fund-valuation", "vary": {"members": [members, richer]}}
    before, after = pensionflow.run_all(grid)
    parts = pensionflow.explain(before, after, metric="active_capital", year=2026)
    assert parts["cause", "kind"].rows() == [("members", "input")]
    capital = pl.max_horizontal("Altersguthaben", *members.columns[-2:]).sum()
    expected = richer.select(capital).item() - members.select(capital).item()
    assert parts["effect"][0] == pytest.approx(expected)


@pytest.mark.parametrize("kind", [pl.Float64, pl.Float32, pl.Decimal(12, 3)])
def test_three_decimals_in_a_dataframe_are_never_thousands(work, kind):
    """Even where the scenario says that its file has decimal commas."""
    frame = pl.DataFrame(
        {
            "member_id": [1.0, 2.0],
            "sex": pl.Series(["m", "f"], dtype=pl.Categorical),
            "birth_date": pl.Series([date(1950, 1, 2), date(1951, 3, 4)]).cast(pl.Datetime("ns")),
            "Rentenart": "Altersrente",
            "Jahresrente": pl.Series([41.125, 47.375]).cast(kind),
            "remark": ['a "b";\tc,\nd', None],
        }
    )
    settings = {"pensioners": frame, "files.pensioners.decimal": "comma"}
    run = pensionflow.run("fund-valuation", set=settings)
    stored = pl.read_parquet(run.warehouse / "runs" / run.run_id / "inputs/pensioners.parquet")
    assert stored["member_id", "birth_date", "pension"].rows() == [
        ("1", date(1950, 1, 2), 41.125),
        ("2", date(1951, 3, 4), 47.375),
    ]


def test_a_dataframe_meets_the_checks_of_a_file(work, members):
    members[3, "Altersguthaben"] = float("inf")
    members[5, "Altersguthaben"] = float("nan")
    members[7, "Geschlecht"] = "?"
    error = refusal("fund-valuation", set={"members": members})
    for place in ("row 5, column 'Altersguthaben'", "row 7, column 'Alters", "row 9, column 'Ges"):
        assert place in str(error)
    assert "<DataFrame members" in str(error)
    assert "row 2 is its first" in error.__notes__[0]
    assert not (work.folder / "pensionflow-data").exists()


@pytest.mark.parametrize(
    ("scenario", "values", "told"),
    [
        ("fund-contribution", None, "did you mean 'fund-contributions'"),
        ([FUND], None, "found a list in place of a scenario"),
        ({"extends": FUND}, None, "`name` is missing"),
        ({"name": "a"}, None, "`model` is missing"),
        ({"name": "a", "extends": 3}, None, "name one file"),
        (GRID, None, "pensionflow.run_all"),
        (FUND, ["expected_return=3%"], "set: write a mapping"),
        (FUND, {"expected_retrun": "3%"}, "did you mean 'expected_return'"),
        (FUND, {"expected_return": 3}, "that would mean 300%"),
        (FUND, {"expected_return": float("nan")}, "found nan"),
        (FUND, {"expected_return": {2030: "1%", "2030": "2%"}}, "keep one"),
        (FUND, {"expected_return": pl.DataFrame({"a": [1]})}, "write a rate"),
        ("fund-valuation", {"members": pl.LazyFrame({"a": [1]})}, "polars.LazyFrame"),
        ("fund-valuation", {"members": pl.DataFrame({"a": [[1]]})}, "column 'a'"),
        ("fund-valuation", {"members": pl.DataFrame({"a": [1]})}, "no column for"),
        ("fund-valuation", {"members": pl.DataFrame()}, "empty"),
        ("fund-valuation", {"members": "nowhere.csv"}, "no such file"),
    ],
)
def test_bad_input_raises_the_one_exception_and_lands_nothing(work, scenario, values, told):
    assert told in str(refusal(scenario, set=values))
    assert not (work.folder / "pensionflow-data").exists()


def test_a_failing_disk_is_no_bad_input(monkeypatch):
    def full(*_):
        raise OSError("No space left on device")

    monkeypatch.setattr(steps, "land", full)
    with pytest.raises(OSError, match="No space"):
        pensionflow.run(FUND, set=SHORT)


def test_the_others_land_before_a_batch_raises(work):
    broken = {"name": "broken", "extends": "fund-valuation", "members": "nowhere.csv"}
    with pytest.raises(pensionflow.InputError, match=r"broken: .*no such file") as caught:
        pensionflow.run_all(broken, "fund-transfers")
    assert caught.value.__notes__ == ["1 of the 2 runs landed."]
    assert work.sql("SELECT scenario FROM runs") == [("fund-transfers",)]
    with pytest.raises(pensionflow.InputError, match="two scenarios are named broken"):
        pensionflow.run_all(broken, broken)


def test_a_note_that_needs_action_is_a_warning_at_the_callers_line():
    with pytest.warns(pensionflow.RunWarning) as heard:
        run = pensionflow.run(FUND, set=SHORT | {"measures.underfunded.member_contribution": "9%"})
    notes = run.notes.filter(pl.col("kind").is_in(["law", "data", "unused"]))
    assert [str(each.message) for each in heard] == [
        f"{FUND}: {kind}: {text}" for kind, text in notes["kind", "text"].rows()
    ]
    assert {each.filename for each in heard} == {__file__}
