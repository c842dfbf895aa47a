"""The kinds of study, chart and table that a model can ask of a report."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from schemas.metrics import Metric, Series
from tasks.models.shared.exhibits import Table
from tasks.models.shared.run_figures import RunFigures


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


Chart = Trend | Parts | Totals | Snapshot | Pyramid
EACH = "*"


@dataclass(frozen=True, kw_only=True)
class Study:
    """A question that a model answers, and the layout that its readers know.

    The functions get the runs that are compared, the reference first, and write in the current
    language (`schemas.language.tr`).

    Attributes:
        applies: Whether a run is of this study. Runs of different studies are not compared.
        answer: The first page's sentences, of which the first can stand alone.
        table: The first page's table.
        chart: The first page's chart.
        statements: Further tables, for the pages after it.
        year_of: The year of a run's valuation, if the study is made anew each year.
    """

    title: str
    question: str
    applies: Callable[[RunFigures], bool]
    answer: Callable[[Sequence[RunFigures]], Iterable[str]]
    table: Callable[[Sequence[RunFigures]], Table]
    chart: Chart
    statements: Callable[[Sequence[RunFigures]], Iterable[Table]] = lambda runs: ()
    year_of: Callable[[RunFigures], int] | None = None


@dataclass(frozen=True)
class Presentation:
    """What a report shows of a model. Its texts are English, and the catalogues translate them.

    Attributes:
        charts: The charts after the first page. One is left out if no run has its figures.
        leading: The series that say most of a run, the most telling first.
        studies: The model's questions. A run is of the first that applies. With none, the first
            page lists its headlines.
        segments: The labels of the model's own segments. Any other is the user's text.
        keys: The labels of the scenario keys that a study varies or solves for.
        cautions: By a note's code, its wording for the first page, which names no key. It may use
            the note's arguments. A note of law stands there in any case, unless its wording is
            empty because the answer already says it.
        other_metrics: Definitions that a run may store beside `Model.metrics`.
    """

    title: str
    charts: Sequence[Chart]
    leading: Sequence[Series] = ()
    ledgers: Sequence[Ledger] = ()
    studies: Sequence[Study] = ()
    segments: Mapping[str, str] = field(default_factory=dict)
    keys: Mapping[str, str] = field(default_factory=dict)
    cautions: Mapping[str, str] = field(default_factory=dict)
    other_metrics: Sequence[Metric] = ()

    def texts(self) -> Iterator[str]:
        """The English texts in this presentation, which the catalogues translate."""
        charts = [*self.charts, *(study.chart for study in self.studies)]
        yield self.title
        yield from (text for study in self.studies for text in (study.title, study.question))
        yield from (chart.title for chart in charts)
        yield from (chart.axis for chart in charts if isinstance(chart, Totals))
        yield from (ledger.title for ledger in self.ledgers)
        for labels in (self.segments, self.keys, self.cautions):
            yield from filter(None, labels.values())
