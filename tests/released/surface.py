"""The public surface as lines of text, so that one release's can be held against another's.

After a release, list its surface for the tests of all later ones:

    python -m tests.released.surface > tests/released/COMMIT.txt
"""

import dataclasses
import inspect
import json
import tempfile
from pathlib import Path

import duckdb

import pensionflow
from flows.cli import workspace
from flows.cli.main import app
from flows.orchestration import batch
from schemas.settings import Settings
from scripts.write_reference import readers
from tasks.models import MODELS, model_named
from tests.support import FEW_PATHS, compute, scenarios
from warehouse import staging, views

# Lines of this kind ask something of the user, so a later release may drop them but add none.
REQUIRED = "required"


def commands():
    for name in (name for name in app if not name.startswith("-")):
        yield f"command {name}"
        arguments = app[name].assemble_argument_collection()
        for position, argument in enumerate(arguments):
            flag = argument.name if argument.name.startswith("-") else f"#{position + 1}"
            yield f"command {name} {flag}"
            yield from (f"command {name} {flag} {each}" for each in argument.get_choices() or ())
            if argument.required:
                yield f"{REQUIRED} command {name} {flag}"


def keys():
    schemas = {name: model_named(name).schema for name in MODELS} | {"settings": Settings}
    for name, schema in schemas.items():
        described = schema.model_json_schema()
        yield f"key {name}"
        yield from _keys_of(described, described.get("$defs", {}), f"key {name}")


def _keys_of(schema, definitions, line):
    """A key's choices and default, and the keys below it."""
    if "$ref" in schema:
        yield from _keys_of(definitions[schema["$ref"].rpartition("/")[2]], definitions, line)
    choices = schema.get("enum") or ([schema["const"]] if "const" in schema else [])
    yield from (f"{line} is:{choice}" for choice in choices)
    if schema.get("default") is not None and not isinstance(schema["default"], dict):
        yield f"{line} default:{json.dumps(schema['default'], separators=(',', ':'))}"
    for key, inner in schema.get("properties", {}).items():
        yield f"{line} {key}"
        if key in schema.get("required", ()):
            yield f"{REQUIRED} {line} {key}"
        yield from _keys_of(inner, definitions, f"{line} {key}")
    for inner in (
        *schema.get("anyOf", ()),
        schema.get("items"),
        schema.get("additionalProperties"),
    ):
        if isinstance(inner, dict):
            yield from _keys_of(inner, definitions, line)


def columns():
    for reader, uses in readers().items():
        for model, key in uses:
            yield f"column {model} {key}"
            for column in reader.columns:
                yield f"column {model} {key} {column.name}"
                if column.required:
                    yield f"{REQUIRED} column {model} {key} {column.name}"


def names():
    yield from (f"shipped {file.stem}" for file in batch.SHIPPED.glob("*.yaml"))
    with tempfile.TemporaryDirectory() as folder:
        files = workspace.create(Path(folder))
        yield from (f"workspace {file.relative_to(folder).as_posix()}" for file in files)


def sql():
    with tempfile.TemporaryDirectory() as folder:
        staging.create(Path(folder))
        with views.connect(Path(folder)) as connection:
            yield from _views(connection)
            yield from _macros(connection)


def _views(connection: duckdb.DuckDBPyConnection):
    query = """SELECT table_name, column_index, column_name, data_type FROM duckdb_columns()
        WHERE NOT internal"""
    for view, position, column, kind in connection.sql(query).fetchall():
        yield f"view {view} #{position} {column} {kind}"


def _macros(connection: duckdb.DuckDBPyConnection):
    query = """SELECT function_name, parameters FROM duckdb_functions()
        WHERE NOT internal AND function_type = 'table_macro'"""
    for macro, parameters in connection.sql(query).fetchall():
        call = ", ".join("['a']" if name == "names" else "'a'" for name in parameters)
        described = connection.sql(f"DESCRIBE FROM {macro}({call})").fetchall()
        for position, (column, kind, *_) in enumerate(described, 1):
            yield f"macro {macro}({','.join(parameters)}) #{position} {column} {kind}"


def flows():
    from flows.pipeline import run_scenarios
    from flows.refresh_flow import refresh_workspace

    for flow in (run_scenarios, refresh_workspace):
        line = f"flow {flow.fn.__module__}.{flow.fn.__name__}"
        yield line
        yield f"{line} named:{flow.name}"
        for position, each in enumerate(inspect.signature(flow.fn).parameters.values(), 1):
            yield f"{line} #{position}:{each.name}"
            if each.default is each.empty:
                yield f"{REQUIRED} {line} #{position}:{each.name}"


def python():
    for name in pensionflow.__all__:
        line, value = f"python {name}", getattr(pensionflow, name)
        yield line
        if inspect.isfunction(value):
            yield from _parameters(value, line)
        elif dataclasses.is_dataclass(value):
            attributes = [*vars(value), *(field.name for field in dataclasses.fields(value))]
            yield from (f"{line} {each}" for each in attributes if not each.startswith("_"))


def _parameters(function, line):
    """Each parameter with its default, and with its position unless it must be named."""
    for position, each in enumerate(inspect.signature(function).parameters.values(), 1):
        name = each.name if each.kind is each.KEYWORD_ONLY else f"#{position}:{each.name}"
        yield f"{line} {name}"
        if each.default is not each.empty:
            yield f"{line} {name} default:{each.default!r}"
        elif each.kind is not each.VAR_POSITIONAL:
            yield f"{REQUIRED} {line} {name}"


def metrics(shipped):
    """The series of a shipped scenario, or of its first point if it is a grid."""
    first = scenarios(shipped)[0]
    overrides = ["vary=null"] * ("/" in first.name) + [FEW_PATHS] * (first.seed is not None)
    results = compute(shipped, *overrides)
    for metric, segment, statistic in (
        results.table["metric", "segment", "statistic"].unique().rows()
    ):
        unit = results.metrics[metric].unit
        yield f"metric {shipped} {metric} {unit} {segment} {statistic}"


def _fewest_metrics():
    """The series of each shipped scenario that has one which those before it lack."""
    seen = set()
    files = sorted(batch.SHIPPED.glob("*.yaml"))
    listed = {file.stem: set(metrics(file.stem)) for file in files}
    for name in sorted(listed, key=lambda name: -len(listed[name])):
        model = scenarios(name)[0].model
        new = {line for line in listed[name] if (model, line.split(" ", 2)[2]) not in seen}
        seen |= {(model, line.split(" ", 2)[2]) for line in new}
        yield from new


PARTS = (commands, keys, columns, names, sql, flows, python)

if __name__ == "__main__":
    print("\n".join(sorted({line for part in (*PARTS, _fewest_metrics) for line in part()})))
