"""Statistical cubes of any format, unfolded to one row of labels and a value for each cell."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import polars as pl

from schemas.errors import InputError
from tasks.ingest.cells import VALUE, Cells
from tasks.ingest.formats import limits

Dimensions = Mapping[str, Sequence[str]]


def size(dimensions: Dimensions, file: str) -> int:
    """The number of figures in a cube. Refuses one that is too large to unfold."""
    figures = math.prod(map(len, dimensions.values()))
    cells = figures * (len(dimensions) + 1)
    limits.require(cells, limits.CELLS, "cells with its labels", file, "export a part of the cube")
    return figures


def unfold(dimensions: Dimensions, values: pl.Series, file: str, title: str) -> Cells:
    """A cube's cells as a table. In `values`, the last dimension runs fastest."""
    sizes = [len(labels) for labels in dimensions.values()]
    if size(dimensions, file) != len(values):
        raise InputError(
            f"{file}: its labels announce {' × '.join(map(str, sizes))} = "
            f"{math.prod(sizes):,} cells, but it holds {len(values):,}; "
            "the file is cut or edited, so download it again"
        )
    positions, run, columns = np.arange(len(values), dtype=np.uint32), len(values), {}
    for name, labels in dimensions.items():
        run //= len(labels)
        header = f"{name} label" if name == VALUE else name
        columns[header] = pl.Series(labels).gather(positions // run % len(labels))
    return Cells(file, pl.DataFrame({**columns, VALUE: values}), title=title)
