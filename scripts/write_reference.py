"""Write docs/reference.md and the editors' JSON Schema from the scenario schemas and readers.

python scripts/write_reference.py
"""

from pathlib import Path
from typing import get_args

import polars as pl
from pydantic import BaseModel

from flows.cli import workspace
from schemas.scenarios import json_schema
from schemas.scenarios.base import Scenario
from tasks.ingest.parsing import casts
from tasks.models import MODELS, model_named

ROOT = Path(__file__).resolve().parents[1]
INTRODUCTION = """\
# Reference

Every scenario key and input column. `python scripts/write_reference.py` writes this page from \
the schemas, so do not edit it. [Scenarios](scenarios.md) and [input files](inputs.md) give the \
rules, and each model's page its method.

| type | written as |
|---|---|
| rate | `0.0175`, `1.75%` or `1,75 %`; from 20% up, only with the sign |
| share | the same, from 0 to 1 or 100% |
| ratio | the same, above 0 and up to 3 or 300% |
| schedule | one value, or `{2026: 1%, 2030: 2%}`, each entry holding until the next |
| amount | `880000`, `880'000`, `880 000` or `1.250,50`; a lone point marks decimals |
| date | `2030-12-31`, `31/12/2030` or `31.12.2030` |
| curve | one rate, rates by maturity as `{1: 2%, 10: 2.9%}`, or [a file](markets.md#curves) |
| shifts | `[-0.5%, +0.5%]`, `[x0.9]`, or [a stress](sensitivities.md) of several keys |
| path | relative to the file that states it |

A key is *required* once its section is stated.
"""
BOUNDS = {
    ("minimum", "ge"): "from",
    ("exclusiveMinimum", "gt"): "above",
    ("maximum", "le"): "up to",
    ("exclusiveMaximum", "lt"): "below",
}
NAMES = {"integer": "whole number", "boolean": "`true` or `false`", "object": "mapping"}
KINDS = {
    casts.text: "text",
    casts.count: "number",
    casts.fraction: "fraction or percentage",
    casts.fraction_or_count: "number or percentage",
    casts.percent: "percentage",
    casts.whole: "whole number",
    casts.year: "year",
    casts.age: "age",
    casts.exact_age: "age, with decimals",
    casts.sex: "sex",
    casts.day: "day or month",
    casts.full_date: "day",
}


def table(header, rows):
    """A Markdown table."""
    lines = [header, ["---"] * len(header), *rows]
    return (
        "\n".join("| " + " | ".join(c.replace("|", "\\|") for c in r) + " |" for r in lines) + "\n"
    )


def type_of(schema):
    """The type of a key in the reference's words, from its JSON Schema."""
    title = schema.get("$comment")
    if title == "schedule":
        return f"{type_of(schema['anyOf'][0])}, or a schedule"
    if title == "following":
        return "year, or [`latest`](refresh.md#years-that-follow-the-data)"
    if "anyOf" in schema and title not in ("curve", "shifts"):
        return type_of(schema["anyOf"][0]) + bounds(schema)
    if choices := schema.get("enum") or ("const" in schema and [schema["const"]]):
        return " or ".join(f"`{choice}`" for choice in choices)
    if schema.get("type") == "array":
        return f"list ({type_of(schema['items'])})" if schema.get("items") else "list"
    if schema.get("type") == "integer" and schema.get("maximum") == 2200:
        return "year" if schema["minimum"] == 1900 else f"year from {schema['minimum']}"
    if title in ("rate", "share", "ratio"):
        return title + bounds({k: v for k, v in schema.items() if len(k) == 2})
    kind = schema.get("type", "object")
    return (title or NAMES.get(kind, "text" if kind == "string" else kind)) + bounds(schema)


def bounds(schema):
    """The bounds of a number in words, such as ' from 0 up to 100'."""
    found = ((word, schema[k]) for keys, word in BOUNDS.items() for k in keys if k in schema)
    return "".join(f" {word} {limit:,}" for word, limit in found if abs(limit) < 1e15)


def default_of(schema, required):
    """The text of a key's cell in the column of defaults."""
    if required:
        return "*required*"
    value = schema.get("default")
    return "" if value is None else f"`{str(value).lower() if isinstance(value, bool) else value}`"


