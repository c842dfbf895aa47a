"""Fit the joint dynamics of inflation, wage growth and returns, for the AVS's simulation.

    python scripts/fit_avs_dynamics.py DATA > tasks/models/avs/data/avs-dynamics.csv

DATA holds the folders `files` and `figures`, with the files named below.
"""

import sys
from pathlib import Path

import numpy as np
import polars as pl

from tasks.models.avs.account import FACTORS

HEADER = """\
# Fitted: the dynamics are those of wages and prices since 1998 and of pension funds since 2001.
# Data: OFS by way of OFAS; Swisscanto and UBS. Written by scripts/fit_avs_dynamics.py.
# `at` is 0 for inflation and 1 for wages and 2 for the return.
name,sex,at,value"""


def observed(data):
    """The logarithms of the yearly growth factors, as a table by year. No forecast is read."""
    indices = pl.read_csv(data / "files/avs/wages-prices-minimum-pension.csv")
    recent = pl.read_csv(data / "figures/swiss-wage-and-price-growth.csv")
    recent = recent.pivot("series", index="year", values="chained_index")
    levels = pl.concat(
        [
            indices.filter(status="observed").select(
                "year", inflation="cpi_1977", wages="wage_index_1939"
            ),
            recent.select("year", inflation="consumer_prices", wages="nominal_wages"),
        ],
        how="vertical_relaxed",
    )
    funds = pl.read_csv(data / "figures/swiss-fund-returns.csv").filter(basis="net")
    returns = funds.group_by("year").agg((pl.mean("return_pct") / 100).log1p().alias("return"))
    growth = levels.with_columns(pl.col("inflation", "wages").log().diff()).drop_nulls()
    return growth.join(returns, on="year", how="left").sort("year")


def fit(growth):
    """The persistence, volatilities and correlations of rates by [year, factor].

    Inflation and wage growth are each regressed on last year's two. Returns have no memory, and
    are NaN where they are not observed.
    """
    before = np.column_stack([growth[:-1, :2], np.ones(len(growth) - 1)])
    coefficients = np.linalg.lstsq(before, growth[1:, :2])[0]
    persistence = np.zeros((3, 3))
    persistence[:2, :2] = coefficients[:2].T
    surprises = np.column_stack([growth[1:, :2] - before @ coefficients, growth[1:, 2]])
    complete = surprises[~np.isnan(surprises[:, 2])]
    volatility = np.append(surprises[:, :2].std(axis=0, ddof=3), complete[:, 2].std(ddof=1))
    return persistence, volatility, np.corrcoef(complete.T)


def table(data):
    """The text of avs-dynamics.csv."""
    persistence, volatility, correlation = fit(observed(data).select(FACTORS).to_numpy())
    lines = [HEADER]
    for n, factor in enumerate(FACTORS):
        lines.append(f"volatility_{factor},,,{volatility[n]:.5f}")
        for name, matrix in (("persistence", persistence), ("correlation", correlation)):
            lines += [f"{name}_{factor},,{at},{value:.4f}" for at, value in enumerate(matrix[n])]
    return "\n".join(lines)


if __name__ == "__main__":
    print(table(Path(sys.argv[1])))
