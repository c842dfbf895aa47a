"""Tables with a column for each year and a row for each item, as annual reports print them."""

from collections.abc import Sequence

import polars as pl

from schemas.notes import Kind, note
from tasks.ingest.cells import ROW, Cells, header_list
from tasks.ingest.layout import table
from tasks.ingest.layout.columns import Column
from tasks.ingest.parsing import casts

_MOST_ITEMS = 500


def years_across(grid: pl.DataFrame, file: str, columns: Sequence[Column]) -> Cells | None:
    """The grid turned to a row for each year, or None if its rows are not named like columns."""
    year = next((c for c in columns if c.name == "year" and not c.dimension), None)
    if year is None or len(grid) > _MOST_ITEMS:
        return None
    rows = [[cell or "" for cell in row] for row in grid.iter_rows()]
    for number, row in enumerate(table.top_rows(grid), 1):
        places = casts.year(pl.Series(row)).values.is_not_null().arg_true().to_list()
        if not places or not places[0]:
            continue
        # A line without figures heads a section.
        items = [each for each in rows[number:] if any(each[place] for place in places)]
        known = [
            sum(any(column.is_headed(item[place]) for item in items) for column in columns)
            for place in range(places[0])
        ]
        if max(known) < 2:
            continue
        names = table.distinct([year.name, *(item[known.index(max(known))] for item in items)])
        frame = {
            name: pl.Series([item[place] or None for place in places], dtype=pl.String)
            for name, item in zip(names, [row, *items], strict=True)
            if name
        }
        lines = [(n, " ".join(filter(None, each))) for n, each in enumerate(rows, 1)]
        turned = note(
            Kind.ASSUMPTION,
            "years_across",
            None,
            "its years stand across the top ({years}), so a row's number is that of its column.",
            years=header_list(row[place] for place in places),
        )
        return Cells(
            file,
            pl.DataFrame({ROW: [place + 1 for place in places], **frame}),
            [turned],
            above=lines[:number],
            below=[line for line in lines[number:] if rows[line[0] - 1] not in items],
            turned=True,
        )
    return None
