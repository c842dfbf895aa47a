"""The input tables of a Swiss fund. Each keeps its `row` in the file, to name faults by."""

import pandera.polars as pa
import polars as pl

from schemas.checks import number, one_of, rule, table, text, unique, whole
from schemas.inputs.common import SEX, SEXES, YEAR

_c = pl.col
_ROW = {"row": pa.Column(pl.Int64)}


def _amount(*, nullable: bool = False) -> pa.Column:
    """A column of amounts of money, zero or more."""
    return number(0, 1e13, "write an amount, zero or more", nullable=nullable)


def _rate(low: float, high: float, example: float, *, nullable: bool = False) -> pa.Column:
    """A column of rates from `low` to `high`. Its error message shows `example`, in percent."""
    advice = f"write a rate from {low:.0%} to {high:.0%}, as {example}% or {example / 100:g}"
    return number(low, high, advice, nullable=nullable)


def _conversion_rate() -> pa.Column:
    """A column of conversion rates, which may be empty."""
    return _rate(0.02, 0.12, 6.8, nullable=True)


# The columns of the accounts that the members' file can replace, and those that the retirees' can.
OF_MEMBERS = ("savings_credits", "savings_contributions", "risk_contributions")
OF_RETIREES = ("retiring_capital", "conversion_rate", "actuarial_conversion_rate")
PROVISIONS = ("longevity_provision", "bases_provision")

ACCOUNTS = table(
    {
        **_ROW,
        "year": YEAR,
        "assets": number(1e-9, 1e13, "write an amount above zero"),
        "active_capital": _amount(),
        "pensioner_capital": _amount(),
        "credited_rate": _rate(-0.05, 0.15, 1.25),
        "mandatory_capital": _amount(nullable=True),
        "mandatory_rate": _rate(0, 0.15, 1.25, nullable=True),
        "wage_growth": _rate(-0.1, 0.15, 1.8),
        "inflation": _rate(-0.05, 0.15, 1.1),
        "indexation": _rate(-0.05, 0.15, 0.5),
        "retiring_capital": _amount(nullable=True),
        "conversion_rate": _conversion_rate(),
        "actuarial_conversion_rate": _conversion_rate(),
        **{name: _amount(nullable=True) for name in OF_MEMBERS},
        "risk_costs": number(-1e13, 1e13, "write an amount"),
        "admin_costs": _amount(),
        **{f"{name}_{end}": _amount() for name in PROVISIONS for end in ("start", "end")},
        "pensioner_revaluation": number(-1e13, 1e13, "write an amount", nullable=True),
    },
    unique("year"),
    rule(
        _c("year").diff().over(order_by="year") <= 1,
        "the year before this one is missing; add its row",
    ),
    rule(
        _c("active_capital") + _c("pensioner_capital") != 0,
        "active_capital and pensioner_capital are both 0; state them",
    ),
    rule(
        _c("mandatory_capital") <= _c("active_capital"),
        "mandatory_capital exceeds active_capital, of which it is a part; check both",
    ),
    rule(
        _c("mandatory_capital").is_null() == _c("mandatory_rate").is_null(),
        "give both mandatory_capital and mandatory_rate, or neither",
    ),
    rule(
        _c("mandatory_capital").is_not_null() | _c("mandatory_capital").is_null().all(),
        "no mandatory_capital, where other years have one; give it in all years or in none",
    ),
)

MEMBERS = table(
    {
        **_ROW,
        "year": YEAR,
        "age": whole(14, 80, "an age"),
        "sex": one_of(SEXES, nullable=True),
        "plan": text(nullable=True),
        "count": number(0, 1e9, "write a number of members", nullable=True),
        "salary": _amount(),
    },
    rule(
        _c("count").is_not_null() | _c("count").is_null().all(),
        "no count, where other rows have one; give it on all rows or on none",
    ),
)

SCALES = table(
    {
        **_ROW,
        "plan": text(nullable=True),
        "sex": one_of(SEXES, nullable=True),
        "from_year": pa.Column(pl.Int64, nullable=True),
        "from_age": whole(0, 80, "an age"),
        "savings_credit_rate": _rate(0, 0.6, 7),
        "savings_contribution_rate": _rate(0, 0.6, 7),
        "risk_contribution_rate": _rate(0, 0.15, 4),
    },
    rule(
        pl.struct("plan", "sex", "from_year", "from_age").is_unique(),
        "another row has the same plan, sex, from_year and from_age; keep one",
    ),
    *(
        rule(
            _c(name).is_not_null() | _c(name).is_null().all(),
            f"no {name}, where other rows have one; give it on all rows or on none",
        )
        for name in ("plan", "sex", "from_year")
    ),
)

RETIREES = table(
    {
        **_ROW,
        "year": YEAR,
        "sex": SEX,
        "age": number(50, 80, "write an age at retirement from 50 to 80"),
        "capital": _amount(),
        "conversion_rate": _conversion_rate(),
        "pension": _amount(nullable=True),
    },
    rule(
        _c("conversion_rate").is_null() != _c("pension").is_null(),
        "give either conversion_rate or pension",
    ),
    rule(
        _c("pension").is_between(0.02 * _c("capital"), 0.12 * _c("capital")),
        "the pension is not 2% to 12% of the capital; give the yearly pension, and only the "
        "capital that it converts",
    ),
)

LAW = table(
    {
        "name": text(),
        "from_year": YEAR,
        "value": number(0, 100, "write a figure"),
        "verified_through": YEAR,
        "source": text(),
    },
    unique("name", "from_year"),
)
