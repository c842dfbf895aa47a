"""What the report says of runs whose figures are set by hand, so that each answer is known."""

from dataclasses import replace
from datetime import UTC, datetime
from itertools import pairwise

import altair as alt
import pytest
from hypothesis import given
from hypothesis import strategies as st

from schemas.metrics import Metric, Series, Unit, YearMeaning
from schemas.notes import Kind, Note
from tasks.report.charts import drawing
from tasks.report.charts import figures as charts
from tasks.report.groups import Group, grouped
from tasks.report.html import page, summaries
from tasks.report.runs import Point, Run
from tasks.report.text import finding, parameters, words
from warehouse.stored_run import InputFile

FUND = Series("fund", "all", "value")


def metric(name, unit, **changes):
    made = Metric(
        label=words.spaced(name),
        meaning="Meant",
        unit=Unit.MONEY if unit.isupper() else Unit(unit),
        year_meaning=YearMeaning.CALENDAR_YEAR,
        date_convention="a day",
        currency=unit if unit.isupper() else None,
    )
    return replace(made, **changes)


def run(name, results, model="avs", unit="CHF", first=2030, error=None, seed=None, **stated):
    """Each series' last year is a headline."""
    made = Run(
        run_id=name,
        scenario=name,
        model=model,
        started_at=datetime(2030, 1, 1, tzinfo=UTC),
        seed=seed,
    )
    for series, values in results.items():
        made.results[series] = {first + n: Point(v, error) for n, v in enumerate(values)}
        made.metrics[series.metric] = metric(series.metric, unit, price_year=stated.get("prices"))
        made.headlines.append((series, first + len(values) - 1))
    made.parameters = stated
    return made


def told(*runs):
    [group] = grouped(runs)
    return [sentence.striptags() for sentence in finding.sentences(group)]


def test_two_runs_are_compared_in_the_last_year_that_both_reach():
    short, long = run("a", {FUND: [5e9, 1e9, -2e9]}), run("b", {FUND: [5e9, 4e9, 3e9, 9e9]})
    assert told(short, long) == [
        "In 2032, the fund (current prices) is CHF 3.00 billion under b, against "
        "CHF −2.00 billion under a: CHF 5.00 billion higher.",
        "The fund falls below zero in 2032 under a. "
        "It does not fall below zero up to 2033 under b.",
    ]
    [line] = summaries.headline_lines(Group([short, long]))
    assert (line.title, line.cells[long]) == ("Fund, 2032", ("3.00", "+5.00", ""))


def test_many_runs_give_a_range_and_the_reference():
    runs = [run(name, {FUND: [9, end]}) for name, end in zip("abc", (5, 3, 8), strict=True)]
    assert "from CHF 3.00 under b to CHF 8.00 under c, with CHF 5.00 under a" in told(*runs)[0]
    assert "is CHF 5.00 in both runs" in told(runs[0], run("d", {FUND: [1, 5]}))[0]


@pytest.mark.parametrize(("seed", "doubted"), [(1, False), (2, True)])
def test_a_gap_between_other_draws_may_be_noise(seed, doubted):
    mean = Series("cost", "all", "mean")
    a = run("a", {mean: [0.10]}, "new", "fraction", error=0.01, seed=1)
    b = run("b", {mean: [0.11]}, "new", "fraction", error=0.01, seed=seed)
    assert "1.00 percentage points higher" in told(a, b)[0]
    assert ("within the sampling error" in told(a, b)[0]) == doubted


def test_a_probability_is_a_percentage_whatever_its_metric_s_unit():
    chance = run("a", {Series("deficit", "all", "prob_above_0"): [0.25]}, "new")
    assert told(chance) == ["In 2030, the probability that the deficit is above 0 is 25.00%."]


def test_a_generation_is_not_taken_for_a_calendar_year():
    made = run("a", {Series("internal_rate_of_return", "all", "value"): [0.02, 0.01]}, "points")
    made.metrics["internal_rate_of_return"] = metric(
        "internal_rate_of_return", "fraction", year_meaning=YearMeaning.BIRTH_YEAR
    )
    assert told(made)[0].startswith("For those born in 2031, the internal rate of return is 1.00%")
    assert "Year of birth" in str(charts.figures(Group([made]))[0]._spec(400))


@pytest.mark.parametrize(("last", "said"), [(1 - 1e-9, "reaches 100% in 2031"), (0.999, "stays")])
def test_a_fund_is_covered_to_the_solver_s_precision_and_no_less(last, said):
    made = run("a", {Series("coverage_ratio", "all", "value"): [0.9, last]}, "recovery", "fraction")
    assert said in told(made)[-1]


def test_a_solved_run_says_what_it_takes():
    solve = {"solve.for": ["law.rate"], "solve.equals": 0.0}
    solved = run("a", {Series("solved_value", "all", "value"): [0.034734], FUND: [1e-7]}, **solve)
    solved.metrics["solved_value"] = metric("solved_value", "fraction")
    assert told(solved)[0] == "It takes law.rate at 3.473% to bring the fund to CHF 0 in 2030."


