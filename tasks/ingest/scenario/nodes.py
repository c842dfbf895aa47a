"""Parsing YAML into a tree in which every value knows its file and line."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise, zip_longest
from pathlib import Path

from ruamel.yaml import YAML
from ruamel.yaml import nodes as yaml
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.reader import ReaderError

from schemas.dotted_keys import FIRST_YEAR
from schemas.errors import InputError
from schemas.scenarios.base import GridPoint
from schemas.scenarios.fields import Stated
from tasks.ingest.formats import limits

_HARD_SPACES = re.compile("(?m)(?:^|(?<=[:,-]))[ \xa0\u202f]+|[\xa0\u202f](?=:|$)")
_WITH_COMMA = re.compile(r"[+-]?\d[\d.'’ ]*,\d[\d.]*\s*%?")
_SURELY_ONE_NUMBER = re.compile(r"[+-]?(\d+,\d+\s*%|0,\d{2,}|\d+,0\d+)")
_TAG = "tag:yaml.org,2002:"


@dataclass(frozen=True)
class Node:
    """A YAML value, with the place `where` it was stated and its `text` as written.

    Attributes:
        layer: How many files and overrides lie below the one that stated a single value.
        sets_entry: Whether this mapping comes from `KEY.YEAR`, and so leaves the other entries.
        point: For a whole scenario that comes from `vary`, its place in the grid.
        replaced: The value of a lower layer whose place this one took.
    """

    value: "dict[str, Node] | list[Node] | str | float | bool | None"
    where: str
    text: str = ""
    layer: int = 0
    sets_entry: bool = False
    point: GridPoint | None = None
    replaced: "Node | None" = field(default=None, compare=False, repr=False)

    @property
    def entries(self) -> "dict[str, Node]":
        """The children of a mapping by key. Any other value has none."""
        return self.value if isinstance(self.value, dict) else {}

    @property
    def is_schedule(self) -> bool:
        """Whether this is a mapping from years to values."""
        return bool(self.entries) and all(key.isdigit() for key in self.entries)

    @property
    def lost_value(self) -> "Node | None":
        """The single value or list that this mapping replaced, without saying all that it did."""
        is_whole = self.is_schedule or self.entries.keys() == {"men", "women"}
        if not self.entries or is_whole or not self.replaced:
            return None
        return None if isinstance(self.replaced.value, dict) else self.replaced

    def plain(self) -> object:
        """The value as ordinary dicts, lists and scalars."""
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

    def leaves(self, key: str = "") -> "Iterator[tuple[str, Node]]":
        """Yield each single value under this node with its dotted key. Lists count from 0."""
        if not isinstance(self.value, dict | list):
            yield key, self
            return
        children = self.value.items() if isinstance(self.value, dict) else enumerate(self.value)
        for name, child in children:
            yield from child.leaves(f"{key}.{name}" if key else str(name))

    @property
    def top_layer(self) -> int:
        """The highest layer of any value under this node."""
        return max((leaf.layer for _, leaf in self.leaves()), default=0)

    def on_layer(self, layer: int) -> "Node":
        """This tree with all its values on one layer."""
        if isinstance(self.value, dict):
            return replace(self, value={k: n.on_layer(layer) for k, n in self.value.items()})
        if isinstance(self.value, list):
            return replace(self, value=[node.on_layer(layer) for node in self.value])
        return replace(self, layer=layer)

    def without(self, *keys: str) -> "Node":
        """This mapping without some of its keys."""
        return replace(self, value={k: n for k, n in self.entries.items() if k not in keys})

    def find(self, keys: Sequence[str]) -> "Node | None":
        """The node at a path of keys, or None."""
        if not keys:
            return self
        child = self.entries.get(keys[0])
        return child.find(keys[1:]) if child else None


def merge(base: Node | None, over: Node) -> Node:
    """The tree `base` overridden by `over`. Mappings merge, and all else is replaced."""
    if over.sets_entry and base and base.value is not None:
        return _with_entry(base, over)
    if base is None or base.value is None:
        return over
    if not base.entries or not isinstance(over.value, dict) or over.is_schedule:
        return replace(over, replaced=base)
    merged = {key: merge(base.entries.get(key), node) for key, node in over.entries.items()}
    return replace(over, value=base.entries | merged, replaced=base.lost_value)


def _with_entry(base: Node, over: Node) -> Node:
    """A schedule with the one entry of `over` set, or removed if that is null.

    A single value goes on holding in the years before the entry.
    """
    [(year, entry)] = over.entries.items()
    if isinstance(base.value, dict):
        entries = base.entries
    elif len(year) == len(str(FIRST_YEAR)):
        entries = {str(FIRST_YEAR): base}
    else:
        raise InputError(f"{over.where}: {year} is no year; set {base.written()} as a whole")
    if entry.value is None and year not in entries:
        raise InputError(f"{over.where}: {base.written()} has no entry for {year} to reset")
    entries = entries | {year: merge(entries.get(year), entry)}
    kept = {key: node for key, node in entries.items() if key != year or entry.value is not None}
    return Node(kept, over.where, replaced=base) if kept else entry


def nest(keys: Sequence[str], node: Node) -> Node:
    """The tree that sets only this path of keys, in which a year picks one entry of a schedule."""
    for key in reversed(keys):
        node = Node({key: node}, node.where, sets_entry=key.isdigit())
    return node


def parse(text: str, origin: str, folder: Path, *, with_lines: bool = True) -> Node:
    """The tree of a YAML text. Messages name `origin`, and paths are relative to `folder`."""
    # YAML takes a no-break space, as pasted from a web page, for a letter.
    text = _HARD_SPACES.sub(lambda found: re.sub(r"[^ ]", " ", found[0]), text)
    yaml_reader = YAML(typ="safe", pure=True)
    yaml_reader.max_depth = limits.YAML_DEPTH + 1
    try:
        root = yaml_reader.compose(text)
    except MarkedYAMLError as error:
        line = error.problem_mark.line if error.problem_mark else 0
        where = f"{origin}, line {line + 1}" if with_lines else origin
        written = "".join(text.split("\n")[line : line + 1])
        raise InputError(f"{where}: {_fault(str(error.problem), written)}") from None
    except ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise InputError(f"{origin}, line {line}: a control character; remove it") from None
    except (YAMLError, RecursionError, AssertionError) as error:
        raise InputError(f"{origin}: not YAML ({error}); name a scenario file") from None
    if root is None:
        return Node(None, origin)
    builder = _Builder(origin, folder, with_lines)
    builder.measure(root)
    return builder.build(root)


def _fault(problem: str, line: str) -> str:
    if "\t" in line:
        return "a tab, which YAML does not allow here; indent with spaces, not tabs"
    if line.startswith("```"):
        return "a Markdown code fence; remove the lines with ```"
    if "maximum depth" in problem:
        return f"too deeply nested values (the limit is {limits.YAML_DEPTH} levels); check them"
    if "escape" in problem:
        return f"{problem}; write a path in single quotes, or with /"
    if "mapping values" in problem:
        return f"{problem}; check the indentation, and put text that has ': ' in quotes"
    return f"{problem}; mend the YAML"


@dataclass
class _Builder:
    """A converter from ruamel's nodes to ours, which enforces the limits on size and depth."""

    origin: str
    folder: Path
    with_lines: bool
    _sizes: dict[int, tuple[int, int]] = field(default_factory=dict)

    def where(self, node: yaml.Node) -> str:
        """The file and line of a node, for messages."""
        return f"{self.origin}, line {node.start_mark.line + 1}" if self.with_lines else self.origin

    def measure(self, node: yaml.Node, depth: int = 0) -> tuple[int, int]:
        """The numbers of values and of levels under a node, without unfolding its aliases."""
        if id(node) not in self._sizes and depth <= limits.YAML_DEPTH:
            children = [] if isinstance(node, yaml.ScalarNode) else node.value
            if isinstance(node, yaml.MappingNode):
                children = [value for _, value in children]
            sizes = [(1, -1), *(self.measure(child, depth + 1) for child in children)]
            self._sizes[id(node)] = sum(n for n, _ in sizes), 1 + max(n for _, n in sizes)
        values, levels = self._sizes.get(id(node), (0, 0))
        if values > limits.YAML_VALUES or depth + levels > limits.YAML_DEPTH:
            raise InputError(
                f"{self.where(node)}: too many or too deeply nested values (the limits are "
                f"{limits.YAML_VALUES:,} and {limits.YAML_DEPTH} levels); check the aliases"
            )
        return values, levels

    def build(self, node: yaml.Node) -> Node:
        """Our tree for one of ruamel's nodes."""
        where = self.where(node)
        if isinstance(node, yaml.MappingNode):
            self._refuse_split_numbers([part for pair in node.value for part in pair])
            return Node(self._mapping(node), where)
        if isinstance(node, yaml.SequenceNode):
            self._refuse_split_numbers(node.value)
            return Node([self.build(item) for item in node.value], where)
        return Node(self._scalar(node), where, node.value)

    def _mapping(self, node: yaml.MappingNode) -> dict[str, Node]:
        entries: dict[str, Node] = {}
        for key, value in node.value:
            if not isinstance(key, yaml.ScalarNode):
                raise InputError(f"{self.where(key)}: a key must be a plain name")
            if first := entries.get(key.value):
                line = first.where.removeprefix(self.origin).replace(",", ", first in")
                raise InputError(
                    f"{self.where(key)}: {key.value!r} is stated twice{line}; keep one"
                )
            entries[key.value] = replace(self.build(value), where=self.where(key))
        if (merged := entries.pop("<<", None)) is None:
            return entries
        for base in merged.value if isinstance(merged.value, list) else [merged]:
            if not isinstance(base.value, dict):
                raise InputError(f"{merged.where}: `<<` takes the alias of a mapping, as *base")
            entries = base.entries | entries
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

    def _refuse_split_numbers(self, items: Sequence[yaml.Node]) -> None:
        """Refuse a number's comma inside brackets, where YAML reads `0,5 %` as two rates."""
        for (left, right), after in zip_longest(pairwise(items), items[2:]):
            if not all(isinstance(n, yaml.ScalarNode) and not n.style for n in (left, right)):
                continue
            joined = f"{left.value},{right.value}"
            touching = right.start_mark.index == left.end_mark.index + 1
            # In a mapping, what follows the comma becomes a key with no value.
            is_bare_key = isinstance(after, yaml.ScalarNode) and not (after.value or after.style)
            shape = _WITH_COMMA if is_bare_key else _SURELY_ONE_NUMBER
            if touching and shape.fullmatch(joined):
                raise InputError(
                    f"{self.where(left)}: inside brackets, {joined} reads as two values; "
                    f'write "{joined}" in quotes, or put a space after the comma'
                )
