"""The kinds of chart, table and sentence that a model can ask of a report."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from schemas.metrics import Metric, Series


@dataclass(frozen=True)
class Trend:
    """A chart of one series by year, with the runs overlaid.

    `fan` adds each simulation's percentiles, and `level` a horizontal rule. `steps` draws a value
    that holds for a whole year. `centre` is the statistic of a simulation's line.
    """

    title: str
    series: Series
    fan: bool = False
    level: float | None = None
    steps: bool = False
    centre: str = "p50"


@dataclass(frozen=True)
class Parts:
    """A chart of several series by year, with a panel for each run.

    They are stacked bars under an optional `line`, or else lines. The segment `EACH` stands for all
    of a metric's segments.
    """

    title: str
    parts: Sequence[Series]
    stacked: bool = True
    line: Series | None = None


@dataclass(frozen=True)
class Totals:
    """A bar chart of metrics by segment, summed over the years. `axis` names the segments."""

    title: str
    metrics: Sequence[str]
    axis: str


@dataclass(frozen=True)
class Snapshot:
    """A bar chart of several series in one year, the first that the first series has."""

    title: str
    parts: Sequence[Series]


@dataclass(frozen=True)
class Pyramid:
    """A chart of persons by sex and age, in a few years of a run.

    Attributes:
        table: The detail table, with the columns year, sex, age, basis and population.
        past_bases: The values of `basis` that mark a year as counted, not projected.
    """

    title: str
    table: str
    past_bases: Sequence[str]


@dataclass(frozen=True)
class Ledger:
    """A table for each run: a metric's segments and their total, in every year."""

    title: str
    metric: str


@dataclass(frozen=True)
class Crossing:
    """A level of a metric, of which the finding says when a deterministic run crosses it.

    `below` means crossing it downwards.
    """

    metric: str
    level: float
    below: bool
    # The segment to follow where a run has it.
    rather: str = "all"


Chart = Trend | Parts | Totals | Snapshot | Pyramid
EACH = "*"


@dataclass(frozen=True)
class Presentation:
    """What a report shows of a model: its title, its charts and what its finding says.

    The finding speaks of the first `told` of the `leading` series that are among a run's headlines.
    A chart is left out if no run has its figures.
    """

    title: str
    charts: Sequence[Chart]
    leading: Sequence[Series] = ()
    told: int = 2
    # Metrics whose segments add up, and whose largest the finding of a lone run names.
    sourced: Sequence[str] = ()
    crossing: Crossing | None = None
    ledgers: Sequence[Ledger] = ()
    # The labels of the model's own segments. Any other is the user's text, and stays as it is.
    segments: Mapping[str, str] = field(default_factory=dict)
    # Definitions that a run may store beside `Model.metrics`, so that they are translated too.
    other_metrics: Sequence[Metric] = ()

    def texts(self) -> Iterator[str]:
        """The English texts in this presentation, which the catalogues translate."""
        yield self.title
        yield from (chart.title for chart in self.charts)
        yield from (ledger.title for ledger in self.ledgers)
        yield from (chart.axis for chart in self.charts if isinstance(chart, Totals))
        yield from self.segments.values()
