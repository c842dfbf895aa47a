"""Prefect's server on a thread of this process, so that it can never outlive the service."""

import errno
import ipaddress
import logging
import socket
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import copy_context
from typing import Any, NamedTuple

from prefect.settings import get_current_settings, temporary_settings

from flows.orchestration import prefect_session
from flows.service import presence
from schemas.errors import InputError


class Address(NamedTuple):
    api: str
    ui: str


@contextmanager
def started_or_joined(host: str | None, port: int | None) -> Iterator[Address]:
    """Within this, Prefect's clients use the server."""
    settings = get_current_settings()
    if (url := settings.api.url) and host is None and port is None:
        if not prefect_session.answers(url):
            raise InputError(
                f"PREFECT_API_URL: no Prefect server answers at {url}; start it, or give --port "
                "for a server of this service's own"
            )
        yield Address(url, settings.ui_url or url)
        return
    api = settings.server.api
    secret = api.auth_string.get_secret_value() if api.auth_string else None
    host, port = api.host if host is None else host, api.port if port is None else port
    with listen(host, port, secret) as listener:
        root = _root(listener)
        updates: dict[Any, object] = {"api.url": root + (api.base_path or "/api"), "ui_url": root}
        if secret:
            updates["api.auth_string"] = secret
        if not settings.server.ui.static_directory:
            # Prefect would write into its own package, which a service may not.
            updates["server.ui.static_directory"] = str(presence.folder() / "ui")
        with temporary_settings(updates), _running(listener):
            yield Address(str(updates["api.url"]), root)


def listen(host: str, port: int, secret: str | None) -> socket.socket:
    if not 0 <= port < 2**16:
        raise InputError(f"--port: found {port}; write a number up to 65535")
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError):
        raise InputError(f"--host: found {host!r}; write an address of this machine") from None
    family, *_, address = min(found, key=lambda each: each[0] != socket.AF_INET)
    if not ipaddress.ip_address(address[0]).is_loopback and not (secret or "").partition(":")[2]:
        raise InputError(
            f"--host {host}: anyone on the network could start runs and read their results; set "
            "PREFECT_SERVER_API_AUTH_STRING to user:password, or stay on 127.0.0.1"
        )
    try:
        return socket.create_server(address, family=family)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise InputError(
                f"port {port} is taken; give another --port, or set PREFECT_API_URL to join a "
                "Prefect server that is there"
            ) from None
        raise InputError(
            f"cannot listen on {host}:{port} ({error.strerror}); give another --host or --port"
        ) from None


def _root(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


@contextmanager
def _running(listener: socket.socket) -> Iterator[None]:
    import uvicorn
    from prefect.server.api.server import create_app

    server = uvicorn.Server(
        uvicorn.Config(
            create_app(final=True),
            log_level="error",
            lifespan="on",
            timeout_keep_alive=get_current_settings().server.api.keepalive_timeout,
            # An open tab of the UI must not hold the service up.
            timeout_graceful_shutdown=5,
        )
    )
    # Prefect's own console is off, and a service's journal needs its faults.
    journal = logging.StreamHandler()
    journal.setLevel(logging.ERROR)
    journal.addFilter(_is_a_fault)
    logging.getLogger("prefect.server").addHandler(journal)
    logging.getLogger("uvicorn.error").addFilter(_is_a_fault)
    path = sys.path.copy()
    thread = threading.Thread(target=copy_context().run, args=(server.run, [listener]), daemon=True)
    thread.start()
    try:
        while not server.started:
            thread.join(0.1)
            if not thread.is_alive():
                raise OSError("Prefect's server did not start; the lines above say why")
        # Its migrations put the user's folder first, and our runs would import from there.
        sys.path[:] = path
        yield
    finally:
        server.should_exit = True
        thread.join(60)


def _is_a_fault(record: logging.LogRecord) -> bool:
    """A client that hangs up, as a closed tab does, is none."""
    return not (record.exc_info and type(record.exc_info[1]).__name__ == "ClientDisconnect")
