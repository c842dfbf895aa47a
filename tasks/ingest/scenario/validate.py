"""Validate a tree with pydantic, and word its faults for the scenario's author."""

from collections.abc import Sequence
from typing import TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from schemas.errors import InputError, suggest
from schemas.scenarios.base import Scenario, Written
from schemas.scenarios.fields import ALWAYS
from schemas.scenarios.spellings import Typed
from tasks.ingest.scenario.doubts import written_notes
from tasks.ingest.scenario.inherited import sections_of, with_inheritance
from tasks.ingest.scenario.nodes import Node

M = TypeVar("M", bound=BaseModel)
_ADVICE = {
    "model_type": "write a mapping of keys and values",
    "dict_type": "write a mapping of keys and values",
    "bool_parsing": "write true or false",
    "int_parsing": "write a whole number",
    "int_from_float": "write a whole number",
    "float_parsing": "write a number, such as 1250.5 or 1'250.50",
    "string_type": "write text",
}


def model_of(tree: Node, models: Sequence[str]) -> str:
    """The name of the model that a scenario states, which must be one of `models`."""
    model = tree.entries.get("model")
    if model is None:
        raise InputError(f"{tree.where}: `model` is missing; {suggest('', models)}")
    name = model.written()
    if name not in models:
        raise InputError(f"{model.where}: model: found {name!r}; {suggest(name, models)}")
    return name


def validate_scenario(tree: Node, schema: type[Scenario]) -> Scenario:
    """The tree as a scenario, which carries the notes on how it was written."""
    typed = Typed()
    tree, notes = with_inheritance(tree, schema)
    scenario = validate(tree, schema, typed)
    notes += written_notes(tree, scenario, typed)
    return scenario.with_written(Written(notes, tree.point))


def validate(tree: Node, schema: type[M], typed: Typed | None = None) -> M:
    """The tree as an instance of the schema, or one error with every fault and its line."""
    try:
        return schema.model_validate(tree.plain(), context=typed)
    except ValidationError as error:
        faults = (_describe(fault, tree, schema) for fault in error.errors())
        raise InputError("\n".join(faults)) from None


def _describe(fault: ErrorDetails, tree: Node, schema: type[BaseModel]) -> str:
    keys = [str(key) for key in fault["loc"] if key != ALWAYS]
    stated = (tree.find(keys[:depth]) for depth in range(len(keys), -1, -1))
    node = next(node for node in stated if node)
    place = f"{node.where}: {'.'.join(keys)}" if keys else node.where
    if fault["type"] == "extra_forbidden":
        return f"{place}: unknown key; {suggest(keys[-1], _known_keys(schema, keys[:-1]))}"
    if fault["type"] == "missing":
        return f"{place}: missing; add it"
    advice = _ADVICE.get(fault["type"]) or fault["msg"].removeprefix("Value error, ").replace(
        "Input should be", "it must be"
    )
    return f"{place}: {advice}" if node.entries else f"{place}: found {node.written()}; {advice}"


def _known_keys(schema: type[BaseModel], keys: Sequence[str]) -> list[str]:
    known = {field.alias or name: field.annotation for name, field in schema.model_fields.items()}
    top = ["extends", "vary"] if issubclass(schema, Scenario) else []
    for key in keys:
        # A key that is no field is a place in a list, or an entry of a mapping.
        if key in known and (section := next(sections_of(known[key]), None)):
            return _known_keys(section, keys[keys.index(key) + 1 :])
    return [*known, *top]
