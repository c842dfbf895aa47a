"""Member rows are no more readable than their source, and a copied warehouse is loud."""

import json
import os
import shutil
import struct
import subprocess
import sys
import tempfile
from pathlib import Path

import duckdb
import polars as pl
import pytest

from flows.orchestration.batch import SHIPPED
from tests.support import FEW_PATHS
from tests.warehouse.test_labels import RATE, land, ok
from warehouse import permissions, views

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX modes")
NOBODY = 65534

# It first does everything with its own rights, which loads the code that `nobody` may not reach.
ANALYST = """
import contextlib, io, json, os, sys
from pathlib import Path
import duckdb
from flows.cli.main import execute
from warehouse import views

folder, commands = Path(sys.argv[1]), json.loads(sys.argv[2])
views._SQL, views._LOG_SQL = folder / "sql", folder / "sql" / views._LOG_SQL.name

def answer(command):
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(out):
        if isinstance(command, list):
            return execute([*command, "--warehouse", str(folder / "data")]), out.getvalue()
        with duckdb.connect(folder / "data/warehouse.duckdb", read_only=True) as client:
            try:
                return 0, str(client.sql(command).fetchall())
            except duckdb.Error as error:
                return 2, str(error)

list(map(answer, commands))
if os.getuid() == 0:
    os.setgroups([]); os.setgid(65534); os.setuid(65534)
else:
    for file in folder.glob("data/runs/2*/**/*.parquet"):
        if not file.stat().st_mode & 0o004:
            file.chmod(0)
print(json.dumps(list(map(answer, commands))))
"""


@pytest.fixture
def public():
    """A folder that every account can enter, which pytest's own are not, and the usual umask."""
    before = os.umask(0o022)
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:
        Path(folder).chmod(0o755)
        yield Path(folder).resolve()
    os.umask(before)


def run_on(work, public, scenario, *overrides, **modes):
    """Run a shipped scenario on copies of its files, which have these modes by their key."""
    settings = list(overrides)
    for key, (name, mode) in modes.items():
        shutil.copyfile(SHIPPED / name, public / name).chmod(mode)
        settings.append(f"{key}={public / name}")
    work.run(scenario, "--warehouse", public / "data", *(f"--set={each}" for each in settings))


def restricted(public):
    """The stored files that not everyone may read, with their modes."""
    files = (path for path in (public / "data").rglob("*") if path.suffix != ".lock")
    modes = ((path.stem, path.stat().st_mode & 0o777) for path in files)
    return {name: mode for name, mode in modes if not mode & 0o004}


@pytest.mark.parametrize(
    ("scenario", "overrides", "files", "tables"),
    [
        ("points-pay-as-you-go", [], {"members": "points-members.csv"}, []),
        (
            "fund-transfers-detailed",
            [],
            {key: f"fund-transfers-{key}.csv" for key in ("members", "retirees")},
            [],
        ),
        (
            "fund-members-no-measures",
            [FEW_PATHS],
            {"members": "pk-aktive.csv", "pensioners": "pk-rentner.csv"},
            [],
        ),
        (
            "guarantee-plan",
            [FEW_PATHS],
            {"members": "guarantee-plan-members.csv"},
            ["guarantee_by_member", "guarantee_statement", "guarantee_member_costs"],
        ),
    ],
)
def test_a_private_member_file_lands_private(work, public, scenario, overrides, files, tables):
    run_on(work, public, scenario, *overrides, **{key: (n, 0o600) for key, n in files.items()})
    assert restricted(public) == dict.fromkeys([*files, *tables], 0o600)


@pytest.mark.parametrize("mode", [0o640, 0o644])
def test_each_input_has_its_own_readers_and_a_detail_table_those_of_all(work, public, mode):
    files = {"members": ("pk-aktive.csv", 0o644), "pensioners": ("pk-rentner.csv", mode)}
    run_on(work, public, "fund-valuation", **files)
    shared = dict.fromkeys(["pensioners", "valuation_by_member"], 0o640)
    assert restricted(public) == (shared if mode == 0o640 else {})


def test_readers_follow_folders_groups_links_and_access_lists(public):
    folder = public / "hr"
    folder.mkdir()
    (file := folder / "staff.csv").touch(0o644)
    (link := public / "link.csv").symlink_to(file)
    assert permissions.readers_of(link) == permissions.EVERYONE
    folder.chmod(0o700)
    assert permissions.readers_of(link) == permissions.OWNER
    assert permissions.readers_of(public / "gone.csv") == permissions.OWNER
    folder.chmod(0o750)
    group = NOBODY if os.getuid() == 0 else os.getgroups()[-1]
    os.chown(folder, -1, group)
    permissions.create(copy := public / "copy", permissions.readers_of(file))
    assert (copy.stat().st_gid, copy.stat().st_mode & 0o777) == (group, 0o640)
    assert permissions.common(map(permissions.Readers, [False] * 2, [1, 2])) == permissions.OWNER

    # Linux's form of `setfacl -m u:nobody:r,g::-`, under which the group's bits are only a mask.
    entries = [(1, 6, -1), (2, 4, NOBODY), (4, 0, -1), (16, 4, -1), (32, 0, -1)]
    listed = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *each) for each in entries)
    try:
        os.setxattr(copy, "system.posix_acl_access", listed)
    except (AttributeError, OSError):
        return
    assert (copy.stat().st_mode & 0o777, permissions.readers_of(copy)) == (0o640, permissions.OWNER)


