"""What passes between the steps of a run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime

import polars as pl

from schemas.metrics import Headline, Metric
from schemas.notes import Note
from schemas.scenarios.base import Scenario


@dataclass(frozen=True)
class Input:
    """A checked table, with the hash and origin of its file, and the notes of its reader.

    It is `personal` if its rows are about persons.
    """

    table: pl.DataFrame
    sha256: str
    origin: str
    notes: Sequence[Note] = ()
    personal: bool = False


@dataclass(frozen=True)
class Results:
    """What a model computes.

    Attributes:
        table: The figures: metric, segment, year, statistic, value, std_error, and the
            batch_errors that `schemas.noise` describes.
        details: Further tables, such as rows by member, by their name in `schemas.results`.
        solved: After `solve`, the scenario with the value found, to which the figures belong.
    """

    table: pl.DataFrame
    metrics: Mapping[str, Metric]
    headlines: Sequence[Headline]
    notes: Sequence[Note] = ()
    details: Mapping[str, pl.DataFrame] = field(default_factory=dict)
    solved: Scenario | None = None


@dataclass(frozen=True)
class Run:
    """A computed scenario with its inputs and provenance, ready to land."""

    scenario: Scenario
    inputs: Mapping[str, Input]
    results: Results
    started_at: datetime
    duration_seconds: float
    prefect_run_id: str | None
    started_by: str | None = None
