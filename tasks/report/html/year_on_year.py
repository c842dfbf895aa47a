"""A report's exhibits on the change since the valuation before: a waterfall and two tables."""

from collections.abc import Iterator

from schemas.language import note_text, tr, translated
from schemas.metrics import Series
from tasks.analysis.parts import Part
from tasks.models.roll_forward import GROUP_LABELS, LABELS, MOVEMENT_LABELS, headcount_table
from tasks.models.shared.exhibits import Row, Table
from tasks.report.charts.drawing import Figure, caption
from tasks.report.charts.waterfall import waterfall
from tasks.report.groups import Group
from tasks.report.text import words
from tasks.report.year_on_year import SECTIONS, YearOnYear, label_of, not_explained, section_of

# These name keys and quote errors, which is for the command's user.
_TECHNICAL = ("causes_joined", "causes_go_with_the_date", "built_in_borrowed")


def exhibits(group: Group, change: YearOnYear) -> Iterator[Table | Figure]:
    """Yield the waterfall of the last main figure, the lines of all, and any head counts."""
    if change.obstacle:
        yield Table(tr("From one valuation to the next"), [], [], note=not_explained(change))
        return
    yield waterfall(group, change, list(change.explained)[-1])
    yield _reconciliation(group, change)
    if change.headcounts:
        yield _headcounts(change)


def _reconciliation(group: Group, change: YearOnYear) -> Table:
    """The table with a column for each figure, and a row for each cause that moves any."""
    explained = change.explained
    scales = {series: _scale(group, change, series) for series in explained}
    lines: dict[tuple[str, str], dict[Series, Part]] = {}
    every = [(series, part) for series, found in explained.items() for part in found.parts]
    for series, part in sorted(every, key=lambda each: _place(each[1])):
        if scales[series].number(part.effect) != scales[series].number(0):
            lines.setdefault((section_of(part), label_of(part, group)), {})[series] = part

    def end(*, is_later: bool) -> Row:
        day = change.day(next(iter(explained)), is_later=is_later)
        values = [
            scales[s].number(e.value_b if is_later else e.value_a) for s, e in explained.items()
        ]
        return Row(tr("{day}", day=day), values, "total")

    rows = [end(is_later=False)]
    for section, heading in SECTIONS.items():
        own = [
            Row(label, [_cell(parts.get(series), scales[series]) for series in explained], "part")
            for (its, label), parts in lines.items()
            if its == section
        ]
        rows += [Row(translated(heading), style="heading"), *own] if own else []
    remarks = (note for found in explained.values() for note in found.remarks)
    return Table(
        tr("From one valuation to the next"),
        [f"{group.heading(series)}\n{scale.label}" for series, scale in scales.items()],
        [*rows, end(is_later=True)],
        note=caption(
            tr("Each change of assumption is valued on top of those above it."),
            *dict.fromkeys(note_text(note) for note in remarks if note.code not in _TECHNICAL),
        ),
    )


def _place(part: Part) -> int:
    """A line's place among the labels of its kind. Keys and inputs all come after those."""
    codes = list(LABELS.get(part.kind, ()))
    return codes.index(part.cause) if part.cause in codes else sum(map(len, LABELS.values()))


def _scale(group: Group, change: YearOnYear, series: Series) -> words.Scale:
    """The scale of a figure's column, which is that of all columns in the same unit."""
    unit = change.explained[series].unit
    alike = [found for found in change.explained.values() if found.unit == unit]
    values = [value for found in alike for value in (found.value_a, found.value_b)]
    values += [part.effect for found in alike for part in found.parts]
    return words.scale(values, unit, group.prices(series), exact=True)


def _cell(part: Part | None, scale: words.Scale) -> str:
    """A part's effect as text, with any standard error."""
    if part is None:
        return ""
    text = scale.change(part.effect)
    if part.std_error:
        text += f" ± {scale.error(part.std_error)}"
    return tr("{change}, within noise", change=text) if part.is_noise else text


def _headcounts(change: YearOnYear) -> Table:
    """The table of the head counts, without the movements that nobody made."""
    groups, lines = headcount_table(change.headcounts)
    whole = all(round(line.persons, 2) % 1 == 0 for line in change.headcounts)
    scale = words.Scale(1, "", 0 if whole else 2)
    rows = [
        Row(
            translated(MOVEMENT_LABELS[name]),
            [scale.number(count) if count else "" for count in counts],
            "total" if name in ("opening", "closing") else "",
        )
        for name, counts in lines.items()
        if any(counts)
    ]
    return Table(tr("Head counts"), [translated(GROUP_LABELS[name]) for name in groups], rows)
