"""Draw the age pyramid."""

from collections.abc import Iterator
from typing import Any

import altair as alt

from schemas.language import tr
from schemas.metrics import Unit
from tasks.models.presentation import Pyramid
from tasks.report.charts import drawing
from tasks.report.charts.drawing import FILLS, INK, MOST_PANELS, Figure, source
from tasks.report.groups import Group
from tasks.report.text import words


def pyramid(group: Group, chosen: Pyramid) -> Iterator[Figure]:
    """The age pyramid: a few years of one run, or the last common year of several."""
    holders = [run for run in group.runs if run.ages]
    if not (runs := holders[:MOST_PANELS]):
        return
    first = runs[0]
    today = max(
        (year for year, ages in first.ages.items() if ages.is_past), default=min(first.ages)
    )
    note = tr("On 31 December. The top age includes all above it.")
    if len(group.runs) == 1:
        years = {min(first.ages), today, max(first.ages)}
        years |= {(min(years) + max(years)) // 2} if len(years) < 3 else set()
        shown = [(str(year), first, year) for year in sorted(years & set(first.ages))]
    else:
        last = min(max(run.ages) for run in runs)
        ends = [(run, last if last in run.ages else max(run.ages)) for run in runs]
        shown = [(f"{year}, {drawing.panel_title(group, run)}", run, year) for run, year in ends]
        said = tr("The outline is {run} in {year}.", run=group.letter(first), year=today)
        note = drawing.caption(note, said, drawing.left_out(holders))
    outline = first.ages[today].persons
    panels = {title: run.ages[year].persons for title, run, year in shown}
    counts = [persons for panel in panels.values() for persons in panel.values()]
    widest = max(*outline.values(), *counts)
    scale = words.scale(counts, Unit.PERSONS)
    scale = words.scale([1e5], Unit.PERSONS) if widest >= 5e3 else scale
    sexes = {"men": tr("Men"), "women": tr("Women")}
    rows = [
        {"panel": title, "sex": sexes[sex], "age": age}
        | {"value": side * persons, "then": side * outline.get((sex, age), 0)}
        for title, panel in panels.items()
        for (sex, age), persons in panel.items()
        for side in [(-1 if sex == "men" else 1) / scale.divisor]
    ]
    reach = widest / scale.divisor * 1.04

    def x(name: str) -> Any:
        axis: Any = {"labelExpr": "format(abs(datum.value), ',')", "tickCount": 5}
        title = drawing.axis_title(scale)
        domain: Any = {"domain": [-reach, reach], "nice": False}
        return alt.X(f"{name}:Q", title=title, axis=axis, scale=domain, stack=None)

    base = source().encode(y=alt.Y("age:Q", title=tr("Age in years"), axis={"tickCount": 5}))
    fills: Any = {"domain": list(sexes.values()), "range": ["#4f88bb", FILLS[3]]}
    fill = alt.Fill("sex:N", scale=fills, legend={"symbolType": "square"})
    layers = [base.mark_area(orient="horizontal").encode(x=x("value"), fill=fill)]
    if len(group.runs) > 1:
        line = base.mark_line(color=INK, strokeWidth=1, orient="horizontal")
        layers.append(
            line.encode(x=x("then"), detail=alt.Detail("sex:N"), order=alt.Order("age:Q"))
        )
    yield Figure(
        group.text(chosen.title), note, drawing.panels(layers, rows, 220), {"rows": rows}, wide=True
    )
