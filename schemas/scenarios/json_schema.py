"""The JSON Schema of scenarios as they may be written, for editors and for the reference."""

from collections.abc import Mapping

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue, models_json_schema
from pydantic_core import core_schema

from schemas.scenarios.base import Scenario
from schemas.scenarios.written_forms import SINGLE_VALUE, Json, written_form

_NULL = {"type": "null"}
_LAYERS: Json = {
    "extends": {
        "type": "string",
        "description": "The scenario that this one builds on: a path, or a shipped name. "
        "Mappings merge; lists and schedules replace; null resets a key.",
    },
    "vary": {
        "type": "object",
        "additionalProperties": {"type": "array", "minItems": 1},
        "description": "A grid of runs: dotted keys, each with a list of values. "
        "Every combination runs.",
    },
}


class _AsWritten(GenerateJsonSchema):
    """A generator of JSON Schema that describes each value as it is written, not as it is kept."""

    def function_before_schema(self, schema: core_schema.BeforeValidatorFunctionSchema) -> Json:
        """The form that a validator declares with `written_as`."""
        return written_form(schema["function"]["function"], self.generate_inner(schema["schema"]))

    def nullable_schema(self, schema: core_schema.NullableSchema) -> JsonSchemaValue:
        """The schema of an optional value, without null: `_partial` adds that."""
        return self.generate_inner(schema["schema"])

    def str_schema(self, schema: core_schema.StringSchema) -> JsonSchemaValue:
        """The schema of text, which may also be written as a number."""
        return {**SINGLE_VALUE, "$comment": "text"}

    def field_title_should_be_set(self, schema: object) -> bool:
        """Whether a key gets a title, which none does."""
        return False

    def sort(self, value: JsonSchemaValue, parent_key: str | None = None) -> JsonSchemaValue:
        """The schema unsorted, so that keys keep the order of their declaration."""
        return value


def described(models: Mapping[str, type[Scenario]]) -> tuple[dict[str, Json], dict[str, Json]]:
    """The JSON Schema of each model's complete scenario, and the definitions that they refer to."""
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
    """One JSON Schema for the scenario files of all models.

    A file may be partial, so no key is required, and `check` has the last word.
    """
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
    """A schema in which any key may be left to the extended scenario, or be reset with null."""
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