def test_runs_that_one_axis_would_misrepresent_stay_apart():
    base = run("base", {FUND: [1, 2]}, prices=2024)
    others = {
        "2006 prices": run("old money", {FUND: [1, 2]}, prices=2006),
        "in premiums": run("career", {FUND: [1, 2]}, unit="premiums", prices=2024),
        "years lie apart": run("past", {FUND: [1, 2]}, first=2000, prices=2024),
    }
    for reason, other in others.items():
        assert reason in grouped([base, other])[1].apart
    assert len(grouped([base, run("next", {FUND: [1]}, first=2032, prices=2024)])) == 1


def test_a_file_differs_by_its_content_and_a_rate_is_a_percentage():
    def plan(origin, sha256, **stated):
        made = run("plan", {}, "guarantee", members=origin, **stated)
        made.inputs["members"] = InputFile(sha256, origin)
        made.versions = {"pensionflow": "8"}
        return made

    base = plan("/a/staff.csv", "1" * 64, inflation=0.02)
    assert parameters.differences(base, plan("C:\\b\\moved.csv", "1" * 64, inflation=0.02)) == []
    changed = plan("/a/staff.csv", "2" * 64, inflation={"2030": 0.015}, **{"plan.fees": "25%"})
    changed.versions = {"pensionflow": "9"}
    assert parameters.differences(base, changed) == [
        ("inflation", "2030: 1.5%", "2%"),
        ("plan.fees", "25%", "not set"),
        ("members (file)", "staff.csv (22222222)", "staff.csv (11111111)"),
        ("software (pensionflow)", "9", "8"),
    ]
    assert parameters.is_percentage("avs", "law.couple_cap")
    assert not parameters.is_percentage("guarantee", "market.equity.correlation")


def test_types_decide_the_wording_and_sentences_do_not():
    made = run("a", {Series("ruin", "all", "mean"): [0.25]}, "new", "fraction", error=0.01)
    made.metrics["ruin"] = metric(
        "chance of ruin", "fraction", is_probability=True, date_convention="birth, `prices`"
    )
    assert told(made) == ["In 2030, the chance of ruin is 25.00%."]
    euros = run("a", {FUND: [3e9]}, "new", "EUR", prices=2020)
    assert told(euros) == ["In 2030, the fund (2020 prices) is EUR 3.00 billion."]


def test_a_report_lists_every_note_by_kind_with_the_urgent_first():
    made = run("a", {FUND: [1, 2]}, "new")
    made.notes = [Note(kind, None, None, f"Of kind {kind}.") for kind in [*reversed(Kind), None]]
    html = page.render([made])
    order = ("law", "data", "unused", None, "assumption", "limit")
    places = [html.index(f"Of kind {kind}.") for kind in order]
    assert places == sorted(places)
    assert "6 notes</a>" in html
    assert "3 may need action" in html


def test_a_model_with_no_presentation_gets_a_fan_of_its_headline():
    levels = {"p5": 0.8, "p25": 0.9, "p50": 1, "p75": 1.1, "p95": 1.3}
    results = {Series("cover", "all", name): [1, level] for name, level in levels.items()}
    runs = [run(name, results, "new", "fraction") for name in "ab"]
    overlay, fans = charts.figures(Group(runs))
    assert [row["value"] for row in overlay.data["rows"]] == [100] * 4
    assert (fans.data["rows"][1]["p5"], fans.data["rows"][1]["p95"]) == (80, 130)
    alt.LayerChart.validate(overlay._spec(400))
    alt.FacetChart.validate(fans._spec(400))


def test_stacked_parts_rise_and_fall_from_zero():
    amounts = {"contributions": 6, "vat": -2, "other_revenue": 1, "expenditure": 9}
    results = {Series(metric, "all", "value"): [value] * 2 for metric, value in amounts.items()}
    rows = charts.figures(Group([run("a", results)]))[-1].data["rows"]
    assert [(row["low"], row["high"]) for row in rows[:6:2]] == [(0, 6), (0, -2), (6, 7)]


@given(st.lists(st.floats(-100, 100), min_size=1, max_size=12))
def test_letters_never_overlap_and_stay_centred(heights):
    moved = drawing.spaced_apart(sorted(heights), 3)
    assert all(high - low > 3 - 1e-9 for low, high in pairwise(moved))
    assert sum(moved) == pytest.approx(sum(heights), abs=1e-8)


@given(st.lists(st.floats(-1e4, 1e4).map(lambda value: round(value, 8)), min_size=1, max_size=2))
def test_an_axis_encloses_its_figures(values):
    ticks = drawing.round_ticks(min(values), max(values))
    assert 2 <= len(set(ticks)) == len(ticks) <= 8
    slack = 1e-8 * (ticks[1] - ticks[0])
    assert ticks[0] - slack <= min(values) <= max(values) <= ticks[-1] + slack


@given(st.floats(2, 1e13), st.sampled_from([1, -1]), st.sampled_from(["CHF", "currency"]))
def test_a_written_amount_reads_back_to_three_digits(size, sign, unit):
    value, scale = sign * size, words.scale([size], unit)
    for text in (words.amount(value, unit), f"{scale.number(value)} {scale.label}"):
        parts = text.replace("−", "-").replace(",", "").split()
        [number] = [float(part) for part in parts if part[-1].isdigit()]
        powers = {"thousand": 1e3, "million": 1e6, "billion": 1e9}
        power = next((powers[part] for part in parts if part in powers), 1)
        assert number * power == pytest.approx(value, rel=5e-3)
