"""The summary of a refresh, as plain text or Markdown."""

import textwrap
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from flows.orchestration import batch, without_cells
from flows.orchestration.refresh.changes import Rerun
from flows.orchestration.refresh.news import Headline
from flows.orchestration.refresh.retries import Retries
from schemas import figures
from schemas.errors import InputError
from schemas.figures import figure, title
from tasks.analysis.explain import Explanation
from tasks.ingest.publishers.fetch import Fetched
from warehouse.comparison import sentences
from warehouse.history import Change

_MOST_NAMED = 5


@dataclass(frozen=True)
class Summary:
    """What a refresh fetched, reran, failed on and left unchanged.

    `left_behind` lists, for each newly fetched file, the scenarios that use built-in figures
    instead. `unsent` has the reason for each channel that could not be notified.
    """

    fetched: list[Fetched]
    reruns: list[Rerun]
    failures: list[tuple[str, Exception]]
    unchanged: list[str]
    left_behind: dict[str, list[str]]
    headlines: Sequence[Headline] = ()
    was_in_trouble: bool = False
    retries: Retries | None = None
    unsent: dict[str, str] = field(default_factory=dict)

    @property
    def faults(self) -> list[str]:
        """The names of everything that failed: downloads, scenarios, explanations, channels."""
        downloads = [
            f"{f.file} from the {f.publisher}" for f in self.fetched if f.status == "failed"
        ]
        unexplained = [f"explaining {rerun.name}" for rerun in self.reruns if rerun.fault]
        return [*downloads, *(name for name, _ in self.failures), *unexplained, *self.unsent]

    @property
    def in_trouble(self) -> bool:
        """Whether something failed or a publisher is stale, so that another try may do better."""
        return bool(self.faults) or any(each.stale for each in self.fetched)

    @property
    def is_worth_telling(self) -> bool:
        """Whether there is news, a new run, trouble, or the end of trouble."""
        return bool(self.headlines or self.reruns) or self.in_trouble or self.was_in_trouble

    @property
    def status(self) -> int:
        """The exit status: 0 if nothing failed, 2 if only bad input did, and else 1."""
        bad_input = [error for _, error in self.failures if isinstance(error, InputError)]
        return 0 if not self.faults else 2 if len(bad_input) == len(self.faults) else 1


class _Heading(NamedTuple):
    """The heading of a part of the summary."""

    text: str


class _Items(NamedTuple):
    """A sentence of the summary, and the list that follows it."""

    lead: str
    items: Sequence[str] = ()


class _Table(NamedTuple):
    """A table of the summary, header first. Columns from `first_figure` on are right-aligned."""

    rows: Sequence[Sequence[str]]
    first_figure: int


_Block = _Heading | _Items | _Table


def as_text(summary: Summary, *, with_cells: bool = False) -> str:
    """The whole summary as plain text. Only a terminal should get it `with_cells`."""
    lines: list[str] = []
    for block in _blocks(summary, len(summary.reruns), with_cells=with_cells):
        match block:
            case _Heading(text):
                lines += ["", text]
            case _Items(lead, items):
                lines += [f"  {lead}" if "" in lines else lead] * bool(lead)
                lines += [f"  - {textwrap.indent(item, '    ').lstrip()}" for item in items]
            case _Table(rows, first_figure):
                widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
                for row in rows:
                    cells = (
                        cell.rjust(widths[n]) if n >= first_figure else cell.ljust(widths[n])
                        for n, cell in enumerate(row)
                    )
                    lines.append(f"    {'  '.join(cells)}".rstrip())
    return "\n".join(lines)