def test_another_account_queries_the_totals_and_is_refused_the_members(work, public):
    files = {"members": ("pk-aktive.csv", 0o600), "pensioners": ("pk-rentner.csv", 0o644)}
    run_on(work, public, "fund-valuation", **files)
    shutil.copytree(views._SQL, public / "sql")
    (public / "out").mkdir()
    (public / "out").chmod(0o777)
    total = "SELECT max(value) FROM latest_results WHERE metric = 'liabilities'"
    members = "SELECT count(*) FROM valuation_by_member"
    catalogue = "SELECT count(*) > 0 FROM information_schema.columns"
    allowed = [total, catalogue, ["sql", total], ["runs"], ["show", "fund-valuation"], ["verify"]]
    export = ["export", "fund-valuation", "--out", str(public / "out/a.xlsx")]
    denied = [members, ["sql", members], ["rerun", "fund-valuation"], export]
    commands = json.dumps([*allowed, [*export, "--no-details"], *denied])
    child = subprocess.run(
        [sys.executable, "-c", ANALYST, public, commands],
        cwd=public,
        capture_output=True,
        text=True,
    )
    assert child.returncode == 0, child.stderr
    answers = json.loads(child.stdout)
    assert [status for status, _ in answers] == [0] * 7 + [2] * 4, child.stdout
    [liabilities] = work.json("sql", total, "--warehouse", public / "data")[0].values()
    assert answers[0][1] == str([(liabilities,)])
    assert "not checked: 2 files" in answers[5][1]
    assert "Permission denied" in answers[7][1]
    assert all("this account may not read it" in text for _, text in answers[8:])


def test_an_export_of_member_rows_is_as_private_as_they_are(work, public):
    members = ("guarantee-plan-members.csv", 0o600)
    run_on(work, public, "guarantee-plan", FEW_PATHS, members=members)
    for name, options, mode in (("a.duckdb", [], 0o600), ("b.duckdb", ["--no-details"], 0o644)):
        place = ["--out", public / name, "--warehouse", public / "data"]
        ok(work, "export", "guarantee-plan", *place, *options)
        assert (public / name).stat().st_mode & 0o777 == mode


def test_verify_tells_of_rows_more_readable_than_their_source_and_restricts_them(work, public):
    run_on(work, public, "points-pay-as-you-go", members=("points-members.csv", 0o644))
    verify = ("verify", "--warehouse", public / "data")
    assert ok(work, *verify).err == ""
    (public / "points-members.csv").chmod(0o600)
    assert "more accounts can read 1 file" in ok(work, *verify).err
    ok(work, *verify, "--restrict")
    assert (restricted(public), ok(work, *verify).err) == ({"members": 0o600}, "")


def test_a_cell_that_a_note_quotes_is_shown_at_the_terminal_and_not_stored(work):
    lines = (SHIPPED / "guarantee-plan-members.csv").read_text().splitlines()
    lines[2] = lines[2].replace("41500", "7654321")
    file = work.write("staff.csv", "\n".join(lines))
    reply = work.run("guarantee-plan", f"--set={FEW_PATHS}", f"--set=members={file}")
    assert "7,654,321" in reply.err
    [(text,)] = work.sql("SELECT text FROM run_notes WHERE code = 'amounts_far_from_others'")
    assert "row 3: 'salary' has …" in text
    ok(work, "delete", "guarantee-plan", "--member-rows", "--yes")
    for table in work.folder.glob("pensionflow-data/runs/2*/**/*.parquet"):
        assert "7654321" not in pl.read_parquet(table).write_ndjson().replace(",", ""), table


def test_a_copy_refuses_clients_until_a_command_has_made_it_its_own(work):
    root, archive = work.folder / "pensionflow-data", work.folder / "2026/pensionflow-data"
    [archived] = land(work)
    shutil.copytree(root, archive)
    land(work)
    with duckdb.connect(archive / "warehouse.duckdb", read_only=True) as analyst:
        for query in (
            "SELECT count(*) FROM runs",
            "FROM results",
            f"FROM side_by_side(['{RATE}'])",
        ):
            with pytest.raises(duckdb.Error, match="is a copy"):
                analyst.sql(query).fetchall()
    with duckdb.connect() as analyst:
        analyst.execute(f"ATTACH '{archive}/warehouse.duckdb' AS old (READ_ONLY)")
        with pytest.raises(duckdb.Error, match="is a copy"):
            analyst.sql("FROM old.latest_results").fetchall()
    ok(work, "runs", "--warehouse", archive)
    (work.folder / "link").symlink_to(root)
    with duckdb.connect("link/warehouse.duckdb", read_only=True) as analyst:
        analyst.execute("ATTACH '2026/pensionflow-data/warehouse.duckdb' AS old (READ_ONLY)")
        assert analyst.sql("SELECT run_id FROM old.runs").fetchall() == [(archived,)]
        assert analyst.sql("SELECT count(*) FROM runs").fetchall() == [(2,)]
