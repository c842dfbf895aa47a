"""`explain --to-year` on the models that project: what a run expected is its own later figure."""

from dataclasses import replace

import pytest

from schemas.metrics import Headline
from tasks.analysis.new_date import target_year, with_history
from tasks.models import MODELS, model_named, recovery
from tasks.models.roll_forward import Split
from tests.support import compute, series
from tests.years import effects, explained
from warehouse import stored_run


def land(work, name, scenario, *keys):
    work.run(scenario, f"--set=name={name}", *(f"--set={key}" for key in keys))


def test_the_avs_fund_after_a_closed_year(work):
    short = "years.last=2030"
    land(work, "a", "avs-current-law", short)
    closed = ("account.year=2026", "account.fund=60e9", "account.asset_return=2%")
    land(work, "b", "avs-current-law", short, *closed)
    run = compute("avs-current-law", short)
    found = explained(work, "fund", 2025)
    time = effects(found, "time")
    assert list(time) == ["balance", "expected_return", "inflation"]
    assert time["expected_return"] == series(run, "investment_income")[2026]
    assert effects(found, "experience", "parameter") == pytest.approx(
        {"experience": found.value_b - series(run, "fund")[2026], "account.asset_return": 0}
    )
    far = explained(work, "fund", 2030, 2030)
    assert effects(far, "time") == {"time": 0}
    assert effects(far, "parameter")["account.asset_return"] < -1e9
    runs = stored_run.read(work.folder / "pensionflow-data", "a", "b")
    assert [target_year(*runs, Headline("fund", year)) for year in (2025, 2030)] == [2026, 2030]
    assert target_year(*runs[::-1], Headline("fund", 2030)) is None


def test_a_points_schemes_deficit_at_a_revalued_point(work):
    scheme, short = "points-pay-as-you-go", "projection.until=2030"
    run = compute(scheme, short)
    reserves, expected = series(run, "reserves")[2027], series(run, "closing_deficit")[2027]
    value = series(run, "service_value")[2027]
    land(work, "a", scheme, short)
    later = ["year=2028", "scheme.purchase_price=20.4", f"scheme.service_value={value * 1.02}"]
    land(work, "b", scheme, short, *later, f"scheme.reserves={reserves * 1.02 - 5e6:.2f}")
    found = explained(work, "deficit", 2027, segment="at_current_value")
    assert effects(found, "time") == pytest.approx({"time": expected - found.value_a})
    lines = effects(found, "experience")
    assert list(lines) == ["price_level", "reserves", "rights"]
    assert [lines["price_level"], lines["reserves"]] == pytest.approx([0.02 * expected, 5e6])
    reply = work.command("explain", "a", "b", "--metric", "deficit", "--year", 2027)
    assert (reply.status, "try --to-year 2028" in reply.err) == (2, True)


@pytest.fixture
def fund(work, shared):
    def landed(name, *keys):
        land(work, name, shared / "contract" / "recovery.yaml", *keys)

    return landed


def test_at_one_date_there_is_time_and_no_experience(work, fund):
    fund("a")
    fund("b", "expected_return=6%")
    found = explained(work, "coverage_ratio", 2003, 2005)
    assert [part.cause for part in found.parts] == ["time", "expected_return"]
    same_year = explained(work, "coverage_ratio", 2005, 2005)
    assert effects(same_year, "time", "parameter") == effects(found, "parameter")


def test_a_key_without_which_there_is_no_figure_goes_with_the_date(work, fund):
    fund("a", "years.last=2004")
    fund("b", "years={first: 2004, last: 2008}", "expected_return=6%")
    found = explained(work, "coverage_ratio", 2004, 2008)
    assert [p.cause for p in found.parts] == ["time + experience + years.last", "expected_return"]
    assert "causes_go_with_the_date" in [remark.code for remark in found.remarks]
    reply = work.command("explain", "b", "a", "--metric=deficit", "--year=2004", "--to-year=2004")
    assert (reply.status, "name the earlier run first" in reply.err) == (2, True)


def test_what_a_models_lines_leave_over_is_a_line_of_its_own(work, fund, monkeypatch):
    fund("a")
    fund("b", "years.first=2004")
    lines = Split(time={"interest": 1.0}, experience={"deaths": 2.0})
    declared = replace(recovery.MODEL.roll_forward, split=lambda _: lines)
    monkeypatch.setattr(recovery, "MODEL", replace(recovery.MODEL, roll_forward=declared))
    found = explained(work, "deficit", 2003)
    assert [p.cause for p in found.parts] == ["interest", "unexplained", "deaths", "unexplained"]


@pytest.mark.parametrize(
    ("earlier", "later", "joined"),
    [
        (0.02, 0.03, 0.02),
        (0.02, {"2027": 0.05, "2028": 0.02}, {"2027": 0.05, "2028": 0.02}),
        ({"2020": 0.02, "2030": 0.01}, {"2027": 0.05}, {"2027": 0.05, "2028": 0.02, "2030": 0.01}),
        (None, {"2027": 0.05}, None),
    ],
)
def test_a_schedule_takes_over_only_the_years_gone(earlier, later, joined):
    assert with_history(earlier, later, 2028) == joined


@pytest.mark.parametrize("name", MODELS)
def test_a_model_declares_only_keys_that_it_has(name):
    model = model_named(name)
    schema, declared = model.schema.model_json_schema(), model.roll_forward

    def keys(node, prefix=""):
        node = schema["$defs"][node["$ref"].split("/")[-1]] if "$ref" in node else node
        for option in node.get("anyOf", ()):
            yield from keys(option, prefix)
        for key, inner in node.get("properties", {}).items():
            yield prefix + key
            yield from keys(inner, f"{prefix}{key}.")

    named = {declared.date, *declared.data, *declared.history}
    named |= {*declared.demographic, *declared.financial}
    assert named - set(keys(schema)) <= {None, "plan.pivot_index"}
    assert {each.metric for each in declared.reported} <= set(model.metrics)
