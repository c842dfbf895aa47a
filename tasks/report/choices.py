"""What a report shows of each model. A chart is left out if no run has its figures."""

from schemas.metrics import Series
from tasks.models import MODELS, model_named
from tasks.models.presentation import (
    Chart,
    Presentation,
    Trend,
)
from tasks.report.runs import SOLVED, Group
from tasks.report.text import words


class Choice(Presentation):
    def noun(self, series: Series) -> str:
        name = self.nouns.get(series.metric, words.spaced(series.metric))
        return name if series.segment == "all" else f"{name} ({words.spaced(series.segment)})"

    def heading(self, series: Series) -> str:
        parts = (self.noun(series), words.qualifier(series))
        return words.capital(", ".join(filter(None, parts)))


def choice_for(group: Group) -> Choice:
    chosen = model_named(group.model).presentation if group.model in MODELS else None
    if chosen:
        return Choice(**vars(chosen))
    return Choice(words.capital(words.spaced(group.model)), plain_charts(group))


def plain_charts(group: Group) -> list[Chart]:
    """Where nothing was chosen, or nothing chosen is there: the headlines, or the first metrics."""
    held = [series for run in group.runs for series, _ in run.headlines]
    held = held or [series for run in group.runs for series in run.results]
    wanted = dict.fromkeys(Series(*series[:2]) for series in held if series.metric != SOLVED)
    names = Choice("", [])
    return [Trend(names.heading(series), series, fan=True) for series in list(wanted)[:6]]
