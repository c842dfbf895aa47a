"""Kills, a full disk and landings at once. A run is whole or absent, and none is lost."""

import errno
import itertools
import os
import random
import shutil
import signal
import subprocess
import sys
import time
from datetime import UTC, datetime
from pathlib import Path

import duckdb
import pytest

from tasks import steps
from tests.support import checked
from warehouse import disk, landing, staging, verify, views

RATE = "belgian-legal-rate"
forks = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
pytestmark = pytest.mark.filterwarnings("ignore:.*use of fork:DeprecationWarning")


@pytest.fixture(scope="module")
def runs():
    """The files of real runs by their id, ready to commit: Polars cannot work after a fork."""
    job, made = checked(RATE), {}
    results = steps.compute(job, lambda done: None)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            landing, "commit", lambda root, run_id, files, _: made.update({run_id: files})
        )
        for _ in range(53):
            steps.land(job, results, steps.Start(datetime.now(UTC), 0, None), Path())
    return list(made.items())


@pytest.fixture
def root(tmp_path, runs):
    landing.commit(tmp_path / "data", *runs[0])
    assert views.publish(tmp_path / "data") is None
    return tmp_path / "data"


def analyst(root):
    return duckdb.connect(root / "warehouse.duckdb", read_only=True)


def whole_runs(root, client):
    """The runs that the client sees, each with all of its rows and its hashes right."""
    assert [fault for folder in verify.run_folders(root) for fault in verify.faults(folder)] == []
    rows = dict(client.sql("SELECT run_id, count(*) FROM results GROUP BY ALL").fetchall())
    assert set(rows.values()) == {24}
    assert sorted(rows) == [
        run for (run,) in client.sql("FROM runs SELECT run_id ORDER BY 1").fetchall()
    ]
    return set(rows)


def in_child(action, *arguments):
    if pid := os.fork():
        return pid
    try:
        action(*arguments)
        os._exit(0)
    finally:
        os._exit(1)


def ended(pid):
    return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])


def commit_watched(root, run, at_each_call):
    return watched(lambda: landing.commit(root, *run), at_each_call)


def watched(action, at_each_call):
    """Calls into the system are the only moments between which the disk can differ."""
    moments = itertools.count()

    def watch(frame, event, function):
        owner = type(getattr(function, "__self__", None)).__name__
        module = getattr(function, "__module__", None)
        wanted = module in ("posix", "fcntl", "io", "_io") or owner == "BufferedWriter"
        if event == "c_call" and wanted and function.__name__ not in ("fspath", "getpid"):
            at_each_call(next(moments))

    sys.setprofile(watch)
    try:
        action()
    finally:
        sys.setprofile(None)
    return next(moments)


@forks
def test_four_runs_land_at_once_and_a_connected_client_sees_them(root, runs):
    write = disk.write

    def land(run):
        def wait_for_the_others(path, data):
            (root.parent / f"writing-{run[0]}").touch()
            deadline = time.monotonic() + 120
            while len(list(root.parent.glob("writing-*"))) < 4:
                assert time.monotonic() < deadline
                time.sleep(0.01)
            write(path, data)

        disk.write = wait_for_the_others
        landing.commit(root, *run)
        assert views.publish(root) is None

    with analyst(root) as client:
        children = [in_child(land, run) for run in runs[1:5]]
        for _ in range(5):
            counts = client.sql("SELECT count(*) FROM results GROUP BY run_id").fetchall()
            assert set(counts) == {(24,)}
        assert [ended(child) for child in children] == [0] * 4
        assert whole_runs(root, client) == {run_id for run_id, _ in runs[:5]}


@forks
def test_fifty_kills_leave_no_torn_or_lost_run(root, runs):
    calls = commit_watched(root, runs[1], lambda moment: None)
    moments = random.Random(8).sample(range(calls), 50)
    landed, left_a_draft = {runs[0][0], runs[1][0]}, 0
    with analyst(root) as client:
        for run, fatal in zip(runs[2:52], moments, strict=True):

            def die(moment, fatal=fatal):
                if moment == fatal:
                    os.kill(os.getpid(), signal.SIGKILL)

            assert ended(in_child(commit_watched, root, run, die)) == -signal.SIGKILL
            left_a_draft += any(path.is_dir() for path in (root / "staging").iterdir())
            seen = whole_runs(root, client)
            assert seen in (landed, landed | {run[0]})
            landed = seen
            # Swept here, or the next child would die in its sweep and seldom get further.
            with staging.draft(root):
                pass
        landing.commit(root, *runs[52])
        assert whole_runs(root, client) == landed | {runs[52][0]}
    assert left_a_draft > 10, "kills fell inside the writing"
    assert len(landed) > 2, "kills fell after the commit"
    assert list((root / "staging").iterdir()) == []


