"""The scenarios as JSON Schema: what may be written, where pydantic describes what is kept."""

from collections.abc import Mapping
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue, models_json_schema
from pydantic_core import core_schema

from schemas.scenarios import fields
from schemas.scenarios.base import Scenario

Json = dict[str, Any]

_NULL = {"type": "null"}
_SINGLE = {"type": ["string", "number"]}
_FIGURE = {**_SINGLE, "pattern": r"^\s*[+−-]?(\d+[.,]?\d*|[.,]\d+)\s*%?\s*$"}
_BARE = fields.BARE_RATE_LIMIT
# By the name of the function that reads the value. The comment is the type in the reference.
_TYPES: dict[str, Json] = {
    "_rate": {**_FIGURE, "$comment": "rate", "exclusiveMinimum": -_BARE, "exclusiveMaximum": _BARE},
    "_share": {**_FIGURE, "$comment": "share", "minimum": 0, "maximum": 1},
    "_ratio": {
        **_FIGURE,
        "$comment": "ratio",
        "exclusiveMinimum": 0,
        "maximum": fields.LARGEST_RATIO,
    },
    "quantity": {**_FIGURE, "$comment": "number"},
    "_day": {"type": "string", "$comment": "date", "pattern": r"^\d{4}-\d\d-\d\d$"},
    "_path": {"type": "string", "$comment": "path"},
}
# These only tidy a value. Any other may also read a short form, such as a path for a section.
_NO_SHORT_FORM = ("_reset_nulls", "_reset_notes", "_simulated", "_two_ends", "_by_dotted_key")
_LAYERS: Json = {
    "extends": {
        "type": "string",
        "description": "A path, or a shipped scenario's name. Mappings merge; lists and "
        "schedules replace; null resets a key.",
    },
    "vary": {
        "type": "object",
        "additionalProperties": {"type": "array", "minItems": 1},
        "description": "Dotted keys, each with a list of values. Every combination runs.",
    },
}


class _AsWritten(GenerateJsonSchema):
    def function_before_schema(self, schema: core_schema.BeforeValidatorFunctionSchema) -> Json:
        reader = schema["function"]["function"]
        inner = self.generate_inner(schema["schema"])
        is_field = reader.__module__ == fields.__name__
        if is_field and reader.__name__ in _TYPES:
            return dict(_TYPES[reader.__name__])
        if is_field and reader.__name__ == "_as_schedule":
            value = inner["additionalProperties"]
            years = {"pattern": r"^(19|20|21)\d\d$"}
            by_year = {"type": "object", "propertyNames": years, "additionalProperties": value}
            return {"$comment": "schedule", "anyOf": [value, by_year]}
        if reader.__name__ == "_by_dotted_key":
            nested = {"type": "object", "additionalProperties": {"type": ["object", "null"]}}
            inner["additionalProperties"] = {"anyOf": [inner["additionalProperties"], nested]}
        if is_field or reader.__name__ in _NO_SHORT_FORM:
            return inner
        return {"anyOf": [inner, dict(_SINGLE)]}

    def nullable_schema(self, schema: core_schema.NullableSchema) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])

    def str_schema(self, schema: core_schema.StringSchema) -> JsonSchemaValue:
        return {**_SINGLE, "$comment": "text"}

    def field_title_should_be_set(self, schema: object) -> bool:
        return False

    def sort(self, value: JsonSchemaValue, parent_key: str | None = None) -> JsonSchemaValue:
        return value


def described(models: Mapping[str, type[Scenario]]) -> tuple[dict[str, Json], dict[str, Json]]:
    """Each model's keys in a complete scenario, and the definitions that they refer to."""
    references, top = models_json_schema(
        [(schema, "validation") for schema in models.values()],
        schema_generator=_AsWritten,
        ref_template="#/definitions/{model}",
    )
    definitions = top["$defs"]
    roots = {name: references[schema, "validation"] for name, schema in models.items()}
    for root in roots.values():
        section = section_of(root, definitions) or {}
        section["properties"] |= _LAYERS
        section["required"] = [key for key in section["required"] if key != "name"]
    return roots, definitions


def section_of(schema: Json, definitions: Mapping[str, Json]) -> Json | None:
    """The mapping of known keys that a schema stands for, if it does."""
    if "$ref" in schema:
        return section_of(definitions[schema["$ref"].rpartition("/")[2]], definitions)
    if "anyOf" in schema:
        return section_of(schema["anyOf"][0], definitions)
    return schema if "properties" in schema else None


def for_editors(models: Mapping[str, type[Scenario]]) -> Json:
    """One schema for all models. A file may be partial, so `check` has the last word."""
    roots, definitions = described(models)
    is_named = {"required": ["model"]}
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "pensionflow scenario",
        "type": "object",
        "properties": {"model": {"enum": list(models)}},
        "allOf": [
            {"if": {**is_named, "properties": {"model": {"const": name}}}, "then": root}
            for name, root in roots.items()
        ],
        "if": {"not": is_named},
        "then": {"required": ["extends"], "anyOf": list(roots.values())},
        "definitions": {name: _partial(each) for name, each in definitions.items()},
    }


def _partial(schema: Json) -> Json:
    """Any key may be left to the scenario that is extended, or be reset with null."""
    schema = {k: v for k, v in schema.items() if k not in ("required", "ge", "gt", "le", "lt")}
    if "anyOf" in schema:
        schema["anyOf"] = [_partial(choice) for choice in schema["anyOf"]]
        # pydantic closes a section around its short form too.
        if schema.pop("additionalProperties", True) is False:
            schema["anyOf"][0]["additionalProperties"] = False
    if "properties" in schema:
        schema["properties"] = {key: _or_null(one) for key, one in schema["properties"].items()}
    if isinstance(schema.get("additionalProperties"), dict) and "propertyNames" not in schema:
        schema["additionalProperties"] = _or_null(schema["additionalProperties"])
    return schema


def _or_null(schema: Json) -> Json:
    schema = _partial(schema)
    told: Json = {key: schema.pop(key) for key in ("description", "default") if key in schema}
    if told.get("default", 0) is None:
        del told["default"]
    return {**told, "anyOf": [schema, _NULL]}
