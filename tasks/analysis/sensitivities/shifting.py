"""A scenario and its input tables with some keys shifted."""

from collections.abc import Callable, Mapping
from copy import deepcopy
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

import polars as pl
from pydantic import ValidationError

from schemas.dotted_keys import FIRST_YEAR, flattened
from schemas.errors import InputError, suggest
from schemas.inputs.common import SEXES
from schemas.inputs.curves import CURVE
from schemas.notes import Kind, Note, note
from schemas.run import Input
from schemas.scenarios.base import Scenario, Section
from schemas.scenarios.curve import HIGHEST_RATE, LOWEST_RATE
from schemas.scenarios.fields import BARE_RATE_LIMIT, quantity
from schemas.scenarios.shifts import NEUTRAL, Shift
from tasks.analysis.search_range import without_year
from tasks.analysis.validation import validated
from tasks.models.base import Inputs

_FIXED = (*Scenario.model_fields, "simulation", "years")


class Shifted(NamedTuple):
    """A shifted scenario, the input tables that are shifted with it, and notes on how.

    `shifts` are those that were applied, in which a percentage of an amount has become a factor.
    """

    scenario: Scenario
    tables: dict[str, Input]
    shifts: dict[str, Shift]
    notes: list[Note]


def shifted(scenario: Scenario, inputs: Inputs, shifts: Mapping[str, Shift]) -> Shifted:
    """The scenario with each dotted key shifted. Raises InputError if that gives no valid one.

    Entries of a schedule come after whole keys, and each starts from the value that was in force
    before any entry was shifted. So `KEY.2027: -1%` with `KEY.2028: 0%` shifts a single year.
    """
    draft = _Draft(scenario, inputs)
    entries = [key for key in shifts if key != without_year(key)]
    applied = {key: draft.shift(key, shifts[key]) for key in shifts if key not in entries}
    for key in entries:
        draft.add_entry(key, until=[other for other in entries if other > key])
    applied |= {key: draft.shift(key, shifts[key]) for key in entries}
    result = validated(draft.data, "the shifted scenario")
    return Shifted(result, draft.tables, applied, draft.notes)


class _Draft:
    """A scenario's data while its keys are being shifted."""

    def __init__(self, scenario: Scenario, inputs: Inputs) -> None:
        self._scenario, self._inputs = scenario, inputs
        self.data = scenario.resolved()
        del self.data["sensitivities"]
        self._unshifted = deepcopy(self.data)
        self.tables: dict[str, Input] = {}
        self.notes: list[Note] = []

    def shift(self, key: str, shift: Shift) -> Shift:
        """Shift a key's value, or each of its entries. Returns the shift as it was understood."""
        self._refuse_unfit(key)
        if isinstance(_at(self._scenario, key), Path):
            return self._shift_curve(key, shift)
        self._split_by_sex(key)
        if (value := _at(self.data, key)) is None:
            value = self._neutral(key)
        is_rate = self._accepts(key, _each(key, value, _percent))
        shift = _understood(shift, is_rate=is_rate)
        written = _percent if is_rate else _plain
        _put(self.data, key, _each(key, value, lambda each: written(shift.applied_to(each))))
        return shift

    def add_entry(self, key: str, until: list[str]) -> None:
        """Give a schedule the entry `KEY.YEAR`, at the value in force, if it has none.

        `until` are the later entries that are shifted with it.
        """
        self._refuse_unfit(key)
        schedule, year = without_year(key), key[-4:]
        stated = _at(self.data, schedule)
        if stated is None or _at(self.data, key) is not None or self._is_by_year(schedule):
            return
        entries = stated if isinstance(stated, dict) else {str(FIRST_YEAR): stated}
        if not (earlier := [each for each in entries if each.isdecimal() and each < year]):
            return
        _put(self.data, schedule, entries | {year: deepcopy(entries[max(earlier)])})
        if schedule not in map(without_year, until):
            self.notes.append(
                note(
                    Kind.ASSUMPTION,
                    "shift_holds_on",
                    "sensitivities",
                    "`{schedule}` has no entry for {year}, so the shift of `{key}` holds from that "
                    "year until the schedule's next entry, if any.",
                    schedule=schedule,
                    year=int(year),
                    key=key,
                )
            )

    def _refuse_unfit(self, key: str) -> None:
        """Raise InputError for a key that no shift can apply to."""
        if key.split(".")[0] in _FIXED:
            raise InputError(f"{key} cannot be shifted; name a rate or an amount, or use `vary`")
        if isinstance(_at(self._scenario, key), Section):
            names = ", ".join(_at(self.data, key)) or "its keys"
            raise InputError(f"{key} is a section; name one of {names}")
        solve = self._scenario.solve
        solved = [*map(without_year, solve.keys), solve.rest] if solve else []
        if without_year(key) in solved:
            raise InputError(f"{key} is both shifted and solved for; keep one")

    def _split_by_sex(self, key: str) -> None:
        """Turn one value for both sexes into one for each, if the key names a sex."""
        above, _, last = key.rpartition(".")
        if last in SEXES:
            both = _at(self.data, above)
            both = self._neutral(above) if both is None and above in NEUTRAL else both
            if not isinstance(both, dict | None):
                _put(self.data, above, dict.fromkeys(SEXES, both))

    def _neutral(self, key: str) -> int:
        """The value that an unstated key stands for. Raises InputError if that is not known."""
        section = key.split(".")[0]
        # An unstated section may stand for a built-in table, as `mortality` does.
        is_in_use = section in self.data or section in self._inputs.used
        if any(fault == "extra_forbidden" for fault in self._faults(key, 0)):
            raise InputError(f"{key} is no key; {suggest(key, [*flattened(self.data), *NEUTRAL])}")
        for name, value in NEUTRAL.items():
            if is_in_use and f"{key}.".startswith(f"{name}."):
                return value
        raise InputError(f"{key} has no value to shift; state it in the scenario")

    def _shift_curve(self, key: str, shift: Shift) -> Shift:
        """Shift every rate of the curve that a key reads from a file."""
        if key not in self._inputs.used or self._inputs[key].table.columns != list(CURVE.columns):
            raise InputError(f"{key} is a file, and no curve in use; name a rate or an amount")
        curve, shift = self._inputs[key], _understood(shift, is_rate=True)
        rates = [float(shift.applied_to(Decimal(repr(rate)))) for rate in curve.table["rate"]]
        if min(rates) < LOWEST_RATE or max(rates) > HIGHEST_RATE:
            raise InputError(f"{key} must stay from {LOWEST_RATE:.0%} to {HIGHEST_RATE:.0%}")
        self.tables[key] = replace(curve, table=curve.table.with_columns(rate=pl.Series(rates)))
        return shift

    def _is_by_year(self, key: str) -> bool:
        """Whether a key's entries hold for their own year alone, unlike those of a schedule."""
        return "dict_type" in self._faults(key, 0)

    def _accepts(self, key: str, value: object) -> bool:
        """Whether a key's type reads this value, whatever the other keys then say to it."""
        return not self._faults(key, value)

    def _faults(self, key: str, value: object) -> list[str]:
        """The types of pydantic's errors within a key, and on unknown keys, if it has a value."""
        data, path = deepcopy(self._unshifted), key.split(".")
        if (schedule := without_year(key)) != key:
            _put(data, schedule, deepcopy(_at(self.data, schedule)))
        _put(data, key, value)
        try:
            type(self._scenario).model_validate(data)
        except ValidationError as error:
            field = without_year(key).split(".")[: len(path) - path[-1].isdecimal()]
            field = field[:-1] if path[-1] in SEXES else field
            return [
                fault["type"]
                for fault in error.errors()
                if fault["type"] == "extra_forbidden"
                or list(map(str, fault["loc"][: len(field)])) == field
            ]
        return []


