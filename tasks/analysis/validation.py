"""Validate a scenario that comes as plain data, such as a stored or a changed one."""

import json
from pathlib import Path

from pydantic import ValidationError

from schemas.dotted_keys import Data
from schemas.scenarios.base import Scenario
from tasks.ingest.scenario.nodes import parse
from tasks.ingest.scenario.validate import validate
from tasks.models import model_named


def validated(data: Data, where: str) -> Scenario:
    """The scenario of this data. Raises InputError, naming `where`, if it is not valid."""
    schema: type[Scenario] = model_named(data["model"]).schema
    try:
        return schema.model_validate(data)
    except ValidationError:
        # JSON is YAML, so the fault is worded as that of any scenario.
        text = json.dumps(data, ensure_ascii=False)
        return validate(parse(text, where, Path.cwd(), with_lines=False), schema)