def key_rows(section, definitions, prefix=""):
    """The reference's row for each key of a section, and of the sections within it."""
    for key, schema in section["properties"].items():
        default = default_of(schema, key in section.get("required", ()))
        inner, below = json_schema.section_of(schema, definitions), f"{prefix}{key}."
        for holder, part in (("additionalProperties", "INPUT."), ("items", "N.")):
            if not inner and isinstance(schema.get(holder), dict):
                inner, below = json_schema.section_of(schema[holder], definitions), below + part
                below = below if inner else f"{prefix}{key}."
        told = schema.get("description") or (inner or {}).get("description", "")
        kind = "list of sections" if inner and "items" in schema else "section"
        yield [
            f"`{prefix}{key}`",
            kind if inner else type_of(schema),
            default,
            " ".join(told.split()),
        ]
        if inner:
            yield from key_rows(inner, definitions, below)


def with_every_file(schema, prefix=""):
    """An unchecked scenario that names each file it can, as its key, to see which readers run."""
    values = {}
    for name, field in schema.model_fields.items():
        types = list(leaves(field.annotation))
        if Path in types:
            values[name] = Path(prefix + name)
        elif section := next((t for t in types if issubclass(t, BaseModel)), None):
            is_one = section in (field.annotation, *get_args(field.annotation))
            values[name] = with_every_file(section, f"{prefix}{name}.") if is_one else None
        elif field.is_required():
            values[name] = None
    return schema.model_construct(**values)


def leaves(annotation):
    """The plain classes within a type annotation."""
    if isinstance(annotation, type) and not get_args(annotation):
        yield annotation
    for argument in get_args(annotation):
        yield from leaves(argument)


def readers():
    """Each reader with the models and keys of its files."""
    found = {}
    for name in MODELS:
        model = model_named(name)
        for key, source in model.sources(with_every_file(model.schema)).items():
            if not source.path.is_absolute():
                found.setdefault(source.reader, []).append((name, key))
    return found


def column_rows(reader):
    """The reference's row for each column of a reader."""
    for column in reader.columns:
        checked = reader.schema.columns.get(column.name)
        rules = [check.error for check in checked.checks] if checked else []
        kind = KINDS.get(column.kind)
        if kind is None or column.kind is casts.sex:
            rules = [column.kind(pl.Series(["?"])).advice]
        need = "yes" if column.required else "no"
        if column.required and checked and checked.nullable:
            need = "yes; cells may be empty"
        rule = "; ".join(rule.removeprefix("write ") for rule in rules)
        yield [
            f"`{column.name}`",
            kind or "label",
            need,
            rule,
            column.vocabulary.headers_of(column.name),
        ]


def reference():
    """The text of docs/reference.md."""
    roots, definitions = json_schema.described({name: model_named(name).schema for name in MODELS})
    common = [*Scenario.model_fields, "extends", "vary"]
    header, parts = ["key", "type", "default", "meaning"], [INTRODUCTION]
    for name, root in roots.items():
        rows = list(key_rows(json_schema.section_of(root, definitions), definitions))
        shared = [row for row in rows if row[0].strip("`").split(".")[0] in common]
        if name == MODELS[0]:
            model = [
                "`model`",
                ", ".join(f"`{m}`" for m in MODELS),
                "*required*",
                "Which model runs.",
            ]
            everywhere = [model, *(row for row in shared if row[0] != "`model`")]
            parts += ["## Keys of every scenario\n", table(header, everywhere)]
        parts += [f"## Keys of `{name}`\n", table(header, [r for r in rows if r not in shared])]
    parts.append(
        "## Input columns\n\nThe headers of OFS's and other publishers' exports count too.\n"
    )
    for reader, uses in readers().items():
        models, keys = (dict.fromkeys(f"`{n}`" for n in names) for names in zip(*uses, strict=True))
        parts.append(f"### {', '.join(keys)} (in {', '.join(models)})\n")
        header = ["column", "type", "required", "holds", "also headed"]
        parts.append(table(header, column_rows(reader)))
    labels = dict.fromkeys(
        (f"`{column.name}`", f"`{ours}`", others)
        for reader in readers()
        for column in reader.columns
        for ours, others in column.vocabulary.labels_of(column.name).items()
    )
    parts += ["## Labels\n", table(["column", "label", "also written"], labels)]
    return "\n".join(parts)


def pages():
    """The text of each generated file, by its path."""
    return {
        ROOT / "docs" / "reference.md": reference(),
        ROOT / "docs" / workspace.SCHEMA_FILE: workspace.editor_schema(),
    }


if __name__ == "__main__":
    for file, text in pages().items():
        file.write_text(text, "utf-8", newline="\n")
