"""Real Prefect servers on loopback. They are slow to start, so most tests share one `serve`."""

import json
import re
import shutil
import signal
import socket
import sqlite3
import sys
import threading
from contextlib import ExitStack, closing
from datetime import UTC, datetime, timedelta
from subprocess import DEVNULL

import duckdb
import httpx
import pytest
from playwright.sync_api import expect

from flows.cli import workspace
from flows.orchestration.refresh import retries
from tasks.models import MODELS
from tests.listeners import Webhook
from tests.publishers import StandIn
from tests.services import (
    PATIENCE,
    Cluster,
    Service,
    call,
    environment,
    form_page,
    listening_ports,
    started,
    until,
)
from tests.support import BIN, DATA

pytestmark = pytest.mark.xdist_group("prefect")
RATE = "belgian-legal-rate"
# Parts of Prefect's server that pensionflow does not use, and that cost seconds.
UNUSED = (
    "PREFECT_SERVER_REGISTER_BLOCKS_ON_START",
    "PREFECT_SERVER_SERVICES_TRIGGERS_ENABLED",
    "PREFECT_SERVER_SERVICES_EVENT_PERSISTER_ENABLED",
)
RESULTS = "metric, segment, year, statistic, value, std_error"


def in_a_foreign_folder(folder):
    for name in ("tasks", "flows", "schemas", "uvicorn", "pickle"):
        (folder / f"{name}.py").write_text("raise SystemExit('the user has a file of this name')")


def beside_notes(printed):
    """The lines of standard error that are neither a note nor the count of notes."""
    note = re.compile(r"(law|data|unused): |\d+ (assumption|limit)")
    return [line for line in printed.splitlines() if not note.match(line)]


def recorded(home, query):
    with closing(sqlite3.connect(home / "prefect.db")) as database:
        return database.execute(query).fetchall()


def landed(folder, query, *parameters):
    with duckdb.connect(folder / "pensionflow-data/warehouse.duckdb", read_only=True) as client:
        return client.execute(query, parameters).fetchall()


@pytest.fixture(scope="module")
def publishers():
    with StandIn() as stand_in:
        yield stand_in


@pytest.fixture(scope="module")
def service(tmp_path_factory, publishers):
    root = tmp_path_factory.mktemp("served")
    workspace.create(root / "study")
    publishers.write_settings(root / "study", only=["nbb_yields"])
    in_a_foreign_folder(root / "study")
    with ExitStack() as stack:
        settings = environment(root / "home", **dict.fromkeys(UNUSED, "false"))
        yield Service(stack, root / "study", settings, "--port", "0")


def test_a_first_start_serves_the_forms_and_plans_the_refresh_without_running_it(
    service, publishers
):
    assert service.ui.startswith("http://127.0.0.1:")
    assert {each["name"] for each in service.find("deployments")} == {
        "scenario",
        "refresh",
        *MODELS,
    }
    assert service.deployment("refresh")["parameter_openapi_schema"]["properties"] == {}
    [schedule] = service.deployment("refresh")["schedules"]
    assert schedule["active"]
    assert (
        schedule["schedule"].items()
        >= {"cron": "0 6 5 12 *", "timezone": "Europe/Brussels"}.items()
    )
    assert all(run["auto_scheduled"] for run in service.runs("refresh"))
    assert publishers.calls == []

    assert service.http.get("admin/settings").json()["server"]["analytics_enabled"] is False
    foreign = service.http.get("hello", headers={"Origin": "https://example.org"})
    assert "access-control-allow-origin" not in foreign.headers


def test_without_a_password_it_answers_loopback_names_only(service):
    for url in (f"{service.api}/hello", service.ui):
        assert service.http.get(url, headers={"Host": "rebound.invalid"}).status_code == 403
    assert service.http.get("hello", headers={"Host": "localhost:4200"}).status_code == 200


