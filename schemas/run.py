"""What passes between the steps of a run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

import polars as pl

from schemas.scenario import Scenario


@dataclass(frozen=True)
class Input:
    """A checked table, with the hash and origin of the bytes it was read from."""

    table: pl.DataFrame
    sha256: str
    origin: str
    notes: Sequence[str] = ()


class Metric(NamedTuple):
    meaning: str
    unit: str
    date_convention: str


class Headline(NamedTuple):
    """One row of the results that sums the run up."""

    metric: str
    year: int
    statistic: str = "value"
    segment: str = "all"


@dataclass(frozen=True)
class Results:
    """What a model computes: metric, segment, year, statistic, value and std_error.

    After `solve`, `solved` is the scenario with the value found, to which the figures belong.
    """

    table: pl.DataFrame
    metrics: Mapping[str, Metric]
    headlines: Sequence[Headline]
    warnings: Sequence[str] = ()
    details: Mapping[str, pl.DataFrame] = field(default_factory=dict)
    solved: Scenario | None = None


@dataclass(frozen=True)
class Run:
    scenario: Scenario
    inputs: Mapping[str, Input]
    results: Results
    started_at: datetime
    duration_seconds: float
    prefect_run_id: str | None
