"""Fit the built-in Switzerland, and write its table in tasks/models/shared/population/data.

    python scripts/fit_switzerland.py DATA

DATA holds the files named in `load`. Only the stocks of even years enter the fit, so the
odd years can test it.
"""

import sys
from pathlib import Path

import numpy as np
import polars as pl
from scipy.optimize import least_squares

from schemas.inputs.common import SEXES
from tasks.engines.population import switzerland
from tasks.engines.population.balance import AGES
from tasks.engines.population.mortality import from_central_rates
from tasks.engines.population.switzerland import Curve
from tasks.ingest.publishers.population_tables import READERS
from tasks.ingest.sources import Source, ingest_source
from tasks.models.shared.population.inputs import SWISS_COEFFICIENTS

FIRST, LAST = 1948, 2024
YEARS = np.arange(FIRST, LAST + 1)
FITTED = YEARS % 2 == 0
# Stocks show only net migration. OFS's reference scenario sets the gross level.
EMIGRANTS_IN_LAST_YEAR = 120_000

MIGRATION_AGES = [0, 2, 14, 19, 23, 28, 35, 45, 55, 61, 65, 69, 80, 99]
# Name: sexes, age knots, year knots, first guess.
KNOTS = {
    "first_stock": (
        2,
        [0, 2, 4, 7, 10, 17, 22, 26, 29, 32, 35, 41, 47, 55, 65, 72, 80, 88, 99],
        [0],
        9,
    ),
    "births": (1, [0], [*range(FIRST, 2020, 2), *range(2020, LAST + 1)], 11.3),
    "force_of_mortality": (
        2,
        [0, 1, 3, 11, 19, 30, 40, 55, 65, 75, 85, 92, 99],
        [FIRST, 1970, 1995, LAST, 2075],
        -5,
    ),
    "mortality_level": (1, [0], [FIRST, 1960, 1980, 1990, 2000, 2007, *range(2014, LAST + 2)], 0),
    "immigration": (1, [0], [*range(FIRST, 2020, 2), 2020, 2022, LAST], 11.5),
    "immigration_pattern": (2, MIGRATION_AGES, [1962, 1975, 1995, 2010], 0),
    "emigration_rate": (2, MIGRATION_AGES, [1985, 2010], -4.5),
}
HEADER = """\
# Fitted: the built-in Swiss population and age patterns are an approximation and not official.
# Logarithms at the knots of each curve. Written by scripts/fit_switzerland.py.
# Data: OFS (stocks and totals; rates for Aargau); Human Mortality Database; UN WPP 2024.
"""


def read(data, name, reader):
    """The checked table of one of the data files."""
    return ingest_source(Source(data / name, READERS[reader])).checked.table


def by_year_sex_age(table, column):
    """A table's column as an array by [year, sex, age]."""
    values = table.sort("year", "sex", "age")[column].to_numpy()
    return values.reshape(table["year"].n_unique(), len(SEXES), -1)


def un_central_rates(table, first_year):
    """The UN's death rates by [sex, single age], log-linear between its five-year classes."""
    rows = table.filter(pl.col("period").str.starts_with(str(first_year)))
    rows = rows.with_columns(pl.col("age").str.strip_chars("+").cast(int)).sort("age")
    rates = []
    for sex in "mf":
        ages, mx = rows.filter(sex=sex).select("age", "mx").to_numpy().T
        middles = np.where(ages == 0, 0, np.where(ages == 1, 2.5, ages + 2))
        rates.append(np.exp(np.interp(np.arange(103), middles, np.log(mx))))
    return np.array(rates)


def load(data):
    """The observed stocks, totals and rates to which the curves are fitted."""
    in_years = pl.col("year").is_between(FIRST, LAST)
    stocks = read(data, "ofs/population-by-age-1860-2024.px", "observed").filter(in_years)
    hmd = read(data, "mortality/switzerland-hmd-1950-2016.csv", "mortality")
    un = pl.read_csv(
        data / "mortality/switzerland-un-abridged.csv", schema_overrides={"age": pl.String}
    )
    rates = dict(enumerate(by_year_sex_age(hmd, "mx"), hmd["year"].min()))
    rates |= {year + 2: un_central_rates(un, year) for year in range(2020, 2075, 5)}
    aargau = read(data, "ofs/aargau-rates-2025-2055.csv", "rates").filter(scenario="reference")
    totals = {
        name: read(data, f"ofs/{name}.px", name).filter(in_years)["total"].to_numpy()
        for name in ("births", "deaths")
    }
    return {
        "stocks": by_year_sex_age(stocks, "population"),
        "death_probability": {year: from_central_rates(mx) for year, mx in rates.items()},
        "emigration_rate": by_year_sex_age(aargau, "emigration_rate").mean(axis=0)[:, AGES],
        **totals,
    }