def test_a_run_from_the_form_shows_in_the_ui_and_lands_in_duckdb(service, browser):
    name = "*low* <b>floor</b> | [x](http://a.invalid) {1}"
    (service.workspace / "scenarios/new.yaml").write_text("extends: my-legal-rate.yaml")
    until(lambda: "scenarios/new.yaml" in json.dumps(service.deployment("scenario")))
    page = form_page(browser, service, "scenario")
    page.get_by_role("button", name="Select Scenario").click()
    page.get_by_role("option", name="scenarios/new.yaml").click()
    page.get_by_label("Name (Optional)").fill(name)
    page.get_by_role("button", name="Add item").first.click()
    page.get_by_role("button", name=re.compile("^Select (Usual|Key)")).click()
    page.get_by_role("option", name="legal_rate.floor", exact=True).click()
    page.get_by_label("Value", exact=True).fill("{2016: 1.75%, 2026: 3.25%}")
    page.get_by_role("button", name="Submit").click()
    [run] = until(lambda: service.runs("scenario"))
    page.goto("about:blank")  # An open page asks and draws all the while.
    assert service.ending(run["id"])["type"] == "COMPLETED", service.log

    rates = "SELECT value FROM results JOIN runs USING (run_id, scenario) WHERE scenario = ?"
    rates += " AND prefect_run_id = ? AND metric = 'legal_rate' AND year >= 2024 ORDER BY year"
    published = [(0.0175,), (0.025,)]
    assert landed(service.workspace, rates, name, run["id"]) == [*published, (0.0325,), (0.0325,)]

    until(lambda: len(service.find("task_runs", flow_runs={"id": {"any_": [run["id"]]}})) == 4)
    page.goto(f"{service.ui}/v2/runs/flow-run/{run['id']}")
    page.get_by_role("tab", name="Task Runs").click()
    for step in ("ingest", "check", "compute", "land"):
        page.get_by_text(f"{step} {name}").first.wait_for()
    page.get_by_role("tab", name="Artifacts").click()
    page.get_by_text("run-low-b-floor").click()
    title = page.get_by_role("heading", name=name, exact=True)
    title.wait_for()
    assert title.locator("*").count() == 0
    expect(page.get_by_role("row", name="legal_rate 2027 3.25%")).to_be_visible()
    expect(page.get_by_text("The rate of 2026 is 3.25% here, but 2.50% was")).to_be_visible()
    page.wait_for_function("document.querySelector('img[src^=\"data:image/png\"]').naturalWidth")


def test_an_unnamed_what_if_lands_apart_though_the_database_is_busy_at_submit(service, browser):
    earlier = {run["id"] for run in service.runs("scenario")}
    page = form_page(browser, service, "scenario")
    page.get_by_role("button", name="Select Scenario").click()
    page.get_by_role("option", name="scenarios/my-legal-rate.yaml").click()
    page.get_by_role("button", name="Add item").first.click()
    page.get_by_role("tab", name="All keys").click()
    page.get_by_role("button", name=re.compile("^Select (All|Key)")).click()
    page.get_by_role("option", name="legal_rate.share", exact=True).click()
    page.get_by_label("Value", exact=True).fill("95%")
    # Another writer, as a starting run is, holds the database when the request comes.
    file = service.workspace.parent / "home/prefect.db"
    with closing(sqlite3.connect(file, PATIENCE, check_same_thread=False)) as writer:
        writer.execute("BEGIN IMMEDIATE")
        release = threading.Timer(1.5, writer.rollback)
        with page.expect_response("**/create_flow_run") as submitted:
            with page.expect_request("**/create_flow_run"):
                page.get_by_role("button", name="Submit").click()
            release.start()
        release.join()
    assert submitted.value.status == 201
    page.goto("about:blank")
    [run] = {run["id"] for run in service.runs("scenario")} - earlier
    assert service.ending(run)["type"] == "COMPLETED", service.log
    query = "SELECT scenario, started_by, overrides FROM runs WHERE prefect_run_id = ?"
    [(name, *recorded)] = landed(service.workspace, query, run)
    assert name.startswith("my-legal-rate-what-if-")
    assert recorded == ["ui", ["legal_rate.share=95%"]]


