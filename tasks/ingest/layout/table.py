"""Finding the table in a grid: under its titles, above its footer, in long or wide form."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import polars as pl

from schemas.errors import InputError, spans
from schemas.notes import Kind, note
from tasks.ingest import file_settings
from tasks.ingest.cells import ROW, Cells
from tasks.ingest.formats.delimited import too_many_cells
from tasks.ingest.layout import exports
from tasks.ingest.layout.columns import Column, absent
from tasks.ingest.layout.wide import WideHeaderFinder
from tasks.ingest.parsing import casts, units

_TITLE_ROWS = 40
_FOOTER_ROWS = 500
_REMARK = re.compile(
    r"(sources?|quellen?|fonte|bron|notes?|remarques?|bemerkung(en)?|anmerkung(en)?|hinweis"
    r"|opmerking(en)?|stand|état|export[eé]d?|auskunft|information|renseignements)\s*:"
    r"|(([ée]dité|imprimé|créé|généré|extrait|exporté) (le|par)|(printed|created|generated) (on|by)"
    r"|(erstellt|gedruckt|exportiert) (am|von|durch)|(afgedrukt|aangemaakt|opgemaakt) (op|door)"
    r"|(stampato|creato|generato) (il|da))\b"
    r"|©",
    re.IGNORECASE,
)
_ASIDE = re.compile(r"#\s|\*+\s*[^\W\d]|\(?\d\)\s|`{3}|(?i:page|seite|pagina) \d|\(\d+ \w+")
_FIGURE = re.compile(r"-?(€|EUR|CHF|Fr\.)?\s*\d")
_STATEMENT = re.compile(r"#\s*((?:assumed|fitted|made.up)\b.*)", re.IGNORECASE)


def tidy(grid: pl.DataFrame) -> pl.DataFrame:
    """The grid with its cells stripped of spaces, and empty ones null."""
    # Exports write ="007" so that Excel keeps the zeros.
    guarded = [column.name for column in grid if column.str.starts_with('="').any()]
    grid = grid.with_columns(pl.col(guarded).str.replace(r'^="(.*)"\s*$', "${1}"))
    return grid.select(pl.all().str.strip_chars().replace("", None))


def top_rows(grid: pl.DataFrame) -> list[list[str]]:
    """The first rows of a grid, among which the header is looked for."""
    return [[cell or "" for cell in row] for row in grid.head(_TITLE_ROWS).iter_rows()]


def is_header(row: Sequence[str], columns: Sequence[Column]) -> bool:
    """Whether a row has all the required columns, or heads a publisher's layout."""
    return not absent(row, columns) or exports.layout_of(row) is not None


def find_table(
    grid: pl.DataFrame,
    file: str,
    columns: Sequence[Column],
    *,
    is_sheet: bool,
    merged: pl.DataFrame | None = None,
) -> Cells | None:
    """The grid's table with these columns, in long form, or None if no row heads one.

    A publisher's export is returned even if it lacks columns, to tell what it holds. `merged` are
    the sheet's merged ranges.
    """
    top = top_rows(grid)
    if (found := next(_header_rows(grid, top, columns), None)) is None:
        return None
    number, headers, unfold = found
    titles, body = top[: number - 1], grid.with_row_index(ROW, offset=1).slice(number)
    if not unfold and (stray := _data_above(titles, headers, columns)):
        raise InputError(f"{file}, row {stray}: data above the header; move the header to the top")
    if number < len(top) and (joined := _with_units(headers, top[number], columns)):
        headers, body = joined, body.slice(1)
    elif number < len(top) and not unfold and _may_be_units(top[number], headers, columns):
        raise InputError(
            f"{file}, row {number + 1}: no figure, so perhaps units, which are unknown or do not "
            f"suit their columns; remove the row, and state them under {file_settings.key('scale')}"
        )
    rows, footer = _data_rows(body)
    statements = filter(None, (_STATEMENT.match(", ".join(filter(None, row))) for row in titles))
    notes = [
        note(Kind.ASSUMPTION, "file_statement", None, "{text}", text=each[1]) for each in statements
    ]
    if over := _beyond(rows, headers):
        if not is_sheet:
            raise too_many_cells(file, over)
        notes.append(
            note(
                Kind.UNUSED,
                "cells_beyond_headers",
                None,
                "cells to the right of the headers are not read, as in row {rows}.",
                rows=over,
            )
        )
    named = dict(zip(rows.columns[1:], distinct(headers), strict=True))
    rows, shared = (rows, {}) if merged is None else _unmerged(rows, merged)
    frame = pl.DataFrame({ROW: rows[ROW], **{new: rows[old] for old, new in named.items() if new}})
    above = [(n, " ".join(filter(None, row))) for n, row in enumerate(titles, 1)]
    below = [(n, " ".join(filter(None, row))) for n, *row in footer.iter_rows()]
    cells = Cells(file, frame, notes, title_of(titles), above, below)
    cells = replace(cells, merged={named[old]: at for old, at in shared.items()})
    return unfold(cells) if unfold else cells


def _header_rows(
    grid: pl.DataFrame, top: Sequence[Sequence[str]], columns: Sequence[Column]
) -> Iterator[tuple[int, Sequence[str], exports.Unfold | None]]:
    """Numbers, headers and layouts of the rows that may head the table, the likeliest first."""
    wide = WideHeaderFinder(grid, top, columns)
    for number, row in enumerate(top, 1):
        if exports.is_sdmx(row):
            yield number, row, exports.layout_of(row)
        elif not absent(row, columns):
            yield number, row, None
        elif across := wide.header(row):
            yield number, across.headers, across.unfold
    for number, row in enumerate(top, 1):
        if unfold := exports.layout_of(row):
            yield number, row, unfold


