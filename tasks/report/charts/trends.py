"""Charts of one series: runs overlaid, fans, and bars where there is a single year."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import altair as alt

from schemas.figures import is_chance
from schemas.language import mark, tr, translated
from tasks.models.presentation import Trend
from tasks.models.shared.exhibits import centre_note
from tasks.report.charts import drawing
from tasks.report.charts.drawing import HEIGHT, INK, MOST_PANELS, NAVY, Figure, Row, source
from tasks.report.groups import Group
from tasks.report.runs import Run
from tasks.report.text import words

_BANDS = (("p5", "p95", 0.16), ("p25", "p75", 0.24))
_BAND_NOTE = mark("The dark band holds half of the outcomes, and the light band nine out of ten.")
_LETTER_HEIGHT = 13


def figures(group: Group, trend: Trend) -> Iterator[Figure]:
    """The charts of a trend: lines, with fans apart if there are several, or else bars."""
    runs = group.holding(trend.series)
    if not runs:
        return
    trend = replace(trend, title=group.text(trend.title))
    single = all(len(run.values(trend.series)) == 1 for run in runs)
    banded = [
        run
        for run in runs
        if (trend.fan or single)
        and not trend.series.statistic
        and run.find(trend.series._replace(statistic="p95"))
    ]
    if single:
        yield _bars(group, trend, runs, banded)
    elif len(banded) > 1:
        yield _overlay(group, trend, runs, [])
        yield _fans(group, trend, banded)
    else:
        yield _overlay(group, trend, runs, banded)


def _rows(
    group: Group, trend: Trend, runs: Sequence[Run], banded: Sequence[Run]
) -> tuple[list[Row], words.Scale]:
    """The data of a trend by run and year, with percentiles for `banded` runs, and its scale."""
    found: list[tuple[Run, int, dict[str, float]]] = []
    for run in runs:
        columns = {"value": run.values(trend.series, trend.centre)}
        for name in ("p5", "p25", "p75", "p95") if run in banded else ():
            columns[name] = run.values(trend.series._replace(statistic=name))
        for year in columns["value"]:
            found.append((run, year, {n: c[year] for n, c in columns.items() if year in c}))
    values = (value for *_, cells in found for value in cells.values())
    scale = words.scale(values, group.unit(trend.series), group.prices(trend.series))
    rows = [
        {"run": group.letter(run), "year": year}
        | {name: round(value / scale.divisor, 8) for name, value in cells.items()}
        for run, year, cells in found
    ]
    return rows, scale


def _note(group: Group, trend: Trend, runs: Sequence[Run], *, banded: bool) -> str:
    """A trend's caption: what the series means, which statistic it shows, and any bands."""
    if is_chance(trend.series.statistic):
        return f"{group.heading(trend.series)}."
    found = {each.statistic for run in runs if (each := run.find(trend.series, trend.centre))}
    centres = [] if group.is_probability(trend.series) else sorted(found & {"mean", "p50"})
    return drawing.caption(
        drawing.definition(group, trend.series.metric),
        *(centre_note(runs, centre) for centre in centres),
        translated(_BAND_NOTE) if banded else "",
    )


def _by_run(group: Group, runs: Sequence[Run]) -> dict[str, Any]:
    """The encodings that give each run its colour and dash."""
    letters, places = [group.letter(r) for r in runs], [group.runs.index(r) for r in runs]
    colours: Any = {"domain": letters, "range": [drawing.colour(place) for place in places]}
    dashes: Any = {"domain": letters, "range": [drawing.dash(place) for place in places]}
    return {
        "color": alt.Color("run:N", scale=colours, legend=None),
        "strokeDash": alt.StrokeDash("run:N", scale=dashes, legend=None),
    }


def _layers(
    trend: Trend,
    base: Any,
    scale: words.Scale,
    ticks: list[float],
    style: Mapping[str, Any],
    *,
    bands: bool,
) -> list[Any]:
    """The layers of a trend: its bands, its level and its line."""
    shape = "step" if trend.steps else "linear"
    layers = [
        base.mark_area(opacity=opacity, interpolate=shape).encode(
            y=drawing.value_axis(low, scale, ticks),
            y2=alt.Y2(f"{high}:Q"),
            color=style["color"],
        )
        for low, high, opacity in (_BANDS if bands else ())
    ]
    if trend.level is not None:
        level = source().transform_aggregate(rows="count()")
        level = level.transform_calculate(level=str(trend.level / scale.divisor))
        axis = drawing.value_axis("level", scale, ticks)
        layers.append(level.mark_rule(color=drawing.MUTED).encode(y=axis))
    line = base.mark_line(strokeWidth=2, interpolate=shape, strokeJoin="round")
    return [*layers, line.encode(y=drawing.value_axis("value", scale, ticks), **style)]


