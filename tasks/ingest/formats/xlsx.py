"""Reading from an .xlsx file's XML what fastexcel omits: its size, errors, formats and merges."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from xml.etree import ElementTree

import polars as pl

from schemas.errors import InputError
from tasks.ingest.formats import limits

FAULTS = (zipfile.BadZipFile, zlib.error, ElementTree.ParseError, KeyError, EOFError, RuntimeError)
NOT_CALCULATED = "=formula that was never calculated"
_BOOK = "xl/workbook.xml"
_BUILT_IN_PERCENT = ("9", "10")
_CELL = r"<(?:\w+:)?c "
_PLACE = r'\br="([A-Z]{1,3})([0-9]{1,10})"'


@dataclass(frozen=True)
class SpecialCells:
    """The rows and columns, from 0, of a sheet's errors and of its percent cells.

    `merged` has the first `row` and `column` of each merged range, and its `last` row.
    """

    errors: pl.DataFrame
    percents: pl.DataFrame
    merged: pl.DataFrame


class Package:
    """The zip archive of a workbook, refused if it unpacks to too much."""

    def __init__(self, data: bytes, file: str) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        size = sum(part.file_size for part in self._zip.infolist())
        limits.require(size, limits.UNPACKED_BYTES, "bytes unpacked", file, "save it as CSV")
        names = self._zip.namelist()
        if not any(name.startswith("xl/") or name == "content.xml" for name in names):
            raise InputError(
                f"{file}: a zip archive of {', '.join(names[:5])}, not a workbook; "
                "unpack it, and name the table's file"
            )
        self.is_xlsx = _BOOK in names

    def inspect(self, sheet: str, where: str) -> SpecialCells:
        """The errors and percent cells of a sheet. Refuses a sheet that is too large to open."""
        xml = pl.Series([self._zip.read(self._part(sheet)).decode(errors="replace")])
        # One far cell makes the reader allocate every cell up to it. Columns A to Z are safe.
        if xml.str.contains(r' r="(?:[A-Z]{2}|[A-Z][0-9]{7})').all():
            filled = _places(xml.str.extract_all(rf"{_CELL}[^>]*[^/>]>")[0])
            if len(filled):
                rows, columns = filled.select(pl.all().max() + 1).row(0)
                advice = "delete what stands far from the table, or save it as CSV"
                limits.require(rows * columns, limits.SHEET_CELLS, "cells", where, advice)
        formula = r"<(?:\w+:)?f\b[^>]*(?:/>|>[^<]*</(?:\w+:)?f>)"
        errors = xml.str.extract_all(rf'{_CELL}[^>]*t="e"[^>]*>(?:{formula})?<[\w:]+>#[^<]*')[0]
        blank = r"(?:<(?:\w+:)?v ?/>|<(?:\w+:)?v></(?:\w+:)?v>)?</(?:\w+:)?c>"
        unsaved = xml.str.extract_all(rf"{_CELL}[^>]*>{formula}{blank}")[0]
        unsaved = unsaved.filter(~unsaved.str.contains(r'^[^>]*t="str"'))
        styles = "|".join(self._percent_styles()) or "none"
        percents = xml.str.extract_all(rf'{_CELL}[^>]*\bs="(?:{styles})"(?:[^>]*[^/>])?>')[0]
        faulty = [
            _places(errors, text=errors.str.extract("(#[^<>]*)$")),
            _places(unsaved, text=pl.lit(NOT_CALCULATED)),
        ]
        ranges = xml.str.extract_all(r'mergeCell ref="[A-Z]+\d+:[A-Z]+\d{1,7}"')[0]
        last = ranges.str.extract(r'(\d+)"$').cast(pl.Int64) - 1
        merged = _places(ranges.str.replace(r'ref=("\w+):.*', 'r=${1}"'), last=last)
        return SpecialCells(pl.concat(faulty), _places(percents), merged)

    @property
    def counts_from_1904(self) -> bool:
        """Whether the workbook numbers its days from 1904, and not from 1900."""
        settings = self._elements(_BOOK, "{*}workbookPr")
        return any(each.get("date1904") in ("1", "true") for each in settings)

    def _elements(self, part: str, path: str) -> list[ElementTree.Element]:
        return ElementTree.fromstring(self._zip.read(part)).findall(path)

    def _part(self, sheet: str) -> str:
        links = {
            each.get("name"): link
            for each in self._elements(_BOOK, ".//{*}sheet")
            for key, link in each.items()
            if key.endswith("}id")
        }
        relations = self._elements("xl/_rels/workbook.xml.rels", "{*}Relationship")
        target = {each.get("Id"): each.get("Target", "") for each in relations}[links[sheet]]
        return target[1:] if target.startswith("/") else f"xl/{target}"

    def _percent_styles(self) -> Iterator[str]:
        if (part := "xl/styles.xml") not in self._zip.namelist():
            return
        # A sign in quotes or after a backslash is only shown, and does not scale the number.
        formats = dict.fromkeys(_BUILT_IN_PERCENT, True) | {
            each.get("numFmtId", ""): "%"
            in re.sub(r'"[^"]*"|[\\_*].', "", each.get("formatCode", ""))
            for each in self._elements(part, "{*}numFmts/{*}numFmt")
        }
        for number, style in enumerate(self._elements(part, "{*}cellXfs/{*}xf")):
            if formats.get(style.get("numFmtId", "")):
                yield str(number)


def _places(cells: pl.Series, **more: pl.Series | pl.Expr) -> pl.DataFrame:
    frame = cells.str.extract_groups(_PLACE).struct.unnest().with_columns(**more).drop_nulls()
    columns = {letters: _column(letters) for letters in frame["1"].unique()}
    return frame.select(
        pl.col("2").cast(pl.Int64).sub(1).alias("row"),
        pl.col("1").replace_strict(columns, default=None, return_dtype=pl.Int64).alias("column"),
        *more,
    )


def _column(letters: str) -> int:
    return sum((ord(c) - 64) * 26**power for power, c in enumerate(reversed(letters), 0)) - 1
