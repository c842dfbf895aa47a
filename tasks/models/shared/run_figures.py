"""A stored run's figures, as a model reads them to write its part of a report."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from markupsafe import Markup

from schemas import amounts
from schemas.dotted_keys import Data
from schemas.figures import is_chance, unit_of
from schemas.language import tr
from schemas.metrics import Metric, Series, Unit
from schemas.noise import Noise, error_of_difference
from schemas.notes import Note


class Point(NamedTuple):
    """One year's figure of a series, with its standard error if it is simulated.

    `noise` is known for the series of headlines, in runs that kept their batch errors.
    """

    value: float
    std_error: float | None
    noise: Noise | None = None

    def error_from(self, other: "Point") -> float | None:
        """The standard error of the difference from another figure; None if it is not known."""
        a, b = (each.noise or Noise(each.std_error, None, None) for each in (other, self))
        return error_of_difference(a, b)


@dataclass(eq=False, kw_only=True)
class RunFigures:
    """A run's results by series, with their definitions in the report's language.

    A series may be given as a metric's name, for the segment `all`. With no statistic it is the
    value of a deterministic run, and the `centre` of a simulation.

    Attributes:
        parameters: The resolved scenario, by dotted key.
        headlines: The series and years of the figures that sum the run up.
        segment_labels: The labels of the model's own segments.
        letter: What stands for the run among those that it is compared with; empty if alone.
        name: The run's name for a reader.
    """

    description: str | None = None
    notes: Sequence[Note] = ()
    parameters: Data = field(default_factory=dict)
    metrics: dict[str, Metric] = field(default_factory=dict)
    results: dict[Series, dict[int, Point]] = field(default_factory=dict)
    headlines: list[tuple[Series, int]] = field(default_factory=list)
    segment_labels: Mapping[str, str] = field(default_factory=dict)
    letter: str = ""
    name: str = ""

    @property
    def is_simulated(self) -> bool:
        """Whether the run's figures are statistics of many paths."""
        return any(series.statistic == "mean" for series in self.results)

    def find(self, series: Series | str, centre: str = "p50") -> Series | None:
        """The series under the statistic that this run has for it, or None if it has none."""
        asked = as_series(series)
        wanted = [asked.statistic] if asked.statistic else ["value", centre, "mean"]
        stated = (asked._replace(statistic=statistic) for statistic in wanted)
        return next((each for each in stated if each in self.results), None)

    def values(self, series: Series | str, centre: str = "p50") -> dict[int, float]:
        """A series' values by year; empty if the run does not have it."""
        found = self.find(series, centre)
        return {year: point.value for year, point in self.results[found].items()} if found else {}

    def segments(self, metric: str) -> list[str]:
        """The segments into which the run splits a metric, without `all`."""
        held = (series.segment for series in self.results if series.metric == metric)
        return [segment for segment in dict.fromkeys(held) if segment != "all"]

    def headline_years(self, metric: str) -> list[int]:
        """The years in which a metric is among the run's headlines, in order."""
        return sorted({year for series, year in self.headlines if series.metric == metric})

    def segment_label(self, segment: str) -> str:
        """A segment's label, or its name if it is the user's own."""
        return self.segment_labels.get(segment, segment.replace("_", " "))

    def unit(self, series: Series | str) -> str:
        """The unit of a series' figures, as the warehouse names it."""
        asked = as_series(series)
        return unit_of(self.metrics[asked.metric].stored_unit, asked.statistic)

    def prices(self, series: Series | str) -> str:
        """A series' price level in words, such as '2024 prices'.

        It is empty for what is not money, and for money at current prices.
        """
        asked = as_series(series)
        year = self.metrics[asked.metric].price_year
        return tr("{year} prices", year=year) if year and not is_chance(asked.statistic) else ""

    def text(self, series: Series | str, value: float, among: Iterable[float] = ()) -> str:
        """A value of a series as text with its unit, and the decimals of those it is `among`."""
        asked = as_series(series)
        metric, unit = self.metrics[asked.metric], self.unit(asked)
        if unit == Unit.FRACTION:
            chance = metric.is_probability or is_chance(asked.statistic)
            return amounts.percent(value, is_chance=chance, among=among)
        text = amounts.amount(value, unit)
        if unit == Unit.POINT_VALUE and metric.currency:
            return tr("{currency} {number}", currency=metric.currency, number=text)
        return text

    def bold(self, series: Series | str, value: float) -> Markup:
        """A value of a series, as it stands out in a sentence."""
        return bold(self.text(series, value))

    def told(self, series: Series | str, year: int, centre: str = "p50") -> Markup:
        """A series' figure of one year, as it stands out in a sentence."""
        return self.bold(series, self.values(series, centre)[year])


def as_series(series: Series | str) -> Series:
    """A series, of which only the metric's name may have been given."""
    return Series(series) if isinstance(series, str) else series


def bold(text: object) -> Markup:
    """A figure or a year that stands out in a sentence."""
    return Markup("<b>{}</b>").format(text)
