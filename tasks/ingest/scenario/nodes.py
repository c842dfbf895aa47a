"""YAML as a tree whose every value knows where it was stated."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

from ruamel.yaml import YAML
from ruamel.yaml import nodes as yaml
from ruamel.yaml.error import MarkedYAMLError, YAMLError

from schemas.errors import InputError
from schemas.fields import Stated

_MOST_NODES = 100_000
_DEEPEST = 30
_TAG = "tag:yaml.org,2002:"


@dataclass(frozen=True)
class Node:
    value: "dict[str, Node] | list[Node] | str | float | bool | None"
    where: str
    text: str = ""

    @property
    def entries(self) -> "dict[str, Node]":
        return self.value if isinstance(self.value, dict) else {}

    @property
    def is_schedule(self) -> bool:
        return bool(self.entries) and all(key.isdigit() for key in self.entries)

    def plain(self) -> object:
        if isinstance(self.value, dict):
            return {key: node.plain() for key, node in self.value.items()}
        if isinstance(self.value, list):
            return [node.plain() for node in self.value]
        return self.value

    def written(self) -> str:
        """The value as its author spelled it, on one line."""
        if isinstance(self.value, dict):
            return "{" + ", ".join(f"{k}: {n.written()}" for k, n in self.value.items()) + "}"
        if isinstance(self.value, list):
            return "[" + ", ".join(node.written() for node in self.value) + "]"
        return self.text

    def without(self, *keys: str) -> "Node":
        return replace(self, value={k: n for k, n in self.entries.items() if k not in keys})

    def find(self, keys: Sequence[str]) -> "Node | None":
        if not keys:
            return self
        child = self.entries.get(keys[0])
        return child.find(keys[1:]) if child else None


def merge(base: Node | None, over: Node) -> Node:
    """Mappings merge; lists, year schedules and single values replace."""
    if base and over.entries and not over.is_schedule and not isinstance(base.value, dict | None):
        raise InputError(
            f"{base.where}: found {base.written()}, but {over.where} sets "
            f"{', '.join(over.entries)} under this key; write a mapping of keys and values"
        )
    if base is None or not base.entries or not isinstance(over.value, dict) or over.is_schedule:
        return over
    merged = {key: merge(base.entries.get(key), node) for key, node in over.entries.items()}
    return replace(over, value=base.entries | merged)


def parse(text: str, origin: str, folder: Path, *, with_lines: bool = True) -> Node:
    try:
        root = YAML(typ="safe", pure=True).compose(text)
    except MarkedYAMLError as error:
        line = error.problem_mark.line if error.problem_mark else 0
        written = "".join(text.split("\n")[line : line + 1])
        advice = "indent with spaces, not tabs" if "\t" in written else "mend the YAML"
        if "escape" in str(error.problem):
            advice = "write a path in single quotes, or with /"
        where = f"{origin}, line {line + 1}" if with_lines else origin
        raise InputError(f"{where}: {error.problem}; {advice}") from None
    except (YAMLError, RecursionError) as error:
        raise InputError(f"{origin}: not YAML ({error}); name a scenario file") from None
    return _Builder(origin, folder, with_lines).build(root, 0) if root else Node(None, origin)


@dataclass
class _Builder:
    origin: str
    folder: Path
    with_lines: bool
    count: int = 0

    def where(self, node: yaml.Node) -> str:
        return f"{self.origin}, line {node.start_mark.line + 1}" if self.with_lines else self.origin

    def build(self, node: yaml.Node, depth: int) -> Node:
        where = self.where(node)
        self.count += 1
        if self.count > _MOST_NODES or depth > _DEEPEST:
            raise InputError(f"{where}: too many or too deeply nested values; check the aliases")
        if isinstance(node, yaml.MappingNode):
            self._refuse_split_decimals([part for pair in node.value for part in pair])
            return Node(self._mapping(node, depth), where)
        if isinstance(node, yaml.SequenceNode):
            self._refuse_split_decimals(node.value)
            return Node([self.build(item, depth + 1) for item in node.value], where)
        return Node(self._scalar(node), where, node.value)

    def _mapping(self, node: yaml.MappingNode, depth: int) -> dict[str, Node]:
        entries: dict[str, Node] = {}
        for key, value in node.value:
            if not isinstance(key, yaml.ScalarNode):
                raise InputError(f"{self.where(key)}: a key must be a plain name")
            if key.value in entries:
                raise InputError(f"{self.where(key)}: {key.value!r} is stated twice; keep one")
            entries[key.value] = replace(self.build(value, depth + 1), where=self.where(key))
        return entries

    def _scalar(self, node: yaml.Node) -> str | float | bool | None:
        kind, text = str(node.tag).removeprefix(_TAG), node.value
        if kind == "null":
            return None
        if kind == "bool":
            return bool(text.lower() == "true")
        # Anything fancier, such as 007 or 0x10, stays text and is judged by its key.
        if kind == "int" and re.fullmatch(r"[+-]?(0|[1-9]\d{0,30}(_\d+)*)", text):
            return int(text)
        if kind == "float" and re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", text):
            return float(text)
        return Stated.at(text, self.folder)

    def _refuse_split_decimals(self, items: Sequence[yaml.Node]) -> None:
        """Inside brackets YAML reads `0,5 %` as 0 and 5%, both of them valid rates."""
        for left, right in pairwise(items):
            if not all(isinstance(n, yaml.ScalarNode) and not n.style for n in (left, right)):
                continue
            joined = f"{left.value},{right.value}"
            touching = right.start_mark.index == left.end_mark.index + 1
            if touching and re.fullmatch(r"[+-]?\d+,\d+\s*%|[+-]?0,\d{2,}", joined):
                raise InputError(
                    f"{self.where(left)}: inside brackets, {joined} reads as two values; "
                    f'write "{joined}" in quotes, or put a space after the comma'
                )