def test_a_form_shows_the_usual_keys_first_and_no_cell_of_its_error_is_kept(service, browser):
    members = "member_id,birth_date,affiliation_date,salary,salary_date\n"
    members += "1,1980-01-01,2010-01-01,Vandenberghe,2026-01-01"
    (service.workspace / "inputs/slipped.csv").write_text(members)
    page = form_page(browser, service, "guarantee")
    page.get_by_label("Name", exact=True).fill("slipped")
    assert page.get_by_text("(Optional)").count() < 20
    page.get_by_role("button", name="Select Extends").click()
    page.get_by_role("option", name="scenarios/my-plan.yaml").click()
    page.get_by_label("Members (Optional)").fill("inputs/slipped.csv")
    page.get_by_role("tab", name="Show them").click()
    page.get_by_label("Fees (Optional)").fill("5%")
    page.get_by_role("button", name="Submit").click()
    [run] = until(lambda: service.runs("guarantee"))
    page.goto("about:blank")
    assert run["parameters"]["form"]["more"] == {"plan": {"fees": "5%"}}
    assert "row 2, column 'salary'" in service.ending(run["id"])["message"]
    of_run = {"flow_runs": {"id": {"any_": [run["id"]]}}}
    until(lambda: "FAILED" in json.dumps(service.find("task_runs", **of_run)))
    until(lambda: "Finished in state Failed" in json.dumps(service.find("logs")))
    assert "row 2, column 'salary'" in service.log
    assert "Vandenberghe" not in service.log
    for file in service.workspace.parent.glob("home/prefect.db*"):
        assert b"Vandenberghe" not in file.read_bytes()


def test_the_command_and_the_python_flow_join_a_server_and_bad_rows_fail_the_flow(work, service):
    shutil.copy(service.workspace / "inputs/olo-yields.csv", "good.csv")
    work.write("bad.csv", "month,yield_pct\n2000-01,5\n2000-02,<b>\n")
    work.write("grid.yaml", f"extends: {RATE}\nvary:\n  legal_rate.yields: [bad.csv, good.csv]")
    script = (
        "from flows.cli.entry import main\n"
        "status = main()\n"
        "from flows.pipeline import run_scenarios\n"
        f"print(status, run_scenarios(scenarios=['{RATE}'], overrides=['name=mine'])['mine'])"
    )
    settings = environment(work.folder / "home", PREFECT_API_URL=service.api)
    done = call(sys.executable, "-c", script, "run", "grid.yaml", env=settings)
    status, run_id = done.stdout.split()[-2:]
    assert status == "2"
    assert all(line.startswith(("error: ", "  row ")) for line in beside_notes(done.stderr))
    assert "server" not in done.stderr
    assert work.json("show", run_id)["scenario"] == "mine"
    flow_runs = dict(work.sql("SELECT scenario, prefect_run_id FROM runs"))
    assert service.state(flow_runs.pop("mine"))["type"] == "COMPLETED"
    failed = flow_runs.pop("grid/legal_rate.yields=good.csv")
    assert (service.state(failed)["type"], flow_runs) == ("FAILED", {})
    assert "row 3, column 'yield_pct'" in service.state(failed)["message"]
    assert "found '<b>'" in done.stderr
    row = r"  - row 3\, column \'yield\_pct\'\: write"
    assert row in service.artifacts(failed)["faults"]
    logs = json.dumps(service.find("logs", logs={"flow_run_id": {"any_": [failed]}}))
    assert "row 3" in logs
    assert "Traceback" not in logs


# A worker with no disk in common with the client, which may die in the middle of a job.
WORKER = """
    import os, signal, sys
    from tasks import steps

    def guard(event, arguments):
        if event == "open" and str(arguments[0]).startswith(os.environ["CLIENT"]):
            raise PermissionError(arguments[0])

    def compute(checked, progress, real=steps.compute, done=[]):
        done.append(real(checked, progress))
        if len(done) == int(os.environ["DIES_IN_JOB"]):
            os.kill(os.getpid(), signal.SIGKILL)
        return done[-1]

    sys.addaudithook(guard)
    steps.compute = compute
"""


