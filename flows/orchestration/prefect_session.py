"""Setting Prefect up for a command: its settings, and the choice of its server."""

import contextlib
import os
import secrets
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from flows.orchestration import batch
from schemas.errors import InputError

_DEFAULTS = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
    "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
    # The terminal gets our own messages; Prefect's logs still reach its server.
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL",
    "PREFECT_SERVER_EPHEMERAL_ENABLED": "true",
    "PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS": "180",
    # Otherwise a temporary server exits before it has recorded the tasks. Prefect rounds the
    # interval down, so under a second it would keep a core busy.
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_BATCH_SIZE": "200",
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_READ_BATCH_SIZE": "200",
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_FLUSH_INTERVAL": "1",
    # Servers, runs and workers start with `python -m` or `-c`, which import from the user's folder.
    "PYTHONSAFEPATH": "1",
}
# A temporary server shows its whole database to every account of the machine, unless it has a
# password. It lasts as long as this process, which alone knows this one.
_TEMPORARY_SECRET = f"pensionflow:{secrets.token_urlsafe()}"


def set_defaults(**first: str) -> None:
    """Put our Prefect settings in the environment, where the user has set none.

    Prefect reads them on import, so call this before. `first` wins over our usual values.
    """
    for name, value in (_DEFAULTS | first).items():
        os.environ.setdefault(name, value)
    # An office's proxy cannot reach a server on this machine.
    if any(name.lower() in ("http_proxy", "all_proxy") for name in os.environ):
        spared = os.environ.get("no_proxy") or os.environ.get("NO_PROXY")
        if spared != "*":
            os.environ["no_proxy"] = ",".join(filter(None, (spared, "127.0.0.1")))


@contextlib.contextmanager
def session(observer: batch.Observer) -> Iterator[None]:
    """A block in which flows find a server and report to `observer`. Import the flow within it."""
    set_defaults()
    from prefect.settings import PREFECT_API_URL, temporary_settings

    from flows import pipeline

    url = _server(PREFECT_API_URL.value(), observer)
    updates: dict[Any, object] = {PREFECT_API_URL: url}
    if url is None:
        updates |= dict.fromkeys(["api.auth_string", "server.api.auth_string"], _TEMPORARY_SECRET)
        # Our flows use no blocks, and registering them slows a temporary server's first start.
        updates["server.register_blocks_on_start"] = False
    token = pipeline.observer.set(observer)
    try:
        with temporary_settings(updates):
            yield
    finally:
        pipeline.observer.reset(token)


def run_flow(
    scenarios: list[str],
    overrides: list[str],
    warehouse: Path,
    observer: batch.Observer,
    cluster: str | None = None,
) -> None:
    """Run scenarios as a Prefect flow, whose outcomes go to `observer`."""
    with session(observer):
        from flows import pipeline

        # The observer has been told of each failure.
        with contextlib.suppress(pipeline.ScenariosFailedError):
            pipeline.run_scenarios(scenarios, overrides, str(warehouse), cluster)


def _server(stated: str | None, observer: batch.Observer) -> str | None:
    """The address of the server to use: the stated one, else that of `serve`.

    None means a temporary server. A server that refuses us is an error, and is not worked around.
    """
    from flows.service import registry

    if stated and answers(stated):
        return stated
    served = next(filter(answers, registry.servers()), None)
    if stated:
        instead = f"that of `serve`, {served}" if served else "a temporary one"
        observer.warned(f"No Prefect server answers at {stated}; using {instead}.")
    return served


def answers(url: str) -> bool:
    """Whether a Prefect server answers at this address. Raises if one refuses the request."""
    import httpx
    from prefect.client.orchestration import get_client
    from prefect.settings import temporary_settings

    try:
        with (
            temporary_settings({"api.url": url, "client.max_retries": 0}),
            get_client(sync_client=True) as client,
        ):
            client.hello()
    except (httpx.TransportError, httpx.InvalidURL):
        return False
    except httpx.HTTPStatusError as error:
        status = error.response.status_code
        advice = "set PREFECT_API_AUTH_STRING to its user:password"
        if status not in (401, 403):
            advice = "the address of a Prefect server ends in /api"
        raise InputError(f"{url} answers with status {status}; {advice}") from None
    return True
