"""Input files and their readers: the way from a path to a checked table."""

import hashlib
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import NamedTuple

import pandera.polars as pa
import polars as pl

from schemas.errors import InputError, suggest
from schemas.notes import Kind, note
from schemas.run import Input
from schemas.scenarios.fields import DATAFRAME
from schemas.scenarios.files import FileSettings
from tasks.ingest import file_settings, reading
from tasks.ingest.cells import ROW, row_list
from tasks.ingest.check import check_table
from tasks.ingest.formats import frames
from tasks.ingest.formats.text import read_bytes
from tasks.ingest.layout.breakdowns import drop_totals
from tasks.ingest.layout.columns import AGE, INDEX, SEX, YEAR, Column, Draft, cast, with_vocabulary
from tasks.ingest.layout.sheets import read_cells
from tasks.ingest.parsing import casts
from tasks.ingest.parsing.vocabulary import COMMON, Vocabulary

_BUILT_IN_ORIGIN = "built-in "


@dataclass(frozen=True, eq=False)
class Reader:
    """How one kind of input is read: a function from bytes to a draft, and its schema.

    `columns` are those that a user's file has, which the reference lists.
    """

    read: Callable[[bytes, str], Draft]
    schema: pa.DataFrameSchema
    columns: Sequence[Column] = ()


class Successor(NamedTuple):
    """A file that `fetch` downloads, and that a scenario can name in place of a built-in table.

    Attributes:
        file: Its path in the workspace.
        unless: The inputs that already take the table's place, if a run has one of them.
    """

    file: str
    unless: tuple[str, ...] = ()


class Source(NamedTuple):
    """An input file with its reader, and the settings that the scenario gives under its `key`."""

    path: Path
    reader: Reader
    key: str = "INPUT"
    settings: FileSettings = file_settings.NONE
    built_in: bool = False
    superseded_by: Successor | None = None


@dataclass(frozen=True, eq=False)
class Ingested:
    """An input that has been read but not yet checked, with the hash and origin of its file.

    A user's file has the `key` under which the scenario names it.
    """

    draft: Draft
    schema: pa.DataFrameSchema
    sha256: str
    origin: str
    key: str | None = None

    @cached_property
    def checked(self) -> Input:
        """The input once its table passes the schema. Raises `InputError` otherwise."""
        table = check_table(self.draft, self.schema, self.key)
        how_read = reading.notes(self.draft, Path(self.origin).name) if self.key else ()
        notes = [*how_read, *self.draft.cells.notes]
        return Input(table, self.sha256, self.origin, notes, personal=self.draft.personal)


def built_in(
    module_file: str, name: str, reader: Reader, *, superseded_by: Successor | None = None
) -> Source:
    """The source of a table that ships with pensionflow, in `data/` beside a module."""
    return Source(
        Path(module_file).parent / "data" / name, reader, built_in=True, superseded_by=superseded_by
    )


def superseding_files(sources: Mapping[str, Source], used: Collection[str]) -> set[str]:
    """The fetched files that a run would need to name to be up to date, by workspace path.

    `sources` are those of the run's scenario, and `used` the names of the inputs that it read.
    """
    successors = (source.superseded_by for name, source in sources.items() if name in used)
    return {each.file for each in successors if each and set(each.unless).isdisjoint(used)}


def plain_reader(
    schema: pa.DataFrameSchema, *special: Column, vocabulary: Vocabulary = COMMON
) -> Reader:
    """A reader for a table whose headers are the names of its schema's columns.

    A column of floats holds fractions, unless a `special` column says otherwise.
    """
    known = {column.name: column for column in (YEAR, SEX, AGE, *special)}
    kinds = {pl.String: casts.text, pl.Float64: casts.fraction, pl.Int64: casts.whole}
    columns = [
        known.get(name) or Column(name, kinds[column.dtype.type])
        for name, column in schema.columns.items()
    ]
    columns = with_vocabulary(columns, vocabulary)

    def read(data: bytes, file: str) -> Draft:
        return cast(read_cells(data, file, columns), columns)

    return Reader(read, schema, columns)


