"""The input tables of the AVS: those that a user may supply, then the built-in ones."""

import pandera.polars as pa
import polars as pl

from schemas.checks import number, one_of, rule, table, text, unique, whole
from schemas.inputs.common import AGE, PERSONS, SEX, YEAR

MARITAL_STATUSES = ("single", "married", "widowed", "divorced")
CIVIL_STATUSES = ("single", "married_one_pension", "married_two_pensions", "widowed", "divorced")

_CLASS = whole(10, 60, "an income class")
_WEIGHT = number(0, 1e9, "write a share or a number of persons, zero or more")
_FIGURE = number(-1e6, 1e6, "write a finite number")
_OPTIONAL = pa.Column(pl.Int64, nullable=True)


def _keyed(key: dict[str, pa.Column], *checks: pa.Check, **values: pa.Column) -> pa.DataFrameSchema:
    """The schema of a table with one row for each value of its key columns."""
    return table(key | values, unique(*key), *checks)


_growth = pl.col("wage_index", "price_index").log().diff() / pl.col("year").diff()
INDICES = _keyed(
    {"year": YEAR},
    rule(
        pl.all_horizontal(_growth.over(order_by="year").is_between(-0.06, 0.15)),
        "an index falls by 6% or rises by 15% a year since the row before; keep one base year",
    ),
    wage_index=number(1000, 1e5, "write the nominal wage index, with June 1939 = 100"),
    price_index=number(100, 1e4, "write the consumer price index, with September 1977 = 100"),
)
WAGES = _keyed(
    {"year": YEAR, "sex": SEX, "age": AGE},
    rule(pl.col("year") == pl.col("year").first(), "give the incomes of one year only"),
    income=number(0, 1e6, "write a mean yearly income in francs"),
)
EMIGRATION = _keyed({"year": YEAR, "sex": SEX, "age": AGE}, emigrants=PERSONS)
CIVIL_STATUS = _keyed(
    {"year": YEAR, "sex": SEX, "age": AGE, "civil_status": one_of(MARITAL_STATUSES)},
    weight=_WEIGHT,
)
SPOUSE_AGES = _keyed({"sex": SEX, "age": AGE, "spouse_age": AGE}, weight=_WEIGHT)
MORTALITY_RATIOS = _keyed(
    {"sex": SEX, "age": AGE}, ratio=number(1, 10, "write unmarried over married, from 1 to 10")
)
INCOME_CLASSES = _keyed(
    {"sex": SEX, "civil_status": one_of(CIVIL_STATUSES), "income_class": _CLASS}, weight=_WEIGHT
)
SPOUSE_CLASSES = _keyed(
    {"sex": SEX, "income_class": _CLASS, "spouse_class": _CLASS}, weight=_WEIGHT
)

LAW = _keyed(
    {"parameter": text(), "year": YEAR}, value=_FIGURE, verified_through=YEAR, source=text()
)
VERIFIED = _keyed({"table": text()}, verified_through=YEAR, source=text())
COHORTS = _keyed(
    {"sex": SEX, "birth_year": whole(1800, 2200, "a year")},
    reference_months=whole(600, 900, "months"),
    reduction=text(),
    supplement_share=_FIGURE,
    in_force=YEAR,
    source=text(),
)
ADJUSTMENTS = _keyed(
    {"schedule": text(), "years": whole(0, 5, "years"), "up_to_class": _CLASS},
    value=_FIGURE,
    source=text(),
)
SLIDING_SCALE = _keyed({"year": YEAR, "income_from": _FIGURE}, rate=_FIGURE)
MINIMUM_PENSIONS = _keyed({"year": YEAR}, pension=_FIGURE, caution=text(nullable=True))
TRANSITIONS = _keyed(
    {"sex": SEX, "from": text(), "to": text()},
    **dict.fromkeys(("constant", "x", "x2", "x3", "before_legal_age", "child_rearing"), _FIGURE),
)
CLOSED_ACCOUNTS = _keyed({"year": YEAR, "line": text()}, million_chf=_FIGURE, source=text())
PARAMETERS = table({"name": text(), "sex": text(nullable=True), "at": _OPTIONAL, "value": _FIGURE})
