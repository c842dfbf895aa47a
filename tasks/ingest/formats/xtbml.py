"""Reading life tables in XTbML, the Society of Actuaries' format, into a row for each figure."""

import re
from xml.etree import ElementTree

import polars as pl

from schemas.errors import InputError
from tasks.ingest.cells import VALUE, Cells
from tasks.ingest.formats import limits
from tasks.ingest.parsing import numbers

_MORTALITY = re.compile("mortality|life|cso", re.IGNORECASE)
_EARLIEST_YEAR = 1800


def is_xtbml(data: bytes) -> bool:
    """Whether the bytes start like an XTbML file."""
    return b"<XTbML" in data[:2000].replace(b"\0", b"")


def read_table(data: bytes, file: str) -> Cells:
    """The file's one table, with the columns `age`, `value` and, if it has two axes, `year`."""
    root = _parse(data, file)
    name = f"{file}: {root.findtext('.//{*}TableName', '').strip()[:80]!r}"
    content = root.findtext(".//{*}ContentType", "mortality").strip()
    if not _MORTALITY.search(content):
        raise InputError(f"{name} holds {content[:60]!r}, not mortality; name a life table")
    if any(axis.get("id", "").lower() == "duration" for axis in root.iterfind(".//{*}AxisDef")):
        raise InputError(
            f"{name} is a select table, by age at entry and duration; "
            "save its ultimate rates as a file with the columns age and qx"
        )
    tables = root.findall("{*}Table")
    if len(tables) != 1:
        raise InputError(f"{name} holds {len(tables)} tables; keep one")
    if (scale := tables[0].findtext(".//{*}ScalingFactor", "0").strip()) not in ("", "0"):
        raise InputError(f"{name} has a ScalingFactor of {scale[:20]}; give unscaled figures")
    rows = [
        (axis.get("t"), cell.get("t"), cell.text.strip())
        for axis in tables[0].iterfind("{*}Values/{*}Axis")
        for cell in axis.iterfind(".//{*}Y")
        if cell.text and cell.text.strip()
    ]
    if not rows or len(tables[0].findall(".//{*}AxisDef")) > 2:
        raise InputError(f"{name} has no figures by age, or by age and year; name a life table")
    frame = _by_axis(rows)
    return Cells(file, frame.with_columns(numbers.exact(frame[VALUE])))


def _parse(data: bytes, file: str) -> ElementTree.Element:
    limits.require(len(data), limits.XML_BYTES, "bytes of XML", file, "name one life table")
    # Entities could blow a small file up, and XTbML has no use for them.
    if b"<!DOCTYPE" in data.replace(b"\0", b""):
        raise InputError(f"{file}: has a DOCTYPE, which XTbML does not use; remove it")
    try:
        return ElementTree.fromstring(data)
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise InputError(f"{file}: not readable XML ({error}); download it again") from None


def _by_axis(rows: list[tuple[str | None, str | None, str]]) -> pl.DataFrame:
    """The figures by age, or by year and age.

    The axes are told apart by their values, since some files swap their labels.
    """
    frame = pl.DataFrame(
        rows, schema=dict.fromkeys(("outer", "inner", VALUE), pl.String), orient="row"
    )
    if frame["outer"].is_null().all():
        return frame.select(age=pl.col("inner").fill_null(""), value=VALUE)
    years_first = (frame["outer"].cast(pl.Int64, strict=False) >= _EARLIEST_YEAR).any()
    year, age = ("outer", "inner") if years_first else ("inner", "outer")
    return frame.select(year=year, age=age, value=VALUE).fill_null("")
