"""The kinds of chart, table and sentence that a model can ask of a report."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from schemas.metrics import Series


@dataclass(frozen=True)
class Trend:
    """One series by year, runs overlaid. With `fan`, also each simulation's percentiles."""

    title: str
    series: Series
    fan: bool = False
    level: float | None = None
    steps: bool = False
    centre: str = "p50"


@dataclass(frozen=True)
class Parts:
    """Several series by year, a panel for each run. `EACH` stands for a metric's segments."""

    title: str
    parts: Sequence[Series]
    stacked: bool = True
    line: Series | None = None


@dataclass(frozen=True)
class Totals:
    """Metrics by segment, summed over the years, a panel for each run."""

    title: str
    metrics: Sequence[str]
    axis: str


@dataclass(frozen=True)
class Snapshot:
    """Several series in the first one's first year, as bars."""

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
    table: str = "population_by_age"
    past_bases: Sequence[str] = ("observed", "built_in")


@dataclass(frozen=True)
class Ledger:
    """A table for each run: a metric's segments and their total, in every year."""

    title: str
    metric: str


@dataclass(frozen=True)
class Crossing:
    """The finding says when a deterministic run is first on that side of the level."""

    metric: str
    level: float
    below: bool
    # The segment to follow where a run has it.
    rather: str = "all"


Chart = Trend | Parts | Totals | Snapshot | Pyramid
EACH = "*"


@dataclass(frozen=True)
class Presentation:
    """The finding speaks of the first `told` of `leading` that are among a run's headlines."""

    title: str
    charts: Sequence[Chart]
    leading: Sequence[Series] = ()
    told: int = 2
    # Metrics whose segments add up, and whose largest the finding of a lone run names.
    sourced: Sequence[str] = ()
    crossing: Crossing | None = None
    ledgers: Sequence[Ledger] = ()
    nouns: Mapping[str, str] = field(default_factory=dict)
