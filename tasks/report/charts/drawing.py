"""The look of the charts, and their way from Altair to SVG and PNG."""

import math
import re
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import altair as alt
import vl_convert

from schemas import language
from schemas.language import tr
from schemas.metrics import Series, YearMeaning
from tasks.report.groups import Group
from tasks.report.runs import Run
from tasks.report.text import words

Row = dict[str, Any]
INK, MUTED, NAVY = "#1c2733", "#55616e", "#12406e"
# Okabe and Ito's palette for colour-blind readers, led by our navy and without its yellow.
_COLOURS = (NAVY, "#d55e00", "#009e73", "#cc79a7", "#56b4e9", "#e69f00", "#000000")
# In greyscale, dashes tell lines apart, and lightness tells stacked parts apart.
_DASHES = ((1, 0), (7, 3), (2, 2), (9, 3, 2, 3), (4, 4), (13, 3))
FILLS = (NAVY, "#74b3e0", "#b84a06", "#eec75a", "#2f9a7e", "#e0e3e7", "#16181c", "#a8659e")
MOST_PANELS = 12
HALF, FULL, HEIGHT = 410, 850, 200
# Layers can be cut into panels only if they share the very same object.
_DATA = {name: alt.NamedData(name) for name in ("rows", "ends")}
_FONT = "Arial, Liberation Sans, Helvetica, sans-serif"
_TEXT = {"labelFontSize": 12, "titleFontSize": 12, "labelColor": MUTED, "titleColor": MUTED}
_CONFIG = {
    "font": _FONT,
    "aria": False,
    "view": {"stroke": None},
    "axis": _TEXT | {"titleFontWeight": "normal", "gridColor": "#e6e9ed", "tickColor": "#aab2bb"},
    "axisX": {"grid": False, "domainColor": "#aab2bb", "labelFlush": False, "labelSeparation": 6},
    "axisY": {
        "domain": False,
        "ticks": False,
        "labelPadding": 6,
        "titlePadding": 8,
        "labelLimit": 330,
    },
    "legend": _TEXT
    | {"orient": "top", "title": None, "labelLimit": 380, "columns": 3, "columnPadding": 14},
    "header": {"labelFontSize": 12, "labelColor": INK, "labelAnchor": "start", "labelPadding": 6},
    "title": {"anchor": "start", "color": INK, "subtitleColor": MUTED, "offset": 12},
}


@dataclass
class Figure:
    """A chart with its title, caption and data, which can be drawn as SVG or PNG.

    `keyed` runs need a key to their lines, and `shown` series go into the report's table.
    """

    title: str
    note: str
    chart: Any
    data: Mapping[str, Sequence[Row]]
    wide: bool = False
    keyed: Sequence[Run] = ()
    shown: Sequence[Series] = field(default_factory=list)

    def svg(self, width: int) -> str:
        """The chart as SVG of this width in pixels, without its title and caption."""
        drawn = vl_convert.vegalite_to_svg(self._spec(width), allowed_base_urls=[])
        # Hundredths of a pixel are more than any printer shows.
        return re.sub(r' d="[^"]*"', lambda path: re.sub(r"(\.\d\d)\d+", r"\1", path[0]), drawn)

    def png(self) -> bytes:
        """The chart as a PNG, with its title and caption drawn in."""
        notes = textwrap.wrap(self.note, 105)
        spec = self._spec(640) | {"title": {"text": self.title, "subtitle": notes}, "padding": 12}
        return vl_convert.vegalite_to_png(spec, scale=1.5, allowed_base_urls=[])

    def _spec(self, width: int) -> dict[str, Any]:
        """The chart's Vega-Lite specification, with its data."""
        # The rows bypass Altair, which would take longer to walk them than Vega to draw them.
        spec: dict[str, Any] = self.chart.to_dict(validate=False)
        if "facet" not in spec:
            spec |= {"width": width, "autosize": {"type": "fit-x", "contains": "padding"}}
        group, decimal, _ = language.symbols(language.current())
        numbers = {"thousands": group, "decimal": decimal, "grouping": [3], "currency": ["", ""]}
        return spec | {"config": _CONFIG | {"locale": {"number": numbers}}, "datasets": self.data}


def colour(place: int) -> str:
    """The colour of the line at this place among the runs or parts."""
    return _COLOURS[place % len(_COLOURS)]


def dash(place: int) -> list[int]:
    """The dash pattern of the line at this place among the runs or parts."""
    return list(_DASHES[place % len(_DASHES)])


def source(name: str = "rows") -> Any:
    """An empty Altair chart on one of a figure's named data sets."""
    return alt.Chart(_DATA[name])


