"""`refresh --direct` against stand-in publishers."""

import re
import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import fmean

import polars as pl
import pytest

from flows.orchestration import batch
from flows.orchestration.refresh import cycle
from flows.orchestration.refresh.summary import as_markdown
from tasks.ingest.publishers import OBSERVED_FILE, PROJECTED_FILE
from tasks.ingest.publishers.yield_tables import OLO_YIELDS
from tests import publishers
from tests.publishers import Reply, olo, population
from tests.support import scenarios

stand_in = publishers.stand_in
NBB, ECB, POPULATION, SCENARIOS = publishers.PATHS

RATE = """
    model: legal_rate
    years: {first: 2026, last: 2027}
    legal_rate: {yields: ../inputs/olo-yields.csv}
"""
OUTLOOK = """
    model: legal_rate
    years: {first: 2026, last: 2030}
    legal_rate: {yields: ../inputs/olo-yields.csv, change_test: rate_in_force}
    market: {short_rate: {calibrate: true}}
    simulation: {paths: 200}
"""
SWISS = """
    model: demography
    years: {first: 2024, last: 2027}
    population:
      observed: ../inputs/ofs-population.px
      projected: ../inputs/ofs-scenarios.px
      scenario: A
"""
BUILT_IN_ONLY = "extends: belgian-legal-rate"


def runs(work):
    files = work.folder.glob("pensionflow-data/runs/2*/run.parquet")
    return dict(pl.read_parquet(file).select("run_id", "scenario").row(0) for file in files)


def refresh(work, *options, status=0):
    """The names of the runs that it landed, and its summary with single spaces."""
    before = runs(work)
    reply = work.command("refresh", "--direct", *options)
    assert reply.status == status, reply.out + reply.err
    landed = sorted(name for run_id, name in runs(work).items() if run_id not in before)
    return landed, re.sub(" +", " ", reply.out)


@pytest.fixture
def offline(work, stand_in):
    stand_in.write_settings(work.folder, only=())
    work.write("inputs/olo-yields.csv", OLO_YIELDS.path.read_bytes())
    work.write("scenarios/rate.yaml", RATE)


def test_two_years(work, stand_in):
    texts = {"outlook": OUTLOOK, "swiss": SWISS, "built-in": BUILT_IN_ONLY}
    for name, text in texts.items():
        work.write(f"scenarios/{name}.yaml", text)

    # December 2026.
    stand_in.nbb_yields = olo("2026-11", 4.5)
    assert refresh(work)[0] == ["built-in", "outlook", "swiss"]
    landed, summary = refresh(work)
    assert (landed, summary.count("nothing new")) == ([], 3)
    assert "\nScenarios: 0 landed, 3 up to date, 0 failed." in summary

    # December 2027: the yields have stayed high, and OFS has nothing new.
    stand_in.nbb_yields = yields = olo("2027-11", 5.0) | olo("2026-11", 4.5)
    landed, summary = refresh(work)
    assert landed == ["outlook"]
    assert "from the NBB (last period 2027-11): new edition: adds 2026-12 to 2027-11" in summary
    assert "built-in figures, and not the new inputs/olo-yields.csv:\n - built-in\n" in summary
    assert re.search(r"legal_rate.yields was olo-yields.csv \(\w{8}\), and is", summary)
    # Article 24 § 3 by hand: 85% of the mean from June 2025 to May 2027, to the nearest 25 bp.
    mean = fmean(y for month, y in yields.items() if "2025-06" <= month <= "2027-05")
    rate = round(0.85 * mean * 4) / 4
    assert rate > 2.5, "the rate of 2027"
    latest = "FROM latest_results SELECT DISTINCT value WHERE scenario = 'outlook'"
    assert work.sql(
        f"{latest} AND metric = 'legal_rate' AND year = 2028 AND statistic = 'p50'"
    ) == [(rate / 100,)]
    before, after = (
        value
        for (value,) in work.sql(
            """SELECT value FROM results JOIN runs USING (run_id) WHERE runs.scenario = 'outlook'
            AND (metric, year, statistic) = ('legal_rate', 2030, 'mean') ORDER BY started_at"""
        )
    )
    move = f"{(after - before) * 100:+.2f} pt"
    assert after > before
    assert f"legal_rate mean 2030 {before:.2%} {after:.2%} {move}" in summary
    # The one cause has the whole move, and the whole of its error.
    with_error = rf"({re.escape(move)} \(s\.e\. 0\.\d\d pt\))"
    assert re.search(rf"mean in 2030 moved by {with_error}:\n - legal_rate.yields: \1\n", summary)
    assert "legal_rate 2027 forecast 2.50% 2.50%" in summary
    assert re.search(rf"legal_rate mean 2028 \S+ {rate:.2f}% ", summary)

    # OFS publishes a year, and the analyst raises the cap on the same day.
    stand_in.ofs_population = population(2025)
    work.write("scenarios/outlook.yaml", OUTLOOK.replace("change_test", "cap: 5%, change_test"))
    landed, summary = refresh(work)
    assert landed == ["outlook", "swiss"]
    assert "legal_rate.cap was not stated, and is 0.05." in summary
    assert re.search(r"moved by (.*):\n - population.observed: \1\n", summary)
    kept = sorted((work.folder / "refreshes").iterdir())
    assert (len(kept), re.sub(" +", " ", kept[-1].read_text("utf-8"))) == (4, summary)
    assert refresh(work)[0] == []