@forks
def test_a_sweep_takes_dead_drafts_and_leaves_live_ones_and_strangers(root, runs):
    def die_writing():
        with staging.draft(root) as draft:
            (draft / "half.parquet").write_bytes(b"PAR1")
            os.kill(os.getpid(), signal.SIGKILL)

    (root / "staging/notes.txt").write_text("mine")
    with staging.draft(root) as live:
        (live / "slow.parquet").write_bytes(b"PAR1")
        assert ended(in_child(die_writing)) == -signal.SIGKILL
        assert len(list(root.glob("staging/*/half.parquet"))) == 1
        landing.commit(root, *runs[1])
        left = {path.name for path in (root / "staging").rglob("*")}
        assert left == {"notes.txt", live.name, f"{live.name}.lock", "slow.parquet"}


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_files_and_folders_are_synced_before_the_commit_and_its_name_after(root, runs, monkeypatch):
    run_id, files = runs[1]
    before, after = set(), set()

    def note(descriptor):
        path = Path(f"/proc/self/fd/{descriptor}").readlink().relative_to(root)
        if (root / "runs" / run_id).exists():
            after.add(path.as_posix())
        else:
            before.add(Path(*path.parts[2:]).as_posix())

    monkeypatch.setattr(os, "fsync", note)
    landing.commit(root, run_id, files)
    assert before == {*files, "manifest.json", "inputs", "."}
    assert after == {"runs"}


def test_a_run_whose_commit_cannot_be_synced_is_taken_back(root, runs, monkeypatch):
    def fail_on_runs(folder):
        if folder.name == "runs":
            raise OSError(errno.EIO, "Input/output error")

    monkeypatch.setattr(disk, "sync_folder", fail_on_runs)
    with pytest.raises(OSError, match="Input/output error"):
        landing.commit(root, *runs[1])
    assert [folder.name for folder in verify.run_folders(root)] == [runs[0][0]]


@pytest.fixture
def small_disk(tmp_path):
    folder = tmp_path / "disk"
    folder.mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=4m", "tmpfs", folder]
    if not shutil.which("mount") or subprocess.run(mount, capture_output=True).returncode:
        pytest.skip("may not mount a tmpfs here; the test of a file size limit stands in")
    yield folder
    subprocess.run(["umount", "--lazy", folder], check=True)


def test_a_full_disk_tears_no_run_whatever_room_is_left(work, runs, small_disk):
    root, filler = small_disk / "data", small_disk / "filler"
    work.run(RATE, "--warehouse", root)
    with analyst(root) as client:
        landed = whole_runs(root, client)
        filler.write_bytes(bytes(shutil.disk_usage(small_disk).free))
        reply = work.command("run", RATE, "--direct", "--warehouse", root)
        assert reply.status == 1
        assert f"cannot write to {root}: No space left on device" in reply.err
        assert len(work.json("runs", "--warehouse", root)) == 1
        # One page more each time, so that each of the run's files is the one that does not fit.
        for refusals in itertools.count():  # noqa: B007
            assert whole_runs(root, client) == landed
            assert list((root / "staging").iterdir()) == []
            os.truncate(filler, filler.stat().st_size - 4096)
            try:
                landing.commit(root, *runs[0])
                break
            except OSError as error:
                if error.errno != errno.ENOSPC:
                    raise
        assert refusals >= len(runs[0][1])
        assert whole_runs(root, client) == landed | {runs[0][0]}


def test_a_disk_too_full_for_the_views_keeps_the_run_and_says_so(work, runs, small_disk):
    root, filler = small_disk / "data", small_disk / "filler"
    landing.commit(root, *runs[0])
    for room in (0, 200_000):
        filler.write_bytes(b"")
        filler.write_bytes(bytes(shutil.disk_usage(small_disk).free - room))
        reply = work.command("runs", "--warehouse", root)
        assert (reply.status, runs[0][0] in reply.out) == (0, True)
        assert "its views may be out of date" in reply.err
    filler.unlink()
    assert work.command("verify", "--warehouse", root).err == ""
    with analyst(root) as client:
        assert whole_runs(root, client) == {runs[0][0]}


@forks
def test_a_file_size_limit_tears_no_run(root, runs):
    def land_limited():
        import resource

        resource.setrlimit(resource.RLIMIT_FSIZE, (max(map(len, runs[1][1].values())) - 1,) * 2)
        with pytest.raises(OSError, match="File too large"):
            landing.commit(root, *runs[1])

    assert ended(in_child(land_limited)) == 0
    with analyst(root) as client:
        assert whole_runs(root, client) == {runs[0][0]}
    assert list((root / "staging").iterdir()) == []