def _understood(shift: Shift, *, is_rate: bool) -> Shift:
    """A shift as it applies to a rate, or else to an amount, of which a percentage is a share."""
    if shift.is_factor:
        return shift
    if is_rate and not shift.in_percent and abs(float(shift.size)) >= BARE_RATE_LIMIT:
        points = shift._replace(in_percent=True)
        raise InputError(f"that would add {points} to a rate; write {shift}%, or else {points}")
    if shift.in_percent and not is_rate:
        return Shift(1 + shift.size, is_factor=True, in_percent=False)
    return shift


def _each(key: str, value: object, change: Callable[[Decimal], object]) -> object:
    """A value, or each entry of a schedule or a list, after a change to its number."""
    if isinstance(value, list):
        return [_each(key, each, change) for each in value]
    if isinstance(value, dict):
        if named := [name for name in value if not name.isdecimal() and name not in SEXES]:
            raise InputError(f"{key} holds several keys; name one, such as {named[0]}")
        return {name: _each(key, each, change) for name, each in value.items()}
    try:
        return change(Decimal(repr(quantity(value))))
    except ValueError:
        raise InputError(f"{key} is {value}, and no number; use `vary` to change it") from None


def _percent(value: Decimal) -> str:
    """A fraction written as a percentage."""
    return f"{(value * 100).normalize():f}%"


def _plain(value: Decimal) -> float:
    """A number as a scenario's data holds it."""
    return int(value) if value == int(value) else float(value)


def _at(holder: Any, key: str) -> Any:
    """What a scenario or its data holds under a dotted key, or None. Lists count from 0."""
    for name in key.split("."):
        if isinstance(holder, list):
            holder = holder[int(name)] if name.isdecimal() and int(name) < len(holder) else None
        elif isinstance(holder, Section):
            holder = getattr(holder, name) if name in type(holder).model_fields else None
        else:
            holder = holder.get(name) if isinstance(holder, dict) else None
    return holder


def _put(data: dict[str, Any], key: str, value: object) -> None:
    """Set a dotted key of a scenario's data, and leave the other entries beside it."""
    above, _, last = key.rpartition(".")
    holder = _at(data, above) if above else data
    if isinstance(holder, list) and _at(holder, last) is not None:
        holder[int(last)] = value
    elif isinstance(holder, dict):
        holder[last] = value
    else:
        _put(data, above, {last: value})
