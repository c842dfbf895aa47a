"""The input tables, as they are checked and kept with each run."""

import pandera.polars as pa
import polars as pl

from schemas.checks import number, rule, table, text, unique, whole

SEXES = ("men", "women")
_MOST_PERSONS = 2e9

YEAR = whole(1800, 2200, "a year")
AGE = whole(0, 130, "an age")
SEX = pa.Column(pl.String, pa.Check.isin(SEXES, error="write m or f; totals have no place here"))
PERSONS = number(0, _MOST_PERSONS, "write a number of persons, zero or more")
_net_persons = number(-_MOST_PERSONS, _MOST_PERSONS, "write a number of persons")
PROBABILITY = number(0, 1, "write a fraction from 0 to 1")
_legal_rate = number(0, 0.1, "write a rate from 0% to 10%", nullable=True)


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
    {"year": YEAR, "total": number(0, _MOST_PERSONS, "write zero or more", nullable=True)},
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


def _move(column: pl.Expr) -> pl.Expr:
    """The change since the last date that has a yield."""
    return column.diff().over(pl.col("yield").is_null(), order_by="date")


# At the 15% of 1981, yields did move by two points in a month.
_LARGEST_MOVE = (pl.col("yield") / 6).clip(lower_bound=0.015)
YIELDS = table(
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
        (_move(pl.col("yield")).abs() <= _LARGEST_MOVE)
        | (_move(pl.col("date")) > pl.duration(days=62)),
        "the yield jumps by over 1.5 points from the date before; write all in one unit, "
        "and mind that Excel's percent cells hold fractions",
    ),
)

ARTICLE_24 = table(
    {
        "year": YEAR,
        "employer_rate": _legal_rate,
        "member_rate": _legal_rate,
        "share": number(0, 1, "write a share from 0% to 100%", nullable=True),
        "floor": _legal_rate,
        "cap": _legal_rate,
        "step": _legal_rate,
        "source": text(),
        "caution": text(nullable=True),
    },
    unique("year"),
)
