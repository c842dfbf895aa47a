"""`serve` and Dask as real processes on loopback, each on a port that the system gave it."""

import json
import os
import signal
import subprocess
import time
from contextlib import ExitStack, contextmanager, suppress
from unittest import mock

import httpx
import psutil
import pytest

from flows.orchestration import prefect_session
from tests.support import BIN

PATIENCE = 400
# The server may close an idle connection just as it is used again.
_FRESH = httpx.Limits(max_keepalive_connections=0)


def until(condition):
    """Asking a server costs it time too, so ask ever less often."""
    start = time.monotonic()
    while not (value := condition()):
        waited = time.monotonic() - start
        assert waited < PATIENCE, "it did not happen"
        time.sleep(0.2 + min(waited / 8, 3))
    return value


def environment(home, **settings):
    ours = ("PREFECT_", "PENSIONFLOW_", "DO_NOT_TRACK", "PYTHONSAFEPATH")
    clean = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    return clean | {"PREFECT_HOME": str(home), **settings}


def call(*command, env=None):
    return subprocess.run(command, env=env, capture_output=True, text=True, timeout=PATIENCE)


@contextmanager
def started(log, *command, **options):
    """In a group of its own, as under a terminal. Whatever is left of it is killed."""
    with log.open("w") as file:
        options.setdefault("stdout", file)
        process = subprocess.Popen(command, stderr=file, start_new_session=True, **options)
    try:
        yield process
    finally:
        if process.poll() is None:
            for each in [*psutil.Process(process.pid).children(recursive=True), process]:
                with suppress(psutil.NoSuchProcess):
                    each.kill()
        process.wait()


@pytest.fixture
def prefect_here(tmp_path):
    """For a test that imports Prefect itself, and starts no flow."""
    with mock.patch.dict(os.environ, PREFECT_HOME=str(tmp_path / "prefect-home")):
        prefect_session.set_defaults()
        from prefect.settings import temporary_settings

        with temporary_settings({"home": tmp_path / "prefect-home", "api.url": None}):
            yield temporary_settings


class Service:
    def __init__(self, stack, workspace, env, *options):
        self.workspace, self.env = workspace, env
        self._log = workspace.with_suffix(".log")
        command = (BIN / "pensionflow", "serve", *options)
        self.process = stack.enter_context(started(self._log, *command, cwd=workspace, env=env))
        until(lambda: "Serving" in self.log or self.process.poll() is not None)
        assert self.process.poll() is None, self.log
        self.ui = self.log.partition("Serving")[2].splitlines()[0].split()[-1]
        self.api = f"{self.ui}/api"
        self.http = stack.enter_context(
            httpx.Client(base_url=self.api, timeout=PATIENCE, trust_env=False, limits=_FRESH)
        )

    @property
    def log(self):
        return self._log.read_text()

    def find(self, kind, **filters):
        return self.http.post(f"{kind}/filter", json=filters).raise_for_status().json()

    def _named(self, name):
        flow = {"name": {"like_": f"{self.workspace.name}-"}}
        return {"deployments": {"name": {"any_": [name]}}, "flows": flow}

    def deployment(self, name):
        [found] = self.find("deployments", **self._named(name))
        return found

    def runs(self, name):
        return self.find("flow_runs", **self._named(name))

    def submit(self, name, **body):
        path = f"deployments/{self.deployment(name)['id']}/create_flow_run"
        return self.http.post(path, json=body).raise_for_status().json()["id"]

    def state(self, flow_run):
        return self.http.get(f"flow_runs/{flow_run}").json()["state"]

    def ending(self, flow_run):
        until(lambda: self.state(flow_run)["type"] not in ("SCHEDULED", "PENDING", "RUNNING"))
        return self.state(flow_run)

    def artifacts(self, flow_run):
        found = self.find("artifacts", flow_runs={"id": {"any_": [flow_run]}})
        return {each["key"]: each["data"] for each in found if each["key"]}

    def stop(self, number):
        """Ctrl-C reaches the whole group, and SIGTERM one process."""
        children = psutil.Process(self.process.pid).children(recursive=True)
        (os.killpg if number == signal.SIGINT else os.kill)(self.process.pid, number)
        assert self.process.wait(PATIENCE) == 0
        until(lambda: not any(map(_is_alive, children)))
        assert self.log.endswith("Stopped.\n")
        assert "Traceback" not in self.log


def form_page(browser, service, deployment):
    page = browser.new_page(viewport={"width": 800, "height": 600}, reduced_motion="reduce")
    # A run's page redraws its graph at every frame, and here without a GPU.
    page.add_init_script("requestAnimationFrame = f => setTimeout(() => f(performance.now()), 400)")
    page.add_init_script("cancelAnimationFrame = clearTimeout.bind(window)")
    page.set_default_timeout(PATIENCE * 250)
    page.goto(f"{service.ui}/v2/deployments/deployment/{service.deployment(deployment)['id']}/run")
    return page


def listening_ports(command):
    """The ports on which the children of a command that we started listen."""
    assert command.poll() is None
    with suppress(psutil.NoSuchProcess):
        children = psutil.Process(command.pid).children()
        sockets = [each for child in children for each in child.net_connections("tcp")]
        return [each.laddr.port for each in sockets if each.status == psutil.CONN_LISTEN]
    return []


def _is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


class Cluster(ExitStack):
    """A scheduler, started as its manual says."""

    def __init__(self, folder):
        super().__init__()
        self._folder, self._workers = folder, 0

    def __enter__(self):
        super().__enter__()
        file = self._folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", file)
        until(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]
        return self

    def worker(self, *options, **settings):
        self._workers += 1
        log = self._folder / f"worker-{self._workers}.log"
        options = (self.address, "--nthreads", "1", "--no-nanny", *options)
        process = self._start("worker", *options, **settings)
        until(lambda: "Registered to" in log.read_text() or process.poll() is not None)
        assert process.poll() is None, log.read_text()
        return process

    def _start(self, role, *options, **settings):
        local = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
        log = self._folder / f"{role}-{self._workers}.log"
        settings["DASK_DISTRIBUTED__WORKER__PROFILE__ENABLED"] = "false"
        env = environment(self._folder / "no-prefect", **settings)
        return self.enter_context(
            started(log, BIN / "dask", role, *options, *local, cwd=self._folder, env=env)
        )
