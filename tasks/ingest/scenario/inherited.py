"""Applying a schema's rules of inheritance to a merged tree, whose values know their layers."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import get_args

from pydantic import BaseModel

from schemas.errors import InputError
from schemas.notes import Kind, Note, note
from schemas.scenarios.inheritance import GivesWayTo, Rule, SetFor, TotalOrParts
from tasks.ingest.scenario.nodes import Node

_UNSTATED = -1


def with_inheritance(tree: Node, schema: type[BaseModel]) -> tuple[Node, list[Note]]:
    """The tree without the inherited keys that give way, and the notes on what is inherited.

    Raises:
        InputError: If keys are set under an inherited single value, which would be lost.
    """
    rules = dict(_rules(tree, schema))
    notes = list(_replaced_totals(tree, rules))
    kept = tree
    for key, rule in rules.items():
        layer = _layer(_at(tree, key))
        if layer == _UNSTATED:
            continue
        if isinstance(rule, GivesWayTo):
            if later := [other for other in rule.keys if _stating_layer(tree, other) > layer]:
                kept = _dropped(kept, key)
                notes.append(_gave_way_note(key, later[0]))
        elif isinstance(rule, SetFor):
            changed = _changed_after(tree, rule.keys, layer)
            if changed and (not rule.along_with or _changed_after(tree, rule.along_with, layer)):
                notes.append(_outdated_note(tree, key, changed[0]))
    return kept, notes


def sections_of(annotation: object) -> Iterator[type[BaseModel]]:
    """Yield each section that a field of this type may hold."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from sections_of(argument)


def _rules(node: Node, schema: type[BaseModel], prefix: str = "") -> Iterator[tuple[str, Rule]]:
    """Yield the rules of each section that the tree states, by dotted key."""
    for name, rule in getattr(schema, "inheritance", {}).items():
        yield prefix + name, rule
    for name, child in node.entries.items():
        if child.entries and (field := schema.model_fields.get(name)):
            for section in sections_of(field.annotation):
                yield from _rules(child, section, f"{prefix}{name}.")


def _at(tree: Node, key: str) -> Node | None:
    return tree.find(key.split("."))


def _layer(node: Node | None) -> int:
    """The highest layer that states a value under a node. A null states none."""
    leaves = (leaf for _, leaf in node.leaves()) if node else ()
    return max((leaf.layer for leaf in leaves if leaf.value is not None), default=_UNSTATED)


def _stating_layer(tree: Node, key: str) -> int:
    """The highest layer that states a key, or that has `solve` seek it or one of its entries."""
    sought = _at(tree, "solve.for")
    seeking = [
        leaf.layer
        for _, leaf in (sought.leaves() if sought else ())
        if f"{leaf.value}.".startswith(f"{key}.")
    ]
    return max([_layer(_at(tree, key)), *seeking])


def _changed_after(tree: Node, keys: Sequence[str], layer: int) -> list[str]:
    """Those of the keys to which a layer above this one gives another value than they had."""
    nodes = {key: _last_change(node) for key in keys if (node := _at(tree, key))}
    return [key for key, node in nodes.items() if node.replaced and _layer(node) > layer]


def _last_change(node: Node) -> Node:
    """The node that first stated this value, which later layers may only have repeated."""
    while node.replaced and node.replaced.plain() == node.plain():
        node = node.replaced
    return node


def _dropped(tree: Node, key: str) -> Node:
    """The tree without a key, and without what `assumed` and `files` say of it."""

    def without(node: Node, path: Sequence[str]) -> Node:
        first, *rest = path
        if first not in node.entries:
            return node
        if not rest:
            return node.without(first)
        return replace(node, value=node.entries | {first: without(node.entries[first], rest)})

    for path in (key.split("."), ["assumed", key], ["files", key], ["files", *key.split(".")]):
        tree = without(tree, path)
    return tree


def _replaced_totals(node: Node, rules: dict[str, Rule], prefix: str = "") -> Iterator[Note]:
    """Yield a note for each total that its parts replace, and refuse any other such mapping."""
    for name, child in node.entries.items():
        key = prefix + name
        if single := child.lost_value:
            if not isinstance(rules.get(key), TotalOrParts):
                raise InputError(
                    f"{single.where}: found {single.written()}, but {child.where} sets "
                    f"{', '.join(child.entries)} under this key; write a mapping of keys and values"
                )
            yield note(
                Kind.ASSUMPTION,
                "parts_replace_inherited_total",
                key,
                "`{key}` is only what it names ({parts}). The inherited {total} no longer counts.",
                key=key,
                parts=", ".join(child.entries),
                total=single.written(),
            )
        yield from _replaced_totals(child, rules, f"{key}.")


def _gave_way_note(key: str, other: str) -> Note:
    return note(
        Kind.ASSUMPTION,
        "inherited_key_gives_way",
        key,
        "`{key}` is not inherited, since `{other}` is stated on top of it.",
        key=key,
        other=other,
    )


def _outdated_note(tree: Node, key: str, other: str) -> Note:
    inherited, changed = _at(tree, key), _at(tree, other)
    assert inherited
    assert changed
    before = _last_change(changed).replaced
    assert before
    return note(
        Kind.DATA,
        "inherited_for_another_value",
        key,
        "`{key}` is inherited as {inherited}, which was set for `{other}` {before}. That is now "
        "{now}, so check `{key}` and state it too.",
        key=key,
        inherited=inherited.written(),
        other=other,
        before=before.written(),
        now=changed.written(),
    )
