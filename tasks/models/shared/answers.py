"""What the models' first pages share: naming runs, ranking them, and last year's column."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from markupsafe import Markup

from schemas.language import listed, long_date, tr
from schemas.metrics import Series
from tasks.models.shared.run_figures import RunFigures

Runs = Sequence[RunFigures]
# More columns than this do not fit beside a statement's labels.
MOST_COLUMNS = 4


class Ranking(NamedTuple):
    """The runs with the highest and the lowest of a figure, with those figures as text."""

    highest: RunFigures
    lowest: RunFigures
    high: Markup
    low: Markup

    @property
    def is_level(self) -> bool:
        """Whether all runs give the same figure, to the digits shown."""
        return self.high == self.low

    @property
    def arguments(self) -> dict[str, Markup]:
        """The arguments of a sentence on it: `highest`, `high`, `lowest` and `low`."""
        runs = {"highest": named(self.highest), "lowest": named(self.lowest)}
        return runs | {"high": self.high, "low": self.low}


def named(*runs: RunFigures) -> Markup:
    """Runs within a sentence: one or two by name, and more by their letters."""
    form = Markup(
        '<span class="name">{0}</span>' if runs[2:] else '<span class="name">{0} ({1})</span>'
    )
    return Markup(listed([form.format(run.letter, run.name) for run in runs]))


def under(run: RunFigures, sentences: Iterable[str]) -> Iterator[str]:
    """These sentences on one run of several, as a paragraph that opens with its name."""
    if text := Markup(" ").join(sentences):
        yield tr("Under {run}: {sentences}", run=named(run), sentences=text)


def shared_year(runs: Runs, series: Series | str, wanted: int) -> int:
    """The year nearest to `wanted` in which all runs have a series, or else `wanted`."""
    years = set.intersection(*(set(run.values(series)) for run in runs))
    return min(sorted(years), key=lambda year: abs(year - wanted), default=wanted)


def figures(
    runs: Runs, series: Series | str, year: int, centre: str = "p50"
) -> dict[RunFigures, float]:
    """One figure in each run that has it."""
    held = {run: run.values(series, centre) for run in runs}
    return {run: values[year] for run, values in held.items() if year in values}


def ranked(values: Mapping[RunFigures, float], series: Series | str) -> Ranking | None:
    """The ranking of these values of a series, or None unless two runs have one."""
    if len(values) < 2:
        return None
    highest, lowest = max(values, key=values.__getitem__), min(values, key=values.__getitem__)
    high, low = (run.bold(series, values[run]) for run in (highest, lowest))
    return Ranking(highest, lowest, high, low)


def close_calls(best: RunFigures, points: Mapping[RunFigures, tuple[Series, int]]) -> Iterator[str]:
    """The sentence that names the runs which the simulation cannot tell from the best one."""
    series, year = points[best]
    top, close = best.results[series][year], []
    for run, (series, year) in points.items():
        point = run.results[series][year]
        if (error := point.error_from(top)) is None:
            # Older runs cannot tell how much of their noise they share, so none is assumed.
            error = math.hypot(top.std_error or 0, point.std_error or 0)
        if run is not best and abs(top.value - point.value) <= 2 * error:
            close.append(run)
    if close:
        yield tr(
            "The gap between {best} and {others} is within the sampling error, so it is no reason "
            "to choose.",
            best=named(best),
            others=named(*close),
        )


def newest_first(runs: Runs, year_of: Callable[[RunFigures], int]) -> dict[RunFigures, int]:
    """Each run's year, from the latest to the earliest, and otherwise in the runs' order."""
    return {run: year_of(run) for run in sorted(runs, key=lambda run: -year_of(run))}


def is_history(years: Mapping[RunFigures, int]) -> bool:
    """Whether the runs are one for each year, rather than variants of one year."""
    return len(set(years.values())) == len(years)


def year_end(year: int) -> date:
    """The 31 December of a year."""
    return date(year, 12, 31)


def dated_headers(days: Mapping[RunFigures, date]) -> list[str]:
    """The headers of a statement: each run's date, over its name if it is one of several."""
    return [
        f"{long_date(day)}\n{run.letter} {run.name if run.letter else ''}".strip()
        for run, day in days.items()
    ]
