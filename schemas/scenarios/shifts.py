"""The value type of `sensitivities`: shifts of single keys, and named stresses of several."""

import re
from decimal import Decimal
from typing import Annotated, NamedTuple, Self

from pydantic import BeforeValidator

from schemas.scenarios.fields import quantity
from schemas.scenarios.spellings import read_number
from schemas.scenarios.written_forms import SINGLE_VALUE, written_as

# The values that these keys, and all keys under them, stand for where they are left out.
# Any other key must have a value to be shifted, since leaving it out may mean anything.
NEUTRAL = {"mortality.factor": 1, "mortality.age_shift": 0, "market.shocks": 0}

_TIMES = re.compile(r"\s*[xX×*]\s*(.+)")
_ONE_SHIFT = "write a shift to add, such as -0.5% or +1, or a factor, such as x0.9"


class Shift(NamedTuple):
    """A change to a value: an amount to add to it, or a factor.

    `in_percent` says that it was written with a percent sign.
    """

    size: Decimal
    is_factor: bool
    in_percent: bool

    @classmethod
    def read(cls, written: object) -> Self:
        """The shift that a scenario writes as -0.5%, +1 or x0.9. Raises ValueError for others."""
        factor = _TIMES.fullmatch(written) if isinstance(written, str) else None
        figure = factor[1] if factor else written
        amount = read_number(figure) if isinstance(figure, str) and not factor else None
        try:
            size = Decimal(repr(quantity(figure) if amount is None else amount))
        except ValueError:
            raise ValueError(_ONE_SHIFT) from None
        if factor and size < 0:
            raise ValueError("write a factor from 0, such as x0.9 for 10% less")
        return cls(size, is_factor=bool(factor), in_percent="%" in str(figure))

    def applied_to(self, value: Decimal) -> Decimal:
        """A value after this shift."""
        return value * self.size if self.is_factor else value + self.size

    def __str__(self) -> str:
        size = (self.size * 100 if self.in_percent else self.size).normalize()
        return (f"x{size:f}" if self.is_factor else f"{size:+f}") + "%" * self.in_percent


@written_as(
    {
        "$comment": "shifts",
        "anyOf": [
            {"type": "array", "items": SINGLE_VALUE},
            {"type": "object", "additionalProperties": SINGLE_VALUE},
            SINGLE_VALUE,
        ],
    }
)
def _shifts(value: object) -> object:
    """One key's list of shifts, or a stress's shift for each key, in their usual spelling."""
    if isinstance(value, dict):
        stated = {key: each for key, each in value.items() if each is not None}
        if not stated or any(isinstance(each, dict | list) for each in stated.values()):
            raise ValueError(
                "write a dotted key with its shifts, `a.b: [-1%, +1%]`, or a stress with one "
                "shift for each dotted key, `crash: {a.b: -1%, c.d: x0.7}`"
            )
        return {key: str(Shift.read(each)) for key, each in stated.items()}
    shifts = [Shift.read(each) for each in (value if isinstance(value, list) else [value])]
    if not shifts or len({(each.size, each.is_factor) for each in shifts}) < len(shifts):
        raise ValueError("write one shift or more, each of them once, such as [-0.5%, +0.5%]")
    return list(map(str, shifts))


Shifts = Annotated[list[str] | dict[str, str], BeforeValidator(_shifts)]
