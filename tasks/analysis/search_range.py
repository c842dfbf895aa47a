"""The values that `solve` may try, and the scenario at each of them."""

import math
import re
from decimal import Decimal

from schemas.dotted_keys import FIRST_YEAR, Data, changed, is_section, value_at
from schemas.errors import InputError
from schemas.notes import Kind, Note, note
from schemas.scenarios.base import Scenario
from schemas.scenarios.fields import quantity
from schemas.scenarios.spellings import Typed
from tasks.analysis.validation import validated

# Digits of the range to which a value is found. A simulation's own error is far larger.
_DIGITS, _DIGITS_IF_SIMULATED = 10, 4
_SINGLE = re.compile(r"[+-]?\d[\d.e+-]*%?")


def _decimal(written: object) -> Decimal:
    """A number or a percentage of a scenario as an exact decimal."""
    return Decimal(repr(quantity(written)))


def _percent(value: Decimal) -> str:
    """A fraction written as a percentage, with no digit lost."""
    return f"{(value * 100).normalize():f}%"


def without_year(key: str) -> str:
    """A dotted key without the year that picks one entry of its schedule."""
    return re.sub(r"\.\d{4}$", "", key)


def _with_entry(data: Data, key: str, written: object) -> Data:
    """A copy of the data with a key set, or one entry of it if the key ends in a year."""
    if (schedule := without_year(key)) == key:
        return changed(data, {key: written})
    stated = value_at(data, schedule)
    if not isinstance(stated, dict):
        stated = {} if stated is None else {str(FIRST_YEAR): stated}
    return changed(data, {schedule: stated | {key[-4:]: written}})


class SearchRange:
    """The values that `solve` may give its keys, numbered by ticks.

    Tick 0 is the first end of `between`, and `last` the other.
    """

    def __init__(self, scenario: Scenario) -> None:
        assert scenario.solve
        self._solve, self._data = scenario.solve, scenario.resolved()
        # Trials leave the defaults unstated, or each idle one would get a note.
        sought = {key: value_at(self._data, key) for key in map(without_year, self._solve.keys)}
        self._stated = changed(scenario.as_stated(), sought)
        self.name = " and ".join(self._solve.keys)
        self._ends = first, second = [_decimal(end) for end in self._solve.between]
        self._in_percent = any("%" in str(end) for end in self._solve.between)
        self._refuse_unfit_keys(scenario)
        whole = [self._is_whole(end) for end in self._ends]
        self.is_rate = self._in_percent or self._takes_percent()
        self.is_amount = self._takes_amounts(scenario)

        width = abs(second - first)
        digits = _DIGITS if scenario.seed is None else _DIGITS_IF_SIMULATED
        self.is_stepped = self._solve.step is not None or any(whole)
        fine = Decimal(1) if any(whole) else Decimal(10) ** (width.adjusted() - digits)
        step = fine if self._solve.step is None else _decimal(self._solve.step)
        self._step, self.last = step.copy_sign(second - first), math.ceil(width / step)

    def value(self, tick: int) -> Decimal:
        """The value at a tick."""
        return self._ends[1] if tick == self.last else self._ends[0] + tick * self._step

    def shown(self, tick: int) -> str:
        """The value at a tick as text, in percent if it is a rate."""
        value = float(self.value(tick))
        return f"{value * 100:.6g}%" if self.is_rate else f"{value:,.12g}"

    def data(self, tick: int) -> Data:
        """The scenario's data with the solved keys at a tick."""
        return self._data_with(self.value(tick), self._in_percent, self._data)

    def scenario(self, tick: int) -> Scenario:
        """The validated scenario with the solved keys at a tick."""
        data = self._data_with(self.value(tick), self._in_percent, self._stated)
        try:
            return validated(data, "solve")
        except InputError as error:
            raise InputError(f"{error}; or let solve.step name the values to try") from None

    def notes(self) -> list[Note]:
        """A note for each solved key whose stated schedule the solved value replaces."""
        return [
            note(
                Kind.UNUSED,
                "solve_replaces_schedule",
                key,
                "The solved value replaces the schedule of {key}, in every year. To solve for one "
                "entry, write its year, as in {key}.{year}.",
                key=key,
                year=int(max(stated)),
            )
            for key in self._solve.keys
            if isinstance(stated := value_at(self._data, key), dict)
        ]

    def _data_with(self, value: Decimal, in_percent: bool, data: Data) -> Data:
        """A copy of the data with the keys at a value, and `rest` at what is left."""
        written = _percent(value) if in_percent else float(value)
        keys = self._solve.keys
        if rest := self._solve.rest:
            total = sum(_decimal(value_at(self._data, key) or 0) for key in (*keys, rest))
            left = total - value * len(keys)
            data = changed(data, {rest: _percent(left) if in_percent else float(left)})
        for key in keys:
            data = _with_entry(data, key, written)
        return data

    def _refuse_unfit_keys(self, scenario: Scenario) -> None:
        """Raise InputError for a key that cannot be solved for."""
        rest = [self._solve.rest] if self._solve.rest else []
        for key in (*self._solve.keys, *rest):
            stated = value_at(self._data, without_year(key))
            if key.split(".")[0] in (*Scenario.model_fields, "simulation", "years", ""):
                raise InputError(f"solve: {key!r} cannot be solved for; name a rate or an amount")
            if stated and is_section(stated):
                raise InputError(f"solve: {key} is a section; name one of {', '.join(stated)}")
            if re.search(rf"/(.*,)?{re.escape(key)}(\.\d{{4}})?=", scenario.name):
                raise InputError(f"solve: {key} is both varied and solved for; keep one")
            if rest and not (key == without_year(key) and _SINGLE.fullmatch(str(stated or 0))):
                raise InputError(f"solve.rest: {key} must hold a single number; remove `rest`")

    def _is_whole(self, end: Decimal) -> bool:
        """Whether any solved key takes whole numbers only.

        Each key's own type judges the end, and so refuses a forgotten percent sign.
        """
        held = validated(self._data_with(end, self._in_percent, self._data), "solve").model_dump()
        numbers = []
        for key in self._solve.keys:
            value = value_at(held, without_year(key))
            numbers.append(value[max(value)] if isinstance(value, dict) and value else value)
            if type(numbers[-1]) not in (int, float):
                raise InputError(f"solve.for: {key} is not a number; name a rate or an amount")
        return any(isinstance(number, int) for number in numbers)

    def _takes_amounts(self, scenario: Scenario) -> bool:
        """Whether the solved keys are sums of money, and so have the scenario's currency."""
        typed = Typed()
        data = self._data_with(self._ends[0], self._in_percent, self._data)
        type(scenario).model_validate(data, context=typed)
        key = self._solve.keys[0]
        return any(value_at(data, key) is amount for amount in typed.amounts)

    def _takes_percent(self) -> bool:
        """Whether the solved keys accept a percentage, and so are rates."""
        try:
            validated(self._data_with(self._ends[0], True, self._data), "solve")
        except InputError:
            return False
        return True
