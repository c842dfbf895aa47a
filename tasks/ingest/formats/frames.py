"""A caller's DataFrames as files in memory, so that they meet the same readers and checks.

Nothing is written to disk, since a DataFrame may hold personal data.
"""

import hashlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

import polars as pl

from schemas.errors import InputError
from schemas.scenarios.fields import DATAFRAME
from tasks.ingest.parsing import numbers

_readable: ContextVar[Mapping[str, bytes] | None] = ContextVar("frames", default=None)


def as_file(frame: pl.DataFrame, key: str) -> tuple[str, bytes]:
    """The name that stands for a DataFrame in place of a path, and its cells as delimited text.

    The name, such as `<DataFrame members 1f3a09bc>`, is the input's origin, and ends with the
    start of its hash.
    """
    cells = pl.DataFrame([_as_text(column, key) for column in frame])
    data = cells.write_csv(separator="\t").encode()
    return f"{DATAFRAME}{key} {hashlib.sha256(data).hexdigest()[:8]}>", data


def _as_text(column: pl.Series, key: str) -> pl.Series:
    """A column as text. Its numbers are marked, so that 1.234 cannot be read as thousands."""
    kind = column.dtype
    if kind.is_nested() or kind in (pl.Object, pl.Binary, pl.Duration):
        raise InputError(
            f"the DataFrame for {key}, column {column.name!r}: found values of type {kind}; "
            "drop the column, or give it numbers, dates or text"
        )
    text = column.cast(pl.String)
    if kind.is_float() or kind.is_decimal():
        return numbers.exact(text.str.replace(r"\.0+$", ""))
    return text


@contextmanager
def readable(files: Mapping[str, bytes]) -> Iterator[None]:
    """A context in which the inputs of these names have this content."""
    token = _readable.set(files)
    try:
        yield
    finally:
        _readable.reset(token)


def content(name: str) -> bytes:
    """The bytes of the DataFrame of this name."""
    if (data := (_readable.get() or {}).get(name)) is None:
        raise InputError(
            f"{name}: this was a DataFrame in an earlier call from Python; give it again, or name "
            "a file. `pensionflow rerun` repeats a run from the warehouse alone"
        )
    return data
