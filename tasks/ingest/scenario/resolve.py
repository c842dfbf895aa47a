"""Applying `extends`, `--set` and `vary` to a scenario file, which gives a tree for each run."""

import functools
import itertools
import math
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

from schemas.errors import InputError, suggest
from schemas.scenarios.base import GridPoint
from schemas.scenarios.fields import located
from tasks.ingest.confinement import allowed
from tasks.ingest.formats import limits
from tasks.ingest.formats.text import decode, read_bytes
from tasks.ingest.scenario.nodes import Node, merge, nest, parse

_SUFFIXES = (".yaml", ".yml")


def scenario_files(reference: str, shipped: Path) -> list[Path]:
    """The files that a command's argument means: a file, a folder or a shipped name."""
    path = _path(reference, Path.cwd())
    if path.is_dir():
        # macOS and editors leave hidden companions, such as ._plan.yaml.
        visible = (p for p in path.iterdir() if not p.name.startswith((".", "~$")))
        if files := sorted(p for p in visible if p.suffix.lower() in _SUFFIXES):
            return [file.resolve() for file in files]
        if reference not in _shipped_names(shipped):
            raise InputError(f"{reference}: no .yaml file in this folder; name one that has some")
    return [_locate(reference, Path.cwd(), shipped)]


def resolve(file: Path, overrides: Sequence[str], shipped: Path) -> list[Node]:
    """One tree for each run that the file asks for."""
    return resolve_layers(file, [_override(override) for override in overrides], shipped)


def resolve_layers(file: Path | None, layers: Sequence[Node], shipped: Path) -> list[Node]:
    """One tree for each run of a file overridden by `layers`, or of the layers alone."""
    trees = [_load(file, shipped, ()), *layers] if file else layers
    return _grid(functools.reduce(_extend, trees))


def layer(dotted: str, value: Node) -> Node:
    """The tree that sets one dotted key, as `--set` does."""
    return nest(_keys(dotted, value.where), value)


def _shipped_names(shipped: Path) -> list[str]:
    return [path.stem for path in shipped.glob("*.yaml")]


def _path(reference: str, folder: Path) -> Path:
    try:
        return located(reference, folder)
    except ValueError as error:
        raise InputError(f"{reference[:100]!r}: {error}") from None


def _locate(reference: str, folder: Path, shipped: Path) -> Path:
    path = allowed(_path(reference, folder))
    if path.is_file() or path.suffix.lower() in _SUFFIXES:
        return path.resolve()
    names = _shipped_names(shipped)
    if reference in names:
        return (shipped / f"{reference}.yaml").resolve()
    raise InputError(
        f"{reference!r} is no file and no shipped scenario; {suggest(reference, names)}"
    )


def _load(file: Path, shipped: Path, children: tuple[Path, ...]) -> Node:
    tree = parse(decode(read_bytes(file, limits.SCENARIO_BYTES), str(file)), str(file), file.parent)
    if not tree.entries:
        raise InputError(f"{file}: not a scenario; write `key: value` lines, starting with `model`")
    name, parent = tree.entries.get("name"), tree.entries.get("extends")
    if name is None or name.value is None:
        tree = merge(tree, nest(["name"], Node(file.stem, str(file), file.stem)))
    name = tree.entries["name"]
    if isinstance(name.value, str):
        # macOS stores an accent apart from its letter, and nobody would type the name that way.
        composed = unicodedata.normalize("NFC", name.value)
        tree = merge(tree, nest(["name"], Node(composed, name.where, composed)))
    tree = replace(tree.without("extends"), where=str(file))
    if parent is None or parent.value is None:
        return tree
    try:
        if not isinstance(parent.value, str):
            raise InputError("name one file or one shipped scenario")
        base = _locate(parent.value, file.parent, shipped)
        if base in (*children, file):
            chain = " > ".join(path.name for path in (*children, file, base))
            raise InputError(f"the files extend each other ({chain}); break the cycle")
        if len(children) >= limits.EXTENDS_DEPTH:
            raise InputError(f"over {limits.EXTENDS_DEPTH} files extend one another; merge some")
        inherited = _load(base, shipped, (*children, file))
    except InputError as error:
        raise InputError(f"{parent.where}: extends: {error}") from None
    return _extend(inherited.without("description"), tree)


