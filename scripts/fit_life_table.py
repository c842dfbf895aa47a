"""Fit the built-in life table on Swiss central death rates.

python scripts/fit_life_table.py RATES.csv, with the columns year, sex, age and mx
"""

import sys

import numpy as np
import polars as pl
from scipy.optimize import least_squares

from tasks.engines.life_table import Makeham
from tasks.models.shared.life_tables.inputs import BUILT_IN_TABLE

HEAD = """\
# Fitted: the built-in life table follows Switzerland's whole population of 1996-2016, and \
carries the women's trend on to 2100. A fund's own members differ from it: on BVG 2020, men of \
65 live about 0.3 year longer and women 0.6 year less. \
State `mortality` to use your own table, or to scale this one.
# Written by scripts/fit_life_table.py. Data: Human Mortality Database.
sex,coefficient,value
"""


def fit(rates):
    """The Makeham coefficients that fit one sex's death rates best, by least squares.

    Each age weighs by its deaths in a life table, as in a Poisson likelihood.
    """
    alive = (pl.col("mx") - pl.col("mx").cum_sum()).exp().over("year")
    rows = rates.sort("year", "age").with_columns(deaths=alive * pl.col("mx"))
    year, age, mx, deaths = rows.select("year", "age", "mx", "deaths").to_numpy().T

    def errors(coefficients):
        return np.sqrt(deaths) * np.log(Makeham(*coefficients).force(year, age) / mx)

    return least_squares(errors, [3e-4, -3, 0.1, 0, 0.02], x_scale=[1e-4, 1, 0.1, 1e-3, 0.01]).x


def main(file):
    """Fit both sexes on the rates in `file`, and rewrite the built-in table."""
    rates = pl.read_csv(file).filter(
        pl.col("year").is_between(1996, 2016), pl.col("age").is_between(25, 100)
    )
    lines = [
        f"{sex},{name},{value:.6f}\n"
        for sex, letter in (("men", "m"), ("women", "f"))
        for name, value in zip(Makeham._fields, fit(rates.filter(sex=letter)), strict=True)
    ]
    BUILT_IN_TABLE.path.write_text(HEAD + "".join(lines), "utf-8")


if __name__ == "__main__":
    main(sys.argv[1])
