"""What moved between a scenario's baseline run and its new one, and why."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter
from pathlib import Path

from polars.exceptions import PolarsError

from flows.orchestration import batch
from schemas.errors import InputError
from schemas.metrics import Headline
from schemas.notes import Note
from tasks.analysis.explain import Explanation, explain
from tasks.analysis.new_date import target_year
from warehouse import history, stored_run
from warehouse.history import Change, LastRun
from warehouse.landing import Landed

_MOST_NOW_KNOWN = 4
_series = attrgetter("metric", "segment", "statistic")


@dataclass(frozen=True)
class Rerun:
    """A run that a refresh landed, compared with the scenario's baseline, which has `labels`.

    `moved` counts the figures that changed among the `shared` ones that both runs have, and
    `added` those that only the new run has.
    `explanation` splits one figure's change by cause, or is the error that prevented it.
    `obstacles` has the metrics that the two runs hold in different units, under the reason.
    `predecessors` has the baseline's headline for each shown one that is of a new year.
    """

    name: str
    run_id: str
    last_run_id: str | None
    labels: Sequence[str]
    reasons: list[str]
    shown: list[Change]
    predecessors: dict[Change, Change]
    moved: int
    shared: int
    added: int
    explanation: Explanation | Exception | None
    new_notes: list[Note]
    obstacles: dict[str, list[str]]

    @property
    def fault(self) -> Exception | None:
        """The programming error that kept the change from being explained, if there was one."""
        error = self.explanation
        return error if isinstance(error, Exception) and batch.is_fault(error) else None


def describe(
    warehouse: Path, name: str, reasons: list[str], last: LastRun | None, landed: Landed
) -> Rerun:
    """Compare a new run with its scenario's baseline, and explain the leading change."""
    last_id = last.run_id if last else None
    is_readable, earlier = True, []
    try:
        changes, obstacles = history.changes(warehouse, last_id, landed.run_id)
        earlier = history.changes(warehouse, None, last_id).figures if last_id else []
    except (OSError, PolarsError, InputError):
        changes, obstacles = history.changes(warehouse, None, landed.run_id)
        is_readable = False
        reasons = [*reasons, "Its last run cannot be read; `pensionflow verify` tells more."]
    moved = list(filter(_moved, changes))
    now_known = [each for each in changes if each.forecast is not None and each.before is None]
    # The first headline that moved, or else the figure that moved most.
    leading = moved[:1] if moved and moved[0].headline else sorted(moved, key=_size)[-1:]
    headlines = [each for each in changes if each.headline]
    # A headline is often far ahead, so the year in which its series starts to move is shown too.
    start = sorted(
        (c for c in moved if _series(c) in map(_series, leading)), key=attrgetter("year")
    )[:1]
    shown = list(dict.fromkeys([*now_known[:_MOST_NOW_KNOWN], *start, *headlines, *leading]))
    told = {each.text for each in last.notes} if last else set()
    return Rerun(
        name=name,
        run_id=landed.run_id,
        last_run_id=last_id,
        labels=last.labels if last else (),
        reasons=reasons,
        shown=shown,
        predecessors=_predecessors(headlines, earlier),
        moved=len(moved),
        shared=sum(each.before is not None for each in changes),
        added=sum(each.before is None for each in changes),
        explanation=_split(warehouse, last_id, landed.run_id, leading)
        if last_id and is_readable
        else None,
        new_notes=[
            each for each in landed.notes if told.isdisjoint([each.text, each.without_cells().text])
        ],
        obstacles=obstacles,
    )


def _predecessors(headlines: Sequence[Change], earlier: Sequence[Change]) -> dict[Change, Change]:
    """For each headline that the earlier run lacks, that run's last headline of the same series."""
    old = sorted((each for each in earlier if each.headline), key=attrgetter("year"))
    last = {(_series(each), each.unit): each for each in old}
    return {
        each: last[key]
        for each in headlines
        if each.before is None and each.forecast is None
        if (key := (_series(each), each.unit)) in last and last[key].year != each.year
    }


def _moved(change: Change) -> bool:
    """Whether a figure changed by more than another machine's rounding could explain."""
    before, after = change.before, change.after
    return before is not None and not math.isclose(before, after, rel_tol=1e-12, abs_tol=1e-15)


def _size(change: Change) -> tuple[bool, float]:
    """The sort key of a change: values and means rank highest, then the relative change.

    Probabilities rank lower, since that of a rare event doubles by chance.
    """
    before = change.before or 0
    relative = abs(change.after - before) / max(abs(change.after), abs(before))
    return change.statistic in ("value", "mean"), relative


def _split(
    warehouse: Path, earlier: str, later: str, leading: Sequence[Change]
) -> Explanation | Exception | None:
    """The main change split by cause, the error that prevented it, or None if nothing moved.

    That is the step to a new valuation date or, failing that, the `leading` figure's change.
    """
    refusal = None
    try:
        try:
            if step := _to_new_date(warehouse, earlier, later):
                row, to_year = step
                return explain(warehouse, earlier, later, *row, to_year=to_year)
        except InputError as error:
            refusal = error
        if not leading:
            return refusal
        key = (leading[0].metric, leading[0].year, leading[0].statistic, leading[0].segment)
        return explain(warehouse, earlier, later, *key)
    except Exception as error:  # The run has landed, so the summary must still be made.
        return error


def _to_new_date(warehouse: Path, earlier: str, later: str) -> tuple[Headline, int] | None:
    """The earlier run's first headline that moves with the valuation date, and its later year."""
    a, b = stored_run.read(warehouse, earlier, later)
    after = b.table("results")
    for each in a.table("results").drop_nulls("headline").sort("headline").to_dicts():
        row = Headline(**{key: each[key] for key in Headline._fields})
        if (year := target_year(a, b, row)) is None:
            return None
        if any(after.filter(**row._replace(year=year)._asdict())["value"] != each["value"]):
            return row, year
    return None
