"""The detail tables of a population."""

import polars as pl

from schemas.checks import rule, table, text, unique
from schemas.results.common import BY_AGE, figure

TABLES = {
    "population_by_age": table(
        {
            **BY_AGE,
            "basis": text(),
            "opening": figure(nullable=True),
            "births": figure(nullable=True),
            "deaths": figure(nullable=True),
            "immigration": figure(nullable=True),
            "emigration": figure(nullable=True),
            "net_migration": figure(nullable=True),
            "population": figure(),
        },
        unique("year", "sex", "age"),
        rule(pl.col("population") >= 0, "negative population"),
        rule(
            (
                pl.col("opening")
                + pl.col("births")
                - pl.col("deaths")
                + pl.col("net_migration")
                - pl.col("population")
            )
            .abs()
            .le(1e-6),
            "a cohort's year does not balance",
        ),
    ),
}