def without_totals(reader: Reader) -> Reader:
    """A reader that also leaves out totals by sex or age, and notes their rows."""

    def read(data: bytes, file: str) -> Draft:
        draft = reader.read(data, file)
        parts, cells = drop_totals(draft), draft.cells
        if len(parts.frame) == len(draft.frame) or not cells.has_rows:
            return parts
        dropped = draft.frame.join(parts.frame, on=INDEX, how="anti")[INDEX]
        left_out = note(
            Kind.ASSUMPTION,
            "totals_by_sex_or_age",
            None,
            "totals by sex or age are not counted: row {rows}.",
            rows=row_list(cells.frame[ROW].gather(dropped)),
        )
        return replace(parts, cells=cells.noting(left_out))

    return replace(reader, read=read)


def with_settings(
    sources: Mapping[str, Source], files: Mapping[str, FileSettings] | None
) -> dict[str, Source]:
    """The sources, with each of the user's files given its entry of the scenario's `files`."""
    files = files or {}
    own = [key for key, source in sources.items() if not source.built_in]
    for key in files:
        if key not in own:
            advice = suggest(key, own) if own else "remove it"
            raise InputError(f"files.{key}: the scenario names no file as {key}; {advice}")
    return dict(sources) | {
        key: sources[key]._replace(key=key, settings=files.get(key) or file_settings.NONE)
        for key in own
    }


def ingest_source(source: Source) -> Ingested:
    """Read a source's file into a draft, which is checked later."""
    path = source.path
    if source.built_in:
        return _ingest_built_in(path.read_bytes(), _BUILT_IN_ORIGIN + path.name, source)
    data = frames.content(str(path)) if str(path).startswith(DATAFRAME) else read_bytes(path)
    return _ingest_own(data, str(path), source)


def _ingest(data: bytes, origin: str, source: Source) -> Ingested:
    with file_settings.applied(source.key, source.settings):
        try:
            draft = source.reader.read(data, origin)
        except InputError as error:
            # Only records keep their `row`. They may be of persons, and any error may quote one.
            if "row" in source.reader.schema.columns and error.without_cells == str(error):
                error.without_cells = f"{origin}: it cannot be read as {source.key}"
            raise
    if faults := [f"{origin}: files.{source.key}.{each}" for each in _idle_settings(source, draft)]:
        raise InputError("\n".join(faults))
    digest, key = hashlib.sha256(data).hexdigest(), None if source.built_in else source.key
    return Ingested(draft, source.reader.schema, digest, origin, key)


# The runs of a grid share their files. The bytes are the key, so an edit is never missed.
# A user's files may be large. Built-in tables are small and many, and must not push them out.
_ingest_own = lru_cache(maxsize=8)(_ingest)
_ingest_built_in = lru_cache(maxsize=128)(_ingest)


def _idle_settings(source: Source, draft: Draft) -> Iterator[str]:
    """Yield each of a file's settings that names no column that was read, with what to do."""
    settings = source.settings
    known = [column.name for column in source.reader.columns] or list(draft.headers)
    for name, header in (settings.columns or {}).items():
        if name not in draft.headers:
            cause = f"no header {header!r}; correct it" if name in known else suggest(name, known)
            yield f"columns.{name}: {cause}"
    by_column = {"codes": settings.codes, "constants": settings.constants, "scale": settings.scale}
    for setting, entries in by_column.items():
        for name in entries or ():
            if name not in draft.headers:
                absent = f"no such column is read; name its header under files.{source.key}.columns"
                yield f"{setting}.{name}: {absent if name in known else suggest(name, known)}"
    if settings.periods and not any(column.yearly for column in source.reader.columns):
        yield "periods: this input has no salary or pension; remove it"


def is_built_in(checked: Input) -> bool:
    """Whether an input is a table that ships with pensionflow."""
    return checked.origin.startswith(_BUILT_IN_ORIGIN)
