"""The tornado: how far each shift moves a run's leading figure, with the widest on top."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

import altair as alt

from schemas.figures import is_within_noise
from schemas.language import tr
from tasks.report import sensitivities
from tasks.report.charts import drawing
from tasks.report.charts.drawing import FILLS, INK, Figure, Row, source
from tasks.report.groups import Group
from tasks.report.runs import Run
from tasks.report.text import words

_LANE = 30
# The share of the axis that is left free at each end, for the bars' labels.
_MARGIN = 0.33


def tornado(group: Group, run: Run) -> Iterator[Figure]:
    """The tornado of the figure that most of a run's shifts move, unless they move none."""
    series, year = key = sensitivities.leading(group, run)[0]
    changes = [abs(each.outcomes[key].difference or 0) for each in run.sensitivities]
    if not any(changes):
        return
    scale = words.scale(changes, group.unit(series), group.prices(series))
    rows = _in_lanes(list(_bars(group, run, key, scale)))
    own = run.text(series, run.results[series][year].value)
    note = drawing.caption(
        tr("The change under each shift, from {value} without any.", value=own),
        sensitivities.noise_note() if any(row["is_noise"] for row in rows) else "",
        tr("A shift that leaves no such figure has no bar.") * (len(rows) < len(changes)),
    )
    title = tr("What moves it most: {figure}", figure=group.dated(series, year))
    axis = tr("Percentage points") if scale.label == "%" else drawing.axis_title(scale)
    yield Figure(
        sensitivities.titled(group, run, title), note, _chart(rows, axis), {"rows": rows}, wide=True
    )


def _bars(group: Group, run: Run, key: sensitivities.Key, scale: words.Scale) -> Iterator[Row]:
    """Yield a bar for each shift that leaves the figure a value."""
    for each in run.sensitivities:
        _, difference, error = each.outcomes[key]
        if difference is None:
            continue
        is_noise = is_within_noise(difference, error)
        text = scale.change(difference) + "*" * is_noise
        if size := sensitivities.size_of(each):
            text = tr("{change} at {shift}", change=text, shift=size)
        direction = tr("Lowered") if (each.shift or 0) < 0 else tr("Raised")
        yield {
            "subject": sensitivities.subject_of(group, each),
            "change": difference / scale.divisor,
            "direction": tr("Stress") if each.shift is None else direction,
            "text": text,
            "is_noise": is_noise,
        }


def _in_lanes(bars: Sequence[Row]) -> list[Row]:
    """The bars with a lane each, by the width of their subject. Opposite bars share a lane."""
    by_subject: dict[str, list[Row]] = {}
    for bar in sorted(bars, key=lambda bar: -abs(bar["change"])):
        by_subject.setdefault(bar["subject"], []).append(bar)

    def width(own: list[Row]) -> float:
        changes = [0, *(bar["change"] for bar in own)]
        return float(max(changes) - min(changes))

    rows: list[Row] = []
    for own in sorted(by_subject.values(), key=width, reverse=True):
        first = max((row["lane"] + 1 for row in rows), default=0)
        for is_left in (True, False):
            side = [bar for bar in own if (bar["change"] < 0) == is_left]
            rows += [bar | {"lane": first + place} for place, bar in enumerate(side)]
    return rows


def _chart(rows: Sequence[Row], axis_title: str) -> Any:
    """The bars from zero, their labels, the subjects and the line of no change."""
    changes = [0, *(row["change"] for row in rows)]
    room = _MARGIN * (max(changes) - min(changes))
    domain = [min(changes) - room * (min(changes) < 0), max(changes) + room]
    subjects = [name for _, name in sorted({(row["lane"], row["subject"]) for row in rows})]
    lane = alt.Y("lane:O", title=None, axis={"labelExpr": f"{json.dumps(subjects)}[datum.value]"})
    change = alt.X(
        "change:Q",
        title=axis_title,
        scale={"domain": domain, "nice": False},
        axis={"grid": True, "tickCount": 7},
        stack=None,
    )
    fills = {tr("Lowered"): FILLS[1], tr("Raised"): FILLS[0], tr("Stress"): FILLS[2]}
    fills = {
        name: fill for name, fill in fills.items() if any(r["direction"] == name for r in rows)
    }
    colour = alt.Color("direction:N", scale={"domain": list(fills), "range": list(fills.values())})
    placed = source().encode(x=change, y=lane)
    texts = [
        placed.transform_filter(side)
        .mark_text(align=align, dx=dx, color=INK, fontSize=12)
        .encode(text="text:N")
        for side, align, dx in (("datum.change < 0", "right", -5), ("datum.change >= 0", "left", 5))
    ]
    bars = placed.mark_bar(size=_LANE - 10).encode(x2=alt.datum(0), color=colour)
    zero = source().mark_rule(color=INK).encode(x=alt.datum(0))
    return alt.layer(bars, zero, *texts).properties(height=_LANE * len(subjects))
