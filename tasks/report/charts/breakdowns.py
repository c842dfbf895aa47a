"""Charts with a panel for each run: parts by year, totals by segment, and bars."""

from collections.abc import Iterator, Sequence
from typing import Any

import altair as alt

from schemas.language import listed, tr
from schemas.metrics import Series
from tasks.models.presentation import EACH, Parts, Snapshot, Totals
from tasks.report.charts import drawing
from tasks.report.charts.drawing import FILLS, INK, MOST_PANELS, Figure, Row, source
from tasks.report.groups import Group
from tasks.report.runs import Run
from tasks.report.text import words


def _title(group: Group, run: Run) -> str:
    """The title of a run's panel; empty if it is the only run."""
    return drawing.panel_title(group, run) if len(group.runs) > 1 else ""


def _means(runs: Sequence[Run], series: Sequence[Series]) -> str:
    """The caption's remark that a simulation shows its means, if a run is simulated.

    Means add up, which medians do not.
    """
    simulated = any(run.find(each._replace(statistic="mean")) for run in runs for each in series)
    return tr("A simulation shows its means.") if simulated else ""


def _segments(group: Group, metric: str) -> list[str]:
    """A metric's segments in any of the runs."""
    return list(dict.fromkeys(segment for run in group.runs for segment in run.segments(metric)))


def _fills(names: Sequence[str]) -> Any:
    """The colour scale of these named parts."""
    return {"domain": list(names), "range": [FILLS[n % len(FILLS)] for n in range(len(names))]}


def parts(group: Group, chosen: Parts) -> Iterator[Figure]:
    """The chart of several series by year, stacked or as lines, if any run has them."""
    named: dict[Series, str] = {}
    for part in chosen.parts:
        if part.segment == EACH:
            for segment in _segments(group, part.metric):
                named[part._replace(segment=segment)] = group.segment_label(segment)
        elif group.holding(part):
            named[part] = group.heading(part)
    holders = [
        run
        for run in group.runs
        if any(len(run.values(part)) > 1 for part in named)
        and (chosen.line is None or run.find(chosen.line))
    ]
    if not (runs := holders[:MOST_PANELS]):
        return
    named |= {chosen.line: group.heading(chosen.line)} if chosen.line else {}
    held = {(run, part): run.values(part, "mean") for run in runs for part in named}
    first = next(iter(named))
    values = (value for by_year in held.values() for value in by_year.values())
    scale = words.scale(values, group.unit(first), group.prices(first))
    rows = [
        {"panel": _title(group, run), "part": named[part], "year": year, "value": value}
        | {"line": part == chosen.line}
        for (run, part), by_year in held.items()
        for year, value in ((year, value / scale.divisor) for year, value in by_year.items())
    ]
    names = [name for part, name in named.items() if part != chosen.line]
    ticks = 9 if len(group.runs) == 1 else 5
    layers = (_stack if chosen.stacked else _lines)(rows, names, scale, ticks)
    metrics = {part.metric for part in named}
    note = drawing.definition(group, metrics.pop()) if len(metrics) == 1 else ""
    line = tr("Line: {label}.", label=group.metric(chosen.line.metric).label) if chosen.line else ""
    yield Figure(
        group.text(chosen.title),
        drawing.caption(note, line, _means(runs, list(named)), drawing.left_out(holders)),
        drawing.panels(layers, rows),
        {"rows": rows},
        wide=len(group.runs) > 1 or chosen.stacked,
        shown=[s for p in named if (s := runs[0].find(p, "mean"))] if len(group.runs) == 1 else [],
    )


def _stack(rows: list[Row], names: Sequence[str], scale: words.Scale, ticks: int) -> list[Any]:
    """The layers of stacked bars, which rise and fall from zero, and of a line over them."""
    tops: dict[tuple[str, int, bool], float] = {}
    for row in rows:
        if not row["line"]:
            key = (row["panel"], row["year"], row["value"] < 0)
            row["low"] = tops.get(key, 0)
            row["high"] = tops[key] = row["low"] + row["value"]
            row["left"], row["right"] = row["year"] - 0.42, row["year"] + 0.42
    x = drawing.year_axis(rows, ticks, margin=0.6)
    left = x.copy()
    left.shorthand = "left:Q"
    bars = source().transform_filter("!datum.line").mark_rect()
    line = source().transform_filter("datum.line").mark_line(color="black", strokeWidth=2.5)
    fill = alt.Fill(
        "part:N", scale=_fills(names), legend={"symbolType": "square"} if names[1:] else None
    )
    return [
        bars.encode(
            x=left,
            x2=alt.X2("right"),
            y=drawing.value_axis("low", scale),
            y2=alt.Y2("high"),
            fill=fill,
        ),
        line.encode(x=x, y=drawing.value_axis("value", scale)),
    ]


def _lines(rows: list[Row], names: Sequence[str], scale: words.Scale, ticks: int) -> list[Any]:
    """The layer that draws each part as a line."""
    places = range(len(names))
    colours: Any = {"domain": names, "range": [drawing.colour(n) for n in places]}
    dashes: Any = {"domain": names, "range": [drawing.dash(n) for n in places]}
    legend: Any = {"symbolType": "stroke", "symbolSize": 500, "symbolStrokeWidth": 2}
    line = source().mark_line(strokeWidth=2, strokeJoin="round")
    return [
        line.encode(
            x=drawing.year_axis(rows, min(ticks, 7)),
            y=drawing.value_axis("value", scale),
            color=alt.Color("part:N", scale=colours, legend=legend),
            strokeDash=alt.StrokeDash("part:N", scale=dashes, legend=legend),
        )
    ]


