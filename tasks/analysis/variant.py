"""A scenario as plain data, changed key by key and validated again."""

import json
from collections.abc import Mapping
from copy import deepcopy
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from schemas.scenarios.base import Scenario
from tasks.ingest.scenario.nodes import parse
from tasks.ingest.scenario.validate import validate
from tasks.models import model_named

Data = dict[str, Any]


def is_section(value: object) -> bool:
    """A mapping of keys, as opposed to a schedule or a single value."""
    return isinstance(value, dict) and not (value and all(str(key).isdigit() for key in value))


def value_at(data: Data, key: str) -> Any:
    found: Any = data
    for name in key.split("."):
        found = found.get(name) if isinstance(found, dict) else None
    return found


def changed(data: Data, values: Mapping[str, object]) -> Data:
    """A copy with these dotted keys set. None removes a key."""
    data = deepcopy(data)
    for key, value in values.items():
        *above, last = key.split(".")
        section = data
        for name in above:
            if not is_section(section.get(name)):
                section[name] = {}
            section = section[name]
        if value is None:
            section.pop(last, None)
        else:
            section[last] = value
    return data


def validated(data: Data, where: str) -> Scenario:
    schema: type[Scenario] = model_named(data["model"]).schema
    try:
        return schema.model_validate(data)
    except ValidationError:
        # JSON is YAML, so the fault is worded as that of any scenario.
        text = json.dumps(data, ensure_ascii=False)
        return validate(parse(text, where, Path.cwd(), with_lines=False), schema)
