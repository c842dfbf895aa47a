"""The input table of government bond yields, by day or by month."""

import pandera.polars as pa
import polars as pl

from schemas.checks import number, rule, table, unique


def _change(column: pl.Expr) -> pl.Expr:
    """The change since the last date that has a yield."""
    return column.diff().over(pl.col("yield").is_null(), order_by="date")


# At the 15% of 1981, yields did move by two points in a month.
_LARGEST_CHANGE = (pl.col("yield") / 6).clip(lower_bound=0.015)
YIELD_SERIES = table(
    {
        "date": pa.Column(pl.Date),
        "yield": number(
            -0.05,
            0.2,
            "write a yield from -5% to 20%: 1.75 under `yield_pct`, or 1.75% under `yield`",
            nullable=True,
        ),
    },
    unique("date"),
    rule(
        (_change(pl.col("yield")).abs() <= _LARGEST_CHANGE)
        | (_change(pl.col("date")) > pl.duration(days=62)),
        "the yield jumps by over 1.5 points from the date before; write all in one unit, "
        "and mind that Excel's percent cells hold fractions",
    ),
)
