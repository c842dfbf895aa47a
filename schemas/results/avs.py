"""The detail tables of the AVS."""

import polars as pl

from schemas.checks import rule, table, text, unique
from schemas.results.common import BY_AGE, figure

TABLES = {
    "avs_contributions": table(
        {
            **BY_AGE,
            "labour_status": text(),
            "persons": figure(),
            "contributions": figure(),
        },
        unique("year", "sex", "age", "labour_status"),
        rule((pl.col("persons") >= 0) & (pl.col("contributions") >= 0), "negative"),
    ),
    "avs_pensions": table(
        {
            **BY_AGE,
            "civil_status": text(),
            "residence": text(),
            "pensioners": figure(),
            "pensions": figure(),
        },
        unique("year", "sex", "age", "civil_status", "residence"),
        rule((pl.col("pensioners") >= 0) & (pl.col("pensions") >= 0), "negative"),
    ),
}
