"""Which run counts: labels, who started a run and how, the baseline, and the list of runs."""

import shutil
import sys
from datetime import UTC, datetime, timedelta

import duckdb
import pytest

from flows.orchestration import batch
from warehouse import accounts, history

RATE = "belgian-legal-rate"
FIXED = "legal_rate.fixed=3%"


@pytest.fixture
def root(work):
    return work.folder / "pensionflow-data"


def land(work, *overrides, scenario=RATE):
    """Run a scenario, and return the ids of its new runs, oldest first."""
    folder = work.folder / "pensionflow-data/runs"
    before = set(folder.glob("2*"))
    work.run(scenario, *(f"--set={each}" for each in overrides))
    return [path.name for path in set(folder.glob("2*")) - before]


def ok(work, *arguments):
    reply = work.command(*arguments)
    assert reply.status == 0, reply.err
    return reply


def refused(work, *arguments):
    reply = work.command(*arguments)
    assert reply.status == 2, reply.out
    return reply.err


def found(work, name):
    return [
        run for (run,) in work.sql(f"SELECT run_id FROM find_runs(['{name}']) ORDER BY position")
    ]


def grid(work, *rates):
    text = f"extends: {RATE}\nname: g\nvary: {{legal_rate.fixed: [{', '.join(rates)}]}}"
    return land(work, scenario=work.write("g.yaml", text))


def test_a_label_names_its_run_in_every_command_and_in_an_open_client(work, root):
    [signed] = land(work)
    name = f"{RATE}@signed 2026"
    with duckdb.connect(root / "warehouse.duckdb", read_only=True) as analyst:
        assert ok(work, "label", RATE, "signed 2026").out == f"{name} is run {signed}\n"
        land(work, FIXED)
        query = (
            "SELECT value_a, value_b FROM compare(?, ?) WHERE metric = 'legal_rate' AND year = 2027"
        )
        assert analyst.execute(query, [name, RATE]).fetchall() == [(0.025, 0.03)]
        marks = analyst.sql("SELECT run_id, label, set_by, set_at FROM run_labels").fetchall()
    [(*mark, when)] = marks
    assert mark == [signed, "signed 2026", accounts.current()]
    assert abs(datetime.now(UTC).replace(tzinfo=None) - when) < timedelta(minutes=10)
    shown = work.json("show", name)
    assert (shown["run_id"], shown["labels"]) == (signed, ["signed 2026"])
    assert signed in ok(work, "rerun", name).out
    assert f"a: {name}" in ok(work, "compare", name, RATE).out
    ok(work, "explain", name, RATE, "--metric", "legal_rate", "--year", "2027")
    ok(work, "export", name, "--out", "signed.duckdb")
    with duckdb.connect(work.folder / "signed.duckdb") as export:
        assert export.execute("SELECT run_id FROM find_runs([?])", [name]).fetchall() == [(signed,)]
    assert name in refused(work, "show", f"{RATE}@signed 2062")


def test_a_label_moves_only_when_asked_and_the_log_keeps_its_past(work):
    [first], [second] = land(work), land(work, FIXED)
    ok(work, "label", first, "signed")
    assert "already has" in ok(work, "label", first, "signed").out
    assert f"is already run {first}" in refused(work, "label", RATE, "signed")
    assert FIXED in ok(work, "label", RATE, "signed", "--move").err
    assert found(work, f"{RATE}@signed") == [second]
    ok(work, "label", RATE, "signed", "--remove")
    assert work.sql("FROM run_labels") == []
    assert work.sql("SELECT action, run_id FROM run_log ORDER BY position") == [
        ("label", first),
        ("unlabel", first),
        ("label", second),
        ("unlabel", second),
    ]
    assert "has no label" in refused(work, "label", RATE, "signed", "--remove")
    for label in ("", "a@b", "a/b", " a", "a\nb", "x" * 101):
        assert "LABEL: found" in refused(work, "label", RATE, label)


def test_a_grids_label_holds_its_points_in_order_and_never_mixes_two_of_its_runs(work):
    grid(work, "3%", "2%")
    points = found(work, "g")
    ok(work, "label", "g", "signed")
    later = grid(work, "2.5%", "3.5%")
    assert "give --move" in refused(work, "label", "g", "signed")
    assert found(work, "g@signed") == found(work, "g/@signed") == points
    assert found(work, "g/legal_rate.fixed=2%@signed") == points[1:]
    assert "a: g/legal_rate.fixed=3%@signed" in ok(work, "compare", "g@signed").out
    assert "g/legal_rate.fixed=2%@signed" in refused(work, "show", "g@signed")
    ok(work, "label", "g", "signed", "--move")
    assert set(found(work, "g@signed")) == set(later)


