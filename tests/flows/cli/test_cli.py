import csv
import io
import os
import subprocess
import sys
from dataclasses import replace

import pytest

from schemas.notes import Kind, Note
from tasks import steps
from tests.support import BIN, FEW_PATHS

RATE = "belgian-legal-rate"
GRID = [f"switzerland/population.scenario={letter}-00-2025" for letter in "ABC"]


def test_a_run_ends_with_its_headlines_and_where_it_landed(work):
    reply = work.run("guarantee-stable-branch21", "--set", FEW_PATHS)
    assert "2064  account p50                66.85 premiums" in reply.out
    assert reply.out.endswith(f"Landed 1 run in {work.folder}/pensionflow-data/warehouse.duckdb\n")
    assert "assumption" not in reply.out


def test_a_terminal_prints_the_notes_that_need_action_and_counts_the_others(work, monkeypatch):
    notes = [Note(kind, f"a_{kind}", "years", f"About {kind}.") for kind in reversed(Kind)]
    notes.append(Note(Kind.LIMIT, "another", None, "Another.", {"year": 2030}))
    check = steps.check
    monkeypatch.setattr(steps, "check", lambda *given: replace(check(*given), notes=notes))
    lines = [f"{kind}: About {kind}." for kind in Kind]
    counts, every = "1 assumption and 2 limits: see", [*lines, "limit: Another."]

    printed = work.run(RATE).err.splitlines()
    shown = work.json("show", RATE)
    assert printed == [*lines[:3], f"{counts} `pensionflow show {shown['run_id']}`"]
    printed = work.command("check", RATE).err.splitlines()
    assert printed == [*lines[:3], f"{counts} `pensionflow check --notes`"]
    assert work.command("check", RATE, "--notes").err.splitlines() == every
    for form in ("table", "csv", "json"):
        assert work.command("show", RATE, "--format", form).err.splitlines() == every
    assert shown["warnings"] == [note.text for note in notes]
    assert [Note(**each) for each in shown["notes"]] == notes
    assert shown["notes"][-1]["arguments"] == {"year": 2030}


def test_bad_input_exits_with_2_and_lands_nothing(work):
    work.write("y.csv", "month,yield_pct\n2024-13,3\n2024-05,high")
    for command in (("run", "--direct"), ("check",)):
        reply = work.command(*command, RATE, "--set", "legal_rate.yields=y.csv")
        assert (reply.status, reply.out) == (2, "")
        assert "row 2, column 'month'" in reply.err
        assert "row 3, column 'yield_pct': found 'high'" in reply.err
        assert "Traceback" not in reply.err
    assert [path.name for path in work.folder.iterdir()] == ["y.csv"]


def test_the_faults_of_all_files_come_together(work):
    work.write("a.csv", "year,sex,age,population\n2024,m,0,-1")
    reply = work.command(
        "check", "switzerland", "--set", "population={observed: a.csv, totals: b.csv}"
    )
    assert reply.err.count("a.csv") == 2  # Its fault, and as the nearest name to b.csv.
    assert "b.csv: no such file" in reply.err
    assert reply.err.count(f"as for {GRID[0]}") == 2


def test_one_failing_scenario_does_not_stop_the_others(work):
    work.write("grid.yaml", f"extends: {RATE}\nvary:\n  years.last: [soon, 2040, 2020]")
    reply = work.command("run", "missing.yaml", "grid.yaml", RATE, "--direct")
    assert reply.status == 2
    assert "3 of 5 failed" in reply.err
    assert work.sql("SELECT scenario FROM runs ORDER BY 1") == [(RATE,), ("grid/years.last=2020",)]


def test_a_fault_of_ours_exits_with_1_and_the_batch_goes_on(work, monkeypatch):
    compute = steps.compute
    monkeypatch.setattr(
        steps, "compute", lambda c, p: 1 / 0 if c.scenario.name == RATE else compute(c, p)
    )
    reply = work.command("run", RATE, "switzerland", "--direct")
    assert reply.status == 1
    assert "ZeroDivisionError" in reply.err
    assert len(work.json("runs")) == 3


def test_the_flag_beats_the_variable_which_beats_the_default(work, monkeypatch):
    monkeypatch.setenv("PENSIONFLOW_WAREHOUSE", "by-variable")
    work.run(RATE)
    work.run(RATE, "--warehouse", "by-flag")
    assert sorted(path.name for path in work.folder.iterdir()) == ["by-flag", "by-variable"]


