"""Check a draft with pandera, and name every faulty row in one message."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

import pandera.polars as pa
import polars as pl
from pandera.config import ValidationDepth, config_context

from schemas.errors import InputError, spans
from tasks.ingest.cells import ROW
from tasks.ingest.layout.columns import INDEX, Draft, Fault
from tasks.ingest.parsing.numbers import as_written

_SPELLED_OUT = 20
_LISTED = 500
_MISSING = "fill it in"
_WORD = re.compile(r"^(?![#=]).*[^\W\d]")


class FaultyRowsError(InputError):
    """The error for a table with faulty rows. The `sound` ones may still be checked further."""

    origin: str
    sound: pl.DataFrame
    faulty: pl.DataFrame


def check_table(draft: Draft, schema: pa.DataFrameSchema, key: str | None = None) -> pl.DataFrame:
    """The draft's table once it passes its schema. Otherwise one error lists all faults.

    With the `key` of a user's file, the error names the settings that may mend them.
    """
    table = draft.frame.select(list(schema.columns))
    faults = [*draft.faults]
    try:
        # PANDERA_* variables in the user's environment must not switch the checks off.
        with config_context(
            validation_enabled=True, validation_depth=ValidationDepth.SCHEMA_AND_DATA
        ):
            schema.validate(table, lazy=True)
    except pa.errors.SchemaErrors as errors:
        faults.extend(_pandera_faults(errors, draft))
    if distinct := list(_once_each(faults)):

        def message(*, quoting: bool) -> str:
            lines = (
                line for each in distinct for line in _lines(draft, each, key, quoting=quoting)
            )
            return "\n  ".join([f"{draft.cells.file}:", *lines])

        error = FaultyRowsError(message(quoting=True), without_cells=message(quoting=False))
        is_faulty = draft.frame[INDEX].is_in([i for fault in faults for i in fault.indices])
        error.origin = draft.cells.file
        error.sound, error.faulty = table.filter(~is_faulty), table.filter(is_faulty)
        raise error
    return table


def _pandera_faults(errors: pa.errors.SchemaErrors, draft: Draft) -> Iterator[Fault]:
    """The failures that pandera found, as faults of the file's cells."""
    cases = errors.failure_cases
    if cases["index"].has_nulls():
        raise errors  # A wrong column or type is the reader's fault, not the user's.
    for (column, check), group in cases.group_by("column", "check", maintain_order=True):
        advice = _MISSING if check == "not_nullable" else str(check)
        indices = set(draft.frame[INDEX].gather(group["index"]))
        # A rule on a cell that could not be read would only tell that fault again.
        for fault in draft.faults:
            if fault.column and fault.column in re.findall(r"\w+", advice):
                indices.difference_update(fault.indices)
        yield Fault(list(indices), column, advice)


def _once_each(faults: Sequence[Fault]) -> Iterator[Fault]:
    """The faults, with only the first one of each cell: an unreadable cell is also null."""
    told: dict[str | None, set[int]] = {None: set()}
    for indices, column, advice in faults:
        seen = told.setdefault(column, set()) if column else set()
        if fresh := sorted(set(indices) - seen):
            seen.update(fresh)
            yield Fault(fresh, column, advice)


def _setting(draft: Draft, fault: Fault, key: str | None) -> str:
    """The end of a fault's first line, which names the setting under `files` that may mend it."""
    if key is None or " files." in fault.advice or fault.column == "member_id":
        return ""
    name, index, files = fault.column, fault.indices[0], f"files.{key}"
    row = next(draft.frame.filter(pl.col(INDEX) == index).iter_rows(named=True), {})
    if name is None or name not in draft.headers:
        named = [name] if name else re.findall(r"\w+", fault.advice)
        if empty := next((each for each in named if row.get(each, "") is None), None):
            header = "" if empty in draft.headers else f"{files}.columns.{empty} and "
            return f" (see {header}{files}.constants.{empty})"
        return f" ({files}.select reads some rows only)" if "another row" in fault.advice else ""
    if draft.cells.frame[draft.headers[name]][index] is None:
        return f" (or set {files}.constants.{name} for all empty cells)"
    if isinstance(value := row.get(name), float):
        return f" (or set {files}.scale.{name} if the column is in another unit)" * (value > 0)
    return f" (or set {files}.codes.{name} if it is a code)"


def _lines(draft: Draft, fault: Fault, key: str | None, *, quoting: bool) -> Iterator[str]:
    """The lines of the error message for one fault: the first cells in full, the rest by row."""
    cells, header = draft.cells, draft.headers.get(fault.column or "")
    lines = []
    # What one setting mends for the whole column needs no more than an example.
    told = fault.indices[: 1 if " files." in fault.advice else _SPELLED_OUT]
    unreadable = Counter(i for each in draft.faults for i in set(told).intersection(each.indices))
    for index in told:
        written = as_written(cells.frame[header][index] or "") if header else None
        found = f"found {written[:60]!r}; " if written else "empty; " if header else ""
        # A row with several unreadable cells may have slipped, and brought a name along.
        if draft.personal and unreadable[index] > 1 and _WORD.search(written or ""):
            found = "found text, perhaps of another column; "
        if written and not quoting:
            found = ""
        lines.append(f"{cells.locate(index, header)}: {found}{fault.advice}")
    first, *others = dict.fromkeys(lines)
    yield from (first + _setting(draft, fault, key), *others)
    if rest := list(fault.indices[len(told) :]):
        if cells.has_rows:
            yield f"likewise in rows {_few(spans(cells.frame[ROW].gather(rest)))}"
        else:
            yield f"likewise in cells {_few(spans(i + 1 for i in rest))}, counted from the first"


def _few(listed: str) -> str:
    *first, rest = listed.split(", ", _LISTED)
    return ", ".join([*first, "and more" if len(first) == _LISTED else rest])