def _overlay(group: Group, trend: Trend, runs: Sequence[Run], banded: Sequence[Run]) -> Figure:
    """The chart with a line for each run on one pair of axes."""
    rows, scale = _rows(group, trend, runs, banded)
    style = _by_run(group, runs)
    x = drawing.year_axis(rows, birth=group.by_birth(trend.series.metric))
    ticks = _extent(group, rows, trend, scale)
    layers = _layers(trend, source().encode(x=x), scale, ticks, style, bands=bool(banded))
    note = _note(group, trend, runs, banded=bool(banded))
    data = {"rows": rows}
    if len(group.runs) > 1:
        data["ends"] = _ends(rows, ticks[0], ticks[-1])
        ends = source("ends").encode(x=x, color=style["color"])
        layers.append(ends.mark_circle(size=28, opacity=1).encode(y=alt.Y("value:Q")))
        letters = ends.mark_text(align="left", dx=6, fontSize=12, fontWeight="bold")
        layers.append(
            letters.encode(y=alt.Y("at:Q"), text=alt.Text("run:N"), color=alt.ColorValue(INK))
        )
        if len(runs) > MOST_PANELS:
            note = drawing.caption(
                note, tr("Only the first run, the highest and the lowest are lettered.")
            )
    chart = alt.layer(*layers).properties(height=HEIGHT)
    keyed = runs if len(group.runs) > 1 else ()
    shown = dict.fromkeys(each for run in runs if (each := run.find(trend.series, trend.centre)))
    tails = [trend.series._replace(statistic=s) for s in ("p5", "p95") if banded]
    return Figure(trend.title, note, chart, data, keyed=keyed, shown=[*shown, *tails])


def _ends(rows: Sequence[Row], low: float, high: float) -> list[Row]:
    """Each line's last point, and a height for its letter that no other letter takes."""
    ends = sorted({row["run"]: dict(row) for row in rows}.values(), key=lambda row: row["value"])
    if len(ends) > MOST_PANELS:
        ends = [e for e in ends if e["run"] in (rows[0]["run"], ends[0]["run"], ends[-1]["run"])]
    gap = (high - low) * _LETTER_HEIGHT / HEIGHT
    for year in {end["year"] for end in ends}:
        column = [end for end in ends if end["year"] == year]
        heights = drawing.spaced_apart([end["value"] for end in column], gap)
        for place, (end, at) in enumerate(zip(column, heights, strict=True)):
            end["at"] = min(max(at, low + place * gap), high - (len(column) - 1 - place) * gap)
    return ends


def _extent(group: Group, rows: Sequence[Row], trend: Trend, scale: words.Scale) -> list[float]:
    """The ticks of a value axis that encloses all that a trend draws."""
    drawn = [row[name] for row in rows for name in ("value", "p5", "p95") if name in row]
    drawn += [0] if group.is_probability(trend.series) else []
    drawn += [] if trend.level is None else [trend.level / scale.divisor]
    return drawing.round_ticks(min(drawn), max(drawn))


def _fans(group: Group, trend: Trend, runs: Sequence[Run]) -> Figure:
    """The chart with a panel of percentile bands for each simulated run."""
    drawn = runs[:MOST_PANELS]
    rows, scale = _rows(group, trend, drawn, drawn)
    titles = {group.letter(run): drawing.panel_title(group, run) for run in drawn}
    rows = [row | {"panel": titles[row["run"]]} for row in rows]
    base = source().encode(x=drawing.year_axis(rows, 5, birth=group.by_birth(trend.series.metric)))
    layers = _layers(
        trend,
        base,
        scale,
        _extent(group, rows, trend, scale),
        {"color": alt.ColorValue(NAVY)},
        bands=True,
    )
    return Figure(
        tr("{title}: range of outcomes", title=trend.title),
        drawing.caption(_note(group, trend, drawn, banded=True), drawing.left_out(runs)),
        drawing.panels(layers, rows),
        {"rows": rows},
        wide=True,
    )


def _bars(group: Group, trend: Trend, runs: Sequence[Run], banded: Sequence[Run]) -> Figure:
    """The chart of a series that has a single year, with a bar for each run."""
    rows, scale = _rows(group, trend, runs, banded)
    for row in rows:
        row["name"] = f"{row['run']}, {row['year']}" if len(group.runs) > 1 else str(row["year"])
        centre = words.statistic(trend.centre) if "p95" in row else ""
        row["text"] = f"{centre} {scale.number(row['value'] * scale.divisor)}".strip()
        row["end"] = max(0, row["value"], row.get("p95", 0))
    colour = _by_run(group, runs)["color"]
    base = source().encode(y=alt.Y("name:N", sort=None, title=None), color=colour)

    def x(name: str) -> Any:
        axis: Any = {"grid": True, "tickCount": 5}
        return alt.X(f"{name}:Q", title=drawing.axis_title(scale), axis=axis, stack=None)

    note = _note(group, trend, runs, banded=bool(banded))
    if banded:
        layers = [
            base.mark_bar(opacity=opacity * 1.4, size=20).encode(x=x(low), x2=alt.X2(f"{high}:Q"))
            for low, high, opacity in _BANDS
        ]
        layers.append(base.mark_tick(thickness=3, size=26, opacity=1).encode(x=x("value")))
    else:
        layers = [base.mark_bar(size=20).encode(x=x("value"))]
    text = base.mark_text(align="left", dx=6, fontSize=12)
    layers.append(text.encode(x=x("end"), text=alt.Text("text:N"), color=alt.ColorValue(INK)))
    chart = alt.layer(*layers).properties(height=30 * len(rows) + 20)
    keyed = runs if len(group.runs) > 1 else ()
    return Figure(trend.title, note, chart, {"rows": rows}, wide=bool(banded), keyed=keyed)
