"""Real Prefect servers on loopback, each with a home of its own."""

import json
import os
import socket
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, suppress

import httpx
import pytest

from tests.support import BIN

RATE = "belgian-legal-rate"


def environment(home, **settings):
    return os.environ | {"PREFECT_HOME": str(home), **settings}


def call(*command, env=None):
    return subprocess.run(command, env=env, capture_output=True, text=True, timeout=400)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def recorded(home, query):
    with closing(sqlite3.connect(home / "prefect.db")) as database:
        return database.execute(query).fetchall()


def test_the_contract_runs_on_a_temporary_server_and_reads_side_by_side(work, shared):
    for name in ("tasks", "flows", "schemas", "uvicorn"):
        work.write(f"{name}.py", "raise SystemExit('the user has a file of this name')")
    names = ("population-aargau", "population-switzerland", "legal-rate", "guarantee-career")
    files = [shared / f"contract/{name}.yaml" for name in names]
    home = work.folder / "prefect-home"
    done = call(BIN / "pensionflow", "run", *files, env=environment(home))
    assert done.returncode == 0, done.stderr
    assert all(line.startswith("warning: ") for line in done.stderr.splitlines())

    [(flow_run, state)] = recorded(home, "SELECT id, state_type FROM flow_run")
    assert state == "COMPLETED"
    assert recorded(home, "SELECT count(*) FROM task_run WHERE state_type = 'COMPLETED'") == [(24,)]
    assert work.sql("SELECT prefect_run_id, count(*) FROM runs GROUP BY 1") == [(flow_run, 6)]

    a, b = (f"population-switzerland/population.scenario={x}-00-2025" for x in "AB")
    query = f"FROM compare('{a}', '{b}') WHERE metric = 'births' AND year = 2075"
    cli = call(BIN / "duckdb", "-readonly", "-json", "pensionflow-data/warehouse.duckdb", query)
    [ours] = work.json("compare", a, b, "--metric", "births", "--year", 2075)
    assert json.loads(cli.stdout)[0]["difference"] == ours["difference"] == pytest.approx(27_316)

    work.run(*files)
    same = "SELECT count(*) FROM results GROUP BY scenario, metric, segment, year, statistic, value"
    assert set(work.sql(same)) == {(2,)}


def test_a_server_that_is_down_is_replaced_and_a_failure_fails_the_flow(work):
    work.write("grid.yaml", f"extends: {RATE}\nvary:\n  years: [{{last: 2040}}, {{last: 2020}}]")
    home = work.folder / "prefect-home"
    # Bound but not listening, so that nothing else can answer on this port.
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{silent.getsockname()[1]}/api"
        done = call(
            BIN / "pensionflow", "run", "grid.yaml", env=environment(home, PREFECT_API_URL=url)
        )
    assert done.returncode == 2
    assert "using a temporary one" in done.stderr
    assert "Traceback" not in done.stderr
    assert work.sql("SELECT scenario FROM runs") == [("grid/years={last: 2020}",)]
    [(state, message)] = recorded(
        home, "SELECT type, message FROM flow_run_state ORDER BY timestamp DESC LIMIT 1"
    )
    assert state == "FAILED"
    assert "no yield for 2026-10" in message


@pytest.fixture
def server(tmp_path):
    port = free_port()
    url = f"http://127.0.0.1:{port}/api"
    quiet = {"DO_NOT_TRACK": "1", "PREFECT_SERVER_ANALYTICS_ENABLED": "false"}
    settings = environment(tmp_path / "server-home", PREFECT_API_URL=url, **quiet)
    command = [
        BIN / "prefect",
        "server",
        "start",
        "--no-ui",
        "--host",
        "127.0.0.1",
        "--port",
        str(port),
    ]
    with subprocess.Popen(command, env=settings, stdout=subprocess.DEVNULL) as process:
        try:
            for _ in range(600):
                with suppress(httpx.TransportError):
                    if httpx.get(f"{url}/health").is_success:
                        break
                time.sleep(0.3)
            yield settings
        finally:
            process.terminate()


def test_the_command_and_the_python_flow_join_a_running_server(work, server):
    done = call(BIN / "pensionflow", "run", RATE, env=server)
    assert (done.returncode, done.stderr) == (0, "")
    script = (
        "from flows.pipeline import run_scenarios\n"
        f"print(run_scenarios(scenarios=['{RATE}'], overrides=['name=mine'])['mine'])"
    )
    run_id = call(sys.executable, "-c", script, env=server).stdout.strip()
    assert work.json("show", run_id)["scenario"] == "mine"
    flow_runs = httpx.post(f"{server['PREFECT_API_URL']}/flow_runs/filter").json()
    assert {(run["id"],) for run in flow_runs} == set(work.sql("SELECT prefect_run_id FROM runs"))