def title_of(rows: Sequence[Sequence[str]]) -> str:
    """The table's title: the first row, if it is a text on its own and no comment."""
    first = next((cells for row in rows if (cells := list(filter(None, row)))), [""])
    return "" if first[0].startswith("#") or len(first) > 2 else ", ".join(first)


def _data_above(
    titles: Sequence[Sequence[str]], headers: Sequence[str], columns: Sequence[Column]
) -> int | None:
    """The number of a row of data above the header, or None.

    Sorting a sheet together with its header leaves rows where the titles are.
    """
    wanted = [c for c in columns if c.required and any(map(c.is_headed, headers))]
    if not any(column.kind in (casts.full_date, casts.day, casts.year) for column in wanted):
        return None
    places = {c: next(n for n, header in enumerate(headers) if c.is_headed(header)) for c in wanted}
    for number, row in enumerate(titles, 1):
        if all(row[n] and c.kind(pl.Series([row[n]])).values.count() for c, n in places.items()):
            return number
    return None


def _with_units(
    headers: Sequence[str], row: Sequence[str], columns: Sequence[Column]
) -> list[str] | None:
    """The headers joined with the units in the row below, or None if it holds none that suit."""
    named = [cell.strip("-–") for cell in row]
    if not any(row) or not all(map(units.is_unit, filter(None, named))):
        return None
    pairs = list(zip(headers, named, strict=True))
    joined = [f"{header} ({unit})" if header and unit else header for header, unit in pairs]
    before, after = ([list(map(c.is_headed, each)) for c in columns] for each in (headers, joined))
    return joined if before == after else None


def _may_be_units(row: Sequence[str], headers: Sequence[str], columns: Sequence[Column]) -> bool:
    """Whether a row has only short words, and one of them under a column that is read."""
    under = [header for header, cell in zip(headers[1:], row[1:], strict=True) if cell]
    is_read = any(column.is_headed(header) for column in columns for header in under)
    return is_read and all(re.fullmatch(r"\D{0,8}", cell) for cell in row)


def _data_rows(body: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The rows that are not empty, and apart from them the footer."""
    rows = body.filter(pl.any_horizontal(pl.exclude(ROW).is_not_null()))
    end = len(rows) - _footer(rows.tail(_FOOTER_ROWS))
    return rows.head(end), rows.slice(end)


def _unmerged(
    rows: pl.DataFrame, merged: pl.DataFrame
) -> tuple[pl.DataFrame, dict[str, list[int]]]:
    """The rows with each merged cell's text in all that it spans, and those rows by column."""
    spanned = merged.select(
        "column", first=pl.col("row") + 1, row=pl.int_ranges(pl.col("row") + 2, pl.col("last") + 2)
    ).explode("row", empty_as_null=False)
    numbers, shared = rows[ROW].cast(pl.Int64), {}
    for (place,), own in spanned.group_by("column"):
        if (name := str(place)) in rows.columns and len(rows):
            firsts = numbers.replace_strict(own["row"], own["first"], default=None)
            texts = firsts.replace_strict(numbers, rows[name], default=None)
            if filled := numbers.filter(texts.is_not_null() & rows[name].is_null()).to_list():
                rows, shared[name] = rows.with_columns(rows[name].fill_null(texts)), filled
    return rows, shared


def _beyond(rows: pl.DataFrame, headers: Sequence[str]) -> str:
    """The numbers of the first rows that have cells to the right of the last header."""
    beyond = rows.columns[max(n for n, header in enumerate(headers) if header) + 2 :]
    over = rows.filter(pl.any_horizontal(False, pl.col(beyond).is_not_null()))
    return spans(over[ROW].head(20))


def _footer(rows: pl.DataFrame) -> int:
    """How many of the last rows are prose.

    A footer starts with a remark, a sentence on its own, or a lone text after an empty row.
    Only remarks and lone cells may follow, so that no row of figures is ever part of it.
    """
    numbers, length = rows[ROW].to_list(), 0
    for back, (number, *row) in enumerate(rows.reverse().iter_rows(), 1):
        first, *others = filter(None, row)
        figures = sum(bool(_FIGURE.match(cell)) for cell in others)
        # A comma cuts a line of prose into cells. A credit may end in a year.
        remark = (_REMARK.match(first) and figures < 2) or (_ASIDE.match(first) and not figures)
        sentence = len(first.split()) > 3 and not figures
        if others and not (remark or sentence):
            break
        after_gap = back < len(rows) and numbers[-back - 1] < number - 1
        if remark or (sentence and (after_gap or not others)) or (after_gap and _is_word(first)):
            length = back
    return length


def _is_word(cell: str) -> bool:
    """Whether a cell is neither a figure nor a code such as A17, which may be the rest of a row."""
    return not re.fullmatch(r"\S*\d\S*", cell)


def distinct(headers: Sequence[str]) -> list[str]:
    """The headers made unique by trailing spaces, so that a repeated one is still found twice."""
    seen: Counter[str] = Counter()
    names = []
    for header in headers:
        names.append(header and header + " " * seen[header])
        seen[header] += 1
    return names