def test_a_scenario_with_an_at_in_its_name_keeps_it(work):
    [plain], [named] = land(work, "name=plan"), land(work, "name=plan@2026")
    assert "is the name of a scenario" in refused(work, "label", "plan", "2026")
    ok(work, "label", "plan@2026", "it's")
    assert found(work, "plan@2026") == found(work, "plan@2026@it''s") == [named]
    ok(work, "label", "plan", "2027")
    [hiding] = land(work, "name=plan@2027")
    assert found(work, "plan@2027") == [hiding] == [work.json("show", "plan@2027")["run_id"]]
    assert "and not as a label" in ok(work, "compare", "plan@2027", plain).err


def test_labels_survive_the_documented_backup(work, root):
    [signed] = land(work)
    ok(work, "label", RATE, "signed")
    backup = work.folder / "backup"
    shutil.copytree(root / "runs", backup / "runs")
    shutil.copy(root / "format.json", backup)
    shutil.rmtree(root)
    assert work.json("show", f"{RATE}@signed", "--warehouse", backup)["run_id"] == signed
    assert work.json("verify", "--warehouse", backup) == []


def test_a_vanished_labelled_run_is_reported_and_no_other_stands_in(work, root):
    gone, _ = grid(work, "3%", "2%")
    ok(work, "label", "g", "signed")
    shutil.rmtree(root / "runs" / gone)
    reply = work.command("verify", "--format", "csv")
    assert (reply.status, f"{gone},," in reply.out, "vanished" in reply.err) == (1, True, True)
    assert "vanished" in refused(work, "compare", "g@signed")
    assert "vanished" in refused(work, "sql", "FROM side_by_side(['g@signed'])")
    ok(work, "label", gone, "signed", "--remove")
    assert work.json("verify") == []


@pytest.mark.parametrize("problem", ["missing", "unreadable"])
def test_nothing_is_deleted_while_the_log_has_a_hole(work, root, problem):
    land(work)
    ok(work, "label", RATE, "signed")
    land(work)
    ok(work, "label", RATE, "draft")
    first = root / "runs/_log-000001.json"
    first.unlink() if problem == "missing" else first.write_text("[{")
    assert f",{first.name},{problem}" in work.command("verify", "--format", "csv").out
    refused(work, "prune", "--keep", "0", "--yes")
    assert len(list(root.glob("runs/2*"))) == 2


def test_the_baseline_is_the_newest_labelled_run_else_the_newest_without_overrides(work, root):
    def baseline():
        return history.baselines(root)[RATE].run_id

    [what_if] = land(work, FIXED)
    assert history.baselines(root) == {}
    [first], [second], [newest] = land(work), land(work), land(work, FIXED)
    assert (baseline(), history.last_runs(root)[RATE].run_id) == (second, newest)
    ok(work, "label", first, "2026")
    ok(work, "label", what_if, "2025")
    assert (baseline(), history.baselines(root)[RATE].labels) == (first, ["2026"])


def test_a_run_records_who_started_it_and_with_which_overrides(work):
    land(work)
    token = batch.started_by.set("refresh")
    land(work, FIXED, "years.last=2030")
    batch.started_by.reset(token)
    assert [(run["started_by"], run["overrides"]) for run in work.json("runs")] == [
        ("refresh", [FIXED, "years.last=2030"]),
        (accounts.current(), []),
    ]
    for text in (ok(work, "show", RATE).out, ok(work, "runs").out):
        assert ("refresh" in text, FIXED in text) == (True, True)


def test_runs_filters_and_a_terminal_shows_the_newest_few(work, monkeypatch):
    def count(*options):
        return len(work.json("runs", *options))

    grid(work, *(f"2.{n:02}%" for n in range(21)))
    land(work, "name=g2")
    ok(work, "label", "g2", "signed")
    days = sorted(datetime.fromisoformat(run["started_at"]).date() for run in work.json("runs"))
    day = timedelta(days=1)
    assert (count("--scenario", "g"), count("--label", "signed"), count("--limit", 3)) == (21, 1, 3)
    assert (count("--model", "legal_rate"), count("--model", "avs")) == (22, 0)
    assert count("--since", days[0], "--until", days[-1]) == 22
    assert count("--since", days[-1] + day) == count("--until", days[0] - day) == 0
    assert ok(work, "runs").out.count("legal_rate.fixed") == 21
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert "The newest 20 of 22 runs" in ok(work, "runs").err
    lines = ok(work, "runs", "--format", "csv").out.splitlines()
    assert lines[0].startswith("run_id,scenario,model,started_at,duration_seconds,warnings,")
    assert len(lines) == 23
