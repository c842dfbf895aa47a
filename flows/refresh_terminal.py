"""`refresh` at a terminal: progress, the summary and the exit status."""

from contextlib import suppress
from pathlib import Path

from flows.cli import terminal
from flows.orchestration import batch, prefect_session
from flows.orchestration.refresh import cycle as refreshing
from flows.orchestration.refresh.summary import Summary, as_text
from schemas.errors import InputError
from warehouse.landing import Landed


class _Reporter(refreshing.Listener):
    status = 1
    _running = ""

    def noted(self, note: str) -> None:
        terminal.note(note)

    def advanced(self, name: str, fraction: float) -> None:
        if name != self._running:
            self._running = name
            terminal.note(f"Running {name}")

    def finished(self, name: str, outcome: Landed | Exception) -> None:
        if not isinstance(outcome, Landed | InputError | OSError):
            terminal.fault(name, outcome)

    def warned(self, warning: str) -> None:
        terminal.warn(warning)

    def summarised(self, summary: Summary) -> None:
        self.status = summary.status
        terminal.say(as_text(summary))
        if summary.faults:
            terminal.fail(f"failed, as the summary says: {'; '.join(summary.faults)}")


def refresh(workspace: Path, warehouse: Path, *, direct: bool) -> int:
    reporter = _Reporter()
    if direct:
        refreshing.refresh(workspace, warehouse, reporter, batch.Runner(warehouse, reporter).run)
        return reporter.status
    # Nobody should wait for a server only to hear of a typo.
    refreshing.require(workspace, warehouse)
    with prefect_session.session(reporter):
        from flows import refresh_flow

        with suppress(refresh_flow.RefreshFailedError):
            refresh_flow.refresh_workspace(str(workspace), str(warehouse))
    return reporter.status
