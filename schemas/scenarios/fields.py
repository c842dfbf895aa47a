"""The value types of a scenario: rates, amounts, schedules, years, dates and paths."""

import math
import os
import re
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Self, TypeVar

from pydantic import BeforeValidator, Field, PlainSerializer, ValidationInfo

from schemas.errors import InputError
from schemas.scenarios.reads import record_entry
from schemas.scenarios.spellings import Typed, date_readings, read_number
from schemas.scenarios.written_forms import SINGLE_VALUE, Json, written_as

# No interest or contribution rate comes near 20%, so a bare 0.25 is a forgotten percent sign.
BARE_RATE_LIMIT = 0.2
LARGEST_RATIO = 3
# How the name starts that stands for a DataFrame, in place of the path of a file.
DATAFRAME = "<DataFrame "
_LONGEST_PATH = 1000
_LONGEST_NAME = 255
T = TypeVar("T")
_NUMBER = re.compile(r"([+-]?(?:\d+[.,]?\d*|[.,]\d+))\s*(%?)")
_FIGURE: Json = {**SINGLE_VALUE, "pattern": r"^\s*[+−-]?(\d+[.,]?\d*|[.,]\d+)\s*%?\s*$"}
_YEAR = r"^(19|20|21)\d\d$"


class Stated(str):
    """A text value of a scenario, with the folder of its file, to which a path is relative."""

    folder: Path

    @classmethod
    def at(cls, text: str, folder: Path) -> Self:
        """The text as stated by a file in this folder."""
        stated = cls(text)
        stated.folder = folder
        return stated


def _fraction(value: object) -> tuple[float, bool]:
    """The value as a fraction, and whether it came without a percent sign."""
    if isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value):
        return float(value), True
    match = _NUMBER.fullmatch(value.strip().replace("−", "-")) if isinstance(value, str) else None
    if not match:
        raise ValueError("write a rate as 0.0175, 1.75% or 1,75 %")
    # Decimal makes 1.75% and 0.0175 the same float.
    number = Decimal(match[1].replace(",", "."))
    return float(number / 100 if match[2] else number), not match[2]


@written_as({**_FIGURE, "$comment": "number"})
def quantity(value: object) -> float:
    """Read a plain number or a percentage, with no bounds."""
    return _fraction(value)[0]


def _percent_hint(number: float) -> ValueError:
    return ValueError(f"that would mean {number * 100:g}%; write {number:g}% or {number / 100:g}")


@written_as(
    {
        **_FIGURE,
        "$comment": "rate",
        "exclusiveMinimum": -BARE_RATE_LIMIT,
        "exclusiveMaximum": BARE_RATE_LIMIT,
    }
)
def _rate(value: object) -> float:
    rate, bare = _fraction(value)
    if bare and abs(rate) >= BARE_RATE_LIMIT:
        raise _percent_hint(rate)
    if not -1 < rate <= 1:
        raise ValueError("write a rate above -100% and at most 100%")
    return rate


@written_as({**_FIGURE, "$comment": "share", "minimum": 0, "maximum": 1})
def _share(value: object) -> float:
    share, bare = _fraction(value)
    if bare and share > 1:
        raise _percent_hint(share)
    if not 0 <= share <= 1:
        raise ValueError("write a share between 0% and 100%")
    return share


@written_as({**_FIGURE, "$comment": "ratio", "exclusiveMinimum": 0, "maximum": LARGEST_RATIO})
def _ratio(value: object) -> float:
    ratio, bare = _fraction(value)
    if bare and ratio > LARGEST_RATIO:
        raise _percent_hint(ratio)
    if not 0 < ratio <= LARGEST_RATIO:
        raise ValueError(f"write a ratio above 0% and at most {LARGEST_RATIO:.0%}")
    return ratio


def _write_rate(rate: float) -> float | str:
    """A rate as it is stored: a fraction, or a percentage if a fraction would be refused."""
    if abs(rate) < BARE_RATE_LIMIT:
        return rate
    return f"{(Decimal(repr(rate)) * 100).normalize():f}%"


def _number(value: object) -> object:
    """A number, with its thousands marks read if it is text. Other text is left to pydantic."""
    if isinstance(value, bool):
        raise ValueError("write a number")
    read = read_number(value) if isinstance(value, str) else None
    return value if read is None else read


def _whole(value: object, info: ValidationInfo) -> object:
    if isinstance(info.context, Typed):
        info.context.counts.append(value)
    # A float would lose the last digits of a long seed.
    return value if isinstance(value, str) and value.isdigit() else _number(value)


@written_as(lambda kept: {**kept, **SINGLE_VALUE, "$comment": "amount"})
def _amount(value: object, info: ValidationInfo) -> object:
    if isinstance(info.context, Typed):
        info.context.amounts.append(value)
    return _number(value)


