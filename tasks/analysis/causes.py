"""The causes of a difference between two runs, and the scenario and inputs of any mixture."""

import json
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, TypeVar

from schemas.dotted_keys import Data, changed, is_section, value_at
from schemas.errors import InputError
from schemas.scenarios.base import Scenario
from tasks.analysis.differences import before_solving, differing_keys
from tasks.analysis.parts import Kind
from tasks.analysis.replay import StoredInputs, scenario_of, sources_of
from tasks.analysis.search_range import without_year
from tasks.analysis.shapley import Mixture
from tasks.analysis.validation import validated
from tasks.models.roll_forward import lies_under
from warehouse.stored_run import InputFile, StoredRun

T = TypeVar("T")
_ORDER: list[Kind] = ["input", "parameter", "sampling"]
_DRAWS = ("simulation", "simulation.paths", "simulation.seed")
# Of the keys that every scenario has, the others reach no engine. How a file was read shows in
# its checked table.
_INERT = set(Scenario.model_fields) - {"solve"}


class Cause(NamedTuple):
    """One difference between two runs, which `explain` can apply alone.

    `a` and `b` say what it is in each run. Applying it gives `keys` the second run's values; with
    no keys, it swaps the table of the input `name`.
    """

    name: str
    kind: Kind
    a: str
    b: str
    keys: tuple[str, ...]


class NewDate(NamedTuple):
    """What the first run takes over from the second before any cause is applied.

    `keys` are set in the first run's scenario, and `date` in both. The inputs under `data` are
    the second run's.
    """

    date: Data
    keys: Data
    data: Sequence[str]


class _Side:
    """One of the two runs: its scenario as data, its input tables and their files."""

    def __init__(self, run: StoredRun, scenario: Scenario, *, solving: bool) -> None:
        self.inputs = dict(run.inputs)
        self.files = {name: InputFile(i.sha256, i.origin) for name, i in run.inputs.items()}
        self.paths = {name: source.path for name, source in sources_of(scenario).items()}
        self.typed = scenario.model_dump()
        # A solved key is an outcome. It is set to where the search starts, so it is no cause.
        data = before_solving(scenario) if solving else scenario.resolved() | {"solve": None}
        self.data = validated(data, f"run {run.run_id}").resolved()
        self.stated = self.data


