"""The Belgian legal rate for an employer: what it must guarantee, now and later."""

from collections.abc import Iterator

from schemas.language import tr
from schemas.metrics import Series
from tasks.models.presentation import Study, Trend
from tasks.models.shared import answers
from tasks.models.shared.answers import Runs
from tasks.models.shared.exhibits import (
    Line,
    Table,
    by_run,
    by_year,
    centre_note,
    column,
    milestones,
)
from tasks.models.shared.run_figures import RunFigures

_RATE = Series("legal_rate")
_LOW, _HIGH = (Series("legal_rate", "all", statistic) for statistic in ("p5", "p95"))


def _sentences(run: RunFigures) -> Iterator[str]:
    """The rate of a run's last year, and how it came about or how sure it is."""
    rates = run.values(_RATE)
    first, last = min(rates), max(rates)
    if run.find(_HIGH):
        yield tr(
            "In {year} the rate to guarantee is {rate} in the middle outcome, against {today} in "
            "{first}.",
            year=last,
            rate=run.told(_RATE, last),
            today=run.text(_RATE, rates[first]),
            first=first,
        )
        yield tr(
            "A prudent employer allows for {high}: the rate stays at or below that in 19 outcomes "
            "out of 20.",
            high=run.told(_HIGH, last),
        )
        return
    yield tr(
        "For {year} the rate that employers must guarantee comes out at {rate}.",
        year=last,
        rate=run.told(_RATE, last),
    )
    if other := [year for year, rate in rates.items() if rate != rates[last]]:
        yield tr(
            "It last changed in {year}, from {before}.",
            year=other[-1] + 1,
            before=run.told(_RATE, other[-1]),
        )
    elif first < last:
        yield tr("It has not changed since {year}.", year=first)
    if last in run.values("unrounded_rate"):
        yield tr(
            "Before rounding, floor and cap, the yields of government bonds give {rate}.",
            rate=run.told("unrounded_rate", last),
        )


def _answer(runs: Runs) -> Iterator[str]:
    """The rate in each of the first runs."""
    for run in runs[:3]:
        yield from answers.under(run, _sentences(run)) if runs[1:] else _sentences(run)


def _table(runs: Runs) -> Table:
    """The rate and its range, by year or by variant."""
    lines = [
        Line(_RATE, tr("Legal rate")),
        Line(_LOW, tr("In a low case (1 in 20)")),
        Line(_HIGH, tr("In a high case (1 in 20)")),
        Line("unrounded_rate", tr("Before rounding")),
    ]
    rates = runs[0].values(_RATE)
    if not runs[1:]:
        return by_year(tr("By year"), runs[0], lines, milestones(rates, most=13))
    year = answers.shared_year(runs, _RATE, max(rates))
    columns = (column(runs, line.label, line.series, year) for line in lines)
    return by_run(runs, columns, f"{tr('In {year}.', year=year)} {centre_note(runs)}")


STUDY = Study(
    title="Belgian legal rate",
    question="Which return must an employer guarantee on pension contributions?",
    applies=lambda run: bool(run.find(_RATE)),
    answer=_answer,
    table=_table,
    chart=Trend("Legal rate", _RATE, fan=True, steps=True),
)
