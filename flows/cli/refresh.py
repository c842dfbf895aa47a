"""The `fetch` and `refresh` commands, which keep a workspace up to date from the internet."""

from contextlib import suppress
from pathlib import Path

from flows.cli import terminal
from flows.cli.options import Direct, Form, Warehouse, Workspace
from flows.orchestration import batch, prefect_session
from flows.orchestration.refresh import cycle
from flows.orchestration.refresh.summary import Summary, as_text
from tasks.ingest.publishers import fetch as publishers
from tasks.ingest.scenario.workspace_settings import SETTINGS_FILE, read_settings
from warehouse import layout
from warehouse.landing import Landed


class _Reporter(cycle.Listener):
    """Prints a refresh's progress and summary, and keeps its exit status."""

    status = 0
    _running = ""

    def progressed(self, message: str) -> None:
        terminal.inform(message)

    def advanced(self, name: str, fraction: float) -> None:
        if name != self._running:
            self._running = name
            terminal.inform(f"Running {name}")

    def finished(self, name: str, outcome: Landed | Exception) -> None:
        if isinstance(outcome, Exception) and batch.is_fault(outcome):
            self.faulted(name, outcome)

    def faulted(self, name: str, error: Exception) -> None:
        self.status = 1
        terminal.fault(name, error)

    def warned(self, warning: str) -> None:
        terminal.warn(warning)

    def summarised(self, summary: Summary) -> None:
        self.status = self.status or summary.status
        terminal.say(as_text(summary, with_cells=True))
        if summary.faults:
            terminal.fail(f"failed, as the summary says: {'; '.join(summary.faults)}")


def fetch(*, workspace: Workspace = Path(), form: Form = "table") -> int:
    """Download the publishers' files, print what came of each, and return 1 if any failed."""
    folder = workspace.expanduser().resolve()
    fetched = publishers.fetch(folder, read_settings(folder).fetch, terminal.inform)
    if form != "table":
        terminal.print_table(publishers.Fetched._fields, fetched, form)
    for each in fetched:
        if each.status == "failed":
            terminal.fail(each.line.replace("\n", "\n  "))
        elif each.stale:
            terminal.warn(each.line)
        elif form == "table":
            terminal.say(each.line)
    if not fetched:
        terminal.warn(f"{folder / SETTINGS_FILE} turns every publisher off")
    return int(any(each.status == "failed" for each in fetched))


def refresh(
    *, workspace: Workspace = Path(), direct: Direct = False, warehouse: Warehouse = None
) -> int:
    """Refresh a workspace, print the summary, and return the exit status."""
    folder, root = workspace.expanduser().resolve(), layout.locate(warehouse)
    reporter = _Reporter()
    if direct:
        cycle.refresh(folder, root, reporter, batch.Runner(root, reporter).run)
        return reporter.status
    # Nobody should wait for a server only to hear of a typo.
    cycle.require(folder, root)
    with prefect_session.session(reporter):
        from flows import refresh_flow

        with suppress(refresh_flow.RefreshFailedError):
            refresh_flow.refresh_workspace(str(folder), str(root))
    return reporter.status