def as_markdown(summary: Summary, escaped: Callable[[str], str], most_reruns: int) -> str:
    """The summary as Markdown, with details of the first `most_reruns` runs."""
    parts = []
    for block in _blocks(summary, most_reruns):
        match block:
            case _Heading(text):
                parts.append(f"### {escaped(text)}")
            case _Items(lead, items):
                listed = ("\n  - ".join(map(escaped, item.split("\n"))) for item in items)
                parts += [escaped(lead), "\n".join(f"- {item}" for item in listed)]
            case _Table(rows, first_figure):
                header, *body = ([escaped(cell) for cell in row] for row in rows)
                rule = ["--:" if n >= first_figure else "---" for n in range(len(header))]
                parts.append("\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *body)))
    return "\n\n".join(filter(None, parts))


def _opening(summary: Summary) -> Iterator[_Block]:
    """What a reader must not miss: failures, stale publishers, and the news."""
    if faults := summary.faults:
        more = f" and {len(faults) - _MOST_NAMED} more" * (len(faults) > _MOST_NAMED)
        unsent = [
            f"{name}: {why}; the next refresh sends it" for name, why in summary.unsent.items()
        ]
        yield _Items(f"FAILED: {'; '.join(faults[:_MOST_NAMED])}{more}.", unsent)
    for each in summary.fetched:
        if each.stale:
            yield _Items(f"STALE: the {each.publisher} has {each.file} only to {each.last_period}.")
    if summary.in_trouble and (retries := summary.retries):
        yield _Items(
            f"The service tries again on {retries.due:%Y-%m-%d}; daily tries left: {retries.left}."
            if retries.left
            else "The service does not try again. Start the refresh once this is mended."
        )
    for headline in summary.headlines:
        yield _Items(headline.news.text)
        if headline.stopping_short:
            yield _Items("These scenarios stop short of it:", headline.stopping_short)
    if summary.was_in_trouble and not summary.in_trouble:
        yield _Items("The refresh works again.")


def _blocks(summary: Summary, most_reruns: int, *, with_cells: bool = False) -> Iterator[_Block]:
    """The headings, lists and tables of the summary, in reading order."""
    yield from _opening(summary)
    counts = f"{len(summary.reruns)} landed, {len(summary.unchanged)} up to date"
    yield _Items(f"Scenarios: {counts}, {len(summary.failures)} failed.")
    if summary.fetched:
        yield _Heading("Publishers")
        yield _Items("", [each.line for each in summary.fetched])
    for file, names in summary.left_behind.items():
        yield _Items(f"These scenarios use built-in figures, and not the new {file}:", names)
    # The runs of a grid share their faults, so each is told once.
    failed: dict[str, list[str]] = {}
    for name, error in summary.failures:
        failed.setdefault(_message(error, with_cells=with_cells), []).append(name)
    for message, (first, *others) in failed.items():
        yield _Heading(f"{first}{f' and {len(others)} more' * bool(others)}: FAILED")
        yield _Items("", [message])
    for rerun in summary.reruns[:most_reruns]:
        yield from _of_rerun(rerun, with_cells=with_cells)
    if others := [rerun.name for rerun in summary.reruns[most_reruns:]]:
        yield _Heading("Also landed")
        yield _Items("The file in the workspace's refreshes folder tells of these too.", others)
    if summary.unchanged:
        yield _Heading("Up to date")
        yield _Items("", summary.unchanged)


def _of_rerun(rerun: Rerun, *, with_cells: bool) -> Iterator[_Block]:
    """The part of the summary on one new run: why it ran, what moved, and its new notes."""
    since = f", compared with {rerun.last_run_id}" if rerun.last_run_id else ""
    since += f", labelled {', '.join(rerun.labels)}" if rerun.labels else ""
    yield _Heading(f"{rerun.name} (run {rerun.run_id}{since})")
    yield _Items("Why it ran:", rerun.reasons)
    apart = {metric for names in rerun.obstacles.values() for metric in names}
    rows: list[tuple[str, ...]] = [("figure", "year", "before", "now", "change")]
    rows += [
        _row(each, rerun.predecessors.get(each), is_apart=each.metric in apart)
        for each in rerun.shown
    ]
    if rerun.last_run_id:
        added = f" This run has {rerun.added:,} more." * bool(rerun.added)
        yield _Items(f"{rerun.moved:,} of the {rerun.shared:,} figures in both runs moved.{added}")
        yield _Table(rows, 1)
        yield from map(_Items, sentences(rerun.obstacles))
    else:
        yield _Table([(row[0], row[1], row[3]) for row in rows], 1)
    if isinstance(rerun.explanation, Explanation):
        yield from _of_explanation(rerun.explanation)
    elif rerun.explanation:
        why = _message(rerun.explanation, with_cells=with_cells)
        yield _Items(f"The change cannot be split by cause: {why}")
    new = rerun.new_notes if with_cells else [note.without_cells() for note in rerun.new_notes]
    if notes := [f"{note.kind or 'warning'}: {note.text}" for note in new]:
        yield _Items("New notes:", notes)


def _message(error: Exception, *, with_cells: bool) -> str:
    """An error in words, which say so if the fault is ours."""
    if not with_cells:
        return without_cells.message(error)
    return f"a fault in pensionflow ({error!r})" if batch.is_fault(error) else str(error)


def _row(change: Change, predecessor: Change | None, *, is_apart: bool) -> tuple[str, ...]:
    """One figure as a table row: its name, its year, both values and the change."""

    def shown(value: float | None) -> str:
        return figure(value, change.unit, change.statistic)

    earlier = change.forecast if change.before is None else change.before
    before = "forecast " * (change.before is None) + shown(earlier) if earlier is not None else ""
    if predecessor:
        earlier = predecessor.after
        before = f"{shown(earlier)} in {predecessor.year}"
    move = "new"
    if earlier is not None:
        error = change.error_from(predecessor) if predecessor else change.std_error
        move = figures.change(change.after - earlier, error, change.unit, change.statistic)
    if is_apart:
        move = "not compared"
    elif earlier == change.after:
        move = "none"
    return title(change._asdict()), str(change.year), before, shown(change.after), move


def _of_explanation(explanation: Explanation) -> Iterator[_Block]:
    """The list of the causes of a figure's change, each with its effect."""
    row = explanation.row

    def shown(effect: float, std_error: float | None) -> str:
        return figures.change(effect, std_error, explanation.unit, row.statistic)

    moved = shown(explanation.difference, explanation.std_error)
    lead = f"Why {title(row._asdict())} in {row.year} moved by {moved}:"
    if (later := explanation.row_b.year) != row.year:
        a, b = (
            figure(value, explanation.unit, row.statistic)
            for value in (explanation.value_a, explanation.value_b)
        )
        move = f"from {row.year} to {later} by {moved}, from {a} to {b}"
        lead = f"Why {title(row._asdict())} moved {move}:"
    parts = [f"{part.label}: {shown(part.effect, part.std_error)}" for part in explanation.parts]
    yield _Items(lead, [*parts, *explanation.notes])
