"""A points scheme for its board: what it can afford, and its steering table."""

from collections.abc import Iterable, Iterator

from schemas.language import number, tr
from schemas.metrics import Series
from tasks.models.presentation import Snapshot, Study, Trend
from tasks.models.shared import answers
from tasks.models.shared.answers import Runs, named
from tasks.models.shared.exhibits import (
    Column,
    Line,
    Table,
    by_run,
    by_year,
    centre_note,
    column,
    milestones,
    statement,
)
from tasks.models.shared.run_figures import RunFigures, bold

_MOST_TABLES = 12
# A steering table shows each of these first years, and then every fifth.
_YEARS_IN_FULL = 25
_BREACH = Series("floor_breach_probability", "all", "mean")
_EXHAUSTION = Series("exhaustion_probability", "all", "mean")
_DEFICIT = Series("deficit", "at_current_value")


def _year(run: RunFigures) -> int:
    """The year in which a run weighs the scheme."""
    return min(run.values("current_yield"))


def _weighing(run: RunFigures) -> Iterator[str]:
    """Today's yield against the one that the scheme can afford."""
    year = _year(run)
    said = {
        "current": run.told("current_yield", year, "mean"),
        "actuarial": run.told("actuarial_yield", year, "mean"),
    }
    if run.values("current_yield", "mean")[year] > run.values("actuarial_yield", "mean")[year]:
        yield tr(
            "The scheme promises more than it can afford for good: a point pays {current} of its "
            "price each year, and the weighing supports {actuarial}.",
            **said,
        )
    else:
        yield tr(
            "The scheme can afford what it promises: a point pays {current} of its price each "
            "year, and the weighing supports {actuarial}.",
            **said,
        )


def _weighing_answer(runs: Runs) -> Iterator[str]:
    """The weighing of each of the first runs, and what its reserves cover."""
    for run in runs[:3]:
        sentences = list(_weighing(run))
        if run.find("coverage_ratio"):
            ratio = run.told("coverage_ratio", _year(run))
            sentences.append(
                tr("The reserves cover {ratio} of the rights acquired so far.", ratio=ratio)
            )
        yield from answers.under(run, sentences) if runs[1:] else sentences


def _weighing_table(runs: Runs) -> Table:
    """The yields and the balance of each run."""
    years = {run: _year(run) for run in runs}
    yields = [Line(f"{kind}_yield") for kind in ("current", "cash", "actuarial")]
    if len(runs) > answers.MOST_COLUMNS:
        labels = (tr("Current yield"), tr("Cash yield"), tr("Actuarial yield"))
        year = years[runs[0]]
        columns = (
            column(runs, text, line.series, year) for text, line in zip(labels, yields, strict=True)
        )
        return by_run(runs, columns, tr("In {year}.", year=year))
    lines = [*yields, *map(Line, ("actuarial_service_value", "coverage_ratio", "reserve_months"))]
    lines.append(Line(_DEFICIT, tr("Rights that the reserves do not cover")))
    headers = [
        f"{year}\n{run.letter} {run.name if run.letter else ''}".strip()
        for run, year in years.items()
    ]
    return statement(tr("The weighing"), years, headers, lines)


def _empty_year(run: RunFigures) -> int | None:
    """The first year that closes with a debt; in a simulation, in half of the outcomes."""
    return next((int(year) for year in run.values("exhaustion_year").values()), None)


def _reserves(run: RunFigures) -> Iterator[str]:
    """How long the reserves last, and the risk to their floor."""
    first, last = _year(run), max(run.values("reserves"))
    if first in run.values(_BREACH):
        yield tr(
            "The risk that the reserves break their floor within its horizon is {risk}.",
            risk=run.told(_BREACH, first),
        )
    if run.find(_EXHAUSTION):
        yield tr(
            "The risk that the reserves have run out by {year} is {risk}.",
            year=last,
            risk=run.told(_EXHAUSTION, last),
        )
    elif empty := _empty_year(run):
        yield tr("The reserves run out in {year}.", year=bold(empty))
    elif (months := run.values("reserve_months").get(last)) is not None:
        yield tr(
            "The reserves last up to {year}, when they would pay {months} months of pensions.",
            year=last,
            months=bold(number(months, "z,.0f")),
        )
    else:
        yield tr("The reserves last up to {year}.", year=last)


