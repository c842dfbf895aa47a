"""A run's notes for a reader: their order, their headings, and those of the first page."""

from collections.abc import Iterable, Iterator

from schemas.language import filled, mark, note_text, placeholders, tr, tr_plural
from schemas.notes import Kind, Note
from tasks.report.groups import Group
from tasks.report.runs import Run

# The most urgent first. A warning of the first release has no kind, and may be urgent.
HEADINGS: dict[Kind | None, str] = {
    Kind.LAW: mark("A rule of law may be broken"),
    Kind.DATA: mark("Inputs to check"),
    Kind.UNUSED: mark("Stated, but without effect"),
    None: mark("Warnings of an earlier release"),
    Kind.ASSUMPTION: mark("Assumptions"),
    Kind.LIMIT: mark("Limits of the model"),
}
# The first page has room for about this many notes beside its counts.
_MOST_CAUTIONS = 5


def by_urgency(notes: Iterable[Note]) -> list[Note]:
    """The notes sorted by kind, the most urgent first, and otherwise in their order."""
    return sorted(notes, key=lambda note: list(HEADINGS).index(note.kind))


def cautions(group: Group) -> list[tuple[str, str]]:
    """The notes that could change the decision, each with its runs' letters unless all have it.

    Notes of law and those that the model singles out are given in words. Others that may need
    action speak of keys and columns, so they are counted, and the annex gives them.
    """
    worded: dict[str, list[Run]] = {}
    pairs = [(note, run) for run in group.runs for note in run.notes]
    for note, run in sorted(pairs, key=lambda pair: list(HEADINGS).index(pair[0].kind)):
        if text := _wording(group, note):
            worded.setdefault(text, []).append(run)
    listed = list(worded.items())
    if more := listed[_MOST_CAUTIONS + 1 :] and listed[_MOST_CAUTIONS:]:
        text = tr("The annex has {count} more notes that could matter.", count=len(more))
        listed[_MOST_CAUTIONS:] = [(text, [run for _, runs in more for run in runs])]
    return [(text, group.letters(runs)) for text, runs in [*listed, *_counts(group)]]


def _wording(group: Group, note: Note) -> str:
    """A note's sentence for the first page; empty if it does not stand there."""
    wording = group.presentation.cautions.get(note.code or "")
    if wording is None or not placeholders(wording) <= set(note.arguments):
        return note_text(note) if note.kind is Kind.LAW and note.code else ""
    return wording and filled(group.text(wording), **note.arguments)


def _counts(group: Group) -> Iterator[tuple[str, list[Run]]]:
    """A sentence for each kind of note that only the annex gives, with the runs that have any."""

    def found(*kinds: Kind | None) -> tuple[int, list[Run]]:
        held = [(n.text, run) for run in group.runs for n in run.notes if n.kind in kinds]
        return len({text for text, _ in held}), [run for _, run in held]

    count, runs = found(Kind.DATA)
    if count:
        yield (
            tr_plural(
                "The input data raise {count} doubt to clear before deciding: see the annex.",
                "The input data raise {count} doubts to clear before deciding: see the annex.",
                count,
            ),
            runs,
        )
    count, runs = found(Kind.UNUSED)
    if count:
        yield (
            tr_plural(
                "{count} stated input has no effect on the figures: see the annex.",
                "{count} stated inputs have no effect on the figures: see the annex.",
                count,
            ),
            runs,
        )
    count, runs = found(None)
    if count:
        yield (
            tr_plural(
                "An earlier release gave {count} warning: see the annex.",
                "An earlier release gave {count} warnings: see the annex.",
                count,
            ),
            runs,
        )
    if runs := found(Kind.ASSUMPTION)[1]:
        yield (
            tr("The figures rest on assumptions, which the annex lists."),
            runs,
        )
