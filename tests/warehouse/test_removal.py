"""`delete` and `prune`, also of member rows alone, and on a warehouse of the first release."""

import io
import shutil
import sys
import threading
from datetime import UTC, datetime, timedelta
from pathlib import Path

import duckdb
import pytest

from tasks import steps
from tests.support import checked, refusal
from tests.warehouse.test_labels import RATE, land, ok, refused
from warehouse import labels, queries, removal


@pytest.fixture
def root(work):
    return work.folder / "pensionflow-data"


def held(root):
    return {path.name for path in root.glob("runs/2*")}


def aged(root, *days, name=RATE):
    """Land runs that started so many days ago, and return their ids."""
    job = checked(RATE, f"name={name}")
    results = steps.compute(job, lambda done: None)
    starts = (steps.Start(datetime.now(UTC) - timedelta(days=n), 0, None) for n in days)
    return [steps.land(job, results, start, root).run_id for start in starts]


def answering(monkeypatch, answer, meanwhile=lambda: None):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

        def readline(self):
            meanwhile()
            return answer

    monkeypatch.setattr(sys, "stdin", Terminal())


def test_delete_asks_first_and_leaves_a_record_for_an_open_client(work, root, monkeypatch):
    [first], [second] = land(work), land(work)
    assert "give --yes" in refused(work, "delete", first)
    for answer in ("\n", "", "no\n"):
        answering(monkeypatch, answer)
        reply = work.command("delete", first)
        assert (reply.status, first in reply.out, held(root)) == (1, True, {first, second})
    answering(monkeypatch, "y\n")
    with duckdb.connect(root / "warehouse.duckdb", read_only=True) as analyst:
        assert analyst.sql("SELECT count(DISTINCT run_id) FROM results").fetchall() == [(2,)]
        ok(work, "delete", first)
        assert analyst.sql("SELECT DISTINCT run_id FROM results").fetchall() == [(second,)]
        logged = analyst.sql("SELECT run_id, scenario, action FROM run_log").fetchall()
    assert logged == [(first, RATE, "delete")]
    assert (work.json("verify"), list(root.glob("staging/*"))) == ([], [])
    ok(work, "delete", RATE, "--yes")
    assert work.json("runs") == []


def test_delete_removes_nothing_if_one_run_is_labelled_or_unknown(work, root):
    runs = aged(root, 2, 1)
    ok(work, "label", runs[1], "signed")
    assert f"{RATE}@signed" in refused(work, "delete", *runs, "--yes")
    refused(work, "delete", *runs, "--labelled", "--yes")
    refused(work, "delete", runs[0], "_empty", "--yes")
    assert held(root) == set(runs)


@pytest.mark.parametrize(
    ("options", "left"),
    [
        ("--keep 1", "a400 a5 b90"),
        ("--older-than 60", "a400 a30 a5"),
        ("--older-than 60 --keep 1", "a400 a30 a5 b90"),
        ("--keep 0 --scenario b", "a400 a100 a30 a5"),
    ],
)
def test_prune_goes_by_age_and_count_and_spares_labelled_runs(work, root, options, left):
    ids = [*aged(root, 400, 100, 30, 5, name="a"), *aged(root, 200, 90, name="b")]
    runs = dict(zip(["a400", "a100", "a30", "a5", "b200", "b90"], ids, strict=True))
    labels.put(root, {runs["a400"]: "a"}, "signed")
    refused(work, "prune", "--yes")
    ok(work, "prune", *options.split(), "--yes")
    assert held(root) == {runs[name] for name in left.split()}


def test_a_label_set_while_prune_waits_for_its_answer_saves_the_run(work, root, monkeypatch):
    saved, gone = aged(root, 2, 1)
    answering(monkeypatch, "y\n", lambda: labels.put(root, {saved: RATE}, "signed"))
    assert f"{saved} has just been labelled" in ok(work, "prune", "--keep", 0).err
    assert held(root) == {saved}
    assert "no longer" in refusal(labels.put, root, {gone: RATE}, "late")


def test_our_queries_outlast_deletions_and_see_whole_runs(root):
    runs = aged(root, *range(12))

    def delete_slowly():
        for run_id in runs[1:]:
            go.acquire()
            removal.delete(root, {run_id: RATE})

    go, deleter = threading.Semaphore(0), threading.Thread(target=delete_slowly, daemon=True)
    deleter.start()
    with queries.opened(root) as connection:
        while deleter.is_alive():
            go.release()
            counts = queries.sql(connection, "SELECT count(*) FROM results GROUP BY run_id").rows
            assert set(counts) == {(24,)}
    assert held(root) == {runs[0]}


def test_dropping_member_rows_keeps_the_results_and_rerun_says_why_it_cannot(work, root):
    [run_id], [other] = land(work, scenario="fund-valuation"), land(work)
    folder, backup = root / "runs" / run_id, work.folder / "backup"
    shutil.copytree(folder, backup)
    results = work.sql("FROM results ORDER BY ALL")
    ok(work, "label", run_id, "signed")
    assert "give --labelled" in refused(work, "delete", run_id, "--member-rows", "--yes")
    ok(work, "prune", "--keep", 0, "--member-rows", "--yes")
    assert work.sql("FROM valuation_by_member LIMIT 1")
    ok(work, "prune", "--keep", 0, "--member-rows", "--labelled", "--yes")
    gone = {p.name for p in backup.rglob("*")} - {p.name for p in folder.rglob("*")}
    assert gone == {"members.parquet", "pensioners.parquet", "valuation_by_member.parquet"}
    assert work.sql("FROM results ORDER BY ALL") == results
    assert work.sql("SELECT run_id FROM run_log WHERE action = 'drop_member_rows'") == [(run_id,)]
    assert work.json("verify") == []
    assert "dropped its member rows" in refused(work, "rerun", "fund-valuation@signed")
    assert "Member rows dropped by" in ok(work, "show", run_id).out
    ok(work, "rerun", other)
    ok(work, "report", run_id, "--out", "report.html")

    # A backup that is merged in brings personal data back, which must not pass unseen.
    shutil.copy(backup / "inputs/members.parquet", folder / "inputs")
    assert "inputs/members.parquet,dropped" in work.command("verify", "--format", "csv").out
    ok(work, "delete", run_id, "--member-rows", "--labelled", "--yes")
    assert work.json("verify") == []
    shutil.copytree(backup, folder, dirs_exist_ok=True)
    ok(work, "rerun", run_id)


def test_a_warehouse_of_the_first_release_is_labelled_and_pruned(work, root):
    shutil.unpack_archive(Path(__file__).with_name("format-1.zip"), root)
    files = set(root.glob("runs/2*/**/*.parquet"))
    ok(work, "label", "my-legal-rate", "signed")
    assert work.sql("SELECT DISTINCT started_by, overrides FROM runs") == [(None, None)]
    assert work.sql("FROM guarantee_by_member LIMIT 1")
    ok(work, "prune", "--keep", 0, "--member-rows", "--yes")
    dropped = {path.stem for path in files - set(root.glob("runs/2*/**/*.parquet"))}
    assert {"members", "guarantee_by_member"} <= dropped
    assert not dropped & {"accounts", "scales", "mortality", "population_by_age", "results"}
    assert [*root.glob("runs/*/inputs/members.*"), *root.glob("runs/*/inputs/retirees.*")] == []
    assert work.json("verify") == []
    ok(work, "prune", "--keep", 0, "--yes")
    assert [run["labels"] for run in work.json("runs")] == [["signed"]]
    ok(work, "rerun", "my-legal-rate@signed")
    assert work.json("verify") == []