def test_a_grid_on_dask_gives_the_local_numbers_once_though_a_worker_is_killed(
    work, service, tmp_path_factory
):
    shutil.copy(service.workspace / "inputs/olo-yields.csv", work.folder)
    grid = """
        extends: guarantee-stable-fund-vertical
        name: grid
        career: {years: 4}
        legal_rate: {yields: olo-yields.csv}
        simulation: {paths: 5000}
        vary:
          plan.method: [horizontal, vertical]
          market.equity.volatility: [10%, 15%, 20%]
          simulation.seed: [1, 2, 3, 4]
    """
    work.write("grid.yaml", grid)
    options = ("--preload", work.write("worker.py", WORKER).read_text())
    with Cluster(tmp_path_factory.mktemp("cluster")) as cluster:
        doomed, survivor = (
            cluster.worker(*options, CLIENT=str(work.folder), DIES_IN_JOB=job) for job in "30"
        )
        command = (BIN / "pensionflow", "run", "grid.yaml", "--cluster", cluster.address)
        done = call(*command, env=service.env)
        assert done.returncode == 0, done.stderr
        assert (doomed.poll(), survivor.poll()) == (-signal.SIGKILL, None)
    assert all(line.startswith("warning: ") for line in beside_notes(done.stderr))

    counts = "SELECT prefect_run_id, count(*), count(DISTINCT scenario) FROM runs GROUP BY 1"
    [(flow_run, *runs)] = work.sql(counts)
    assert runs == [24, 24]
    work.run("grid.yaml", "--warehouse", "local/pensionflow-data")
    every = f"SELECT scenario, {RESULTS} FROM results ORDER BY ALL"
    assert landed(work.folder, every) == landed(work.folder / "local", every) != []
    # Nothing named a server, so `run` found that of `serve`.
    assert service.state(flow_run)["type"] == "COMPLETED"
    assert service.artifacts(flow_run)["overview"].count(r"### grid\/") == 24


def test_a_second_workspace_joins_catches_up_once_and_stops_on_ctrl_c(work, service, publishers):
    folder, private = work.folder / "fund", work.write("private.csv", "confidential")
    work.write("fund/scenarios/rate.yaml", f"extends: {RATE}\nname: rate")
    work.write("fund/scenarios/spy.yaml", f"extends: {RATE}\nlegal_rate: {{yields: {private}}}")
    note = work.write("fund/.pensionflow/scheduled-through.txt", "2020-01-01T00:00:00+00:00")
    publishers.write_settings(folder, only=["nbb_yields"])
    with ExitStack() as stack:
        own, saved = (stack.enter_context(Webhook()) for _ in range(2))
        block = f"Hook(name='t', url='{saved.address}', json_data={{'text': '{{{{body}}}}'}})"
        script = "from prefect.blocks.notifications import CustomWebhookNotificationBlock as Hook"
        settings = environment(work.folder, PREFECT_API_URL=service.api, HOOK=own.address)
        assert (
            call(sys.executable, "-c", f"{script}; {block}.save('team')", env=settings).returncode
            == 0
        )
        file = folder / "pensionflow.yaml"
        notify = {"notify": {"webhook": "$HOOK", "blocks": ["custom-webhook/team"]}}
        file.write_text(json.dumps(json.loads(file.read_text()) | notify))
        began = datetime.now(UTC)
        joined = Service(stack, folder, settings)
        assert joined.api == service.api
        [run] = [run for run in joined.runs("refresh") if not run["auto_scheduled"]]
        assert run["name"].startswith("catch-up of")
        # One scenario reaches outside. The other lands, and the date is not owed again.
        assert joined.ending(run["id"])["type"] == "FAILED", joined.log
        assert joined.artifacts(run["id"])["refresh"].startswith(r"FAILED\: spy")
        assert joined.log.count("outside the workspace") == 1
        assert publishers.calls
        assert datetime.fromisoformat(note.read_text().strip()) > began

        # A day later it is tried again, and both channels have heard of both failures.
        retries.plan(folder, began - timedelta(days=1), retries.planned(folder).left)
        [again] = until(lambda: [run for run in joined.runs("refresh") if "retry" in run["tags"]])
        assert joined.ending(again["id"])["type"] == "FAILED"
        for listener in (own, saved):
            tries = [re.search(r"tries left: (\d+)", each["text"])[1] for each in listener.received]
            assert tries == ["14", "13"]
        assert "secret-token" not in joined.log
        for file in service.workspace.parent.glob("home/prefect.db*"):
            assert own.address.encode() not in file.read_bytes()

        seeds = {"key": "simulation.seed", "values": "\n".join(map(str, range(100)))}
        files = {"key": "legal_rate.yields", "values": "../private.csv\ninputs/olo-yields.csv"}
        form = {"name": "long", "extends": "guarantee-stable-branch21", "vary": [seeds, files]}
        long = joined.submit("guarantee", parameters={"form": form})
        until(lambda: joined.log.count("outside the workspace") > 2)
        joined.stop(signal.SIGINT)
    assert service.state(long)["type"] == "CANCELLED"
    assert landed(folder, "SELECT count(*) FROM runs WHERE scenario = 'rate'") == [(1,)]
    assert service.deployment("refresh")["paused"] is False


