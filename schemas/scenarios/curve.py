"""The value type of a curve of interest rates: one rate, rates by maturity, or a file."""

import re
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, PlainSerializer, TypeAdapter, ValidationError

from schemas.scenarios.fields import InputPath, Rate
from schemas.scenarios.written_forms import SINGLE_VALUE, Json, written_as

StatedCurve = float | dict[int, float] | Path
LONGEST_MATURITY = 150
LOWEST_RATE, HIGHEST_RATE = -0.05, 0.15

_FIGURE = re.compile(r"[\s\d.,%+−-]+")
_BY_MATURITY: Json = {
    "type": "object",
    "propertyNames": {"pattern": r"^\d{1,3}$"},
    "additionalProperties": SINGLE_VALUE,
}


def _as(kind: Any, value: object) -> object:
    """The value read as this type of `fields`, whose own message tells any fault."""
    try:
        return TypeAdapter(kind).validate_python(value)
    except ValidationError as error:
        raise ValueError(error.errors()[0]["msg"].removeprefix("Value error, ")) from None


def _zero_rate(value: object) -> float:
    rate = _as(Rate, value)
    if not (isinstance(rate, float) and LOWEST_RATE <= rate <= HIGHEST_RATE):
        raise ValueError(f"write rates from {LOWEST_RATE:.0%} to {HIGHEST_RATE:.0%}")
    return rate


@written_as({"$comment": "curve", "anyOf": [SINGLE_VALUE, _BY_MATURITY]})
def _curve(value: object) -> object:
    if isinstance(value, Path) or (isinstance(value, str) and not _FIGURE.fullmatch(value)):
        return _as(InputPath, value)
    if not isinstance(value, dict):
        return _zero_rate(value)
    if not value or not all(str(k).isdecimal() and 0 < int(k) <= LONGEST_MATURITY for k in value):
        raise ValueError(
            f"write rates by maturity, in whole years from 1 to {LONGEST_MATURITY}, "
            "such as {1: 2%, 10: 2.9%, 30: 3.2%}"
        )
    return {int(maturity): _zero_rate(value[maturity]) for maturity in sorted(value, key=int)}


def _write(curve: StatedCurve) -> object:
    return str(curve) if isinstance(curve, Path) else curve


Curve = Annotated[StatedCurve, BeforeValidator(_curve), PlainSerializer(_write, when_used="json")]
