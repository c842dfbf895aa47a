"""What `import pensionflow` and a run do to the caller's process, each in a new one."""

import base64
import re
import sqlite3
import sys
from contextlib import closing
from pathlib import Path
from textwrap import dedent

import nbformat
import pytest
from nbclient import NotebookClient

import pensionflow
from tests.services import PATIENCE, call, environment

ROOT = Path(__file__).parents[2]
NAMES = ("tasks", "flows", "schemas", "warehouse")


@pytest.fixture
def foreign(work):
    """A user's folder with modules of our packages' names, none of which may be run."""
    for file in ("tasks.py", "flows/__init__.py", "schemas.py", "warehouse/__init__.py"):
        work.write(file, "raise SystemExit('the module of the user was run')")
    return work


def python(work, script, **settings):
    file = work.write("study.py", dedent(script))
    done = call(sys.executable, file, env=environment(work.folder / "home", **settings))
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_a_run_beside_the_users_modules_leaves_the_process_as_it_was(foreign):
    script = """
        import gc, logging, os, sys, warnings

        def state():
            root = logging.getLogger()
            return gc.get_threshold(), gc.get_freeze_count(), root.level, [*root.handlers]

        def more():
            return dict(os.environ), [*sys.path], [*warnings.filters]

        before = state(), more()
        import pensionflow
        assert (state(), more()) == before

        assert len(pensionflow.run("fund-transfers").results)
        assert state() == before[0]
        assert "prefect" not in sys.modules

        import tasks
        try:
            tasks.mine
        except AttributeError as error:
            print(error)
    """
    assert f"hides {foreign.folder / 'tasks.py'}" in python(foreign, script)


@pytest.mark.parametrize("name", NAMES)
def test_a_module_that_is_already_imported_is_named(work, name):
    file = work.write(f"{name}.py", "mine = 1")
    script = f"""
        import sys, {name}
        try:
            import pensionflow
        except ImportError as error:
            print(error)
        assert sys.modules.keys() & {NAMES} == {{"{name}"}} and sys.modules["{name}"].mine == 1
    """
    told = python(work, script)
    assert str(file) in told
    assert "Rename that module" in told


@pytest.mark.xdist_group("prefect")
def test_prefect_is_given_time_even_if_the_caller_imported_it_first(foreign):
    script = """
        import os
        import polars as pl
        from prefect.server.api.server import SubprocessASGIServer as Server
        from prefect.settings import get_current_settings
        import pensionflow

        start, waits = Server.start, []
        def watched(server, *arguments, **keywords):
            waits.append(get_current_settings().server.ephemeral.startup_timeout_seconds)
            return start(server, *arguments, **keywords)
        Server.start = watched

        members = pl.DataFrame(
            {"member_id": "A1", "birth_date": "1970-01-31", "sex": "m", "insured_salary": 80000}
        )
        run, before = pensionflow.run, dict(os.environ)
        run("fund-valuation", set={"members": members.with_columns(savings=250000)}, prefect=True)
        try:
            run("fund-valuation", set={"members": members.with_columns(savings=-1)}, prefect=True)
        except pensionflow.InputError as error:
            print(error)
        assert set(waits) == {180}, waits
        assert dict(os.environ) == before
    """
    quiet = {"DO_NOT_TRACK": "1", "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false"}
    assert "row 2, column 'savings'" in python(foreign, script, **quiet)
    with closing(sqlite3.connect(foreign.folder / "home/prefect.db")) as database:
        query = "SELECT id, state_type, parameters FROM flow_run ORDER BY created"
        landed, failed = database.execute(query).fetchall()
    assert pensionflow.sql("SELECT prefect_run_id FROM runs").rows() == [(landed[0],)]
    assert (landed[1], failed[1]) == ("COMPLETED", "FAILED")
    assert landed[2] == '{"scenarios": ["fund-valuation"]}'


def test_the_notebook_runs_and_shows_its_chart_and_tables(foreign, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(foreign.folder / "ipython"))
    notebook = nbformat.read(ROOT / "docs/notebook.ipynb", as_version=4)
    NotebookClient(notebook, timeout=PATIENCE, startup_timeout=PATIENCE).execute()
    shown = [
        out.data for cell in notebook.cells for out in cell.get("outputs", ()) if "data" in out
    ]
    [picture] = [each["image/png"] for each in shown if "image/png" in each]
    assert base64.b64decode(picture).startswith(b"\x89PNG")
    assert "DataFrame members" in shown[-1]["text/html"]


@pytest.mark.filterwarnings("ignore::pensionflow.RunWarning")
def test_the_manuals_examples_run_and_name_all_that_is_public(work):
    page = (ROOT / "docs/python.md").read_text("utf-8")
    for text in ((ROOT / "README.md").read_text("utf-8"), page):
        exec("".join(re.findall(r"```python\n(.*?)```", text, re.DOTALL)), {})
    assert f"# {work.capsys.readouterr().out.splitlines()[-1]}\n" in page
    assert [n for n in dir(pensionflow) if not re.search(rf"`(pensionflow\.)?{n}\b", page)] == []