def _extend(base: Node, over: Node) -> Node:
    """The tree `base` overridden by `over`, where a stated value ends the varying of its key."""
    if vary := base.entries.get("vary"):
        pinned = [key for key, axis in vary.entries.items() if _pins(over, key, axis)]
        base = replace(base, value=base.entries | {"vary": vary.without(*pinned)})
    merged = merge(base, over.on_layer(base.top_layer + 1))
    return replace(merged, where=over.where if "name" in over.entries else base.where)


def _pins(over: Node, dotted: str, axis: Node) -> bool:
    """Whether `over` settles a varied key. Within varied mappings, it must settle all or none."""
    keys = dotted.split(".")
    above = (over.find(keys[:depth]) for depth in range(1, len(keys) + 1))
    if any(node and node.value is None for node in above):
        return True
    varied = _varied(dotted, axis.value if isinstance(axis.value, list) else [])
    stated = {leaf for leaf in varied if over.find(leaf)}
    sets_entry = any((node := over.find(leaf)) and node.sets_entry for leaf in stated)
    if sets_entry or (stated and stated != varied):
        raise InputError(
            f"{over.where}: sets part of what {axis.where} varies under {dotted}; "
            f"reset that with vary.{dotted}=null, or leave it alone"
        )
    return bool(stated)


def _varied(dotted: str, values: Sequence[Node]) -> set[tuple[str, ...]]:
    """The keys of the single values that an axis sets."""

    def leaves(node: Node, keys: tuple[str, ...]) -> list[tuple[str, ...]]:
        if not node.entries or node.is_schedule:
            return [keys]
        return [leaf for key, child in node.entries.items() for leaf in leaves(child, (*keys, key))]

    return {leaf for value in values for leaf in leaves(value, tuple(dotted.split(".")))}


def _keys(dotted: str, where: str) -> list[str]:
    keys = dotted.strip().split(".")
    # The keys under these are themselves dotted.
    if keys[0] in ("vary", "sensitivities") and len(keys) > 1:
        return [keys[0], ".".join(keys[1:])]
    if not all(keys) or keys[0] == "extends":
        raise InputError(f"{where}: {dotted!r} cannot be set; write a key such as plan.method")
    return keys


def _override(override: str) -> Node:
    where = f"--set {override}"
    dotted, equals, text = override.partition("=")
    if not equals or not text.strip():
        raise InputError(f"{where}: write KEY=VALUE, or KEY=null to reset a key")
    return nest(_keys(dotted, where), parse(text, where, Path.cwd(), with_lines=False))


def _axes(vary: Node) -> dict[str, list[Node]]:
    if vary.value is not None and not isinstance(vary.value, dict):
        raise InputError(f"{vary.where}: vary: write `dotted.key: [value, value]` lines under it")
    axes = {}
    for key, node in vary.entries.items():
        if node.value is None:
            continue
        if not isinstance(node.value, list) or not node.value:
            raise InputError(f"{node.where}: vary: write a dotted key and a list, `a.b: [1, 2]`")
        if _keys(key, node.where)[0] in ("name", "vary"):
            raise InputError(f"{node.where}: vary: {key} cannot vary; remove it")
        if len({value.written() for value in node.value}) < len(node.value):
            raise InputError(f"{node.where}: vary: {key} lists a value twice; keep one")
        axes[key] = node.value
    for one, other in itertools.combinations(axes, 2):
        pairs = itertools.product(_varied(one, axes[one]), _varied(other, axes[other]))
        if any(a[: len(b)] == b[: len(a)] for a, b in pairs):
            raise InputError(f"{vary.where}: vary: {one} and {other} set the same key; keep one")
    if (size := math.prod(map(len, axes.values()))) > limits.GRID_RUNS:
        raise InputError(f"{vary.where}: vary: {size:,} runs; keep a grid to {limits.GRID_RUNS:,}")
    return axes


def _grid(tree: Node) -> list[Node]:
    axes = _axes(tree.entries["vary"]) if "vary" in tree.entries else {}
    tree = tree.without("vary")
    if not axes:
        return [tree]
    runs, combinations = [], list(itertools.product(*axes.values()))
    grid, now = tree.entries["name"].written(), datetime.now(UTC)
    for position, values in enumerate(combinations, 1):
        point = dict(zip(axes, values, strict=True))
        label = ",".join(f"{key}={value.written()}" for key, value in point.items())
        name = f"{grid}/{label}"
        run = tree
        for key, value in {**point, "name": Node(name, tree.where, name)}.items():
            run = merge(run, nest(key.split("."), value))
        place = GridPoint(grid=grid, started_at=now, position=position, size=len(combinations))
        runs.append(replace(run, point=place))
    return runs