def test_a_publisher_that_is_down_and_a_bad_scenario_hold_up_nothing_else(work, stand_in):
    stand_in.write_settings(work.folder, [NBB, ECB, POPULATION])
    work.write("scenarios/rate.yaml", RATE)
    work.write("scenarios/typo.yaml", RATE.replace("yields:", "yeilds:"))
    landed, summary = refresh(work, status=2)
    assert (landed, "typo: FAILED" in summary, "did you mean" in summary) == (["rate"], True, True)

    (work.folder / "scenarios/typo.yaml").unlink()
    stand_in.spoil = dict.fromkeys([NBB, POPULATION], lambda _: Reply(b"", 503))
    stand_in.ecb_yields = olo("2026-11", 4)
    landed, summary = refresh(work, status=1)
    assert (landed, summary.count("it answers 503")) == (["rate"], 2)
    assert "0 of the 4 figures in both runs moved" in summary
    fallback = "legal_rate.yields: Assumed: from 2026-10 on the yields are the ECB's"
    assert f"\n - assumption: {fallback}" in summary.partition("New notes:")[2]
    assert any(w.startswith(fallback) for w in work.json("show", "rate")["warnings"])


def test_a_file_dropped_in_by_hand_reruns_and_two_causes_add_up(work, offline):
    refresh(work)
    rows = (f"{month},{y + 0.1:.3f}" for month, y in olo().items())
    work.write("inputs/olo-yields.csv", "\n".join(["month,yield_pct", *rows]))
    work.write("scenarios/rate.yaml", RATE.replace("yields:", "share: {2026: 95%}, yields:"))
    landed, summary = refresh(work)
    assert len(list(work.folder.glob("inputs/editions/olo-yields/*.csv"))) == 2
    # The mean is 2.5801% / 85% = 3.0354%. Each cause counts at the midpoint of the other.
    assert landed == ["rate"]
    assert "in 2026 moved by +0.40 pt:" in summary
    assert f"legal_rate.yields: {0.1 * 0.9:+.2f} pt" in summary
    assert f"legal_rate.share: {0.1 * (3.0354 + 0.05):+.2f} pt" in summary


def test_a_built_in_table_of_a_later_release_counts(work, offline, monkeypatch):
    refresh(work)
    read = Path.read_bytes

    def amended(path):
        return read(path).replace(b"2027,2.5%,2.5%", b"2027,2.75%,2.75%")

    monkeypatch.setattr(Path, "read_bytes", amended)
    landed, summary = refresh(work)
    assert (landed, "legal_rate 2027 2.50% 2.75% +0.25 pt" in summary) == (["rate"], True)
    assert "legal_rate.law: +0.25 pt" in summary


def test_a_solved_scenario_a_grid_and_a_moved_workspace_are_up_to_date(work, offline):
    target = "metric: unrounded_rate, year: 2027, equals: 3%"
    solve = f"{{for: legal_rate.share, between: [50%, 100%], {target}}}"
    work.write("scenarios/solved.yaml", f"extends: rate.yaml\nsolve: {solve}")
    work.write("scenarios/grid.yaml", "extends: rate.yaml\nvary: {legal_rate.cap: [3%]}")
    assert len(refresh(work)[0]) == 3
    work.write("scenarios/grid.yaml", "extends: rate.yaml\nvary: {legal_rate.cap: [3%, 4%]}")
    for name in ("scenarios", "inputs", "pensionflow.yaml"):
        (work.folder / "moved").mkdir(exist_ok=True)
        shutil.move(work.folder / name, work.folder / "moved")
    assert refresh(work, "--workspace", "moved")[0] == ["grid/legal_rate.cap=4%"]


