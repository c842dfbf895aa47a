"""The input tables of a population: its stocks, flows and rates, observed or projected."""

import pandera.polars as pa
import polars as pl

from schemas.checks import number, rule, table, text, unique
from schemas.inputs.common import AGE, MOST_PERSONS, PERSONS, PROBABILITY, SEX, YEAR

_net_persons = number(-MOST_PERSONS, MOST_PERSONS, "write a number of persons")


# How each measure of a demographic balance counts towards a sum of zero.
BALANCE_SIGNS = {
    "opening": 1,
    "births": 1,
    "deaths": -1,
    "immigration": 1,
    "emigration": -1,
    "population": -1,
}
CUBE_SIGNS = BALANCE_SIGNS | {"other_arrivals": 1, "other_departures": -1}
_UNBALANCED = "the 1 January stock and the flows do not add up to this stock; check all of them"

OBSERVED = table(
    {"year": YEAR, "nationality": text(), "sex": SEX, "age": AGE, "population": PERSONS},
    unique("year", "nationality", "sex", "age"),
)

MORTALITY = table(
    {
        "year": YEAR,
        "sex": SEX,
        "age": AGE,
        "mx": number(0, 6, "write deaths per person-year, not per thousand"),
    },
    unique("year", "sex", "age"),
)

YEARLY_TOTAL = table(
    {"year": YEAR, "total": number(0, MOST_PERSONS, "write zero or more", nullable=True)},
    unique("year"),
)

_cohort_gap = (
    (pl.col("value") * pl.col("measure").replace_strict(CUBE_SIGNS, default=0))
    .sum()
    .over("scenario", "year", "sex", "age")
)
PROJECTED = table(
    {
        "scenario": text(),
        "year": YEAR,
        "nationality": text(),
        "sex": SEX,
        "age": AGE,
        "measure": pa.Column(pl.String, pa.Check.isin(list(CUBE_SIGNS))),
        "value": PERSONS,
    },
    unique("scenario", "year", "nationality", "sex", "age", "measure"),
    # Half a person of rounding in each of eight measures and three nationalities.
    rule((pl.col("measure") != "population") | (_cohort_gap.abs() <= 12), _UNBALANCED),
)

_total_gap = pl.sum_horizontal(
    (pl.col(measure) * sign for measure, sign in BALANCE_SIGNS.items()), ignore_nulls=False
)
TOTALS = table(
    {"scenario": text(), "year": YEAR, **dict.fromkeys(BALANCE_SIGNS, PERSONS)},
    unique("scenario", "year"),
    rule(_total_gap.abs() <= 3, _UNBALANCED.replace("this", "the 31 December")),
)

RATES = table(
    {
        "scenario": text(),
        "year": YEAR,
        "sex": SEX,
        "age": AGE,
        "death_probability": PROBABILITY,
        "emigration_rate": PROBABILITY,
        "fertility_rate": PROBABILITY,
        "immigrants": PERSONS,
        "other_net_migrants": _net_persons,
    },
    unique("scenario", "year", "sex", "age"),
    rule(
        (pl.col("fertility_rate") == 0)
        | ((pl.col("sex") == "women") & pl.col("age").is_between(10, 65)),
        "fertility_rate belongs to women aged 10 to 65; write 0 here",
    ),
)

COEFFICIENTS = table(
    {
        "curve": text(),
        "sex": text(nullable=True),
        "age": pa.Column(pl.Int64, nullable=True),
        "year": pa.Column(pl.Int64, nullable=True),
        "value": number(-100, 100, "write a finite coefficient"),
    }
)