def test_a_new_workspace_runs_says_what_is_made_up_and_is_never_overwritten(work):
    assert work.command("init", "study").status == 0
    checked = work.command("check", "study/scenarios", "--notes")
    assert checked.out.count(": ok") == checked.out.count("\n") >= 8
    assert "verified through 2027" in checked.err
    work.run("study/scenarios")
    assert "population.rates: Made up" in work.command("show", "my-population").err
    edited = work.write("study/inputs/rates.csv", "mine")
    assert work.command("init", "study").status == 2
    assert edited.read_text() == "mine"


class TestReading:
    @pytest.fixture(autouse=True)
    def _runs(self, work):
        work.run("switzerland", "--set", "years={first: 2024, last: 2025}")

    def test_compare_two(self, work):
        [row] = work.json("compare", *GRID[:2], "--metric", "births", "--year", 2025)
        figures = [row[key] for key in ("value_a", "value_b", "difference", "relative")]
        assert figures == pytest.approx([85_384, 93_040, 7_656, 7_656 / 85_384])

    def test_compare_three_as_csv(self, work):
        reply = work.command("compare", *GRID, "--metric", "births", "--format", "csv")
        rows = list(csv.DictReader(io.StringIO(reply.out)))
        assert [round(float(rows[1][name])) for name in GRID] == [85_384, 93_040, 77_849]

    def test_compare_shows_the_headlines_unless_asked_for_more(self, work):
        brief, full = (work.command("compare", *GRID[:2], *x).out for x in ((), ("--year", 2025)))
        assert "old_age_ratio" in brief
        assert "births" not in brief
        assert "+7,656" in full

    def test_show_and_runs(self, work):
        newest = work.json("runs")[0]
        assert newest["scenario"] == GRID[2]
        reply = work.command("show", newest["run_id"])
        assert all(text in reply.out for text in ("population 65+", "C-00-2025", "switzerland.csv"))
        assert "reconstructed" in reply.err

    @pytest.mark.parametrize(
        ("arguments", "message"),
        [
            (("show", "switzerland"), GRID[1]),
            (("show", "nope"), "no run or scenario 'nope'"),
            (("compare", GRID[0]), "two runs or more"),
            (("compare", *GRID, "--metric", "birth"), "did you mean 'births'?"),
            (("compare", *GRID, "--year", "1999"), "results for 2024-2025"),
            (("sql", "SELECT nope FROM runs"), "nope"),
            (("sql", " "), "the query is empty"),
            (("runs", "--format", "xml"), "xml"),
            (("runs", "--warehouse", "elsewhere"), "no warehouse here"),
            (("run",), "SCENARIO"),
        ],
    )
    def test_a_mistaken_command_exits_with_2(self, work, arguments, message):
        reply = work.command(*arguments)
        assert (reply.status, reply.out) == (2, "")
        assert message in reply.err


@pytest.mark.parametrize("name", ["o'brien; drop", "[red]x[/]", "../../up", "=1+1"])
def test_a_name_stays_text(work, name):
    assert name in work.run(RATE, "--set", f'name="{name}"').out
    assert work.json("show", name)["scenario"] == name
    assert name in work.command("compare", name, name).out
    assert name in work.command("runs").out


def test_only_the_flow_imports_prefect(work):
    script = (
        "import sys; from flows.cli.main import execute\n"
        f"assert not execute(['run', '{RATE}', '--direct']) + execute(['runs'])\n"
        "assert execute(['run', 'a-typo']) == 2\n"
        "assert not {'prefect', 'scipy', 'pandas'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0


def test_help_lists_every_command_and_imports_none_of_them():
    script = (
        "import sys; from flows.cli.main import execute\n"
        "assert not execute(['--help'])\n"
        "assert not {'polars', 'duckdb', 'flows.cli.running'} & set(sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout.index("Run scenarios and land") < done.stdout.index("Serve a workspace")


@pytest.mark.skipif(os.name == "nt", reason="needs a pseudo-terminal")
def test_a_terminal_shows_a_progress_bar(work):
    ours, theirs = os.openpty()
    command = [BIN / "pensionflow", "run", "guarantee-zero-floor", "--direct"]
    environment = os.environ | {"TERM": "xterm"}
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=theirs, env=environment
    ) as process:
        os.close(theirs)
        screen = b""
        while b"pensionflow show" not in screen:
            screen += os.read(ours, 4096)
        assert b"\x1b" not in process.stdout.read()
    os.close(ours)
    assert "━" in screen.decode(errors="replace")
    assert b"100%" in screen
