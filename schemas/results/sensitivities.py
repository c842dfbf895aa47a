"""The table of a run's headline figures under each of its scenario's shifts."""

import pandera.polars as pa
import polars as pl

from schemas.checks import one_of, table, text, unique
from schemas.results.common import INTEGER, RUN, figure

TABLES = {
    "sensitivities": table(
        {
            **RUN,
            "position": INTEGER,
            "key": text(),
            "kind": one_of(("added", "relative", "stress")),
            "shift": figure(nullable=True),
            "written": text(),
            "headline": pa.Column(pl.Int64),
            "metric": text(),
            "segment": text(),
            "year": INTEGER,
            "statistic": text(),
            "value": figure(nullable=True),
            "difference": figure(nullable=True),
            "std_error": figure(nullable=True),
            "unit": text(),
        },
        unique("position", "headline"),
    )
}
