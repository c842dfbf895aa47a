"""Turning a filled-in form into the scenarios that it asks for."""

import hashlib
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, suppress
from pathlib import Path
from typing import Any

from flows.orchestration import batch
from flows.service import folding, forms
from schemas.errors import InputError, suggest
from schemas.scenarios.base import Scenario
from schemas.scenarios.fields import Stated
from tasks.ingest.confinement import only_inside
from tasks.ingest.scenario.nodes import Node, nest, parse
from tasks.ingest.scenario.resolve import resolve, resolve_layers

_WHERE = "the form"
_NULL = Node(None, _WHERE, "null")


def confined(workspace: Path) -> AbstractContextManager[None]:
    """A block in which only the workspace and the shipped files may be read."""
    return only_inside(workspace, batch.SHIPPED)


def scenario_files(workspace: Path) -> dict[str, Path]:
    """The scenario files that a form offers, by name: the workspace's, then the shipped ones."""
    own = (workspace / "scenarios").rglob("*")
    files = sorted(file for file in own if file.suffix.lower() in (".yaml", ".yml"))
    shipped = {file.stem: file for file in sorted(batch.SHIPPED.glob("*.yaml"))}
    return {file.relative_to(workspace).as_posix(): file for file in files} | shipped


def model_of(file: Path) -> str | None:
    """The name of a scenario file's model, or None if the file cannot be read."""
    with suppress(InputError):
        if model := resolve(file.resolve(), ["vary=null"], batch.SHIPPED)[0].entries.get("model"):
            return model.written()
    return None


def plan(
    model: str | None, answers: Mapping[str, Any], workspace: Path
) -> list[Scenario | batch.Failure]:
    """The validated scenarios of a filled-in form, or why they cannot run.

    `model` is that of the form, or None for the form that picks a scenario.
    """
    base = answers.get("extends" if model else "scenario")
    try:
        files = scenario_files(workspace)
        if (base or not model) and str(base) not in files:
            raise InputError(f"{_WHERE}: no scenario {base!r}; {suggest(str(base), files)}")
        layers = list(_layers(model, folding.unfolded(answers), workspace))
        file = files[base].resolve() if base else None
        overrides = _overrides(layers)
        if file and overrides and "name" not in layers[0].entries:
            layers.insert(0, _what_if_name(file, overrides))
        return batch.validated(resolve_layers(file, layers, batch.SHIPPED), overrides)
    except InputError as error:
        return [batch.Failure(str(answers.get("name") or base or model or _WHERE), error)]


def _overrides(layers: Sequence[Node]) -> list[str]:
    """What a form's layers state beside the run's name, each as `--set` would take it."""

    def stated(node: Node, key: str) -> Iterator[str]:
        if not node.entries or (node.is_schedule and not node.sets_entry):
            yield f"{key}={node.written()}"
        else:
            for name, child in node.entries.items():
                yield from stated(child, f"{key}.{name}")

    first, *others = layers
    layers = [first.without("name", "model", "description"), *others]
    return [
        each for tree in layers for key, node in tree.entries.items() for each in stated(node, key)
    ]


def _what_if_name(file: Path, overrides: Sequence[str]) -> Node:
    """A layer that names an unnamed what-if, lest it pass for its scenario's latest figures.

    The same overrides give the same name.
    """
    scenario = resolve(file, ["vary=null"], batch.SHIPPED)[0].entries["name"].written()
    digest = hashlib.sha256("\n".join(sorted(overrides)).encode()).hexdigest()[:6]
    name = f"{scenario}-what-if-{digest}"
    return Node({"name": Node(name, _WHERE, name), "description": _NULL}, _WHERE)


