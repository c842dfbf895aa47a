"""The UI's forms, as JSON schemas derived from the scenarios' own.

Every value is typed as in a scenario file and judged by the same code, so each box is for text.
None has a default: the UI would submit it, over the value of the scenario that is extended.
"""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from schemas.scenarios import fields
from schemas.scenarios.base import Scenario
from schemas.scenarios.mortality import BySex
from tasks.models import MODELS, model_named

Form = dict[str, Any]

# Marks of our own, which the UI ignores: text that is no YAML, and rows that make a mapping.
VERBATIM, KEYED = "x-verbatim", "x-keyed"
_NAME = "The name under which the run lands."


def scenario_form(scenarios: Sequence[str]) -> Form:
    """The form that picks one of these scenarios and overrides its values."""
    keys = sorted({key for model in MODELS for key in _keys(_fields_of(model))})
    entries = {
        "scenario": _choice(scenarios, "A file of the workspace, or a shipped scenario."),
        "name": _box(f"{_NAME} Empty, a run with overrides gets a name of its own.", verbatim=True),
        **_changes(keys),
    }
    return _whole("Run a scenario", group(entries, required=["scenario"]))


def model_form(model: str, scenarios: Sequence[str]) -> Form:
    """The form with every key of a model, which may extend one of its `scenarios`."""
    own = _fields_of(model)
    entries = {"name": _box(_NAME, verbatim=True)}
    if scenarios:
        entries["extends"] = _choice(scenarios, "Start from this, and fill in only what differs.")
    # What a model cannot do without comes first, and what few runs need comes last.
    needed = [k for k, info in model_named(model).schema.model_fields.items() if info.is_required()]
    common = Scenario.model_fields
    order = sorted(own, key=lambda key: (key != "description", key in common, key not in needed))
    entries |= {key: own[key] for key in order}
    form = group(entries | _changes(sorted(_keys(own))), required=["name"])
    hint = "An empty box keeps the value that it extends, or its default; null resets it."
    return _whole(f"A scenario of the model {model}", form | {"description": hint})


def _whole(title: str, form: Form) -> Form:
    return {"properties": {"form": form | {"title": title}}, "required": ["form"]}


def _changes(keys: Sequence[str]) -> dict[str, Form]:
    """The form's entries for overrides and for a grid, over these dotted keys."""
    key = _choice(keys, "")
    value = _box("As in a scenario file: 1.75%, {2026: 1%, 2030: 2%}, or null to reset the key.")
    values = _box("One value on each line.")
    year = {"year": _box("For one entry of a schedule, which leaves the others.", verbatim=True)}
    return {
        "set": _rows({"key": key, "value": value}, "Each replaces one value.", year)
        | {"title": "Overrides"},
        "vary": _rows(
            {"key": key, "values": values}, "A grid: one run for each combination.", year
        ),
    }


def _fields_of(model: str) -> dict[str, Form]:
    entries = _section(model_named(model).schema)["properties"]
    return {key: entry for key, entry in entries.items() if key not in ("name", "model")}


def _keys(entries: Mapping[str, Form]) -> Iterator[str]:
    """The dotted key of every entry of a form, nested ones included."""
    for key, entry in entries.items():
        yield key
        yield from (f"{key}.{inner}" for inner in _keys(entry.get("properties", {})))


def _section(schema: type[BaseModel]) -> Form:
    entries = {info.alias or key: _field(info) for key, info in schema.model_fields.items()}
    return group(entries) | {"description": " ".join((schema.__doc__ or "").split())}


def _field(info: FieldInfo) -> Form:
    """The form's entry for one scenario key, with its description and default."""
    kind, marks = _bare(info.annotation, info.metadata)
    entry = _entry(kind, marks)
    notes = [info.description, entry.get("description")]
    if info.is_required():
        notes += [] if entry["type"] == "object" else ["No default."]
    elif isinstance(default := info.default, bool | str):
        notes.append(f"Default: {str(default).lower() if isinstance(default, bool) else default}.")
    elif isinstance(default, int | float):
        notes.append(
            f"Default: {default * 100:g}%." if _is_rate(marks) else f"Default: {default:g}."
        )
    titled = {"title": info.title} if info.title else {}
    return entry | titled | {"description": " ".join(_sentence(note) for note in notes if note)}


