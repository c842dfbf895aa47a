"""CSV and its cousins, as a grid of text."""

import csv
import re
from collections import Counter

import polars as pl

from schemas.errors import InputError

_WIDEST = 20_000


def read_grid(text: str, file: str) -> pl.DataFrame:
    """One row for each row of the file, title and empty rows included."""
    if declared := re.match(r'"?sep=(.)"?\n', text):
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        separator = _separator(text)
    counts = pl.Series(text.split("\n")).str.count_matches(separator, literal=True)
    width = int(counts.to_numpy().max()) + 1
    if width > _WIDEST:
        raise InputError(f"{file}: a row has {width:,} cells; check that this is a table")
    # A header as wide as the widest row keeps a short title from deciding the width.
    header = separator.join(str(column) for column in range(width))
    try:
        return pl.read_csv(f"{header}\n{text}".encode(), separator=separator, infer_schema=False)
    except pl.exceptions.PolarsError:
        lines = enumerate(text.split("\n"), 1)
        quoted = re.compile(
            rf'(?<![^{re.escape(separator)}])"([^"]|"")*"(?![^{re.escape(separator)}])'
        )
        where = next((f", row {n}" for n, line in lines if '"' in quoted.sub("", line)), "")
        raise InputError(
            f"{file}{where}: a quote is not closed, or not around a whole cell; mend it"
        ) from None


def _separator(text: str) -> str:
    """The separator that splits most rows alike. The comma comes last: it may be decimal."""
    lines = text[:100_000].split("\n")[:60]

    def agreement(separator: str) -> int:
        widths = Counter(len(row) for row in csv.reader(lines, delimiter=separator))
        return max((rows for width, rows in widths.items() if width > 1), default=0)

    return max("\t;,", key=agreement)
