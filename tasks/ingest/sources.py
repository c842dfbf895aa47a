"""An input file on its way to a checked table."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import NamedTuple

import pandera.polars as pa

from schemas.run import Input
from tasks.ingest.check import check_table
from tasks.ingest.columns import Draft
from tasks.ingest.formats.text import read_bytes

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