def year_axis(
    rows: Sequence[Row], ticks: int = 7, margin: float = 0, *, birth: bool = False
) -> Any:
    """The horizontal axis of years, with fewer than about `ticks` round labels."""
    first, last = min(row["year"] for row in rows), max(row["year"] for row in rows)
    step = next(n for n in (1, 2, 5, 10, 20, 25, 50, 100, 500) if (last - first) / n < ticks)
    values = [year for year in range(first, last + 1) if year % step == 0]
    return alt.X(
        "year:Q",
        title=tr("Year of birth") if birth else None,
        axis={"format": "d", "values": values},
        scale={"domain": [first - margin, last + margin], "nice": False, "zero": False},
    )


def axis_title(scale: words.Scale) -> str:
    """The title of an axis on this scale, such as 'CHF billion'."""
    return tr("Percent") if scale.label == "%" else words.capital(scale.label) or tr("Value")


def value_axis(name: str, scale: words.Scale, ticks: Sequence[float] = ()) -> Any:
    """The vertical axis of a column: between the given ticks, or else from zero."""
    # Vega thins out values beyond the count.
    axis: Any = {"values": ticks, "tickCount": len(ticks)} if ticks else {"tickCount": 5}
    extent: Any = {"domain": [ticks[0], ticks[-1]], "nice": False} if ticks else {"nice": 5}
    extent["zero"] = not ticks
    return alt.Y(f"{name}:Q", title=axis_title(scale), axis=axis, scale=extent, stack=None)


def round_ticks(low: float, high: float) -> list[float]:
    """A few round values for an axis that encloses `low` and `high`."""
    if high - low <= 1e-6 * abs(high):
        room = abs(high) / 10 or 1
        low, high = low - room * bool(low), high + room
    power = 10 ** math.floor(math.log10((high - low) / 6))
    step = next(n * power for n in (1, 2, 5, 10) if (high - low) / (n * power) <= 6)
    steps = range(math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9) + 1)
    return [float(f"{n * step:.12g}") for n in steps]


def spaced_apart(heights: Sequence[float], gap: float) -> list[float]:
    """These ascending heights, moved as little as leaves `gap` between neighbours."""
    pools: list[list[float]] = []
    for place, height in enumerate(heights):
        pools.append([height - place * gap])
        while len(pools) > 1 and sum(pools[-2]) / len(pools[-2]) > sum(pools[-1]) / len(pools[-1]):
            pools[-2:] = [pools[-2] + pools[-1]]
    levels = [sum(pool) / len(pool) for pool in pools for _ in pool]
    return [level + place * gap for place, level in enumerate(levels)]


def panel_title(group: Group, run: Run) -> str:
    """A run's letter and label."""
    label = group.label(run)
    if len(label) > 30 and label != run.scenario and "=" in run.scenario:
        # The labels of a grid's keys would leave no room for their values.
        label = re.sub(r"[\w.]+=", "", run.scenario.partition("/")[2])
    return f"{group.letter(run)}: {label}"


def panels(layers: Sequence[Any], rows: Sequence[Row], height: int = 0, side: int = 70) -> Any:
    """A chart with a panel for each `panel` of the rows, all on the same scales.

    `side` is the room in pixels that the left axis takes.
    """
    titles = list(dict.fromkeys(row["panel"] for row in rows))
    chart = alt.layer(*layers)
    if titles == [""]:
        return chart.properties(height=height or HEIGHT)
    columns = 2 if len(titles) in (1, 2, 4) else 3
    width = (FULL - side) // columns - 22
    for row in rows:
        row["place"] = titles.index(row["panel"])
    order = alt.EncodingSortField("place", op="min")
    facet = alt.Facet("panel:N", sort=order, title=None, header={"labelLimit": width})
    faceted = chart.properties(width=width, height=height or 150).facet(
        facet, columns=columns, spacing=22
    )
    return faceted.resolve_axis(x="independent")


def left_out(runs: Sequence[Run]) -> str:
    """The caption's remark that some runs have no panel, if there are too many."""
    if len(runs) <= MOST_PANELS:
        return ""
    return tr("The first {shown} of {count} runs.", shown=MOST_PANELS, count=len(runs))


def caption(*sentences: str) -> str:
    """These sentences as one caption, without the empty ones."""
    return " ".join(filter(None, sentences))


def definition(group: Group, metric: str) -> str:
    """A metric's meaning and its day, as a caption. A meaning that names keys is the annex's."""
    defined = group.metric(metric)
    days = {
        YearMeaning.JANUARY_1: tr("On 1 January."),
        YearMeaning.DECEMBER_31: tr("On 31 December."),
    }
    meaning = "" if set(defined.meaning) & set("`_") else f"{defined.meaning}."
    return caption(meaning, days.get(defined.year_meaning, ""))
