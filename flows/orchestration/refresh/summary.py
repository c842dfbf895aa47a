"""The summary of a refresh, as plain text or Markdown."""

import textwrap
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from flows.orchestration.refresh.moves import Rerun
from schemas.errors import InputError
from schemas.figures import figure, title
from tasks.analysis.explain import Explanation
from tasks.ingest.publishers.fetch import Fetched
from warehouse.history import Change


@dataclass(frozen=True)
class Summary:
    """`left_behind` has, by new edition, the scenarios that use built-in figures in its place."""

    fetched: list[Fetched]
    reruns: list[Rerun]
    failures: list[tuple[str, Exception]]
    unchanged: list[str]
    left_behind: dict[str, list[str]]

    @property
    def faults(self) -> list[str]:
        downloads = [
            f"{f.file} from the {f.publisher}" for f in self.fetched if f.status == "failed"
        ]
        return [*downloads, *(name for name, _ in self.failures)]

    @property
    def status(self) -> int:
        """As for `run`: 2 if bad scenarios or inputs are all that is wrong."""
        bad_input = [error for _, error in self.failures if isinstance(error, InputError)]
        return 0 if not self.faults else 2 if len(bad_input) == len(self.faults) else 1


class _Heading(NamedTuple):
    text: str


class _Items(NamedTuple):
    lead: str
    items: Sequence[str] = ()


class _Table(NamedTuple):
    """The first row heads it. Columns of figures start at `first_figure`."""

    rows: Sequence[Sequence[str]]
    first_figure: int


_Block = _Heading | _Items | _Table


def as_text(summary: Summary) -> str:
    lines: list[str] = []
    for block in _blocks(summary, len(summary.reruns)):
        match block:
            case _Heading(text):
                lines += ["", text]
            case _Items(lead, items):
                lines += [f"  {lead}" if lines else lead] * bool(lead)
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


def _blocks(summary: Summary, most_reruns: int) -> Iterator[_Block]:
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
        known = isinstance(error, InputError | OSError)
        failed.setdefault(str(error) if known else repr(error), []).append(name)
    for message, (first, *others) in failed.items():
        yield _Heading(f"{first}{f' and {len(others)} more' * bool(others)}: FAILED")
        yield _Items("", [message])
    for rerun in summary.reruns[:most_reruns]:
        yield from _of_rerun(rerun)
    if others := [rerun.name for rerun in summary.reruns[most_reruns:]]:
        yield _Heading("Also landed")
        yield _Items("The file in the workspace's refreshes folder tells of these too.", others)
    if summary.unchanged:
        yield _Heading("Up to date")
        yield _Items("", summary.unchanged)


def _of_rerun(rerun: Rerun) -> Iterator[_Block]:
    since = f", after {rerun.last_run_id}" if rerun.last_run_id else ""
    yield _Heading(f"{rerun.name} (run {rerun.run_id}{since})")
    yield _Items("Why it ran:", rerun.reasons)
    rows = [("figure", "year", "before", "now", "change"), *map(_row, rerun.shown)]
    if rerun.last_run_id:
        yield _Items(f"{rerun.moved:,} of the {rerun.shared:,} figures in both runs moved.")
        yield _Table(rows, 1)
    else:
        yield _Table([(row[0], row[1], row[3]) for row in rows], 1)
    if isinstance(rerun.explanation, Explanation):
        yield from _of_explanation(rerun.explanation)
    elif rerun.explanation:
        yield _Items(f"The change cannot be split by cause: {rerun.explanation}")
    if rerun.new_warnings:
        yield _Items("New warnings:", rerun.new_warnings)


def _row(change: Change) -> tuple[str, ...]:
    def shown(value: float | None, *, signed: bool = False) -> str:
        return figure(value, change.unit, change.statistic, signed=signed)

    earlier = change.forecast if change.before is None else change.before
    before = "forecast " * (change.before is None) + shown(earlier) if earlier is not None else ""
    move = "new" if earlier is None else shown(change.after - earlier, signed=True)
    if earlier == change.after:
        move = "none"
    return title(change._asdict()), str(change.year), before, shown(change.after), move


def _of_explanation(explanation: Explanation) -> Iterator[_Block]:
    row = explanation.row

    def shown(effect: float) -> str:
        return figure(effect, explanation.unit, row.statistic, signed=True)

    lead = f"Why {title(row._asdict())} in {row.year} moved by {shown(explanation.difference)}:"
    parts = [f"{part.cause}: {shown(part.effect)}" for part in explanation.parts]
    yield _Items(lead, [*parts, *explanation.notes])
