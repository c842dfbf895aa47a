"""What the runs say, in a few sentences. `Markup.format` escapes whatever users wrote."""

import json
import math
from collections.abc import Iterator, Sequence

from markupsafe import Markup

from tasks.report import words
from tasks.report.choices import Choice, Crossing
from tasks.report.runs import SOLVED, Group, Run, Series

Key = tuple[Series, int]
_MOST_NAMED = 4
# A solved run meets its level only to the solver's precision.
_TOLERANCE = 1e-6


def headlines(group: Group) -> dict[Run, list[Key]]:
    """Each run's own, moved to a year that all share where the runs end in different years."""
    own = {run: [key for key in run.headlines if key[0].metric != SOLVED] for run in group.runs}

    def shared(series: Series, year: int) -> Key:
        runs = group.holding(series)
        if all(year in run.results[series] for run in runs):
            return series, year
        years = set.intersection(*(set(run.results[series]) for run in runs))
        return series, min(years, key=lambda other: abs(other - year), default=year)

    return {run: list(dict.fromkeys(shared(*key) for key in keys)) for run, keys in own.items()}


def sentences(group: Group, choice: Choice) -> list[Markup]:
    solved = [run for run in group.runs if Series(SOLVED, "all", "value") in run.results]
    said = [_solved(group, choice, run) for run in solved]
    keys: list[Key] = []
    for run, held in headlines(group).items():
        if not any(year in run.results.get(series, ()) for series, year in keys):
            # A lone run's mean is told with its percentiles.
            told = [key for key in held if group.runs[1:] or key[0].statistic not in ("p5", "p95")]
            keys += _leading(run, told or held, choice)
    # Runs that agree on the leading figures may still differ in another.
    moved = [key for held in headlines(group).values() for key in held if _differs(group, *key)]
    keys += [] if set(moved) & set(keys) else moved[:1]
    for series, year in keys:
        runs = [run for run in group.runs if year in run.results.get(series, ())]
        if len(runs) > 1 or runs[0] not in solved or (series, year) not in runs[0].headlines[:2]:
            said.append(_compared(group, choice, runs, series, year))
    if choice.crossing:
        said += _crossing(group, choice, choice.crossing)
    return said


def _differs(group: Group, series: Series, year: int) -> bool:
    points = (run.results.get(series, {}).get(year) for run in group.runs)
    return len({point.value for point in points if point}) > 1


def _leading(run: Run, held: Sequence[Key], choice: Choice) -> list[Key]:
    wanted = [run.find(series, "mean") for series in choice.leading]
    chosen = [max(found) for each in wanted if (found := [k for k in held if k[0] == each])]
    return list(dict.fromkeys(chosen or held))[: choice.told]


def _name(group: Group, run: Run) -> Markup:
    return Markup('<span class="name">{}</span>').format(group.label(run))


def _listed(items: Sequence[Markup]) -> Markup:
    return Markup(words.listed(items))


def _compared(
    group: Group, choice: Choice, runs: Sequence[Run], series: Series, year: int
) -> Markup:
    unit, noun = group.unit(series), choice.noun(series)
    plural = words.is_plural(noun) and series.statistic in ("value", "mean", "p50")
    values = {run: run.results[series][year].value for run in runs}
    first, low, high = runs[0], min(runs, key=values.__getitem__), max(runs, key=values.__getitem__)

    def figure(run: Run, *, named: bool = True) -> Markup:
        text = Markup("<b>{}</b>").format(words.amount(values[run], unit))
        return text + " under " + _name(group, run) if named else text

    prices = f" ({first.prices})" if first.prices and unit == "CHF" else ""
    when = "For those born in" if group.by_birth(series.metric) else "In"
    start = Markup("{} {}, {}{} ").format(when, year, words.subject(series, noun), prices)
    verb = "are " if plural else "is "
    if len(runs) == 1:
        told = figure(first, named=len(group.runs) > 1)
        source = _source(first, series, year) if series.metric in choice.sourced else ""
        return start + verb + told + _context(first, series, year, unit) + "." + source
    if figure(low, named=False) == figure(high, named=False):
        where = " in both runs" if len(runs) == 2 else f" in all {len(runs)} runs"
        where += "" if len(runs) == len(group.runs) else " that give it"
        return start + verb + figure(first, named=False) + where + "."
    if len(runs) == 2:
        gap = values[runs[1]] - values[first]
        size = words.amount(abs(gap), unit).replace("%", " percentage points")
        change = f"{size} {'higher' if gap > 0 else 'lower'}{_doubt(runs, series, year)}"
        return start + verb + figure(runs[1]) + ", against " + figure(first) + f": {change}."
    verb = "range from " if plural else "ranges from "
    text = start + verb + figure(low) + " to " + figure(high)
    return text + ("." if first in (low, high) else ", with " + figure(first) + ".")


