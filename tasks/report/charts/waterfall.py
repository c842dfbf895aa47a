"""The waterfall from one valuation's figure to the next one's."""

from itertools import accumulate
from typing import Any

import altair as alt
from altair.utils.schemapi import debug_mode

from schemas.language import tr, translated
from schemas.metrics import Series
from tasks.report.charts import drawing
from tasks.report.charts.drawing import FILLS, INK, MUTED, Figure, Row, source
from tasks.report.groups import Group
from tasks.report.text import words
from tasks.report.year_on_year import SECTIONS, YearOnYear, label_of, section_of

_ROW_HEIGHT = 19
# Two lines may have one label, so each starts with its place, in this many digits.
_DIGITS = 3


def waterfall(group: Group, change: YearOnYear, series: Series) -> Figure:
    """The chart of one figure's parts, as bars that lead from its first value to its second.

    The axis need not start at zero, so the two values are marks and not bars.
    """
    found = change.explained[series]
    levels = list(accumulate((part.effect for part in found.parts), initial=found.value_a))
    scale = words.scale(levels, found.unit, group.prices(series))
    rows: list[Row] = []
    for part, start, end in zip(found.parts, levels, levels[1:], strict=False):
        if scale.number(part.effect) != scale.number(0):
            text = scale.change(part.effect)
            rows.append(
                {
                    "line": f"{len(rows) + 1:0{_DIGITS}}{label_of(part, group)}",
                    "section": translated(SECTIONS[section_of(part)]),
                    "start": start / scale.divisor,
                    "end": end / scale.divisor,
                    "right": max(start, end) / scale.divisor,
                    "text": tr("{change}, within noise", change=text) if part.is_noise else text,
                }
            )
    ends = [
        {
            "line": f"{place:0{_DIGITS}}{tr('{day}', day=change.day(series, is_later=place > 0))}",
            "right": value / scale.divisor,
            "text": words.amount(value, found.unit) if scale.label == "%" else scale.number(value),
        }
        for place, value in ((0, found.value_a), (len(rows) + 1, found.value_b))
    ]
    low, high = min(levels) / scale.divisor, max(levels) / scale.divisor
    # The labels stand to the right of the bars.
    ticks = drawing.round_ticks(low, high + (high - low) * 0.12)
    with debug_mode(False):
        chart = _chart(rows, ticks, drawing.axis_title(scale))
    return Figure(
        tr("{figure}: from one valuation to the next", figure=group.heading(series)),
        tr("Causes that round to zero are left out.") if len(rows) < len(found.parts) else "",
        chart,
        {"rows": rows, "ends": ends},
        wide=True,
    )


def _chart(rows: list[Row], ticks: list[float], title: str) -> Any:
    """The layers of a waterfall: the bars, the two marks, and the figure beside each."""
    axis = {"labelExpr": f"slice(datum.value, {_DIGITS})"}
    y = alt.Y("line:N", title=None, sort="ascending", axis=axis)
    extent = {"domain": [ticks[0], ticks[-1]], "nice": False, "zero": False}

    def x(name: str) -> alt.X:
        along = {"values": ticks, "tickCount": len(ticks), "grid": True}
        return alt.X(f"{name}:Q", title=title, axis=along, scale=extent, stack=None)

    fills = dict(zip(map(translated, SECTIONS.values()), FILLS, strict=False))
    shown = [name for name in fills if any(row["section"] == name for row in rows)]
    colours = {"domain": shown, "range": [fills[name] for name in shown]}
    bars = source().mark_bar(size=13, stroke=MUTED, strokeWidth=0.5)
    colour = alt.Color("section:N", scale=colours, legend={"columns": 2})
    beside = {"x": x("right"), "y": y, "text": alt.Text("text:N")}
    layers = [
        bars.encode(x=x("start"), x2="end:Q", y=y, color=colour),
        source().mark_text(align="left", dx=5, fontSize=12, color=INK).encode(**beside),
        source("ends")
        .mark_tick(color=INK, thickness=3, size=17, opacity=1)
        .encode(x=x("right"), y=y),
        source("ends")
        .mark_text(align="left", dx=7, fontSize=12, fontWeight="bold", color=INK)
        .encode(**beside),
    ]
    return alt.layer(*layers).properties(height=_ROW_HEIGHT * (len(rows) + 2))
