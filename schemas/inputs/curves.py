"""The input table of a curve: zero-coupon rates, compounded yearly, by maturity in years."""

import pandera.polars as pa
import polars as pl

from schemas.checks import number, table, text, unique
from schemas.scenarios.curve import HIGHEST_RATE, LONGEST_MATURITY, LOWEST_RATE

# `date` and `currency` are the same in every row, and null where the file does not tell them.
CURVE = table(
    {
        "maturity": number(
            1 / 366, LONGEST_MATURITY, f"write a maturity above 0, up to {LONGEST_MATURITY} years"
        ),
        "rate": number(
            LOWEST_RATE,
            HIGHEST_RATE,
            "write a rate such as 2.5% or 0.025, or head a column in percent `rate (%)`",
        ),
        "date": pa.Column(pl.Date, nullable=True),
        "currency": text(nullable=True),
    },
    unique("maturity"),
)
