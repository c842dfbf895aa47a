"""The notes that say how a user's file was read, so that a wrong reading can be seen."""

from collections.abc import Iterator, Mapping

import polars as pl

from schemas.notes import Kind, Note, note
from schemas.run import Input
from tasks.ingest.cells import ROW, Cells, header_list
from tasks.ingest.layout.columns import INDEX, Draft

_CODES = (
    "file_read",
    "sheet_read",
    "sheets_passed_over",
    "columns_read",
    "headers_passed_over",
    "file_currency",
    "file_totals",
    "file_totals_by_count",
)


def is_reading(remark: Note) -> bool:
    """Whether a note says how a file was read. `check` always prints those."""
    return remark.code in _CODES


def currency_clashes(inputs: Mapping[str, Input], stated: str | None) -> Iterator[Note]:
    """Yield a note if the files, and the scenario's `currency`, name more than one currency."""
    found = {"currency": stated} if stated else {}
    for name, each in inputs.items():
        for remark in each.notes:
            if remark.code == "file_currency":
                found[name] = str(remark.arguments["currency"])
    if len(set(found.values())) > 1:
        yield note(
            Kind.DATA,
            "files_in_two_currencies",
            "files",
            "The amounts are in several currencies, and nothing is converted: {found}. Convert a "
            "file's columns with its `scale` under `files`.",
            found=", ".join(f"`{name}` {code}" for name, code in found.items()),
        )


def notes(draft: Draft, file: str) -> Iterator[Note]:
    """Yield a file's sheet and rows, the header taken for each column, the others, and its sums."""
    cells = draft.cells
    rows = cells.frame[ROW].gather(draft.frame[INDEX]) if cells.has_rows else pl.Series()
    count, span = len(draft.frame), f"{rows.min()!s}-{rows.max()!s}" if len(rows) else "-"
    if cells.sheet:
        yield note(
            Kind.ASSUMPTION,
            "sheet_read",
            None,
            "read from {file}, sheet {sheet!r} (records: {count:,}; rows: {rows}).",
            file=file,
            sheet=cells.sheet,
            count=count,
            rows=span,
        )
    else:
        yield note(
            Kind.ASSUMPTION,
            "file_read",
            None,
            "read from {file} (records: {count:,}; rows: {rows}).",
            file=file,
            count=count,
            rows=span,
        )
    if cells.other_sheets:
        yield note(
            Kind.ASSUMPTION,
            "sheets_passed_over",
            None,
            "sheets passed over: {sheets}.",
            sheets=header_list(cells.other_sheets),
        )
    taken = ", ".join(_taken(name, header, cells) for name, header in draft.headers.items())
    yield note(Kind.ASSUMPTION, "columns_read", None, "columns: {columns}.", columns=taken)
    if draft.unread:
        yield note(
            Kind.ASSUMPTION,
            "headers_passed_over",
            None,
            "headers passed over: {headers}.",
            headers=", ".join(repr(header.strip()[:60]) for header in draft.unread[:100]),
        )
    yield from _totals(draft.frame.select(n for n in draft.tied if n in draft.frame.columns))


def _taken(name: str, header: str, cells: Cells) -> str:
    """Our column with its header, unless that is its name, or with its constant."""
    if header in cells.given:
        return f"{name} = {cells.given[header]}"
    return name if header == name else f"{name}: {header.strip()!r}"


def _totals(figures: pl.DataFrame) -> Iterator[Note]:
    """Yield the sum of each column and, where rows stand for groups, that for all their members."""
    if figures.width:
        yield note(
            Kind.ASSUMPTION,
            "file_totals",
            None,
            "totals to tie to the sender's: {totals}.",
            totals=_sums(figures),
        )
    if "count" in figures.columns and figures.width > 1:
        yield note(
            Kind.ASSUMPTION,
            "file_totals_by_count",
            None,
            "with each row times its count: {totals}.",
            totals=_sums(figures.select(pl.exclude("count") * pl.col("count"))),
        )


def _sums(figures: pl.DataFrame) -> str:
    return "; ".join(f"{each.name} {each.sum():,.2f}".removesuffix(".00") for each in figures)