@written_as({"type": "string", "$comment": "date"})
def _day(value: object, info: ValidationInfo) -> date:
    if not (readings := date_readings(str(value))):
        raise ValueError("write a day of the calendar, as 2030-12-31 or 31/12/2030")
    if isinstance(info.context, Typed):
        info.context.days.append(value)
    return readings[0]


def located(written: str, folder: Path) -> Path:
    """The path that a text means from a folder, with / or a backslash on any system."""
    written = written.replace("\\", "/")
    too_long = len(written) > _LONGEST_PATH or re.search(f"[^/]{{{_LONGEST_NAME + 1}}}", written)
    if too_long or re.search("[\0\n]", written):
        raise ValueError(
            f"write a path on one line, of at most {_LONGEST_PATH:,} characters "
            f"and {_LONGEST_NAME} in a name"
        )
    # Unlike Path's, this leaves ~name alone if there is no such user.
    return folder / os.path.expanduser(written)  # noqa: PTH111


@written_as({"type": "string", "$comment": "path"})
def _path(value: object) -> str:
    if not isinstance(value, str | Path) or not str(value).strip():
        raise ValueError("write the path of a file")
    if str(value).startswith(DATAFRAME):
        return str(value)
    folder = value.folder if isinstance(value, Stated) else Path.cwd()
    return os.path.realpath(located(str(value), folder))


def _schedule_form(kept: Json) -> Json:
    value = kept["additionalProperties"]
    by_year = {"type": "object", "propertyNames": {"pattern": _YEAR}, "additionalProperties": value}
    return {"$comment": "schedule", "anyOf": [value, by_year]}


@written_as(_schedule_form)
def _as_schedule(value: object) -> object:
    """A schedule as a mapping by year, in which a single value holds from the year `ALWAYS`."""
    if not isinstance(value, dict):
        return {ALWAYS: value}
    if not value or not all(re.fullmatch(_YEAR, str(year)) for year in value):
        raise ValueError("write one value, or a schedule by year such as {2003: 0%, 2005: 1.5%}")
    return {int(year): value[year] for year in sorted(value, key=int)}


def _write_schedule(schedule: dict[int, object]) -> object:
    return schedule.get(ALWAYS, schedule)


def _write_rate_schedule(schedule: dict[int, float]) -> object:
    return _write_schedule({year: _write_rate(rate) for year, rate in schedule.items()})


def in_force(schedule: Mapping[int, T] | None, year: int) -> T | None:
    """The entry of a schedule that holds in a year, or None before the first."""
    return entry_of(schedule, max((each for each in schedule or {} if each <= year), default=None))


def entry_of(by_year: Mapping[int, T] | None, year: int | None) -> T | None:
    """The entry of exactly this year, such as a single payment, or None if there is none."""
    if not by_year:
        return None
    record_entry(by_year, year)
    return None if year is None else by_year.get(year)


def required(key: str, schedule: dict[int, float], year: int) -> float:
    """The entry of a schedule that holds in a year, or an error that names `key` if none does."""
    if (value := in_force(schedule, year)) is None:
        raise InputError(f"{key}: the schedule starts in {min(schedule)}; give a value for {year}")
    return value


def compounded(
    schedule: dict[int, float] | None, base_year: int, year: int, sign: int = 1
) -> float:
    """The growth factor of a schedule of yearly rates, from the base year to any other year.

    There is no growth before the schedule starts. With a `sign` of -1, the rates are decreases.
    """
    between = range(min(base_year, year) + 1, max(base_year, year) + 1)
    growth = math.prod((1 + sign * (in_force(schedule, y) or 0) for y in between), start=1.0)
    return growth if year >= base_year else 1 / growth


# The first year of a schedule that was written as a single value.
ALWAYS = 0
Whole = Annotated[int, BeforeValidator(_whole)]
Number = Annotated[float, BeforeValidator(_number), Field(allow_inf_nan=False)]
# A sum of money or of points. Unlike a `Number`, it gets a note if 45.000 may be meant as 45000.
Amount = Annotated[float, BeforeValidator(_amount), Field(allow_inf_nan=False)]
Year = Annotated[int, Field(ge=1900, le=2200)]
Rate = Annotated[float, BeforeValidator(_rate), PlainSerializer(_write_rate, when_used="json")]
Share = Annotated[float, BeforeValidator(_share)]
Ratio = Annotated[float, BeforeValidator(_ratio)]
Correlation = Annotated[float, BeforeValidator(quantity), Field(ge=-1, le=1)]
Day = Annotated[date, BeforeValidator(_day)]
InputPath = Annotated[Path, BeforeValidator(_path)]
RateSchedule = Annotated[
    dict[int, Annotated[float, BeforeValidator(_rate)]],
    BeforeValidator(_as_schedule),
    PlainSerializer(_write_rate_schedule, when_used="json"),
]
Schedule = Annotated[
    dict[int, T],
    BeforeValidator(_as_schedule),
    PlainSerializer(_write_schedule, when_used="json"),
]
