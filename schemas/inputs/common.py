"""The pandera columns that the input tables of several models have in common."""

import pandera.polars as pa
import polars as pl

from schemas.checks import number, whole

SEXES = ("men", "women")
MOST_PERSONS = 2e9

YEAR = whole(1800, 2200, "a year")
AGE = whole(0, 130, "an age")
SEX = pa.Column(pl.String, pa.Check.isin(SEXES, error="write m or f; totals have no place here"))
PERSONS = number(0, MOST_PERSONS, "write a number of persons, zero or more")
PROBABILITY = number(0, 1, "write a fraction from 0 to 1")
