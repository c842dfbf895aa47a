"""The limits of a closing: FRP 4's on the technical rate, and art. 46 OPP 2's on interest."""

from collections import defaultdict
from statistics import fmean
from typing import NamedTuple

from schemas.errors import InputError
from schemas.notes import Kind, Note, note
from schemas.run import Input
from schemas.scenarios.valuation import Limits
from tasks.engines.valuation.key_figures import technical_rate_limit
from tasks.models.base import Inputs
from tasks.models.shared.swiss_fund.law import Law
from tasks.models.valuation.inputs import LIMITS_KEY, YIELDS_KEY

_OCTOBER = 10


class RateLimits(NamedTuple):
    """The limits that hold for a closing. One that is not known is None.

    Attributes:
        technical_rate: FRP 4's limit, for the fund's kind of life table.
        interest: The credited rate above which interest is a benefit improvement.
        least_reserve: The share of its target under which the reserve allows no improvement.
        largest_improvement: The share of the surplus that may go to one, until the reserve is full.
    """

    technical_rate: float | None
    interest: float | None
    least_reserve: float
    largest_improvement: float


def rate_limits(
    section: Limits, inputs: Inputs, year: int, *, generational: bool
) -> tuple[RateLimits, list[Note]]:
    """The limits for the closing of `year`: stated, computed from yields, or as published."""
    law = Law.read(inputs, [LIMITS_KEY])
    notes: list[Note] = []
    technical, interest = section.technical_rate, section.interest
    if section.yields:
        technical = technical_rate_limit(
            _october_to_september(inputs[YIELDS_KEY], year),
            supplement=law.value("yield_supplement", year),
            cap=law.value("technical_rate_cap", year),
        )
    if technical is None:
        technical, notes = _published(law, "technical_rate", year)
    if technical is not None and not generational:
        technical -= law.value("period_table_deduction", year)
    if interest is None:
        interest, on_interest = _published(law, "interest", year)
        notes += on_interest
    limits = RateLimits(
        technical_rate=technical,
        interest=interest,
        least_reserve=law.value("least_reserve", year),
        largest_improvement=law.value("largest_improvement", year),
    )
    return limits, notes


def _published(law: Law, name: str, year: int) -> tuple[float | None, list[Note]]:
    """A limit as published for a closing, with a note if that year's own is not known."""
    history, key = law.histories[name], f"limits.{name}"
    if year < min(history.values):
        unknown = note(
            Kind.LIMIT,
            "limit_not_known",
            key,
            "`{key}` is not known before {first}, so it is not checked. You may state it.",
            key=key,
            first=min(history.values),
        )
        return None, [unknown]
    if year <= history.verified_through:
        return law.value(name, year), []
    carried = note(
        Kind.ASSUMPTION,
        "limit_carried_forward",
        key,
        "The limit of {known}, {limit:.2%}, stands in for that of {year}, though it is set anew "
        "each October. State `{key}`.",
        known=history.verified_through,
        limit=law.value(name, year),
        year=year,
        key=key,
    )
    return law.value(name, year), [carried]


def _october_to_september(yields: Input, year: int) -> list[float]:
    """The twelve monthly yields up to September of `year`. A month's days are averaged."""
    by_month = defaultdict(list)
    for day, value in yields.table.drop_nulls().select("date", "yield").rows():
        by_month[day.year, day.month].append(value)
    months = sorted((year - (month >= _OCTOBER), month) for month in range(1, 13))
    if missing := [f"{y}-{month:02}" for y, month in months if (y, month) not in by_month]:
        raise InputError(
            f"{yields.origin}: no yield for {', '.join(missing)}; the limit of {year} needs each "
            "month from October to September, so add them, or state limits.technical_rate"
        )
    return [fmean(by_month[month]) for month in months]
