"""The change between successive valuations among a report's runs, and its lines in words."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from schemas.errors import InputError
from schemas.language import mark, tr, translated
from schemas.metrics import Series, YearMeaning
from tasks.analysis.explain import Explanation, explain
from tasks.analysis.new_date import declared_for, valuation_year
from tasks.analysis.parts import Part
from tasks.models.roll_forward import LABELS, Headcount
from tasks.report.groups import Group
from tasks.report.runs import Run
from tasks.report.text import words
from warehouse import stored_run

# In the order in which they are shown.
SECTIONS = {
    "time": mark("As expected"),
    "experience": mark("Experience"),
    "demographic": mark("Demographic assumptions"),
    "financial": mark("Financial assumptions"),
    "other": mark("Other changes"),
}


@dataclass(frozen=True, kw_only=True)
class YearOnYear:
    """The main figures' change from the valuation `before` to the next one, `after`.

    `explained` is empty if `explain` refuses the runs, and `obstacle` then says why.
    """

    before: Run
    after: Run
    explained: dict[Series, Explanation]
    obstacle: str = ""

    @property
    def headcounts(self) -> list[Headcount]:
        """How the people of the first valuation became those of the second."""
        return next((each.headcounts for each in self.explained.values() if each.headcounts), [])

    def day(self, series: Series, *, is_later: bool) -> date:
        """The day of a figure in one of the two valuations."""
        found = self.explained[series]
        year = (found.row_b if is_later else found.row).year
        return date(year, 12, 31) if _is_closing(self.before, series) else date(year, 1, 1)


def changes(warehouse: Path, group: Group, runs: Sequence[Run]) -> list[YearOnYear]:
    """The changes that lead to a group's valuations, from those of a year before among `runs`.

    Of several runs of one year, the first counts. The earlier run may be of another group, since
    money at the prices of each valuation keeps two runs off one chart.
    """
    others = [run for run in runs if run.model == group.model and run not in group.runs]
    candidates = [*group.runs, *others]
    if len(candidates) < 2:
        return []
    stored = stored_run.read(warehouse, *(run.run_id for run in candidates))
    declared = declared_for(stored[0])
    years = dict(zip(candidates, map(valuation_year, stored), strict=True))

    def figures(before: Run, after: Run, year: int) -> dict[Series, int]:
        """The first year of each reported figure that both runs have at their own dates."""
        held = [each for each in declared.reported if before.find(each) and after.find(each)]
        # The last close before a 1 January is that of the year before.
        firsts = {s: year - (_is_closing(before, s) and not declared.is_year_end) for s in held}
        return {
            s: y for s, y in firsts.items() if y in before.values(s) and y + 1 in after.values(s)
        }

    found = []
    for year in sorted({year for run in group.runs if (year := years[run])}):
        after = next(run for run in group.runs if years[run] == year)
        for before in (run for run in candidates if years[run] == year - 1):
            if wanted := figures(before, after, year - 1):
                found.append(_explained(warehouse, before, after, wanted))
                break
    return found


def _is_closing(run: Run, series: Series) -> bool:
    """Whether a series' figures are those of 31 December."""
    return run.metrics[series.metric].year_meaning is YearMeaning.DECEMBER_31


def _explained(warehouse: Path, before: Run, after: Run, years: dict[Series, int]) -> YearOnYear:
    """These figures' changes over a year, in the accountants' order."""
    try:
        explained = {
            series: explain(
                *(warehouse, before.run_id, after.run_id, series.metric, year),
                segment=series.segment,
                to_year=year + 1,
                order="accounting",
            )
            for series, year in years.items()
        }
    except InputError as error:
        return YearOnYear(before=before, after=after, explained={}, obstacle=str(error))
    return YearOnYear(before=before, after=after, explained=explained)


def section_of(part: Part) -> str:
    """The key in `SECTIONS` under which a part is shown."""
    return part.kind if part.kind in SECTIONS else part.category or "other"


def label_of(part: Part, group: Group) -> str:
    """A part's cause as a title, in the current language."""
    known = LABELS.get(part.kind, {})
    if part.cause in known:
        return group.text(known[part.cause])

    def names() -> Iterator[str]:
        for name in part.cause.split(" + "):
            if name in ("time", "experience"):
                yield translated(LABELS[name][name])
            elif name == "simulation":
                yield tr("simulated paths")
            else:
                yield tr("software") if name == "software" else group.key_label(name)

    return words.capital(" + ".join(names()))


def not_explained(change: YearOnYear) -> str:
    """The sentence that stands in place of a change that has an obstacle."""
    return tr(
        "The change from {before} to {after} cannot be split. The command `explain` tells why.",
        before=change.before.scenario,
        after=change.after.scenario,
    )