def test_a_scenario_that_failed_is_tried_again(work, offline):
    refresh(work)
    file = work.folder / "inputs/olo-yields.csv"
    good = file.read_bytes()
    file.write_bytes(good + b"2026-10,four\n")
    for _ in range(2):
        landed, summary = refresh(work, status=2)
        assert (landed, "found 'four'" in summary) == ([], True)
    file.write_bytes(good)
    assert refresh(work)[0] == []


@pytest.mark.parametrize(
    ("broken", "lands"),
    [("reasons.differences_since", ["new"]), ("changes.explain", ["new", "rate"])],
)
def test_a_fault_of_ours_shows_its_traceback_and_fails_the_refresh(
    work, offline, monkeypatch, broken, lands
):
    refresh(work)
    work.write("scenarios/rate.yaml", RATE.replace("yields:", "share: 95%, yields:"))
    work.write("scenarios/new.yaml", RATE)
    monkeypatch.setattr(f"flows.orchestration.refresh.{broken}", lambda *_, **__: 1 / 0)
    reply = work.command("refresh", "--direct")
    assert reply.status == 1
    assert "Traceback" in reply.err
    assert "a fault in pensionflow (ZeroDivisionError" in reply.out
    assert sorted(runs(work).values()) == sorted(["rate", *lands])


def test_two_refreshes_at_once_land_once(work, offline):
    root, waiting = work.folder / "pensionflow-data", threading.Event()

    class Listener(cycle.Listener):
        def progressed(self, message):
            if message.startswith("Waiting"):
                waiting.set()

    def run_once_the_other_waits(plan):
        assert waiting.wait(120)
        return batch.Runner(root, Listener()).run(plan)

    def one(_):
        return cycle.refresh(work.folder, root, Listener(), run_once_the_other_waits)

    with ThreadPoolExecutor(2) as pool:
        summaries = sorted(pool.map(one, range(2)), key=lambda summary: len(summary.reruns))
    assert [(len(s.reruns), s.unchanged) for s in summaries] == [(0, ["rate"]), (1, [])]
    assert len(runs(work)) == 1
    page = as_markdown(summaries[1], lambda text: f"<{text}>", 1)
    assert "| <legal_rate> | <2027> | <2.50%> |" in page


def test_a_damaged_last_run_does_not_cost_the_summary(work, offline):
    refresh(work)
    next(work.folder.glob("pensionflow-data/runs/2*/results.parquet")).unlink()
    work.write("scenarios/rate.yaml", RATE.replace("2026", "2025"))
    landed, summary = refresh(work)
    assert (landed, "Its last run cannot be read" in summary) == (["rate"], True)


def test_the_scenarios_of_init_take_a_typed_rate_and_the_fetched_files(work, stand_in):
    work.command("init", "study")
    study = work.folder / "study"
    stand_in.write_settings(study, [NBB])
    avs = (study / "scenarios/my-avs.yaml").read_text("utf-8")
    [edited] = scenarios(work.write("study/scenarios/my-avs.yaml", avs.replace("#pop", "pop")))
    assert edited.population.observed == study / OBSERVED_FILE
    assert edited.population.projected == study / PROJECTED_FILE

    for file in study.glob("scenarios/*"):
        if file.stem != "my-legal-rate":
            file.unlink()
    work.write(
        "study/scenarios/next.yaml",
        """
        extends: my-legal-rate.yaml
        years: {last: 2028}
        legal_rate: {use_published: true}
    """,
    )
    stand_in.nbb_yields = olo("2027-11", 4.4)
    assert refresh(work, "--workspace", study)[0] == ["my-legal-rate", "next"]
    with (study / "inputs/fsma-rates.csv").open("a") as rates:
        rates.write("2028,3%\n")
    summary = refresh(work, "--workspace", study)[1]
    assert "in 2028 moved by -0.25 pt:\n - legal_rate.published: -0.25 pt" in summary
    assert "The formula gives 3.25% for 2028; the published 3.00% is used." in summary
