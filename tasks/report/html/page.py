"""The report: one HTML file with its charts drawn in, and no script."""

import re
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple, TypeVar

import jinja2
from markupsafe import Markup, escape

from schemas.metrics import Unit
from tasks.report.charts import drawing
from tasks.report.charts import figures as charts
from tasks.report.groups import Group, grouped
from tasks.report.html import summaries
from tasks.report.runs import Run
from tasks.report.text import finding, notes, parameters, words
from warehouse.stored_run import InputFile

T = TypeVar("T", bound=Hashable)
_TEMPLATES = Path(__file__).parent / "templates"


class Drawn(NamedTuple):
    """A figure with its SVG, ready for the page."""

    figure: drawing.Figure
    svg: Markup


class NoteList(NamedTuple):
    """The notes of one kind under their heading, each with the letters of its runs."""

    heading: str
    needs_action: bool
    notes: list[tuple[str, str]]


@dataclass
class Section:
    """The part of a report on one group of runs: its finding, charts and tables."""

    title: str
    group: Group
    finding: list[Markup]
    figures: list[list[Drawn]]
    headlines: list[summaries.Line]
    yearly: list[summaries.Yearly]
    ledgers: list[summaries.LedgerTable]

    def shared(self, items: Callable[[Run], Iterable[T]]) -> list[tuple[T, str]]:
        """Each item once, with the letters of its runs unless it is in all of them."""
        holders: dict[T, list[str]] = {}
        for run in self.group.runs:
            for item in dict.fromkeys(items(run)):
                holders.setdefault(item, []).append(self.group.letter(run))
        everyone = len(self.group.runs)
        return [(item, ", ".join(by) if len(by) < everyone else "") for item, by in holders.items()]

    def notes(self) -> list[NoteList]:
        """The runs' notes by kind, the most urgent first."""
        held = self.shared(lambda run: ((note.kind, note.text) for note in run.notes))
        return [
            NoteList(heading, bool(kind and kind.needs_action), items)
            for kind, heading in notes.HEADINGS.items()
            if (items := [(text, letters) for (its, text), letters in held if its is kind])
        ]

    def in_currency(self) -> bool:
        """Whether any money is in the currency of the inputs, which the report cannot name."""
        metrics = (metric for run in self.group.runs for metric in run.metrics.values())
        return any(metric.unit is Unit.MONEY and not metric.currency for metric in metrics)

    def inputs(self) -> list[tuple[tuple[str, InputFile], str]]:
        """Each input's name and file, with the letters of the runs that read it."""
        return self.shared(lambda run: run.inputs.items())

    def software(self) -> list[tuple[str, str]]:
        """Each set of software versions, with the letters of the runs made with it."""
        return self.shared(lambda run: [", ".join(map(" ".join, run.versions.items()))])

    def definitions(self) -> list[tuple[str, str]]:
        """The label and the definition of each metric of the runs."""
        metrics = dict.fromkeys(metric for run in self.group.runs for metric in run.metrics)
        return [
            (words.capital(self.group.metric(name).label), drawing.definition(self.group, name))
            for name in sorted(metrics)
        ]


def render(runs: Sequence[Run]) -> str:
    """The HTML of the report on these runs."""
    groups = grouped(runs)
    sections = [_section(group, sum(g.model == group.model for g in groups)) for group in groups]
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["coded"] = _coded
    return environment.get_template("report.html").render(
        title=_title(sections),
        sections=sections,
        runs=runs,
        made=datetime.now(UTC),
        version=version("pensionflow"),
        parameters=parameters,
        drawing=drawing,
        words=words,
        summaries=summaries,
    )


def _coded(text: str) -> Markup:
    """A text as HTML, with each key between backticks set as code."""
    return Markup(re.sub(r"`([\w.]+)`", r"<code>\1</code>", str(escape(text))))


def _title(sections: Sequence[Section]) -> str:
    """The title of the whole report."""
    if len(sections) > 1:
        return "Pension studies"
    [section] = sections
    runs = section.group.runs
    about = runs[0].scenario if len(runs) == 1 else f"{len(runs)} runs compared"
    return f"{section.title}: {about}"


def _section(group: Group, of_its_model: int) -> Section:
    """The section on a group. Its title names its runs if its model has other groups."""
    title, figures = group.presentation.title, charts.figures(group)
    if of_its_model > 1:
        others = len(group.runs) - 1
        more = f" and {others} other{'s' * (others > 1)}" if others else ""
        title += f": {group.runs[0].scenario}{more}"
    shown = [series for figure in figures for series in figure.shown]
    return Section(
        title=title,
        group=group,
        finding=finding.sentences(group),
        figures=_laid_out(figures),
        headlines=summaries.headline_lines(group),
        yearly=summaries.yearly(group, shown),
        ledgers=list(summaries.ledgers(group)),
    )


def _laid_out(figures: Sequence[drawing.Figure]) -> list[list[Drawn]]:
    """The figures drawn in rows: narrow ones in pairs, and others at the page's width."""
    narrow = [figure for figure in figures if not figure.wide]
    pairs = {id(a): [a, b] for a, b in zip(narrow[::2], narrow[1::2], strict=False)}
    seconds = {id(pair[1]) for pair in pairs.values()}
    rows = [pairs.get(id(figure), [figure]) for figure in figures if id(figure) not in seconds]
    widths = {1: drawing.FULL, 2: drawing.HALF}
    # Vega escapes the text that it draws.
    return [[Drawn(each, Markup(each.svg(widths[len(row)]))) for each in row] for row in rows]
