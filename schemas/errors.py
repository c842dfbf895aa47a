"""The error raised for bad input, and helpers that word its message."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches


class InputError(Exception):
    """Bad input. The message says where, what was found and what to do.

    A message that quotes a file's cells comes with a version `without_cells`, for logs.
    """

    def __init__(self, message: str, *, without_cells: str | None = None) -> None:
        super().__init__(message)
        self.without_cells = without_cells or message

    @staticmethod
    def joined(errors: "Sequence[InputError]") -> "InputError":
        """One error that tells all of these, each on its own lines."""
        return InputError(
            "\n".join(map(str, errors)),
            without_cells="\n".join(error.without_cells for error in errors),
        )


def suggest(found: str, known: Iterable[str]) -> str:
    """Advice for a misspelt name: the nearest known one, or all of them if none is near."""
    names = sorted(known)
    if nearest := get_close_matches(found, names, n=1) or get_close_matches(
        found.lower(), names, n=1
    ):
        return f"did you mean {nearest[0]!r}?"
    return f"use one of: {', '.join(names)}"


def spans(numbers: Iterable[int]) -> str:
    """Whole numbers as ranges: 1, 2, 3, 7 gives '1-3, 7'."""
    runs: list[list[int]] = []
    for number in sorted(set(numbers)):
        if runs and number == runs[-1][1] + 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return ", ".join(str(low) if low == high else f"{low}-{high}" for low, high in runs)
