"""Transfers between generations for a board of trustees: who paid whom, and through what."""

from collections.abc import Iterator

from schemas import amounts
from schemas.language import tr
from schemas.metrics import Series
from tasks.models.presentation import Study, Totals
from tasks.models.shared import answers
from tasks.models.shared.answers import Runs
from tasks.models.shared.exhibits import Line, Table, by_run, by_year, column_of, milestones
from tasks.models.shared.run_figures import RunFigures, bold
from tasks.models.shared.swiss_fund.metrics import DIRECTIONS

_TO_PENSIONERS, _TO_ACTIVES = DIRECTIONS


def _sum(run: RunFigures, metric: str, segment: str = "all") -> float:
    """A series summed over the run's years."""
    return sum(run.values(Series(metric, segment)).values())


def _sentences(run: RunFigures) -> Iterator[str]:
    """The net transfer over a run's years, its two directions, and its largest source."""
    years = run.values(_TO_PENSIONERS)
    given, received = _sum(run, _TO_PENSIONERS), _sum(run, _TO_ACTIVES)
    said = {"period": _period(run), "net": run.bold(_TO_ACTIVES, abs(given - received))}
    if given >= received:
        yield tr(
            "On balance, the active members paid {net} for the pensioners in {period}.", **said
        )
    else:
        yield tr(
            "On balance, the pensioners paid {net} for the active members in {period}.", **said
        )
    yield tr(
        "In all, {given} went to the pensioners, and {received} to the active members.",
        given=run.bold(_TO_PENSIONERS, given),
        received=run.bold(_TO_ACTIVES, received),
    )
    metric = _TO_PENSIONERS if given >= received else _TO_ACTIVES
    sources = {source: _sum(run, metric, source) for source in run.segments(metric)}
    if sources and years and (total := _sum(run, metric)) > 0:
        largest = max(sources, key=sources.__getitem__)
        yield tr(
            "One source makes up {share} of the larger flow: {source}.",
            share=bold(amounts.percent(sources[largest] / total, is_chance=True)),
            source=bold(run.segment_label(largest)),
        )


def _period(run: RunFigures) -> str:
    """A run's years, such as 2021–2025."""
    years = run.values(_TO_PENSIONERS)
    return "–".join(dict.fromkeys(map(str, (min(years), max(years)))))


def _answer(runs: Runs) -> Iterator[str]:
    """The reference's transfers in full, and the net transfer of the next runs."""
    if not runs[1:]:
        yield from _sentences(runs[0])
        return
    yield from answers.under(runs[0], _sentences(runs[0]))
    for run in runs[1:3]:
        yield from answers.under(run, [next(_sentences(run))])


def _table(runs: Runs) -> Table:
    """Both directions by year, or their sums in each run."""
    run = runs[0]
    if runs[1:]:
        columns = (
            column_of({r: _sum(r, m) for r in runs}, amounts.capital(run.metrics[m].label), m)
            for m in DIRECTIONS
        )
        return by_run(runs, columns, tr("Each is summed over its years, without interest."))
    lines = [Line(metric + share) for metric in DIRECTIONS for share in ("", "_share")]
    return by_year(tr("By year"), run, lines, milestones(run.values(_TO_PENSIONERS), most=12))


STUDY = Study(
    title="Transfers between generations",
    question="Have the active members paid for the pensioners, or the other way round?",
    applies=lambda run: all(map(run.find, DIRECTIONS)),
    answer=_answer,
    table=_table,
    chart=Totals("Transfers by source", DIRECTIONS, "Source"),
)
