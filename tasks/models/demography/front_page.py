"""A population's first page: its size, and the old for each hundred of working age."""

from collections.abc import Iterator

from schemas import amounts
from schemas.language import number, tr
from schemas.metrics import Series
from tasks.models.presentation import Study, Trend
from tasks.models.shared import answers
from tasks.models.shared.answers import Runs
from tasks.models.shared.exhibits import Line, Table, by_run, by_year, column, milestones
from tasks.models.shared.run_figures import RunFigures, bold

_METRICS = ("population", "old_age_ratio", "births", "deaths", "net_migration")


def _outlook(run: RunFigures) -> Iterator[str]:
    """The last year of a run, against the last that was counted or else its first."""
    ratios = run.values("old_age_ratio")
    last = max(ratios)
    # Only projected years tell arrivals from departures.
    start = max(min(run.values("immigration"), default=0) - 1, min(ratios))
    yield tr(
        "At the end of {year} there are {persons} residents, against {before} in {start}.",
        year=last,
        persons=run.told("population", last),
        before=run.text("population", run.values("population")[start]),
        start=start,
    )
    yield tr(
        "For every 100 people aged 20 to 64, {old} are then 65 or older, against {before} in "
        "{start}.",
        old=bold(number(100 * ratios[last], ".0f")),
        before=number(100 * ratios[start], ".0f"),
        start=start,
    )


def _year(runs: Runs) -> int:
    """The last year that all runs reach."""
    return answers.shared_year(runs, "population", max(runs[0].values("population")))


def _answer(runs: Runs) -> Iterator[str]:
    """The reference's outlook, and the variant that ages most."""
    yield from answers.under(runs[0], _outlook(runs[0])) if runs[1:] else _outlook(runs[0])
    year = _year(runs)
    ranking = answers.ranked(answers.figures(runs, "old_age_ratio", year), "old_age_ratio")
    if ranking and not ranking.is_level:
        yield tr(
            "The population ages most under {highest}, with an old-age ratio of {high} in {year}, "
            "and least under {lowest}, with {low}.",
            year=year,
            **ranking.arguments,
        )


def _table(runs: Runs) -> Table:
    """The population and its flows, by year or by variant."""
    run, year = runs[0], _year(runs)
    if not runs[1:]:
        years = milestones(run.values("population"))
        return by_year(tr("By year"), run, [Line(metric) for metric in _METRICS], years)
    held = filter(run.find, _METRICS)
    columns = (column(runs, amounts.capital(run.metrics[m].label), m, year) for m in held)
    return by_run(runs, columns, tr("In {year}.", year=year))


STUDY = Study(
    title="Population",
    question="How many people will there be, and how many of them will be of pension age?",
    applies=lambda run: bool(run.find("population") and run.find("old_age_ratio")),
    answer=_answer,
    table=_table,
    chart=Trend("Old-age ratio", Series("old_age_ratio")),
)
