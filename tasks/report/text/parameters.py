"""A run's parameters as people write them, and what sets one run apart from another."""

import json
import re
from collections.abc import Iterator
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import NamedTuple, get_args

from pydantic import BaseModel

from schemas.scenarios import fields
from schemas.scenarios.base import Scenario
from tasks.report.runs import Run

UNSET = "not set"
# The checks that only a rate, a share or a ratio goes through.
_PERCENT = [get_args(kind)[1].func for kind in (fields.Rate, fields.Share, fields.Ratio)]


class Difference(NamedTuple):
    key: str
    value: str
    reference: str


def stated(run: Run) -> dict[str, str]:
    """Without the scenario's prose, and with each file by its name."""
    files = {each["origin"] for each in run.inputs.values()}
    return {
        key: file_name(text) if text in files else _written(run.model, key, text)
        for key, text in run.parameters.items()
        if key not in ("name", "model", "description") and not key.startswith("assumed")
    }


def differences(reference: Run, run: Run) -> list[Difference]:
    """A file differs by its content, wherever it lay."""
    pair = (run, reference)
    ours, theirs = map(stated, pair)
    inputs = dict.fromkeys([*reference.inputs, *run.inputs])
    found = [
        Difference(key, ours.get(key, UNSET), theirs.get(key, UNSET))
        for key in dict.fromkeys([*theirs, *ours])
        if run.parameters.get(key) != reference.parameters.get(key)
        # The finding tells of a search, and the key that it set differs in any case.
        and not (key.startswith("solve.") and not all("solve.for" in r.parameters for r in pair))
        and not (key in run.inputs and key in reference.inputs)
        and not (key in inputs and not _is_built_in(run, key) and not _is_built_in(reference, key))
    ]
    told = {difference.key for difference in found}
    for name in inputs:
        hashes = {each.inputs[name]["sha256"] if name in each.inputs else None for each in pair}
        # A built-in table that only one run reads follows from a parameter.
        follows = None in hashes and any(_is_built_in(each, name) for each in pair)
        if len(hashes) > 1 and not follows and name not in told:
            found.append(Difference(f"{name} (file)", _file(run, name), _file(reference, name)))
    for name in ("pensionflow", "source"):
        versions = [each.versions.get(name, "unknown") for each in pair]
        if versions[0] != versions[1]:
            return [*found, Difference(f"software ({name})", *versions)]
    return found


def file_name(origin: str) -> str:
    """The run may come from another system, so either slash parts folders."""
    return re.split(r"[/\\]", origin)[-1]


def is_percentage(model: str, key: str) -> bool:
    kinds: list[object] = [_schema(model)]
    for name in key.split("."):
        sections = [
            kind for kind in kinds if isinstance(kind, type) and issubclass(kind, BaseModel)
        ]
        found = [
            info
            for section in sections
            for field, info in section.model_fields.items()
            if name == (info.alias or field)
        ]
        # Under a mapping, the name is a key of the user's, and the kinds stay.
        if sections:
            kinds = [k for info in found for k in (*info.metadata, *_within(info.annotation))]
    return any(getattr(kind, "func", None) in _PERCENT for kind in kinds)


def _within(annotation: object) -> Iterator[object]:
    yield annotation
    for argument in get_args(annotation):
        yield from _within(argument)


@cache
def _schema(model: str) -> type[Scenario] | None:
    if not model.isidentifier() or not find_spec(name := f"schemas.scenarios.{model}"):
        return None
    kinds = (kind for kind in vars(import_module(name)).values() if isinstance(kind, type))
    return next((k for k in kinds if issubclass(k, Scenario) and k.__module__ == name), None)


def _written(model: str, key: str, text: str) -> str:
    try:
        return _value(json.loads(text), model, key)
    except ValueError:
        return text


def _value(value: object, model: str, key: str) -> str:
    match value:
        case bool():
            return "yes" if value else "no"
        case float() if is_percentage(model, key):
            return f"{value * 100:.6g}%"
        case float():
            return f"{value:,.15g}"
        case list():
            return ", ".join(_value(item, model, key) for item in value) or "none"
        case dict():
            entries = [
                f"{name}: {_value(item, model, key if name.isdigit() else f'{key}.{name}')}"
                for name, item in value.items()
            ]
            return "; ".join(entries) or "none"
    return str(value)


def _is_built_in(run: Run, name: str) -> bool:
    return name in run.inputs and str(run.inputs[name]["origin"]).startswith("built-in ")


def _file(run: Run, name: str) -> str:
    each = run.inputs.get(name)
    return f"{file_name(each['origin'])} ({each['sha256'][:8]})" if each else UNSET
