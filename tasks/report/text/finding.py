"""The finding of a report: what the runs say, in a few sentences.

`Markup.format` escapes whatever users wrote.
"""

import math
from collections.abc import Sequence

from markupsafe import Markup

from schemas.metrics import Series
from tasks.models.presentation import Presentation
from tasks.report.groups import Group
from tasks.report.runs import Run
from tasks.report.text import goals, words

Key = tuple[Series, int]


def headlines(group: Group) -> dict[Run, list[Key]]:
    """Each run's headlines, moved to a year that all share if the runs end in different years."""
    own = {run: run.model_headlines for run in group.runs}

    def shared(series: Series, year: int) -> Key:
        runs = group.holding(series)
        if all(year in run.results[series] for run in runs):
            return series, year
        years = set.intersection(*(set(run.results[series]) for run in runs))
        return series, min(years, key=lambda other: abs(other - year), default=year)

    return {run: list(dict.fromkeys(shared(*key) for key in keys)) for run, keys in own.items()}


def sentences(group: Group) -> list[Markup]:
    """The sentences of a group's finding: solved values, leading figures, then crossings."""
    solved = [run for run in group.runs if run.solution]
    said = [goals.solved(group, run) for run in solved]
    keys: list[Key] = []
    for run, held in headlines(group).items():
        if not any(year in run.results.get(series, ()) for series, year in keys):
            # A lone run's mean is told with its percentiles.
            told = [key for key in held if group.runs[1:] or key[0].statistic not in ("p5", "p95")]
            keys += _leading(told or held, group.presentation)
    # Runs that agree on the leading figures may still differ in another.
    moved = [key for held in headlines(group).values() for key in held if _differs(group, *key)]
    keys += [] if set(moved) & set(keys) else moved[:1]
    for series, year in keys:
        runs = [run for run in group.runs if year in run.results.get(series, ())]
        if len(runs) > 1 or runs[0] not in solved or (series, year) not in runs[0].headlines[:2]:
            said.append(_compared(group, runs, series, year))
    if crossing := group.presentation.crossing:
        said += goals.crossed(group, crossing)
    return said


def _differs(group: Group, series: Series, year: int) -> bool:
    """Whether the runs disagree on a figure."""
    points = (run.results.get(series, {}).get(year) for run in group.runs)
    return len({point.value for point in points if point}) > 1


def _leading(held: Sequence[Key], presentation: Presentation) -> list[Key]:
    """The headlines that the finding tells of: the latest of each leading series."""
    chosen: list[Key] = []
    for series in presentation.leading:
        statistics = [series.statistic] if series.statistic else ["value", "mean", "p50"]
        found = [key for s in statistics for key in held if key[0] == series._replace(statistic=s)]
        chosen += [max(found, key=lambda key: key[1])] if found else []
    return list(dict.fromkeys(chosen or held))[: presentation.told]


def _compared(group: Group, runs: Sequence[Run], series: Series, year: int) -> Markup:
    """The sentence that gives one figure in these runs."""
    unit, noun = group.unit(series), group.noun(series)
    plural = words.is_plural(noun) and series.statistic in ("value", "mean", "p50")
    values = {run: run.results[series][year].value for run in runs}
    first, low, high = runs[0], min(runs, key=values.__getitem__), max(runs, key=values.__getitem__)

    def figure(run: Run, *, named: bool = True) -> Markup:
        text = Markup("<b>{}</b>").format(words.amount(values[run], unit))
        return text + " under " + goals.name_of(group, run) if named else text

    # What is the same on every path, such as an opening figure, needs no "mean".
    constant = series.statistic == "mean" and not any(
        r.results[series][year].std_error for r in runs
    )
    subject = group.subject(series._replace(statistic="value") if constant else series)
    prices = f" ({level})" if (level := group.prices(series)) else ""
    when = "For those born in" if group.by_birth(series.metric) else "In"
    start = Markup("{} {}, {}{} ").format(when, year, subject, prices)
    verb = "are " if plural else "is "
    if len(runs) == 1:
        told = figure(first, named=len(group.runs) > 1)
        source = (
            _largest_segment(first, series, year)
            if series.metric in group.presentation.sourced
            else ""
        )
        return start + verb + told + _context(group, first, series, year) + "." + source
    if figure(low, named=False) == figure(high, named=False):
        where = " in both runs" if len(runs) == 2 else f" in all {len(runs)} runs"
        where += "" if len(runs) == len(group.runs) else " that give it"
        return start + verb + figure(first, named=False) + where + "."
    if len(runs) == 2:
        gap = values[runs[1]] - values[first]
        size = words.amount(abs(gap), unit).replace("%", " percentage points")
        change = f"{size} {'higher' if gap > 0 else 'lower'}{_sampling_caveat(runs, series, year)}"
        return start + verb + figure(runs[1]) + ", against " + figure(first) + f": {change}."
    verb = "range from " if plural else "ranges from "
    text = start + verb + figure(low) + " to " + figure(high)
    return text + ("." if first in (low, high) else ", with " + figure(first) + ".")


def _context(group: Group, run: Run, series: Series, year: int) -> str:
    """The clause that adds a lone figure's percentiles, or the value that it started from."""
    unit = group.unit(series)
    if series.statistic in ("mean", "p50"):
        tails = [run.values(series._replace(statistic=s)).get(year) for s in ("p5", "p95")]
        texts = [words.amount(tail, unit) for tail in tails if tail is not None]
        if len(set(texts)) == 2:
            return f"; the 5th percentile is {texts[0]} and the 95th {texts[1]}"
    since, start = next(iter(run.values(series).items()))
    if since < year and series.statistic == "value" and start:
        born = "for those born " * group.by_birth(series.metric)
        return f", against {words.amount(start, unit)} {born}in {since}"
    return ""


def _largest_segment(run: Run, series: Series, year: int) -> str:
    """The sentence that names a figure's largest segment, if their total is positive."""
    segments = run.segments(series.metric)
    parts = {name: run.values(series._replace(segment=name)).get(year, 0) for name in segments}
    if (total := sum(parts.values())) <= 0:
        return ""
    name = max(parts, key=parts.__getitem__)
    return f" Its largest source is {words.spaced(name)}, with {parts[name] / total:.0%}."


def _sampling_caveat(runs: Sequence[Run], series: Series, year: int) -> str:
    """The clause that says that two runs differ by less than their sampling error.

    Runs on one seed share their draws, so their errors do not simply add, and they get none.
    """
    a, b = (run.results[series][year] for run in runs)
    error = math.hypot(a.std_error or 0, b.std_error or 0)
    unsure = runs[0].seed != runs[1].seed and abs(a.value - b.value) < 2 * error
    return ", which is within the sampling error" if unsure else ""
