"""An input file on its way to a checked table."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import NamedTuple

import pandera.polars as pa
import polars as pl

from schemas.run import Input
from tasks.ingest import casts
from tasks.ingest.check import check_table
from tasks.ingest.columns import AGE, SEX, YEAR, Column, Draft, cast
from tasks.ingest.formats.text import read_bytes
from tasks.ingest.tables import read_cells

BUILT_IN = Path(__file__).parent / "data"
_BUILT_IN_ORIGIN = "built-in "


@dataclass(frozen=True, eq=False)
class Reader:
    read: Callable[[bytes, str], Draft]
    schema: pa.DataFrameSchema


class Source(NamedTuple):
    path: Path
    reader: Reader


@dataclass(frozen=True, eq=False)
class Ingested:
    draft: Draft
    schema: pa.DataFrameSchema
    sha256: str
    origin: str

    @cached_property
    def checked(self) -> Input:
        table = check_table(self.draft, self.schema)
        return Input(table, self.sha256, self.origin, self.draft.cells.notes)


def plain_reader(schema: pa.DataFrameSchema, *special: Column) -> Reader:
    """For a table headed by its schema's names. A float is a fraction unless `special`."""
    known = {column.name: column for column in (YEAR, SEX, AGE, *special)}
    kinds = {pl.String: casts.text, pl.Float64: casts.fraction, pl.Int64: casts.whole}
    columns = [
        known.get(name) or Column(name, kinds[column.dtype.type])
        for name, column in schema.columns.items()
    ]
    return Reader(lambda data, file: cast(read_cells(data, file, columns), columns), schema)


def ingest_source(source: Source) -> Ingested:
    path, reader = source
    origin = _BUILT_IN_ORIGIN + path.name if path.parent == BUILT_IN else str(path)
    return _ingest(read_bytes(path), origin, reader)


# The runs of a grid share their files. The bytes are the key, so an edit is never missed.
@lru_cache(maxsize=8)
def _ingest(data: bytes, origin: str, reader: Reader) -> Ingested:
    digest = hashlib.sha256(data).hexdigest()
    return Ingested(reader.read(data, origin), reader.schema, digest, origin)


def is_built_in(checked: Input) -> bool:
    return checked.origin.startswith(_BUILT_IN_ORIGIN)
