"""The service's Prefect server: joining the stated one, or opening a port for its own."""

import errno
import ipaddress
import os
import socket
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any, NamedTuple

from prefect.settings import get_current_settings, temporary_settings

from flows.orchestration import prefect_session
from flows.service import embedded, registry
from schemas.errors import InputError

_SQLITE = "sqlite+aiosqlite:///"


class Address(NamedTuple):
    """The URLs of a Prefect server's API and of its UI."""

    api: str
    ui: str


@contextmanager
def started_or_joined(host: str | None, port: int | None) -> Iterator[Address]:
    """A block in which Prefect's clients use the service's server, whose address it yields."""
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
        if has_password := _has_password(secret):
            updates |= own_database()
        if not settings.server.ui.static_directory:
            # Prefect would write into its own package, which a service may not.
            updates["server.ui.static_directory"] = str(registry.folder() / "ui")
        with temporary_settings(updates), embedded.running(listener, has_password=has_password):
            yield Address(str(updates["api.url"]), root)


def _has_password(secret: str | None) -> bool:
    return bool((secret or "").partition(":")[2])


def own_database() -> dict[str, str]:
    """The setting that gives a service with a password its own database, unless one is stated.

    Any Python flow of this account may start a temporary server on Prefect's default database,
    and that server asks for no password. The first start takes over the history so far.
    """
    settings = get_current_settings()
    default, own = settings.home / "prefect.db", registry.folder() / "protected.db"
    url = settings.server.database.connection_url
    if not url or url.get_secret_value() != f"{_SQLITE}{settings.home}/prefect.db":
        return {}
    if not own.exists():
        draft = own.with_suffix(f".{os.getpid()}")
        draft.touch(mode=0o600)
        if default.exists():
            with closing(sqlite3.connect(default)) as old, closing(sqlite3.connect(draft)) as new:
                old.backup(new)
        draft.replace(own)
    return {"server.database.connection_url": f"{_SQLITE}{own}"}


def listen(host: str, port: int, secret: str | None) -> socket.socket:
    """Open the server's socket. An address beyond loopback is refused without a password."""
    if not 0 <= port < 2**16:
        raise InputError(f"--port: found {port}; write a number up to 65535")
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError):
        raise InputError(f"--host: found {host!r}; write an address of this machine") from None
    family, *_, address = min(found, key=lambda each: each[0] != socket.AF_INET)
    if not ipaddress.ip_address(address[0]).is_loopback and not _has_password(secret):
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
    """The URL at which this machine reaches a listening socket."""
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