def _pensions(run: RunFigures) -> Iterator[str]:
    """What the rule does to the points that a member holds today."""
    if not (born := run.headline_years("rights_paid")):
        return
    said = {"year": born[-1], "share": run.told("rights_paid", born[-1])}
    if any(run.values("exhaustion_probability").values()):
        yield tr(
            "The rule promises a member born in {year} {share} of what the points held today are "
            "worth at today's service value, but only new money could pay that once the reserves "
            "are gone.",
            **said,
        )
    else:
        yield tr(
            "A member born in {year} can expect {share} of what the points held today are worth "
            "at today's service value.",
            **said,
        )


def _last(runs: Runs) -> int:
    """The last year that all runs reach."""
    return answers.shared_year(runs, "reserves", max(runs[0].values("reserves")))


def _answer(runs: Runs) -> Iterator[str]:
    """What one rule does to reserves and pensions, or the choice between several."""
    run, year = runs[0], _last(runs)
    if not runs[1:]:
        yield from (*_reserves(run), *_pensions(run), *_weighing(run))
        return
    if empty := [each for each in runs if (_empty_year(each) or year + 1) <= year]:
        yield tr("The reserves run out by {year} under {runs}.", year=year, runs=named(*empty))
    if lasting := [each for each in runs if each not in empty]:
        yield tr("The reserves last up to {year} under {runs}.", year=year, runs=named(*lasting))
    ranking = answers.ranked(answers.figures(lasting, "service_value", year), "service_value")
    if ranking and not ranking.is_level:
        yield tr(
            "Where they last, a point pays most in {year} under {highest}, at {high}, and least "
            "under {lowest}, at {low}.",
            year=year,
            **ranking.arguments,
        )
    if any(each.is_simulated for each in runs):
        yield tr("For a simulation this is the middle outcome, and the table gives the risks.")
    yield from answers.under(run, _weighing(run))


def _steering(run: RunFigures, years: Iterable[int]) -> Table:
    """The steering table: the two values of a point, and the flows and reserves that follow."""
    lines = [
        *map(Line, ("purchase_price", "service_value")),
        Line("indexation", tr("Indexation")),
        Line("steered_yield", tr("Yield")),
        *map(Line, ("contributions", "pensions", "reserves", "reserve_months")),
    ]
    return by_year(tr("Steering table"), run, lines, years)


def _table(runs: Runs) -> Table:
    """The steering table in chosen years, or the rules side by side."""
    run, first, year = runs[0], _year(runs[0]), _last(runs)
    if not runs[1:]:
        years = run.values("reserves")
        return _steering(run, milestones(years, [y for y in [first + 1] if y in years], most=13))
    dates = {
        each: str(_empty_year(each) or tr("not by {year}", year=max(each.values("reserves"))))
        for each in runs
    }
    columns = [
        Column(tr("Reserves run out"), dates),
        column(runs, tr("Risk of breaking the floor"), _BREACH, first),
        column(runs, tr("Risk of no reserves by {year}", year=year), _EXHAUSTION, year),
        column(runs, tr("Service value in {year}", year=year), "service_value", year),
        column(runs, tr("Months of reserves in {year}", year=year), "reserve_months", year),
    ]
    for born in run.headline_years("rights_paid")[-1:]:
        columns.append(
            column(runs, tr("Rights paid if born in {year}", year=born), "rights_paid", born)
        )
    return by_run(runs, columns, centre_note(runs))


def _statements(runs: Runs) -> Iterator[Table]:
    """Each run's steering table in full."""
    for run in runs[:_MOST_TABLES]:
        years = list(run.values("reserves"))
        later = [year for year in years[_YEARS_IN_FULL:] if year % 5 == 0 or year == years[-1]]
        yield _steering(run, [*years[:_YEARS_IN_FULL], *later])


def _is_weighed(run: RunFigures) -> bool:
    """Whether a run has both yields of the weighing."""
    return bool(run.find("current_yield") and run.find("actuarial_yield"))


STUDIES = [
    Study(
        title="Steering of a points scheme",
        question="Do the reserves last under the steering rule, and what does it do to pensions?",
        applies=lambda run: _is_weighed(run) and bool(run.find("reserves")),
        answer=_answer,
        table=_table,
        chart=Trend("Reserves", Series("reserves"), fan=True, level=0),
        statements=_statements,
    ),
    Study(
        title="Weighing of a points scheme",
        question="Can the scheme afford what a point pays today?",
        applies=_is_weighed,
        answer=_weighing_answer,
        table=_weighing_table,
        chart=Snapshot(
            "Yields today", [Series(f"{k}_yield") for k in ("current", "cash", "actuarial")]
        ),
    ),
]