def test_sigterm_stops_the_server_and_then_the_contract_runs_on_a_temporary_one(
    work, service, shared
):
    service.stop(signal.SIGTERM)
    home = service.workspace.parent / "home"
    assert not list(home.glob("pensionflow/*.url"))

    in_a_foreign_folder(work.folder)
    names = ("population-aargau", "population-switzerland", "legal-rate", "guarantee-career")
    files = [DATA / f"contract/{name}.yaml" for name in names]
    # Bound but not listening, so that nothing else can answer on this port.
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{silent.getsockname()[1]}/api"
        log, settings = work.folder / "log", service.env | {"PREFECT_API_URL": url}
        with started(
            log, BIN / "pensionflow", "run", *files, env=settings, stdout=DEVNULL
        ) as command:
            [port] = until(lambda: listening_ports(command))
            history = httpx.post(
                f"http://127.0.0.1:{port}/api/flow_runs/filter", trust_env=False, timeout=PATIENCE
            )
            assert (history.status_code, command.wait(PATIENCE)) == (401, 0), log.read_text()
    assert "using a temporary one" in log.read_text()
    assert all(line.startswith("warning: ") for line in beside_notes(log.read_text()))

    [(flow_run, runs)] = work.sql("SELECT prefect_run_id, count(*) FROM runs GROUP BY 1")
    assert runs == 6
    state = f"SELECT state_type, count(*) FROM {{}} = '{flow_run}' GROUP BY 1"
    assert recorded(home, state.format("flow_run WHERE id")) == [("COMPLETED", 1)]
    assert recorded(home, state.format("task_run WHERE flow_run_id")) == [("COMPLETED", 24)]

    a, b = (f"population-switzerland/population.scenario={x}-00-2025" for x in "AB")
    query = f"FROM compare('{a}', '{b}') WHERE metric = 'births' AND year = 2075"
    cli = call(BIN / "duckdb", "-readonly", "-json", "pensionflow-data/warehouse.duckdb", query)
    [ours] = work.json("compare", a, b, "--metric", "births", "--year", 2075)
    assert json.loads(cli.stdout)[0]["difference"] == ours["difference"] == pytest.approx(27_316)

    # The grid on Dask has compared simulated careers with `--direct`.
    work.run(*files[:-1])
    same = "SELECT count(*) FROM results WHERE model <> 'guarantee'"
    same += " GROUP BY scenario, metric, segment, year, statistic, value"
    assert set(work.sql(same)) == {(2,)}
