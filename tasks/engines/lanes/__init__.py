"""Arithmetic on many paths at once, for a kernel that runs both as Python and compiled.

A kernel is written as if for one path, and each of its figures stands for a tile of paths. In
Python such a figure is a NumPy array, and all paths make one tile. Compiled, it is `WIDTH` numbers
in the processor's vector registers: `lanes.native` teaches numba the functions of this module, and
the operators +, - and *. So a small run needs no compiler, and a large one no second formula.

In Python a row of a table is a view. So never change a figure in place (`x += y`), and read a row
for the last time before you write it.
"""

from typing import Any

import numpy as np

from tasks.engines.arrays import Array

WIDTH = 16
# A figure on each path of a tile, and a table of them by row. Their types depend on the mode.
Lanes = Any
Rows = Any


def tiled(table: Array, width: int) -> Array:
    """A table by [row, path] as one by [tile, row, path], with its last path repeated to fit."""
    padded = np.pad(table, ((0, 0), (0, -table.shape[1] % width)), mode="edge")
    tiles = blank(padded.shape[1] // width, len(table), width)
    tiles[:] = padded.reshape(len(table), -1, width).swapaxes(0, 1)
    return tiles


def untiled(tiles: Array, paths: int) -> Array:
    """A table by [tile, row, path] as one by [row, path]."""
    return tiles.swapaxes(0, 1).reshape(tiles.shape[1], -1)[:, :paths]


def blank(tiles: int, rows: int, width: int) -> Array:
    """Zeros by [tile, row, path], placed so that no vector straddles two of the cache's lines."""
    size = tiles * rows * width
    memory = np.zeros(size + 8)
    start = -memory.ctypes.data % 64 // 8
    return memory[start : start + size].reshape(tiles, rows, width)


def rows(tiles: Array, tile: int, first: int) -> Rows:
    """One tile's rows from `first` on, to be read and written by their number."""
    return tiles[tile, first:]


def same(value: float) -> Lanes:
    """One number on every path."""
    return value


def larger(first: Lanes, second: Lanes) -> Lanes:
    """The larger of two figures on each path."""
    return np.maximum(first, second)


def smaller(first: Lanes, second: Lanes) -> Lanes:
    """The smaller of two figures on each path."""
    return np.minimum(first, second)


def exceeds(first: Lanes, second: Lanes) -> bool:
    """Whether the first figure is above the second on any path."""
    return bool(np.greater(first, second).any())


def exp(exponent: Lanes) -> Lanes:
    """The exponential on each path. Compiled, it is exact to 1e-13 for exponents within ±2."""
    return np.exp(exponent)


def total(figure: Lanes) -> float:
    """The sum of a figure over the tile's paths."""
    return float(figure.sum())