def unpack(vector):
    """The curves by name, from the optimiser's flat vector of coefficients."""
    curves, start = {}, 0
    for name, (sexes, ages, years, _) in KNOTS.items():
        shape = (sexes, len(ages), len(years))
        values = vector[start : start + np.prod(shape)].reshape(shape)
        curves[name] = Curve(np.array(ages, float), np.array(years, float), values)
        start += values.size
    return curves


def first_guess(targets):
    """The vector of coefficients from which the fit starts."""
    vector = np.concatenate(
        [np.full(s * len(a) * len(y), float(x)) for s, a, y, x in KNOTS.values()]
    )
    curves = unpack(vector)
    for name, guess in (
        ("first_stock", targets["stocks"][0] + 5),
        ("force_of_mortality", targets["death_probability"][1990]),
    ):
        curves[name].values[:] = np.log(guess)[:, curves[name].ages.astype(int), None]
    curves["immigration_pattern"].values[:] = -np.abs(np.array(MIGRATION_AGES) - 25)[:, None] / 15
    return vector


def residuals(vector, targets):
    """The misfits to minimise, each over the error that we are ready to accept in it."""
    curves = unpack(vector)
    history = list(switzerland.history(curves).values())
    stocks = np.array([year.closing for year in history])[FITTED]
    observed = targets["stocks"][FITTED]
    # Recent years count more: projections start from them.
    care = np.interp(YEARS[FITTED], [1980, 2000, 2022, LAST], [0.5, 1, 1, 2.5])[:, None, None]
    mortality = [
        np.log(switzerland.death_probability(curves, year) / probability)
        / np.interp(AGES, [1, 2, 30, 60], [0.05, 0.3, 0.3, 0.1])
        for year, probability in targets["death_probability"].items()
    ]
    emigration = np.log(curves["emigration_rate"].at(LAST) / (targets["emigration_rate"] + 5e-4))
    arrivals = curves["immigration_pattern"].values
    # The newest migration patterns serve for the future, so they must match what cohorts gained
    # lately. Since 2010 the stocks come from registers, with no census to revise them.
    excess = (stocks - observed)[YEARS[FITTED] >= 2010]
    gained = (excess[1:, :, 3:-1] - excess[:-1, :, 1:-3]).mean(axis=0)
    # The stock at age 0 falls short of the births, and catches up a year later. Nobody died.
    room = np.where(AGES == 0, 0.05, 0.012) * observed + 60
    misfits = [
        gained / 40,
        care * (stocks - observed) / room,
        care[:, 0, 0] * np.log(stocks.sum(axis=(1, 2)) / observed.sum(axis=(1, 2))) / 0.0005,
        np.log([year.births.sum() for year in history] / targets["births"]) / 0.004,
        np.log([year.deaths.sum() for year in history] / targets["deaths"]) / 0.003,
        np.log(history[-1].emigration.sum() / EMIGRANTS_IN_LAST_YEAR) / 0.002,
        np.array(mortality),
        # The rest only steadies what the data leave open.
        (emigration - emigration.mean()) / np.interp(AGES, [70, 85], [0.05, 0.3]),
        np.diff(curves["emigration_rate"].values, axis=2) / 0.3,
        np.diff(arrivals, axis=1) / 0.5,
        np.diff(arrivals, axis=2) / 0.3,
        arrivals.mean(axis=(0, 1)),
        np.diff(curves["immigration"].values) / 0.1,
        curves["mortality_level"].values / 0.02,
        curves["mortality_level"].values[..., -1] / 1e-4,
    ]
    return np.concatenate([np.ravel(misfit) for misfit in misfits])


def write(curves):
    """Write the fitted curves to the built-in table."""
    lines = ["curve,sex,age,year,value"]
    for name, curve in curves.items():
        sexes, ages, years = (size > 1 for size in curve.values.shape)
        for (s, a, y), value in np.ndenumerate(curve.values):
            cells = (
                SEXES[s] if sexes else "",
                f"{curve.ages[a]:.0f}" if ages else "",
                f"{curve.years[y]:.0f}" if years else "",
            )
            lines.append(f"{name},{','.join(cells)},{value:.4f}")
    SWISS_COEFFICIENTS.path.write_text(HEADER + "\n".join(lines) + "\n", "utf-8", newline="\n")


if __name__ == "__main__":
    targets = load(Path(sys.argv[1]))
    fit = least_squares(
        residuals, first_guess(targets), args=(targets,), x_scale="jac", ftol=1e-4, verbose=2
    )
    write(unpack(fit.x))