def _layers(model: str | None, answers: Mapping[str, Any], folder: Path) -> Iterator[Node]:
    """A form's answers as layers over the scenario that it extends: keys, overrides, then grid."""
    form = (forms.model_form(model, ["any"]) if model else forms.scenario_form([]))["properties"]
    entries = dict(_Reader(folder).section(form["form"], answers, ""))
    for key in ("scenario", "extends"):
        entries.pop(key, None)
    overrides, axes = (entries.pop(key, Node([], _WHERE)).value for key in ("set", "vary"))
    assert isinstance(overrides, list)
    assert isinstance(axes, list)
    if model:
        if "name" not in entries:
            raise InputError(f"{_WHERE}: name: missing; add it")
        entries["model"] = Node(model, _WHERE, model)
    if "name" in entries:
        # As with `extends`, another scenario's description is not inherited.
        entries.setdefault("description", _NULL)
    yield Node(entries, _WHERE)

    keys = [_key(row) for row in (*overrides, *axes)]
    if twice := [key for key in keys if keys.count(key) > 1]:
        raise InputError(f"{_WHERE}: {twice[0]} is stated twice; keep one")
    for row in overrides:
        yield nest(_key(row).split("."), row.entries["value"])
    if grid := {_key(row): row.entries["values"] for row in axes}:
        yield Node({"vary": Node(grid, _WHERE)}, _WHERE)


def _key(row: Node) -> str:
    """The dotted key of a row of overrides or of the grid, with its year if it has one."""
    return ".".join(row.entries[part].written() for part in ("key", "year") if part in row.entries)


class _Reader:
    """Reads a form's answers into scenario nodes, and refuses what no form would send."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def section(self, form: forms.Form, answers: object, place: str) -> Iterator[tuple[str, Node]]:
        """Each answered key of one section of the form, with its parsed value."""
        if not isinstance(answers, Mapping):
            raise InputError(f"{_WHERE}: {place}: write a mapping of keys and values")
        for key, answer in answers.items():
            dotted = f"{place}.{key}".lstrip(".")
            if not (entry := form["properties"].get(key)):
                hint = suggest(key, form["properties"])
                raise InputError(f"{_WHERE}: {dotted}: unknown key; {hint}")
            if place in ("set", "vary"):
                dotted = str(answers.get("key"))
            if place == "vary" and key == "values":
                lines = [self._node(entry, line, dotted) for line in str(answer).splitlines()]
                yield key, Node([line for line in lines if line], _WHERE)
            elif node := self._node(entry, answer, dotted):
                yield key, node

    def _node(self, form: forms.Form, answer: object, place: str) -> Node | None:
        """One answer parsed as in a scenario file, or None if it was left empty."""
        if answer is None or answer == "":
            return None
        if form["type"] == "object":
            entries = dict(self.section(form, answer, place))
            if entries and (missing := [key for key in form["required"] if key not in entries]):
                raise InputError(f"{_WHERE}: {place}: a row has no {missing[0]}; fill it in")
            return Node(entries, _WHERE) if entries else None
        if form["type"] == "array":
            return self._rows(form, answer, place)
        if not (text := str(answer).strip()):
            return None
        if text == "null":
            return _NULL
        if form[forms.VERBATIM]:
            return Node(Stated.at(text, self._folder), _WHERE, text)
        # A schedule on one line is understood without its braces.
        if re.fullmatch(r"\d{4} *:.*", text):
            text = f"{{{text}}}"
        node = parse(text, _WHERE + f": {place}", self._folder, with_lines=False)
        if node.value is None:
            raise InputError(f"{_WHERE}: {place}: found {text!r}; write a value, or null")
        return parse(text, _WHERE, self._folder, with_lines=False)

    def _rows(self, form: forms.Form, answer: object, place: str) -> Node | None:
        """The rows of an answer as a list or a mapping, or None if there are none."""
        if not isinstance(answer, list):
            raise InputError(f"{_WHERE}: {place}: write a list of rows")
        rows = [row for each in answer if (row := self._node(form["items"], each, place))]
        if not rows or not form.get(forms.KEYED):
            return Node(rows, _WHERE) if rows else None
        named = {row.entries["key"].written(): row.entries["value"] for row in rows}
        if len(named) < len(rows):
            raise InputError(f"{_WHERE}: {place}: a name is stated twice; keep one")
        return Node(named, _WHERE)
