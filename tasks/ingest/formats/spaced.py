"""Text whose columns are set apart by spaces, as the Human Mortality Database writes it."""

import re
from collections import Counter

from schemas.errors import InputError

_TOP = 60
_FIGURE = re.compile(r"-?\d+([.,]\d+)?([eE][-+]?\d+)?[+%‰]?|\.")
_SEPARATOR = re.compile(r"[\t;|]|,(?!\d)|(?<!\d),")
_WIDE_GAP = re.compile(r"\s{2,}")


def with_tabs(text: str, file: str) -> str:
    """The text with tabs between its cells if spaces set them apart, and otherwise as it is.

    Spaces are taken for separators only if most lines are as many figures, under as many headers.
    """
    top = [line for line in text[:100_000].split("\n", _TOP)[:_TOP] if line.strip()]
    widths = Counter(len(line.split()) for line in top if _is_figures(line))
    width, count = max(widths.items(), key=lambda each: each[1], default=(0, 0))
    if width < 2 or count * 2 < len(top):
        return text
    titles = top[: next(n for n, line in enumerate(top) if _is_figures(line))]
    if not any(len(_cells(line, width)) == width for line in titles if not _SEPARATOR.search(line)):
        return text
    lines = []
    for number, line in enumerate(text.split("\n"), 1):
        cells = _cells(line, width)
        if len(cells) != width and _is_figures(line):
            raise InputError(
                f"{file}, row {number}: {len(line.split())} cells where the other rows have "
                f"{width}; between spaces, write a point for an empty cell"
            )
        lines.append("\t".join(cells))
    return "\n".join(lines)


def _is_figures(line: str) -> bool:
    """Whether a line has no other separator, and mostly figures."""
    words = line.split()
    figures = sum(bool(_FIGURE.fullmatch(word)) for word in words)
    return figures >= max(2, len(words) / 2) and not _SEPARATOR.search(line)


def _cells(line: str, width: int) -> list[str]:
    """A line's `width` cells, or else the whole line as one cell, since it is a title."""
    for cells in (_WIDE_GAP.split(line.strip()), line.split()):
        if len(cells) == width and (_is_figures(line) or not _SEPARATOR.search(line)):
            return cells
    return [" ".join(line.split())]
