"""Metrics: what each figure of a run measures, in which unit, and what its year means."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple


class Unit(StrEnum):
    """The units of metrics. Rates, ratios and probabilities are fractions."""

    MONEY = "currency"
    POINT_VALUE = "point_value"
    FRACTION = "fraction"
    PERSONS = "persons"
    POINTS = "points"
    PREMIUMS = "premiums"
    YEARS = "years"
    YEAR = "year"
    NUMBER = "number"

    @property
    def is_money(self) -> bool:
        """Whether a figure in this unit has a currency and a price level."""
        return self in (Unit.MONEY, Unit.POINT_VALUE)


class YearMeaning(StrEnum):
    """What the year of a figure stands for."""

    CALENDAR_YEAR = "calendar_year"
    JANUARY_1 = "january_1"
    DECEMBER_31 = "december_31"
    BIRTH_YEAR = "birth_year"


@dataclass(frozen=True, kw_only=True)
class Metric:
    """The definition of one kind of figure.

    Attributes:
        label: Its name within a sentence, such as "old-age ratio".
        meaning: What it measures, as a sentence without its full stop.
        date_convention: The day or period of a figure, in words. For readers only.
        currency: For money, its ISO code; None means that of the user's inputs.
        price_year: For money, the year whose prices it is at; None means current prices.
        is_probability: Whether it is the chance of an event, and so a mean of yes or no.
    """

    label: str
    meaning: str
    unit: Unit
    year_meaning: YearMeaning
    date_convention: str
    currency: str | None = None
    price_year: int | None = None
    is_probability: bool = False

    @property
    def stored_unit(self) -> str:
        """The `unit` of the warehouse, where money is in its currency if that is known."""
        return self.currency if self.unit is Unit.MONEY and self.currency else self.unit.value

    @property
    def price_level(self) -> str | None:
        """For money, "current" or the year of its prices."""
        return str(self.price_year or "current") if self.unit.is_money else None

    @property
    def full_unit(self) -> str:
        """The unit with any currency and price level, such as "CHF at 2024 prices".

        Two figures may be subtracted only if this is the same for both.
        """
        if not self.unit.is_money:
            return self.currency or self.unit.value
        per_point = " a point" if self.unit is Unit.POINT_VALUE else ""
        return f"{self.currency or 'an unstated currency'}{per_point} at {self.price_level} prices"


def unlike(name_a: str, a: Metric, name_b: str, b: Metric) -> str:
    """The clause that says how two runs' units of one metric differ; empty if they do not.

    A currency that is not stated may be any, so it is like no stated one.
    """
    if a.full_unit == b.full_unit:
        return ""
    clause = f"{name_a} is in {a.full_unit}, and {name_b} in {b.full_unit}"
    if a.unit is b.unit and (a.currency is None) != (b.currency is None):
        return f"{clause}; state `currency` in both, or in neither"
    return clause


class Series(NamedTuple):
    """A run's figures of one metric, segment and statistic, over the years.

    With no statistic it is the value of a deterministic run, and the centre of a simulation.
    """

    metric: str
    segment: str = "all"
    statistic: str = ""


class Headline(NamedTuple):
    """The key of one figure, such as those that sum a run up."""

    metric: str
    year: int
    statistic: str = "value"
    segment: str = "all"
