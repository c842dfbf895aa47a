"""What a terminal shows while a batch runs: a progress bar, headline figures, notes and errors."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

from flows.cli import terminal
from flows.cli.sensitivities import print_sensitivities
from flows.orchestration import batch
from schemas.errors import InputError
from schemas.notes import Kind, Note
from tasks.ingest.reading import is_reading
from tasks.report.text.tables import plain_text
from warehouse.landing import Landed

_FIGURES_A_SHIFT = 3


def needs_action(note: Note) -> bool:
    """Whether a terminal prints this note. One of unknown kind may matter, so it does."""
    return note.kind is None or note.kind.needs_action


def count_notes(notes: Sequence[Note]) -> str:
    """The number of assumptions and limits, such as "3 assumptions and 1 limit"; empty if none."""
    counts = Counter(note.kind for note in notes)
    kinds = [kind for kind in Kind if counts[kind] and not kind.needs_action]
    return " and ".join(terminal.counted(counts[kind], kind) for kind in kinds)


class Reporter(batch.Observer):
    """Prints a batch's progress and outcomes, and keeps its exit status.

    A batch repeats itself, so each distinct note or error is spelled out once.
    """

    def __init__(self) -> None:
        self.landed = 0
        self.errors: list[Exception] = []
        self._faulted = False
        self._first_with: dict[Note | str, str] = {}
        self._bar = Progress(
            TextColumn("{task.description}", markup=False),
            BarColumn(),
            TaskProgressColumn(),
            TimeElapsedColumn(),
            console=terminal.errors,
            transient=True,
            redirect_stdout=False,
            disable=not terminal.errors.is_terminal,
        )
        self._task = self._bar.add_task("Starting", total=1)

    @contextmanager
    def showing_progress(self) -> Iterator[None]:
        """Show the progress bar within this block, if standard error is a terminal."""
        with self._bar:
            yield

    def advanced(self, name: str, fraction: float) -> None:
        """Move the progress bar."""
        self._bar.update(self._task, description=plain_text(name).plain[:40], completed=fraction)
        self._bar.start()

    def finished(self, name: str, outcome: Landed | Exception) -> None:
        """Print a scenario's run, or its error."""
        # The bar must be off the screen while standard output writes to it.
        self._bar.stop()
        if isinstance(outcome, Exception):
            self.failed(name, outcome)
        else:
            self.landed += 1
            self.print_run(name, outcome)

    def warned(self, warning: str) -> None:
        """Print a warning on the batch as a whole."""
        terminal.warn(warning)

    def faulted(self, name: str, error: Exception) -> None:
        """Print a programming error with its traceback, and fail the command."""
        self._faulted = True
        terminal.fault(name, error)

    def print_run(self, name: str, run: Landed) -> None:
        """Print a landed run's id, headline figures and notes."""
        terminal.say(f"{name}  (run {run.run_id})", "bold")
        terminal.print_headlines(run.headlines.to_dicts())
        print_sensitivities(run.sensitivities, most=_FIGURES_A_SHIFT)
        self.print_notes(name, run.notes, f"`pensionflow show {run.run_id}`")

    def print_notes(self, name: str, notes: Sequence[Note], command: str) -> None:
        """Print the notes that need action, and count the others, which `command` lists."""
        urgent = list(filter(needs_action, notes))
        new = [note for note in urgent if self._first_with.setdefault(note, name) == name]
        terminal.print_notes(new)
        if len(new) < len(urgent):
            terminal.warn(f"also {len(urgent) - len(new)} of the notes above")
        if counts := count_notes(notes):
            terminal.inform(f"{counts}: see {command}")

    def print_reading(self, name: str, notes: Sequence[Note]) -> None:
        """Print how each file was read, unless an earlier scenario read it in the same way."""
        for key in dict.fromkeys(note.subject for note in notes if is_reading(note)):
            lines = "\n".join(n.text for n in notes if is_reading(n) and n.subject == key)
            if self._first_with.setdefault(lines, name) == name:
                terminal.inform(lines)

    def failed(self, name: str, error: Exception) -> None:
        """Print why a scenario did not land, and count it."""
        self.errors.append(error)
        if (first := self._first_with.setdefault(str(error), name)) != name:
            terminal.fail(f"{name}: as for {first}")
        elif batch.is_fault(error):
            terminal.fault(name, error)
        else:
            terminal.fail(f"{name}: {error}")

    @property
    def status(self) -> int:
        """The exit status: 0 if all went well, 2 if every failure was bad input, else 1."""
        if self._faulted or not all(isinstance(error, InputError) for error in self.errors):
            return 1
        return 2 if self.errors else 0
