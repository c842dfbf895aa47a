"""Python's mappings, lists and values as the tree that a YAML file would give."""

import math
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from pathlib import Path, PurePath

import numpy as np
import polars as pl

from schemas.errors import InputError
from schemas.scenarios.fields import Stated
from tasks.ingest.formats import frames, limits
from tasks.ingest.scenario.nodes import Node


@dataclass
class Converter:
    """Turns Python's values into nodes, and collects the DataFrames among them.

    A DataFrame's node holds a name in place of a path, and `frames` has its bytes by that name.
    """

    frames: dict[str, bytes] = field(default_factory=dict)

    def node(self, value: object, where: str, key: str = "", depth: int = 0) -> Node:
        """The tree of a value that is stated under a dotted key. Messages name `where`."""
        limits.require(depth, limits.YAML_DEPTH, "levels", where, "check that it has no cycle")
        if isinstance(value, np.ndarray | np.generic):
            value = _plain(value)
        if isinstance(value, Mapping):
            entries = {
                str(name): self.node(each, where, f"{key}.{name}".lstrip("."), depth + 1)
                for name, each in value.items()
            }
            if len(entries) < len(value):
                raise InputError(
                    f"{where}: {key}: a key is there as a number and as text; keep one"
                )
            return Node(entries, where)
        if isinstance(value, list | tuple | range | pl.Series):
            return Node([self.node(each, where, key, depth + 1) for each in value], where)
        if isinstance(value, pl.DataFrame):
            name, data = frames.as_file(value, key.removeprefix("vary."))
            self.frames[name] = data
            value = name
        return _single(value, where, key)


def _plain(value: np.ndarray | np.generic) -> object:
    """NumPy's array or number as Python's."""
    if value.dtype.kind == "f":  # By its digits, since float32's 0.02 would become 0.0199999.
        return value.astype(str).astype(float).tolist()
    # As an integer, a day of NumPy's would pass for a count.
    return value.astype(str).tolist() if value.dtype.kind in "mM" else value.tolist()


def _single(value: object, where: str, key: str) -> Node:
    """The node of a single value. Paths are relative to the current folder."""
    if value is None or isinstance(value, bool):
        return Node(value, where, "null" if value is None else str(value).lower())
    if isinstance(value, int | float | Decimal):
        if not (isinstance(value, int) or math.isfinite(value)):
            raise InputError(f"{where}: {key}: found {value}; write a number")
        number = value if isinstance(value, int) else float(value)
        return Node(number, where, str(number))
    if isinstance(value, str | PurePath | date):
        text = unicodedata.normalize("NFC", str(value)) if key == "name" else str(value)
        return Node(Stated.at(text, Path.cwd()), where, text)
    kind = f"{type(value).__module__.partition('.')[0]}.{type(value).__name__}"
    raise InputError(
        f"{where}: {key}: found a {kind}; give a number, a text, a date, a path, a list, a mapping "
        "or a Polars DataFrame"
    )
