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
from tasks.models.shared.run_figures import Point
from tasks.report.charts import drawing
from tasks.report.charts import figures as charts
from tasks.report.groups import Group, grouped
from tasks.report.html import page, summaries
from tasks.report.runs import Run
from tasks.report.text import finding, notes, parameters, words
from warehouse.stored_run import InputFile

FUND = Series("fund", "all", "value")


def metric(name, unit, **changes):
    made = Metric(
        label=name.replace("_", " "),
        meaning="Meant",
        unit=Unit.MONEY if unit.isupper() else Unit(unit),
        year_meaning=YearMeaning.CALENDAR_YEAR,
        date_convention="a day",
        currency=unit if unit.isupper() else None,
    )
    return replace(made, **changes)


def run(name, results, model="new", unit="CHF", first=2030, error=None, seed=None, **stated):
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
        "Fund, 2032: highest under B (b), at CHF 3.00 billion, and lowest under A (a), at "
        "CHF −2.00 billion."
    ]
    [line] = summaries.headline_lines(Group([short, long]))
    assert (line.title, line.cells[long][:3]) == ("Fund, 2032", ("3.00", "+5.00", ""))


def test_a_fund_that_empties_after_the_shared_years_is_not_said_to_be_empty_within_them():
    def avs(name, funds):
        flows = {Series(m, "all", "value"): [2e9] * len(funds) for m in ("balance", "expenditure")}
        return run(name, {FUND: funds, **flows}, "avs")

    said = told(avs("a", [5e9, 1e9, -2e9]), avs("b", [5e9, 1e9, 1e9, -9e9]), avs("c", [3e9] * 3))
    assert said[0] == "The fund is empty by 2032 under A (a)."
    assert said[1].startswith("The fund lasts up to 2032 under B (b), but is at times below")
    assert said[2] == "The fund stays above its legal minimum up to 2032 under C (c)."


def fund(name, ratios, chance=None, **keys):
    """A recovery run, which is simulated if it has a chance of being covered."""
    centre = "value" if chance is None else "p50"
    results = {Series(m, "all", centre): ratios for m in ("coverage_ratio", "deficit")}
    if chance is not None:
        results[Series("coverage_probability", "all", "mean")] = [chance] * len(ratios)
    return run(name, results, "recovery", "fraction", **keys)


@pytest.mark.parametrize(("chance", "doubted"), [(0.62, True), (0.70, False)])
def test_a_small_gap_between_other_draws_is_no_reason_to_choose(chance, doubted):
    a = fund("a", [0.9, 1], 0.60, error=0.01, seed=1)
    said = told(a, fund("b", [0.9, 1], chance, error=0.01, seed=2))
    assert f"under B (b): {chance:.1%}, against 60.0% under A (a)" in said[0]
    assert ("within the sampling error" in said[1]) == doubted


def test_the_safest_plan_is_not_recommended_in_silence_if_it_may_be_unlawful():
    best = fund("b", [0.9, 1.1])
    best.notes = [Note(Kind.LAW, "some_code", None, "Unlawful.")]
    assert "But B (b) may break a rule of law" in told(fund("a", [0.9, 0.95]), best)[1]


def test_a_probability_is_a_percentage_whatever_its_metric_s_unit():
    chance = run("a", {Series("deficit", "all", "prob_above_0"): [0.25]}, "new")
    assert told(chance) == ["Deficit, chance of being above 0, 2030: 25%."]


def test_a_generation_is_not_taken_for_a_calendar_year():
    made = run("a", {Series("internal_rate_of_return", "all", "value"): [0.02, 0.01]}, "points")
    made.metrics["internal_rate_of_return"] = metric(
        "internal_rate_of_return", "fraction", year_meaning=YearMeaning.BIRTH_YEAR
    )
    assert told(made)[0].startswith("Internal rate of return, born in 2031: 1.00%")
    assert "Year of birth" in str(charts.figures(Group([made]))[0]._spec(400))


@pytest.mark.parametrize(
    ("ratios", "said"),
    [
        ([0.9, 1 - 1e-9], "is covered again at the end of 2031"),
        ([0.9, 0.9997], "does not recover: it is 99.97% covered at the end of 2031"),
        ([1.1, 1.05], "stays covered up to 2031"),
        ([1.1, 0.95], "slips into underfunding in 2031"),
    ],
)
def test_a_fund_is_covered_to_the_solver_s_precision_and_no_less(ratios, said):
    assert said in told(fund("a", ratios))[0]


def test_a_solved_run_says_what_it_takes():
    solve = {"solve.for": ["law.rate"], "solve.equals": 0.0}
    solved = run("a", {Series("solved_value", "all", "value"): [0.034734], FUND: [1e-7]}, **solve)
    solved.metrics["solved_value"] = metric("solved_value", "fraction")
    assert (
        told(solved)[0] == "It takes 3.473% (law, rate) to reach the target of CHF 0 (Fund, 2030)."
    )


def test_runs_that_one_axis_would_misrepresent_stay_apart():
    base = run("base", {FUND: [1, 2]}, prices=2024)
    others = {
        "other prices": run("old money", {FUND: [1, 2]}, prices=2006),
        "another unit": run("career", {FUND: [1, 2]}, unit="premiums", prices=2024),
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
    assert told(made) == ["Chance of ruin, 2030: 25%."]
    euros = run("a", {FUND: [3e9]}, "new", "EUR", prices=2020)
    assert told(euros) == ["Fund, 2030: EUR 3.00 billion."]
    assert finding.money_note(Group([euros])) == "Amounts are at the prices of 2020."


def test_a_report_lists_every_note_by_kind_with_the_urgent_first():
    made = run("a", {FUND: [1, 2]}, "new")
    made.notes = [
        Note(kind, kind and "code", None, f"Of kind {kind}.") for kind in [*reversed(Kind), None]
    ]
    html = page.render([made])
    order = ("law", "data", "unused", None, "assumption", "limit")
    places = [html.rindex(f"Of kind {kind}.") for kind in order]
    assert places == sorted(places)
    first_page = html[: html.index('id="annex"')]
    assert [kind for kind in order if f"Of kind {kind}." in first_page] == ["law"]
    for counted in ("raise 1 doubt", "1 stated input has no effect", "gave 1 warning"):
        assert counted in first_page


def test_notes_beyond_the_first_page_s_room_are_counted_with_their_runs():
    runs = [run(name, {FUND: [1, 2]}) for name in "ab"]
    runs[0].notes = [Note(Kind.LAW, "code", None, f"Rule {n}.") for n in range(5)]
    runs[1].notes = [Note(Kind.LAW, "code", None, f"Rule {n}.") for n in (5, 6)]
    assert notes.cautions(Group(runs))[4:] == [
        ("Rule 4.", "A"),
        ("The annex has 2 more notes that could matter.", "B"),
    ]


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
    rows = charts.figures(Group([run("a", results, "avs")]))[-1].data["rows"]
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
        power = next((size for word, size in powers.items() if word in text), 1)
        assert number * power == pytest.approx(value, rel=5e-3)
