"""Start one flow from the command line, quietly, on whichever server there is."""

import contextlib
import os
from pathlib import Path

from flows import batch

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
    # Otherwise a temporary server exits before it has recorded the tasks.
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_BATCH_SIZE": "200",
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_READ_BATCH_SIZE": "200",
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_FLUSH_INTERVAL": "0.3",
    # The server is started with `python -m`, which would import from the user's folder.
    "PYTHONSAFEPATH": "1",
}


def run_flow(
    scenarios: list[str], overrides: list[str], warehouse: Path, observer: batch.Observer
) -> None:
    for name, value in _DEFAULTS.items():
        os.environ.setdefault(name, value)
    # Prefect reads its settings on import.
    from prefect.settings import PREFECT_API_URL, temporary_settings

    from flows import pipeline

    url = PREFECT_API_URL.value()
    with contextlib.ExitStack() as stack:
        if url and not _answers(url):
            observer.warned(f"No Prefect server answers at {url}; using a temporary one.")
            stack.enter_context(temporary_settings({PREFECT_API_URL: None}))
        stack.callback(pipeline.observer.reset, pipeline.observer.set(observer))
        # The observer has been told of each failure.
        with contextlib.suppress(pipeline.ScenariosFailedError):
            pipeline.run_scenarios(scenarios, overrides, str(warehouse))


def _answers(url: str) -> bool:
    """Whether anything listens there. What it says is for Prefect's client to judge."""
    import httpx

    try:
        httpx.get(f"{url.rstrip('/')}/health", timeout=10)
    except httpx.TransportError as error:
        # A server with a private certificate is up, and Prefect's client may trust it.
        return "CERTIFICATE" in str(error)
    return True