class Causes:
    """The causes that separate two runs, and the scenarios that mix them.

    `listed` has the order in which they are applied beyond Shapley's limit: inputs, parameters,
    then the draws. `solving` says that both runs solve for the same keys. With a `new_date`,
    the mixture of no causes is the second run's date and data on the first one's assumptions, and
    `new_data` lists what that takes over.
    """

    def __init__(self, a: StoredRun, b: StoredRun, new_date: NewDate | None = None) -> None:
        first, second = scenario_of(a), scenario_of(b)
        searches = [s.solve and (set(s.solve.keys), s.solve.rest) for s in (first, second)]
        self.solving = searches[0] is not None and searches[0] == searches[1]
        self.any_solved = any(searches)
        self._a = _Side(a, first, solving=self.solving)
        self._b = _Side(b, second, solving=self.solving)
        self._opened: list[str] = []
        self.new_data: list[Cause] = []
        if new_date:
            self._take_over(new_date, first)
        found = [*self._of_tables(), *self._of_keys(first)]
        self.listed = sorted(found, key=lambda cause: _ORDER.index(cause.kind))

    def scenario(self, mixture: Mixture) -> Scenario:
        """The first run's scenario with these causes as in the second."""
        keys = [key for number in mixture for key in self.listed[number].keys]
        data = changed(self._a.data, {key: value_at(self._b.data, key) for key in keys})
        for section in reversed(self._opened):
            if value_at(data, section) == {}:
                data = changed(data, {section: None})
        scenario = validated(data, "the scenario")
        # A default that steps in belongs to neither run.
        if filled := list(differing_keys(data, scenario.resolved())):
            raise InputError(f"{', '.join(filled)} would be as in neither run")
        return scenario

    def tables(self, mixture: Mixture, scenario: Scenario) -> StoredInputs:
        """The input tables of a mixture.

        A table goes with the path that the scenario gives it, or else it is a cause itself.
        """
        replaced = {self.listed[n].name for n in mixture if not self.listed[n].keys}
        chosen = {}
        for name, source in sources_of(scenario).items():
            # The first run comes last, and so prevails.
            for side in (self._b,) if name in replaced else (self._b, self._a):
                if name in side.inputs and side.paths.get(name) == source.path:
                    chosen[name] = side.inputs[name]
        return StoredInputs(scenario, chosen)

    def _take_over(self, new_date: NewDate, first: Scenario) -> None:
        """Give the first run the second one's date and data, which are then no causes."""
        a, b = self._a, self._b
        taken = [*new_date.date, *new_date.data]
        found = [*self._of_tables(), *self._of_keys(first)]
        self.new_data, self._opened = [each for each in found if lies_under(each.name, taken)], []
        b.data = changed(b.data, new_date.date)
        a.data = changed(a.data, new_date.keys | new_date.date)
        for name in {*a.paths, *b.paths}:
            if lies_under(name, new_date.data):
                _copy(name, b.paths, a.paths)
                _copy(name, b.inputs, a.inputs)

    def _of_tables(self) -> Iterator[Cause]:
        """A cause for each input whose table differs although its path is the same."""
        a, b = self._a, self._b
        for name in a.inputs:
            in_place = name in b.inputs and a.paths.get(name) == b.paths.get(name)
            if in_place and not self._same_table(name):
                yield Cause(name, "input", *self._files(name), keys=())

    def _of_keys(self, first: Scenario) -> Iterator[Cause]:
        """A cause for each key that differs, and one for the number of paths with their seed."""
        a, b = self._a, self._b
        keys = [key for key in differing_keys(a.data, b.data) if key.split(".")[0] not in _INERT]
        keys = [each for key in keys for each in self._open(key)]
        if draws := tuple(key for key in keys if key in _DRAWS):
            shown = (_written(side.data.get("simulation")) for side in (a, b))
            yield Cause("simulation", "sampling", next(shown), next(shown), draws)
        # Where the search starts is part of its range.
        tied: tuple[str, ...] = ()
        if first.solve and "solve.between" in keys:
            solved = (*map(without_year, first.solve.keys), first.solve.rest)
            tied = tuple(key for key in keys if key in solved)
        for key in keys:
            if key not in (*draws, *tied) and (cause := self._of_key(key)):
                yield cause._replace(keys=(key, *tied)) if key == "solve.between" else cause

    def _open(self, key: str) -> list[str]:
        """The keys inside a section that only one run has, if all are optional; else the key."""
        data = self._b.data if value_at(self._a.data, key) is None else self._a.data
        if not (section := value_at(data, key)) or not is_section(section):
            return [key]
        try:
            emptied = validated(changed(data, {key: {}}), key).resolved()
        except InputError:
            return [key]
        if value_at(emptied, key) != {}:
            return [key]
        self._opened.append(key)
        return [each for name in section for each in self._open(f"{key}.{name}")]

    def _of_key(self, key: str) -> Cause | None:
        """The cause for a key that differs, or None if it names a file that only moved."""
        a, b = self._a, self._b
        values = [value_at(side.typed, key) for side in (a, b)]
        if not any(isinstance(value, Path) for value in values):
            written = (_written(value_at(side.stated, key)) for side in (a, b))
            return Cause(key, "parameter", next(written), next(written), (key,))
        names = [name for name in a.paths if [a.paths[name], b.paths.get(name)] == values]
        if names and all(map(self._same_table, [key] if key in names else names)):
            return None
        return Cause(key, "input", *self._files(key), keys=(key,))

    def _same_table(self, name: str) -> bool:
        """Whether both runs have this input, with the same checked table."""
        a, b = self._a.inputs.get(name), self._b.inputs.get(name)
        return a is not None and b is not None and a.table.equals(b.table)

    def _files(self, name: str) -> tuple[str, str]:
        """An input's file in each of the two runs, as text."""
        a, b = self._a.files.get(name), self._b.files.get(name)
        if a and b and a.sha256 == b.sha256 and not self._same_table(name):
            return a.described, "the same file, read differently"
        return (
            a.described if a else _written(value_at(self._a.data, name)),
            b.described if b else _written(value_at(self._b.data, name)),
        )


def _copy(name: str, source: Mapping[str, T], target: dict[str, T]) -> None:
    """Make one entry of `target` as it is in `source`, which may lack it."""
    target.pop(name, None)
    if name in source:
        target[name] = source[name]


def _written(value: object) -> str:
    """A parameter's value as short text."""
    if value is None:
        return "none"
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key}: {_written(each)}" for key, each in value.items()) + "}"
    return value if isinstance(value, str) else json.dumps(value)
