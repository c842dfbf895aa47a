"""The order and the headings under which a report and a workbook list notes."""

from collections.abc import Iterable

from schemas.notes import Kind, Note

# The most urgent first. A warning of the first release has no kind, and may be urgent.
HEADINGS: dict[Kind | None, str] = {
    Kind.LAW: "A rule of law may be broken",
    Kind.DATA: "Inputs to check",
    Kind.UNUSED: "Stated, but without effect",
    None: "Warnings of an earlier release",
    Kind.ASSUMPTION: "Assumptions",
    Kind.LIMIT: "Limits of the model",
}


def by_urgency(notes: Iterable[Note]) -> list[Note]:
    """The notes sorted by kind, the most urgent first, and otherwise in their order."""
    return sorted(notes, key=lambda note: list(HEADINGS).index(note.kind))
