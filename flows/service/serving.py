"""The life of the service: start, serve until a signal, and leave nothing behind."""

import asyncio
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from contextvars import copy_context
from multiprocessing import resource_tracker
from pathlib import Path
from typing import TYPE_CHECKING

from flows.cli import terminal
from flows.orchestration import prefect_session
from flows.orchestration.refresh import notifications
from tasks.ingest.scenario.workspace_settings import read_settings
from warehouse import layout

# Prefect reads its settings on import, so nothing here imports it before they are set.
if TYPE_CHECKING:
    from flows.service.served import Site

_DEFAULTS = {
    "PREFECT_SERVER_EPHEMERAL_ENABLED": "false",
    "PREFECT_RUNNER_POLL_FREQUENCY": "3",
    # It idles for most of the year, and these chores would run every few seconds.
    "PREFECT_SERVER_SERVICES_LATE_RUNS_LOOP_SECONDS": "60",
    "PREFECT_SERVER_SERVICES_PAUSE_EXPIRATIONS_LOOP_SECONDS": "60",
    "PREFECT_SERVER_SERVICES_REPOSSESSOR_LOOP_SECONDS": "60",
    "PREFECT_SERVER_SERVICES_CLEANUP_RECONCILER_LOOP_SECONDS": "60",
    "PREFECT_SERVER_SERVICES_CANCELLATION_CLEANUP_LOOP_SECONDS": "60",
    # Prefect plans 100 days ahead, which would hide a yearly run for most of the year.
    "PREFECT_SERVER_SERVICES_SCHEDULER_MAX_SCHEDULED_TIME": "P370D",
    # The UI calls whichever name it was opened by, and no page of another site may call at all.
    "PREFECT_SERVER_UI_API_URL": "/api",
    "PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS": "",
}
_SECONDS_BETWEEN_LOOKS = 3
# Prefect would wait for a lost server in silence, and the refresh would not run.
_SECONDS_WITHOUT_A_SERVER = 120


def serve(workspace: Path, warehouse: Path, host: str | None, port: int | None) -> None:
    """Serve a workspace's forms and scheduled refresh until a signal stops it."""
    settings = read_settings(workspace)
    notifications.require_variables(settings.notify)
    layout.require_usable(warehouse)
    with _stop_on_signals() as stop:
        prefect_session.set_defaults(**_DEFAULTS)
        from flows.service import registry, server

        with registry.claim(workspace) as announce, server.started_or_joined(host, port) as address:
            from flows.service.served import Site

            def ready(news: str) -> None:
                announce(address.api)
                terminal.inform(f"Runs land in {warehouse}. {news} Ctrl-C stops.", "")
                terminal.say(f"Serving {workspace} at {address.ui}")

            site = Site(workspace, warehouse, settings)
            _run_without_sigint(lambda: asyncio.run(_serve(site, ready, stop)))
    terminal.inform("Stopped.", "")


@contextmanager
def _stop_on_signals() -> Iterator[threading.Event]:
    """An event that Ctrl-C and the signals to stop will set, within this block."""
    stop = threading.Event()
    numbers = [signal.SIGINT, signal.SIGTERM]
    for name in ("SIGHUP", "SIGBREAK"):
        # `nohup` ignores the first, and means it.
        if (number := getattr(signal, name, None)) and signal.getsignal(number) != signal.SIG_IGN:
            numbers.append(number)
    before = {number: signal.signal(number, lambda *_: stop.set()) for number in numbers}
    try:
        yield stop
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _run_without_sigint(work: Callable[[], None]) -> None:
    """Run `work` on a thread that blocks Ctrl-C, as the processes that it starts then do.

    The service can so cancel its runs in order.
    """

    def deaf() -> None:
        if os.name == "posix":
            resource_tracker.ensure_running()  # Started later, it would lift the block.
            signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        work()

    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(copy_context().run, deaf)
        while not future.done():
            wait([future], timeout=0.2)  # Windows handles no signal during an endless wait.
        future.result()


async def _serve(site: "Site", ready: Callable[[str], None], stop: threading.Event) -> None:
    """Deploy the flows, then run what the server schedules until stopped or the server is lost."""
    import httpx
    from prefect.client.orchestration import get_client
    from prefect.runner import Runner

    from flows.service.deployments import Deployments

    runner = Runner(name=site.flow_name, pause_on_shutdown=False, prefetch_seconds=0)
    async with get_client() as client:
        deployments = Deployments(site, client)
        await deployments.add_forms(runner)
        news = await deployments.add_refresh(runner, site.settings.refresh)
        if stop.is_set():
            return
        running = asyncio.create_task(runner.start())
        while not (runner.started or running.done()):
            await asyncio.sleep(0.05)
        if not running.done():
            ready(news)
        answered, lost = time.monotonic(), False
        try:
            while not await asyncio.to_thread(stop.wait, _SECONDS_BETWEEN_LOOKS):
                with suppress(httpx.HTTPError):
                    await client.hello()
                    answered = time.monotonic()
                    await deployments.update_forms()
                    await deployments.retry_refresh()
                lost = time.monotonic() - answered > _SECONDS_WITHOUT_A_SERVER
                if lost or running.done():
                    break
        finally:
            if runner.started:
                await runner.astop()
            await asyncio.wait([running])
        if ((error := running.exception()) or lost) and not stop.is_set():
            raise OSError(f"Prefect's server at {client.api_url} stopped answering") from error
