"""What `serve` refuses before it starts anything, and how `run` finds it."""

import socket
import sqlite3
from contextlib import closing

import pytest

from flows.orchestration import batch, prefect_session
from tests.publishers import Reply, StandIn
from tests.services import prefect_here  # noqa: F401

pytestmark = [pytest.mark.xdist_group("prefect"), pytest.mark.usefixtures("prefect_here")]


@pytest.fixture
def refused(work, monkeypatch):
    off = "nbb_yields: off, ecb_yields: off, ofs_population: off, ofs_scenarios: off"
    work.write("pensionflow.yaml", f"fetch: {{{off}}}")
    create = socket.create_server

    def only_loopback(address, **options):
        assert address[0] == "127.0.0.1"
        return create(address, **options)

    monkeypatch.setattr(socket, "create_server", only_loopback)

    def serve(*options):
        reply = work.command("serve", *options)
        assert (reply.status, reply.out) == (2, "")
        return reply.err

    return serve


@pytest.mark.parametrize("secret", [None, "", "user:"])
@pytest.mark.parametrize("host", ["0.0.0.0", "0", "::"])
def test_it_stays_on_loopback_without_a_password(refused, prefect_here, host, secret):  # noqa: F811
    with prefect_here({"server.api.auth_string": secret}):
        assert "set PREFECT_SERVER_API_AUTH_STRING" in refused("--host", host, "--port", "0")
        with prefect_here({"server.api.host": host}):
            assert "set PREFECT_SERVER_API_AUTH_STRING" in refused("--port", "0")


def test_a_taken_or_impossible_port_is_a_clear_error(refused):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        assert f"port {port} is taken; give another --port" in refused("--port", port)
    assert "--port: found 70000" in refused("--port", 70000)


def test_a_server_to_join_must_answer(refused, prefect_here):  # noqa: F811
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{silent.getsockname()[1]}/api"
        with prefect_here({"api.url": url}):
            assert f"no Prefect server answers at {url}" in refused()


def test_a_folder_that_is_no_workspace_is_refused(refused):
    assert "not a workspace" in refused("--workspace", "elsewhere", "--port", "0")


def test_a_workspace_has_one_service_and_a_killed_one_is_forgotten(refused, work):
    from prefect.settings import PREFECT_API_URL

    from flows.service import registry

    with registry.claim(work.folder / "a") as other, registry.claim(work.folder) as announce:
        other("other")
        announce("ours")
        assert registry.servers() == ["ours", "other"]
        assert "is served already by ours" in refused("--port", "0")
    (registry.folder() / f"{registry.key(work.folder)}.url").write_text("stale")
    assert registry.servers() == []
    with prefect_session.session(batch.Observer()):
        assert PREFECT_API_URL.value() is None


def test_a_run_without_the_password_stops_and_starts_no_server(work):
    from flows.service import registry

    with StandIn() as locked, registry.claim(work.folder) as announce:
        locked.answer = lambda *_: Reply(b"{}", 401)
        announce(f"{locked.root}/api")
        reply = work.command("run", "belgian-legal-rate")
    assert (reply.status, reply.out) == (2, "")
    assert "status 401; set PREFECT_API_AUTH_STRING" in reply.err


def test_a_service_with_a_password_takes_its_history_out_of_the_default_database(
    work,
    prefect_here,  # noqa: F811
):
    from flows.service import registry, server

    default, key = registry.folder().parent / "prefect.db", "server.database.connection_url"
    with registry.claim(work.folder), closing(sqlite3.connect(default)) as database:
        database.execute("CREATE TABLE history AS SELECT 1")
        with prefect_here({key: f"sqlite+aiosqlite:///{default}"}):
            own = server.own_database()[key].partition("///")[2]
        with prefect_here({key: "sqlite+aiosqlite:///stated.db"}):
            assert server.own_database() == {}
    with closing(sqlite3.connect(own)) as database:
        assert (own != str(default), database.execute("SELECT * FROM history").fetchall()) == (
            True,
            [(1,)],
        )
