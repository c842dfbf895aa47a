"""Kills spread over landing, labelling, deleting and dropping member rows."""

import os
import signal
from collections import Counter
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

import pytest

from tasks import steps
from tests.support import checked
from tests.warehouse.test_durability import analyst, ended, forks, in_child, watched
from warehouse import labels, landing, log, permissions, removal, staging, verify, views
from warehouse.manifest import Manifest

pytestmark = [forks, pytest.mark.filterwarnings("ignore:.*use of fork:DeprecationWarning")]

RATE = "belgian-legal-rate"
KILLS_OF_EACH = 50
# Landing and removal never look into these files, so any bytes stand for a member's.
MEMBER_FILES = {"inputs/members.parquet": b"secret", "by_member.parquet": b"secret"}


@pytest.fixture(scope="module")
def made():
    """Real runs' ids and files, ready to commit: Polars cannot work after a fork."""
    job = checked(RATE)
    results = steps.compute(job, lambda done: None)

    def make():
        caught = []
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(landing, "commit", lambda root, *run: caught.extend(run))
            steps.land(job, results, steps.Start(datetime.now(UTC), 0, None), Path())
        run_id, files, _ = caught
        return run_id, files | MEMBER_FILES, dict.fromkeys(MEMBER_FILES, permissions.OWNER)

    return [make() for _ in range(4)]


class Trial:
    """A warehouse with a signed run and two others, which is put back after each kill."""

    def __init__(self, root, made):
        self.root, self.made = root, made
        self.signed, self.first, self.second, self.new = (run[0] for run in made[:4])
        self.reset()
        labels.put(root, {self.signed: RATE}, "signed")

    def reset(self):
        """Bring back the runs as they landed, and clear the log but for the signature."""
        if (self.root / "runs").exists():
            for file in log.files(self.root)[1:]:
                file.unlink()
            changed = {folder.name: RATE for folder in verify.run_folders(self.root)}
            changed = {k: v for k, v in changed.items() if k == self.new or self.is_dropped(k)}
            removal.delete(self.root, changed)
            for file in log.files(self.root)[1:]:
                file.unlink()
            staging.sweep(self.root)
        for run in self.made[:3]:
            if not (self.root / "runs" / run[0]).exists():
                landing.commit(self.root, *run)

    def is_dropped(self, run_id):
        return Manifest.of(self.root / "runs" / run_id).dropped is not None

    def actions(self):
        three = dict.fromkeys([self.signed, self.first, self.second], RATE)
        return {
            "land": partial(landing.commit, self.root, *self.made[3]),
            "label": partial(labels.put, self.root, {self.first: "a", self.second: "b"}, "new"),
            "delete": partial(removal.delete, self.root, three),
            "drop": partial(removal.drop_member_rows, self.root, three),
        }

    def outcome(self, client):
        """Check what a kill left, before and after the next command. Returns what was done."""
        held = {folder.name for folder in verify.run_folders(self.root)}
        rows = client.sql("SELECT run_id, count(*) FROM results GROUP BY ALL").fetchall()
        assert dict(rows) == dict.fromkeys(held, 24)
        marks = sorted(client.sql("SELECT label, run_id FROM run_labels").fetchall())
        assert (marks[-1], len(marks) in (1, 3)) == (("signed", self.signed), True)
        secrets = [
            file for file in self.root.rglob("*member*.parquet") if "_empty" not in file.parts
        ]
        assert {file.stat().st_mode & 0o077 for file in secrets} == {0}

        removal.settle(self.root)
        folders = verify.run_folders(self.root)
        assert {folder.name for folder in folders} == held
        assert [
            *verify.log_faults(self.root),
            *(f for d in folders for f in verify.faults(d)),
        ] == []
        deleted = {self.first, self.second} - held
        dropped = set(filter(self.is_dropped, held))
        assert self.signed in held - dropped
        logged = [(each.action, each.run_id) for each in log.read(self.root) if not each.label]
        expected = [("delete", run) for run in deleted] + [("drop_member_rows", r) for r in dropped]
        assert sorted(logged) == sorted(expected)
        assert [path for run_id in deleted for path in self.root.rglob(run_id)] == []
        return len(deleted) + len(dropped) + (self.new in held) + len(marks) - 1


def test_two_hundred_kills_tear_no_run_and_lose_no_labelled_one(tmp_path, made):
    trial = Trial(tmp_path / "data", made)
    assert views.publish(trial.root) is None
    seen = {name: Counter() for name in trial.actions()}
    with analyst(trial.root) as client:
        for name, action in trial.actions().items():
            calls = watched(action, lambda moment: None)
            trial.reset()
            # Evenly spread; the last few calls are left out, since their number varies a little.
            for fatal in (n * (calls - 3) // KILLS_OF_EACH for n in range(KILLS_OF_EACH)):

                def die(moment, fatal=fatal):
                    if moment == fatal:
                        os.kill(os.getpid(), signal.SIGKILL)

                assert ended(in_child(watched, action, die)) == -signal.SIGKILL, (name, fatal)
                seen[name][trial.outcome(client)] += 1
                trial.reset()
    # Kills fell before the first commit and after the last.
    assert {name: (min(done), max(done)) for name, done in seen.items()} == {
        "land": (0, 1),
        "label": (0, 2),
        "delete": (0, 2),
        "drop": (0, 2),
    }


def test_a_kill_between_two_runs_logs_the_one_and_leaves_the_other_for_good(tmp_path, made):
    trial = Trial(tmp_path / "data", made)
    assert views.publish(trial.root) is None

    def die_once_one_is_gone(moment):
        if len(os.listdir(trial.root / "runs")) == with_intent - 1 and intent.exists():  # noqa: PTH208
            os.kill(os.getpid(), signal.SIGKILL)

    intent = trial.root / "runs/_removing.json"
    with_intent = len(list((trial.root / "runs").iterdir())) + 1
    child = in_child(watched, trial.actions()["delete"], die_once_one_is_gone)
    assert ended(child) == -signal.SIGKILL
    with analyst(trial.root) as client:
        assert trial.outcome(client) == 1


def test_of_a_label_and_a_deletion_at_once_exactly_one_wins(tmp_path, made):
    trial = Trial(tmp_path / "data", made)
    run = {trial.first: RATE}
    rivals = [partial(labels.put, trial.root, run, "new"), partial(removal.delete, trial.root, run)]
    for turn in range(20):
        for child in [in_child(each) for each in rivals[:: 1 if turn % 2 else -1]]:
            ended(child)
        [entry] = log.read(trial.root)[1:]
        assert (entry.action == "label") == (trial.root / "runs" / trial.first).exists()
        trial.reset()