def _context(run: Run, series: Series, year: int, unit: str) -> str:
    """A figure alone says little: add its spread, or where it started."""
    if series.statistic in ("mean", "p50"):
        tails = [run.values(series._replace(statistic=s)).get(year) for s in ("p5", "p95")]
        texts = [words.amount(tail, unit) for tail in tails if tail is not None]
        if len(set(texts)) == 2:
            return f"; 90% of the paths lie between {texts[0]} and {texts[1]}"
    since, start = next(iter(run.values(series).items()))
    if since < year and series.statistic == "value" and start:
        return f", against {words.amount(start, unit)} in {since}"
    return ""


def _source(run: Run, series: Series, year: int) -> str:
    segments = run.segments(series.metric)
    parts = {name: run.values(series._replace(segment=name)).get(year, 0) for name in segments}
    if (total := sum(parts.values())) <= 0:
        return ""
    name = max(parts, key=parts.__getitem__)
    return f" Its largest source is {words.spaced(name)}, with {parts[name] / total:.0%}."


def _doubt(runs: Sequence[Run], series: Series, year: int) -> str:
    """Runs on one seed share their draws, so their errors do not simply add."""
    a, b = (run.results[series][year] for run in runs)
    error = math.hypot(a.std_error or 0, b.std_error or 0)
    unsure = runs[0].seed != runs[1].seed and abs(a.value - b.value) < 2 * error
    return ", which is within the sampling error" if unsure else ""


def _solved(group: Group, choice: Choice, run: Run) -> Markup:
    [found] = run.results[Series(SOLVED, "all", "value")].values()
    percent = run.metrics[SOLVED].unit == "fraction"
    value = f"{found.value:.3%}" if percent else f"{found.value:,.6g}"
    if found.std_error:
        error = f"{found.std_error * 100:.3f} pt" if percent else f"{found.std_error:,.2g}"
        value += f" (standard error {error})"
    series, year = next(key for key in run.headlines if key[0].metric != SOLVED)
    unit, target = group.unit(series), run.parameters["solve.equals"]
    goal = float(target.removesuffix("%")) / (100 if target.endswith("%") else 1)
    keys = json.loads(run.parameters["solve.for"])
    wanted, reached = (words.amount(v, unit) for v in (goal, run.results[series][year].value))
    values = run.values(series)
    close = abs(values[year] - goal) <= 1e-4 * max(map(abs, values.values())) or wanted == reached
    return Markup("{} {} at <b>{}</b>{} to bring {} to {} in {}{}.").format(
        "Under " + _name(group, run) + ", it takes" if len(group.runs) > 1 else "It takes",
        _listed([Markup("<code>{}</code>").format(key) for key in keys]),
        value,
        f" from {run.parameters['solve.from']}" if "solve.from" in run.parameters else "",
        words.subject(series, choice.noun(series)),
        wanted if close else reached,
        year,
        "" if close else f", for a target of {wanted}",
    )


def _crossing(group: Group, choice: Choice, crossing: Crossing) -> Iterator[Markup]:
    series, level = Series(crossing.metric, "all", "value"), crossing.level
    years: dict[Run, int | None] = {}
    for run in group.holding(series):
        values = run.values(series)
        hits = [y for y, v in values.items() if (v < level - _TOLERANCE) == crossing.below]
        if hits[:1] != [min(values)]:
            years[run] = min(hits, default=None)
    if not years:
        return
    noun = f"The {choice.noun(series)}"
    mark = words.amount(level, group.unit(series)).replace(".00%", "%") if level else "zero"
    does, stays = (
        (f"falls below {mark}", f"does not fall below {mark}")
        if crossing.below
        else (f"reaches {mark}", f"stays below {mark}")
    )
    hit = sorted(((year, run) for run, year in years.items() if year), key=lambda pair: pair[0])
    never = [run for run, year in years.items() if not year]

    def under(runs: Sequence[Run]) -> Markup:
        names = _listed([_name(group, run) for run in runs])
        many = Markup(f" in {len(runs)} runs")
        return (
            Markup() if len(group.runs) == 1 else many if runs[_MOST_NAMED:] else " under " + names
        )

    dated = [Markup("in <b>{}</b>{}").format(year, under([run])) for year, run in hit]
    parts = []
    if len(hit) > _MOST_NAMED:
        told = Markup("{} in {} runs, first {} and last {}")
        parts.append(told.format(does, len(hit), dated[0], dated[-1]))
    elif hit:
        parts.append(does + " " + _listed(dated))
    if never:
        last = min(max(run.values(series)) for run in never)
        parts.append(f"{stays} up to {last}" + under(never))
    yield noun + " " + Markup(". It ").join(parts) + "."
