"""A report's table, as text that is ready to print."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple


class Row(NamedTuple):
    """A row of a table. A heading has no cells, and a part is indented under its total."""

    label: str
    cells: Sequence[str] = ()
    style: Literal["", "heading", "part", "total"] = ""


@dataclass(frozen=True)
class Table:
    """A table of figures. `columns` are the headers of the cells, and the labels have none."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Row]
    unit: str = ""
    note: str = ""
