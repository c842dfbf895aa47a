"""A workbook's sheets on the change between successive valuations."""

from collections.abc import Iterator, Mapping, Sequence

from schemas.language import note_text, tr, translated
from schemas.metrics import Unit
from tasks.models.roll_forward import GROUP_LABELS, MOVEMENT_LABELS
from tasks.report.excel.sheets import Book, Number
from tasks.report.groups import Group
from tasks.report.runs import Run
from tasks.report.text import words
from tasks.report.year_on_year import SECTIONS, YearOnYear, label_of, not_explained, section_of


def write(book: Book, found: Sequence[tuple[Group, YearOnYear]], labels: Mapping[Run, str]) -> None:
    """Write each figure's waterfall as a table, and the head counts. With no change, nothing."""
    runs = [tr("From"), tr("To")]
    columns = [tr("Figure"), tr("Unit"), tr("Step"), tr("Cause"), tr("Effect"), tr("Running total")]
    columns += [
        tr("Standard error"),
        tr("Within noise"),
        *runs,
        "metric",
        "kind",
        "cause",
        tr("Note"),
    ]
    rows = [row for group, change in found for row in _lines(group, change, labels)]
    book.table(tr("Waterfall"), columns, rows)
    counts = [
        [
            *(translated(GROUP_LABELS[line.group]), translated(MOVEMENT_LABELS[line.movement])),
            *(line.persons, labels[change.before], labels[change.after]),
        ]
        for _, change in found
        for line in change.headcounts
    ]
    book.table(tr("Head counts"), [tr("Group"), tr("Movement"), tr("Persons"), *runs], counts)
    book.notes += [not_explained(change) for _, change in found if change.obstacle]


def _lines(group: Group, change: YearOnYear, labels: Mapping[Run, str]) -> Iterator[list[object]]:
    """Yield each figure's first value, its parts and its second value."""
    runs = [labels[change.before], labels[change.after]]
    for series, found in change.explained.items():
        form = "0.00%" if found.unit == Unit.FRACTION else "#,##0.00"
        named = [group.heading(series), words.scale([], found.unit, group.prices(series)).label]
        days = [tr("{day}", day=change.day(series, is_later=later)) for later in (False, True)]
        keys, total = [*runs, series.metric], found.value_a
        notes = " ".join(map(note_text, found.remarks))
        yield [
            *named,
            days[0],
            None,
            None,
            Number(total, form),
            None,
            None,
            *keys,
            None,
            None,
            None,
        ]
        for part in found.parts:
            total += part.effect
            yield [
                *(*named, translated(SECTIONS[section_of(part)]), label_of(part, group)),
                *(Number(part.effect, form), Number(total, form)),
                Number(part.std_error, form) if part.std_error else None,
                tr("yes") if part.is_noise else None,
                *(*keys, part.kind, part.cause, None),
            ]
        closing = Number(found.value_b, form)
        yield [*named, days[1], None, None, closing, None, None, *keys, None, None, notes]
