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

from tasks.report.charts import drawing
from tasks.report.charts import figures as charts
from tasks.report.choices import Choice, choice_for
from tasks.report.html import summaries
from tasks.report.runs import Group, Run, grouped
from tasks.report.text import finding, parameters, words

T = TypeVar("T", bound=Hashable)
_TEMPLATES = Path(__file__).parent / "templates"


class Drawn(NamedTuple):
    figure: drawing.Figure
    svg: Markup


@dataclass
class Section:
    title: str
    group: Group
    choice: Choice
    finding: list[Markup]
    figures: list[list[Drawn]]
    headlines: list[summaries.Line]
    yearly: list[summaries.Yearly]
    ledgers: list[summaries.Sheet]

    def shared(self, items: Callable[[Run], Iterable[T]]) -> list[tuple[T, str]]:
        """Each item once, with the letters of its runs unless it is in all of them."""
        holders: dict[T, list[str]] = {}
        for run in self.group.runs:
            for item in dict.fromkeys(items(run)):
                holders.setdefault(item, []).append(self.group.letter(run))
        everyone = len(self.group.runs)
        return [(item, ", ".join(by) if len(by) < everyone else "") for item, by in holders.items()]

    def notes(self, *, assumed: bool) -> list[tuple[str, str]]:
        return self.shared(
            lambda run: (w for w in run.warnings if w.startswith("Assumed (") == assumed)
        )

    def in_currency(self) -> bool:
        return any(m.unit == "currency" for run in self.group.runs for m in run.metrics.values())

    def inputs(self) -> list[tuple[tuple[str, ...], str]]:
        columns = ("name", "origin", "sha256")
        return self.shared(lambda run: (tuple(i[c] for c in columns) for i in run.inputs.values()))

    def software(self) -> list[tuple[str, str]]:
        return self.shared(lambda run: [", ".join(map(" ".join, run.versions.items()))])

    def definitions(self) -> list[tuple[str, str]]:
        metrics = dict.fromkeys(metric for run in self.group.runs for metric in run.metrics)
        return [(metric, drawing.definition(self.group, metric)) for metric in sorted(metrics)]


def render(runs: Sequence[Run]) -> str:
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
    """Warnings put a key between backticks."""
    return Markup(re.sub(r"`([\w.]+)`", r"<code>\1</code>", str(escape(text))))


def _title(sections: Sequence[Section]) -> str:
    if len(sections) > 1:
        return "Pension studies"
    [section] = sections
    runs = section.group.runs
    about = runs[0].scenario if len(runs) == 1 else f"{len(runs)} runs compared"
    return f"{section.title}: {about}"


def _section(group: Group, of_its_model: int) -> Section:
    choice, figures = choice_for(group), charts.figures(group)
    title = choice.title
    if of_its_model > 1:
        others = len(group.runs) - 1
        more = f" and {others} other{'s' * (others > 1)}" if others else ""
        title += f": {group.runs[0].scenario}{more}"
    shown = [series for figure in figures for series in figure.shown]
    return Section(
        title,
        group,
        choice,
        finding.sentences(group, choice),
        _laid_out(figures),
        summaries.headline_lines(group, choice),
        summaries.yearly(group, choice, shown),
        list(summaries.ledgers(group, choice)),
    )


def _laid_out(figures: Sequence[drawing.Figure]) -> list[list[Drawn]]:
    """Narrow charts go in pairs. One that is left over takes the page's width."""
    narrow = [figure for figure in figures if not figure.wide]
    pairs = {id(a): [a, b] for a, b in zip(narrow[::2], narrow[1::2], strict=False)}
    seconds = {id(pair[1]) for pair in pairs.values()}
    rows = [pairs.get(id(figure), [figure]) for figure in figures if id(figure) not in seconds]
    widths = {1: drawing.FULL, 2: drawing.HALF}
    # Vega escapes the text that it draws.
    return [[Drawn(each, Markup(each.svg(widths[len(row)]))) for each in row] for row in rows]