def _sentence(note: str) -> str:
    return note[0].upper() + note[1:].rstrip(",.") + "."


def _entry(kind: Any, marks: Sequence[object]) -> Form:
    """The form's control for a type: a group, a choice, rows or a text box."""
    origin, arguments = get_origin(kind), get_args(kind)
    if _is_section(kind):
        return _section(kind)
    if origin is Literal:
        return _choice([str(each) for each in arguments], "")
    if kind is bool:
        return _choice(["true", "false"], "")
    if origin is list and _is_section(item := _bare(arguments[0])[0]):
        return {"type": "array", "items": _section(item)}
    if get_args(BySex)[1] in marks:
        return _box("One value, or one for each sex as {men: …, women: …}.")
    if origin is dict and _bare(arguments[0])[0] is not int:
        name = _entry(*_bare(arguments[0])) | {"title": "Name"}
        return _rows({"key": name, "value": _entry(*_bare(arguments[1]))}, "") | {KEYED: True}
    return _box(_hint(kind, marks), verbatim=kind in (str, Path))


def _hint(kind: Any, marks: Sequence[object]) -> str:
    """A sentence that shows how to write a value of this type."""
    if get_origin(kind) is dict:
        one = _example(*_bare(get_args(kind)[1]))
        return f"One value, or a schedule: {{2026: {one}, 2030: {one.replace('1.75', '2')}}}."
    if kind is Path:
        return "A path in the workspace, such as inputs/my-file.csv."
    example = _example(kind, marks)
    return {"…": "", "…%": "A percentage, with its % sign."}.get(example, f"Written as {example}.")


def _example(kind: Any, marks: Sequence[object]) -> str:
    if get_origin(kind) is list:
        return "[{0}, {0}]".format(_example(*_bare(get_args(kind)[0])))
    if kind is date:
        return "2030-12-31"
    if _is_rate(marks, fields.Rate):
        return "1.75%"
    return "…%" if _is_rate(marks) else "…"


def _bare(kind: Any, marks: Sequence[object] = ()) -> tuple[Any, list[object]]:
    """A type without its `| None` and `Annotated`, and the marks that `Annotated` held."""
    arguments = [each for each in get_args(kind) if each is not NoneType]
    if get_origin(kind) is Annotated:
        return _bare(arguments[0], [*marks, *arguments[1:]])
    if get_origin(kind) in (Union, UnionType) and len(arguments) == 1:
        return _bare(arguments[0], marks)
    return kind, list(marks)


def _is_section(kind: object) -> bool:
    return isinstance(kind, type) and not get_origin(kind) and issubclass(kind, BaseModel)


def _is_rate(marks: Sequence[object], *kinds: object) -> bool:
    """Whether a float is written as a percentage, judged by the function that parses it."""
    readers = {
        get_args(kind)[1].func for kind in kinds or (fields.Rate, fields.Share, fields.Ratio)
    }
    return any(getattr(mark, "func", None) in readers for mark in marks)


def _box(description: str, *, verbatim: bool = False) -> Form:
    return {"type": "string", "description": description, VERBATIM: verbatim}


def _choice(options: Sequence[str], description: str) -> Form:
    return _box(description) | {"enum": list(options)}


def _rows(entries: Mapping[str, Form], description: str, optional: Form | None = None) -> Form:
    row = group({**entries, **(optional or {})}, required=list(entries))
    return {"type": "array", "items": row, "description": description}


def group(entries: Mapping[str, Form], required: Sequence[str] = ()) -> Form:
    """A section of a form, with these entries in this order."""
    properties = {
        key: {"title": key.replace("_", " ").capitalize(), **entry, "position": position}
        for position, (key, entry) in enumerate(entries.items())
    }
    return {"type": "object", "properties": properties, "required": list(required)}
