"""Reading PC-Axis cubes into one row of labels and a value for each cell."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import polars as pl

from schemas.errors import InputError
from tasks.ingest.cells import Cells
from tasks.ingest.formats import cube
from tasks.ingest.formats.text import decode
from tasks.ingest.parsing import numbers

_STATEMENT = re.compile(
    r"\s*+(?P<keyword>(?P<data>DATA(?![\w-]))|[A-Za-z][\w-]*+)"
    r'(?:\[(?P<language>[\w-]+)\])?(?:\((?P<of>(?:"[^"]*"|[^")])*+)\))?'
    r'\s*=(?:(?(data)|(?P<value>(?:"[^"]*"|[^";])*+);))'
)
_START = re.compile(
    r"\s*(CHARSET|AXIS-VERSION|CODEPAGE|LANGUAGE|DECIMALS|MATRIX|CREATION-DATE)\s*="
)


def is_cube(data: bytes) -> bool:
    """Whether the bytes start like a PC-Axis file."""
    # Dropping all but ASCII lets one test serve UTF-16 and byte-order marks too.
    return bool(_START.match(data[:200].replace(b"\0", b"").decode("ascii", "ignore")))


@dataclass(frozen=True)
class Cube:
    """A PC-Axis file: its keywords by name, language and subject, and its DATA as text."""

    file: str
    keywords: dict[tuple[str, str, str], list[str]]
    data: str

    def in_each_language(self) -> Iterator[Cells]:
        """The cube's cells under the labels of each language, the main one first."""
        main = self.keywords.get(("LANGUAGE", "", ""), [])
        others = [name for name in self.keywords.get(("LANGUAGES", "", ""), []) if name not in main]
        cube.size(self._dimensions(""), self.file)
        values = _values(self.data, self.file)
        title = "".join(self.keywords.get(("TITLE", "", ""), []))
        for language in ("", *others):
            yield cube.unfold(self._dimensions(language), values, self.file, title)

    def _dimensions(self, language: str) -> dict[str, list[str]]:
        names = [
            n for axis in ("STUB", "HEADING") for n in self.keywords.get((axis, language, ""), [])
        ]
        dimensions = {name: self.keywords.get(("VALUES", language, name), []) for name in names}
        if not dimensions or not all(dimensions.values()):
            raise InputError(f"{self.file}: STUB, HEADING or VALUES is missing; download it again")
        return dimensions


def read_cube(data: bytes, file: str) -> Cube:
    """Parse a PC-Axis file's keywords, in the code page that it declares."""
    declared = re.search(rb'CODEPAGE\s*=\s*"([\w-]+)"', data[:2000])
    text = decode(data, file, declared[1].decode() if declared else "cp1252")
    keywords: dict[tuple[str, str, str], list[str]] = {}
    position = 0
    while statement := _STATEMENT.match(text, position):
        keyword = statement["keyword"].upper()
        if keyword == "KEYS":
            raise InputError(f"{file}: a sparse cube (KEYS); export it again as a full cube")
        if statement["data"]:
            return Cube(file, keywords, text[statement.end() :])
        subject = ",".join(_strings(statement["of"] or ""))
        keywords[keyword, statement["language"] or "", subject] = _strings(statement["value"] or "")
        position = statement.end()
    line = text.count("\n", 0, len(text) - len(text[position:].lstrip())) + 1
    raise InputError(f"{file}, line {line}: the cube breaks off before DATA; download it again")


def _strings(value: str) -> list[str]:
    """The texts of a comma-separated list of quoted texts. Texts with no comma between are one."""
    items = re.findall(r'(?:"[^"]*"\s*)+', value)
    return ["".join(re.findall(r'"([^"]*)"', item)) for item in items]


def _values(data: str, file: str) -> pl.Series:
    # Without the closing semicolon, a cut inside the last number would pass the cell count.
    if not data.rstrip(" \t\n\x1a").endswith(";"):
        raise InputError(
            f"{file}: DATA does not end with ';'; the file is cut, so download it again"
        )
    cells = pl.Series([data]).str.extract_all(r'"[^"]*"|[^\s,;\x1a]+')[0]
    # In PC-Axis a dash is an exact zero; dots mark a missing figure.
    return numbers.exact(cells.str.strip_chars('"').replace("-", "0"))
