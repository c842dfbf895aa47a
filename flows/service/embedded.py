"""Prefect's server on a thread of this process, so that it can never outlive the service.

This is the one module that relies on Prefect's internals. Its public way to a server is
`prefect server start`, a child process that a killed service would leave running, and that
cannot take a socket that is already open. So we hand `create_app` to uvicorn ourselves, as that
command does. Check this module when Prefect is upgraded: tests/flows/test_prefect.py runs it.
"""

import logging
import socket
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import copy_context

from prefect.settings import get_current_settings

from flows.cli import terminal
from flows.service import middleware


@contextmanager
def running(listener: socket.socket, *, has_password: bool) -> Iterator[None]:
    """Serve Prefect's API and UI on this socket for the length of this block."""
    import uvicorn
    from prefect.server.api.server import create_app

    app = middleware.Patient(create_app(final=True), terminal.fail)
    server = uvicorn.Server(
        uvicorn.Config(
            app if has_password else middleware.LoopbackNamesOnly(app),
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
    """Whether a log record is worth showing: any but that of a client that hung up."""
    return not (record.exc_info and type(record.exc_info[1]).__name__ == "ClientDisconnect")
