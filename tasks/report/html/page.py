"""The report: one HTML file in the current language, with its charts drawn in and no script."""

import re
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple, TypeVar

import jinja2
from markupsafe import Markup, escape

from schemas import language
from schemas.language import note_text, tr, tr_plural, translated
from tasks.models.shared.exhibits import Table
from tasks.report.charts import drawing
from tasks.report.charts import figures as charts
from tasks.report.cover import Cover
from tasks.report.groups import Group, grouped
from tasks.report.html import summaries
from tasks.report.html.exhibits import exhibits
from tasks.report.runs import Run
from tasks.report.text import finding, notes, parameters, words
from warehouse.stored_run import InputFile

T = TypeVar("T", bound=Hashable)
_TEMPLATES = Path(__file__).parent / "templates"
# The runs and notes that a first page holds in its usual print.
_ROOMY = 7


class Drawn(NamedTuple):
    """A figure with its SVG, ready for the page."""

    figure: drawing.Figure
    svg: Markup


class NoteList(NamedTuple):
    """The notes of one kind under their heading, each with the letters of its runs."""

    heading: str
    needs_action: bool
    notes: list[tuple[str, str]]


@dataclass(kw_only=True)
class Section:
    """The part of a report on one group of runs: a first page, more figures, and an annex.

    `subtitle` names the runs, if their study has other sections.
    """

    group: Group
    subtitle: str
    answer: list[Markup]
    table: Table
    chart: Drawn | None
    exhibits: list[Table | Drawn]
    figures: list[list[Drawn]]
    headlines: list[summaries.Line]
    yearly: list[summaries.Yearly]

    @property
    def is_dense(self) -> bool:
        """Whether the first page needs smaller print, to stay one page in any language."""
        return len(self.group.runs) + len(notes.cautions(self.group)) > _ROOMY

    def shared(self, items: Callable[[Run], Iterable[T]]) -> list[tuple[T, str]]:
        """Each item once, with the letters of its runs unless it is in all of them."""
        holders: dict[T, list[Run]] = {}
        for run in self.group.runs:
            for item in items(run):
                holders.setdefault(item, []).append(run)
        return [(item, self.group.letters(runs)) for item, runs in holders.items()]

    def descriptions(self) -> list[tuple[str, str]]:
        """Each description, with the letters of its runs."""
        return self.shared(lambda run: filter(None, [run.description]))

    def labels(self) -> list[tuple[tuple[str, ...], str]]:
        """Each set of labels, the empty one too, with the letters of the runs that have it."""
        return self.shared(lambda run: [tuple(run.labels)])

    def notes(self) -> list[NoteList]:
        """The runs' notes by kind, the most urgent first."""
        held = self.shared(lambda run: ((note.kind, note_text(note)) for note in run.notes))
        return [
            NoteList(translated(heading), bool(kind and kind.needs_action), items)
            for kind, heading in notes.HEADINGS.items()
            if (items := [(text, letters) for (its, text), letters in held if its is kind])
        ]

    def inputs(self) -> list[tuple[tuple[str, InputFile], str]]:
        """Each input's name and file, with the letters of the runs that read it."""
        return self.shared(lambda run: run.inputs.items())

    def software(self) -> list[tuple[str, str]]:
        """Each set of software versions, with the letters of the runs made with it."""
        return self.shared(lambda run: [", ".join(map(" ".join, run.versions.items()))])

    def definitions(self) -> list[tuple[str, str]]:
        """The label and the definition of each metric of the runs."""
        names = dict.fromkeys(name for run in self.group.runs for name in run.model_metrics)
        metrics = map(self.group.metric, names)
        return sorted(
            (words.capital(m.label), f"{m.meaning} ({m.date_convention}).") for m in metrics
        )


def render(runs: Sequence[Run], cover: Cover | None = None, warehouse: Path | None = None) -> str:
    """The HTML of the report on these runs, which were read in the current language."""
    groups, cover = grouped(runs), cover or Cover()
    titles = [group.title for group in groups]
    sections = [
        _section(g, warehouse, runs, has_namesake=titles.count(g.title) > 1) for g in groups
    ]
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["coded"] = _coded
    environment.tests["table"] = lambda exhibit: isinstance(exhibit, Table)
    environment.globals.update(tr=tr, tr_plural=tr_plural, language=language, drawing=drawing)
    environment.globals.update(parameters=parameters, summaries=summaries, finding=finding)
    environment.globals.update(cautions=notes.cautions)
    return environment.get_template("report.html").render(
        title=cover.title or (tr("Pension studies") if titles[1:] else titles[0]),
        cover=cover,
        sections=sections,
        today=datetime.now(UTC).date(),
        version=version("pensionflow"),
    )


def _coded(text: str) -> Markup:
    """A text as HTML, with each key between backticks set as code."""
    return Markup(re.sub(r"`([\w.]+)`", r"<code>\1</code>", str(escape(text))))


def _section(
    group: Group, warehouse: Path | None, runs: Sequence[Run], *, has_namesake: bool
) -> Section:
    """The section on a group, in a report on these `runs`."""
    figures = charts.figures(group)
    shown = [series for figure in figures for series in figure.shown]
    added = [*exhibits(group, warehouse, runs), *summaries.ledgers(group)]
    # Valuations of different years have no figure of the same year to compare.
    is_comparison = len(group.runs) > 1 and not group.is_history
    return Section(
        group=group,
        subtitle=group.label(group.runs[0]) if has_namesake else "",
        answer=finding.sentences(group),
        table=finding.table(group),
        chart=_drawn(figures[0], drawing.FULL) if figures else None,
        exhibits=[
            each if isinstance(each, Table) else _drawn(each, drawing.FULL) for each in added
        ],
        figures=_laid_out(figures[1:]),
        headlines=summaries.headline_lines(group) if is_comparison else [],
        yearly=summaries.yearly(group, shown),
    )


def _drawn(figure: drawing.Figure, width: int) -> Drawn:
    """A figure with its SVG. Vega escapes the text that it draws."""
    return Drawn(figure, Markup(figure.svg(width)))


def _laid_out(figures: Sequence[drawing.Figure]) -> list[list[Drawn]]:
    """The figures drawn in rows: narrow ones in pairs, and others at the page's width."""
    narrow = [figure for figure in figures if not figure.wide]
    pairs = {id(a): [a, b] for a, b in zip(narrow[::2], narrow[1::2], strict=False)}
    seconds = {id(pair[1]) for pair in pairs.values()}
    rows = [pairs.get(id(figure), [figure]) for figure in figures if id(figure) not in seconds]
    widths = {1: drawing.FULL, 2: drawing.HALF}
    return [[_drawn(each, widths[len(row)]) for each in row] for row in rows]
