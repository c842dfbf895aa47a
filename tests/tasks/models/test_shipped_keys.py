"""Each key of each shipped scenario, once moved, changes a figure, gets a note or is refused.

A key that scenarios share through `extends` is moved once for each setup of its model: the
sections that are stated, and the choices that are made. To try one model: `-k "recovery-"`.
"""

from collections.abc import Mapping
from functools import cache
from typing import Literal, get_args, get_origin

import pytest

from flows.orchestration import batch
from schemas.dotted_keys import changed, flattened
from schemas.errors import InputError
from schemas.notes import Kind
from schemas.scenarios.base import Section
from schemas.scenarios.fields import quantity
from tasks import steps
from tasks.analysis.validation import validated
from tests.support import scenarios

PATHS = 100
# Free text, the choice of the model, and a range that only bounds a search.
NOT_FIGURES = ("name", "description", "assumed", "model", "solve.between")


def choices(annotation):
    if get_origin(annotation) is Literal:
        return list(get_args(annotation))
    return [choice for inner in get_args(annotation) for choice in choices(inner)]


def choices_by_key(section, prefix=""):
    found = {}
    for name, field in type(section).model_fields.items():
        if isinstance(value := getattr(section, name), Section):
            found |= choices_by_key(value, f"{prefix}{name}.")
        elif options := choices(field.annotation):
            found[prefix + name] = options
    return found


def moves(value):
    """Other values of the same shape, the nearest first. A threshold may need a far one."""
    if isinstance(value, bool):
        return [not value]
    if isinstance(value, int):
        return [value + 1, value - 1, value + 5, value - 5]
    if isinstance(value, float):
        return [value * factor for factor in (1.1, 0.9, 2, 0.5)] if value else [0.01, 0.03]
    if isinstance(value, str) and value.endswith("%"):
        return [f"{100 * moved:.8f}%" for moved in moves(quantity(value))]
    if isinstance(value, list) and value:
        return [[*value[:-1], moved] for moved in moves(value[-1])]
    if isinstance(value, Mapping) and value:
        return [{**value, key: moved} for key in reversed(value) for moved in moves(value[key])]
    return []


def keys_to_move():
    """The keys of each shipped scenario, without those that an earlier one of its setup has."""
    names = sorted((file.stem for file in batch.SHIPPED.glob("*.yaml")), reverse=True)
    seen, found = set(), {}
    for name in names:
        scenario = scenarios(name)[0]
        stated, options = flattened(scenario.as_stated()), choices_by_key(scenario)
        sections = frozenset(key.split(".")[0] for key in stated) - {*NOT_FIGURES, "solve"}
        setup = sections, frozenset((key, stated.get(key)) for key in options)
        for key, value in stated.items():
            # The search is the same for every model, and dear.
            identity = key if key.startswith("solve.") else (setup, key, repr(value))
            if identity not in seen and {key, key.split(".")[0]}.isdisjoint(NOT_FIGURES):
                seen.add(identity)
                found.setdefault((scenario.model, name), []).append(key)
    return [pytest.param(name, keys, id=f"{model}-{name}") for (model, name), keys in found.items()]


def results_of(data):
    scenario = validated(data, "the moved scenario")
    return steps.compute(steps.check(scenario, steps.ingest(scenario)), lambda done: None)


def differs(a, b):
    tables = [(a.table, b.table), *((a.details[name], b.details.get(name)) for name in a.details)]
    return a.metrics != b.metrics or any(y is None or not x.equals(y) for x, y in tables)


def is_noted(key, before, after):
    """Whether the key is said to be unused, or its move makes another kind of remark."""
    unused = [note.subject for note in after.notes if note.kind is Kind.UNUSED]
    codes = [{note.code for note in results.notes} for results in (before, after)]
    return any(f"{key}.".startswith(f"{subject}.") for subject in unused) or codes[0] != codes[1]


def is_silent(key, data, options, before):
    """Whether a key takes another value, and no value that it takes has any consequence."""
    value, accepted = flattened(data)[key], False
    for moved in [each for each in options if each != value] or moves(value) or [None]:
        try:
            after = results_of(changed(data, {key: moved}))
        except InputError:
            continue
        if differs(before, after) or is_noted(key, before, after):
            return False
        accepted = True
    return accepted


@pytest.mark.parametrize(("name", "keys"), keys_to_move())
def test_no_key_of_a_shipped_scenario_moves_in_silence(name, keys):
    scenario, *other_points = scenarios(name)
    few_paths = {} if scenario.seed is None else {"simulation.paths": PATHS}
    solving, options = changed(scenario.as_stated(), few_paths), choices_by_key(scenario)
    for point in other_points:
        for key, value in flattened(point.as_stated()).items():
            if value != flattened(solving).get(key):
                options.setdefault(key, []).append(value)
    data = {True: solving, False: changed(solving, {"solve": None})}
    before = cache(lambda solves: results_of(data[solves]))
    silent = [
        key
        for key in keys
        for solves in [key.startswith("solve.")]
        if is_silent(key, data[solves], options.get(key, []), before(solves))
    ]
    assert silent == []


@pytest.mark.parametrize(
    "scenario",
    [scenarios(file.stem)[0] for file in sorted(batch.SHIPPED.glob("*.yaml"))],
    ids=lambda scenario: f"{scenario.model}-{scenario.name}",
)
def test_a_shipped_scenario_has_no_unused_key(scenario):
    notes = steps.check(scenario, steps.ingest(scenario)).notes
    unused = [note.subject for note in notes if note.kind is Kind.UNUSED]
    # The thesis' insured design states the equity for the fund designs that extend it.
    assert unused == (["market.equity"] if scenario.name.endswith("-branch21") else [])
