"""An input file on its way to a checked table."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import pandera.polars as pa

from schemas.run import Input
from tasks.ingest.check import check_table
from tasks.ingest.columns import Draft
from tasks.ingest.formats.text import read_bytes

BUILT_IN = Path(__file__).parent / "data"
_BUILT_IN_ORIGIN = "built-in "


class Reader(NamedTuple):
    read: Callable[[bytes, str], Draft]
    schema: pa.DataFrameSchema


class Source(NamedTuple):
    path: Path
    reader: Reader


@dataclass(frozen=True)
class Ingested:
    draft: Draft
    schema: pa.DataFrameSchema
    sha256: str
    origin: str


def ingest_source(source: Source) -> Ingested:
    path, reader = source
    data = read_bytes(path)
    origin = _BUILT_IN_ORIGIN + path.name if path.parent == BUILT_IN else str(path)
    return Ingested(
        reader.read(data, origin), reader.schema, hashlib.sha256(data).hexdigest(), origin
    )


def check_source(ingested: Ingested) -> Input:
    table = check_table(ingested.draft, ingested.schema)
    return Input(table, ingested.sha256, ingested.origin, ingested.draft.cells.notes)


def is_built_in(checked: Input) -> bool:
    return checked.origin.startswith(_BUILT_IN_ORIGIN)