def totals(group: Group, chosen: Totals) -> Iterator[Figure]:
    """The bar chart of metrics by segment, summed over the years, if any run has them."""
    series = [Series(m, segment) for m in chosen.metrics for segment in _segments(group, m)]
    holders = [run for run in group.runs if any(run.find(each) for each in series)]
    if not (runs := holders[:MOST_PANELS]):
        return
    held = {(r, each): r.values(each, "mean") for r in runs for each in series if r.find(each)}
    sums = {key: sum(by_year.values()) for key, by_year in held.items()}
    scale = words.scale(sums.values(), group.unit(series[0]), group.prices(series[0]))
    rows: list[Row] = [
        {
            "panel": _title(group, run),
            "segment": group.segment_label(each.segment),
            "metric": group.heading(Series(each.metric)),
            "value": total / scale.divisor,
            "end": max(0, total / scale.divisor),
            "text": scale.number(total) if total else "",
        }
        for (run, each), total in sums.items()
    ]
    names = list(dict.fromkeys(row["metric"] for row in rows))
    segments = list(dict.fromkeys(row["segment"] for row in rows))
    bands: Any = {"domain": segments, "paddingInner": 0.2, "paddingOuter": 0.1}
    between: Any = {"grid": True, "tickBand": "extent", "gridColor": "#c8ced5"}
    base = source().encode(
        y=alt.Y("segment:N", title=group.text(chosen.axis), scale=bands, axis=between),
        yOffset=alt.YOffset("metric:N", scale={"domain": names}),
    )
    x = alt.X("value:Q", title=drawing.axis_title(scale), axis={"tickCount": 5}, stack=None)
    fill = alt.Fill("metric:N", scale=_fills(names), legend={} if len(names) > 1 else None)
    text = base.mark_text(align="left", dx=4, fontSize=11, color=INK)
    layers = [
        base.mark_bar().encode(x=x, fill=fill),
        text.encode(x=alt.X("end:Q"), text=alt.Text("text:N")),
    ]
    spans = {run: sorted({y for each in series for y in run.values(each)}) for run in runs}
    periods = {run: f"{years[0]}–{years[-1]}" for run, years in spans.items()}
    said = [f"{period} ({group.letter(run)})" for run, period in periods.items()]
    period = periods[runs[0]] if len(set(periods.values())) == 1 else listed(said)
    only, *later = sorted({year for years in spans.values() for year in years})
    when = (
        tr("Summed over {period}, not discounted.", period=period)
        if later
        else tr("In {year}.", year=only)
    )
    # Each valuation has one year of its own, which its panel's run tells.
    when = "" if later and all(len(years) == 1 for years in spans.values()) else when
    yield Figure(
        group.text(chosen.title),
        drawing.caption(when, _means(runs, series), drawing.left_out(holders)),
        drawing.panels(layers, rows, len(segments) * (6 + 11 * len(names)), side=260),
        {"rows": rows},
        wide=len(group.runs) > 1 or len(names) > 1,
    )


def _bar_label(group: Group, part: Series) -> str:
    """The label of a snapshot's bar: its segment's, or else its metric's."""
    if part.segment != "all":
        return group.segment_label(part.segment)
    return group.heading(Series(part.metric))


def snapshot(group: Group, chosen: Snapshot) -> Iterator[Figure]:
    """The bar chart of several series in one year, if any run has them all."""
    holders = [run for run in group.runs if all(run.find(part) for part in chosen.parts)]
    if not (runs := holders[:MOST_PANELS]):
        return
    held = {}
    for run in runs:
        year = min(run.values(chosen.parts[0]))
        values = tuple(run.values(part, "mean")[year] for part in chosen.parts)
        held[run] = (year, values)
    scale = words.scale(
        (v for _, values in held.values() for v in values),
        group.unit(chosen.parts[0]),
        group.prices(chosen.parts[0]),
    )
    # Runs that part only later start from the same figures.
    alike = len(set(held.values())) == 1
    rows = [
        {"panel": "" if alike else f"{year}, {_title(group, run)}", "part": _bar_label(group, part)}
        | {"value": value / scale.divisor, "end": max(0, value / scale.divisor)}
        | {"text": scale.number(value)}
        for run, (year, values) in list(held.items())[: 1 if alike else None]
        for part, value in zip(chosen.parts, values, strict=True)
    ]
    base = source().encode(y=alt.Y("part:N", title=None, sort=None))
    x = alt.X("value:Q", title=drawing.axis_title(scale), axis={"tickCount": 5}, stack=None)
    text = base.mark_text(align="left", dx=4, fontSize=12, color=INK)
    bars = base.mark_bar(color=FILLS[0], size=18).encode(x=x)
    layers = [bars, text.encode(x=alt.X("end:Q"), text=alt.Text("text:N"))]
    when = (
        tr("In {year}, the same in each run.", year=year)
        if runs[1:]
        else tr("In {year}.", year=year)
    )
    yield Figure(
        group.text(chosen.title),
        drawing.caption(when if alike else "", drawing.left_out(holders)),
        drawing.panels(layers, rows, 26 * len(chosen.parts), side=240),
        {"rows": rows},
        wide=not alike,
    )
