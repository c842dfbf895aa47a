"""The IAS 19 note of a plan, as an employer's accounts disclose it (paragraphs 140 to 147)."""

from collections.abc import Iterator

from schemas import amounts
from schemas.language import tr
from schemas.metrics import Series
from tasks.models.presentation import Parts, Study
from tasks.models.shared import answers
from tasks.models.shared.answers import Runs
from tasks.models.shared.exhibits import Line, Row, Table, by_run, column_of, parts_of, statement
from tasks.models.shared.run_figures import RunFigures

# The first and the last year of each band of expected payments, counted from 1.
_MATURITIES = ((1, 1), (2, 2), (3, 5), (6, 10), (11, 20), (21, None))


def _year(run: RunFigures) -> int:
    """The year on whose 1 January a run values the plan, which closes the year before."""
    return min(run.values("obligation"))


def _answer(runs: Runs) -> Iterator[str]:
    """The newest balance sheet against the one before, or the variants of one year."""
    years = answers.newest_first(runs, _year)
    run, *others = years
    if answers.is_history(years):
        yield from _position(run)
        for last in others[:1]:
            yield tr(
                "On {day} the net liability was {amount}.",
                day=answers.year_end(years[last] - 1),
                amount=last.told("net_liability", years[last]),
            )
        yield _expense(run)
        return
    ranking = answers.ranked(answers.figures(runs, "net_liability", years[run]), "net_liability")
    if ranking and not ranking.is_level:
        yield tr(
            "The net liability is lowest under {lowest}, at {low}, and highest under {highest}, "
            "at {high}.",
            **ranking.arguments,
        )
    yield from answers.under(run, [*_position(run), _expense(run)])


def _position(run: RunFigures) -> Iterator[str]:
    """What the employer's balance sheet shows."""
    year = _year(run)
    net = run.values("net_liability")[year]
    said = {
        "day": answers.year_end(year - 1),
        "net": run.bold("net_liability", abs(net)),
        "obligation": run.told("obligation", year),
        "assets": run.told("plan_assets", year),
    }
    if net >= 0:
        yield tr(
            "On {day} the employer shows a net liability of {net}. The obligation is {obligation}, "
            "and the plan assets are {assets}.",
            **said,
        )
    else:
        yield tr(
            "On {day} the employer shows a net asset of {net}. The obligation is {obligation}, "
            "and the plan assets are {assets}.",
            **said,
        )
    if run.values("asset_ceiling_effect").get(year):
        yield tr(
            "A surplus of {amount} cannot be shown, since it is above the asset ceiling.",
            amount=run.told("asset_ceiling_effect", year),
        )


def _expense(run: RunFigures) -> str:
    """What the coming year costs in profit or loss, and in cash."""
    year = _year(run)
    return tr(
        "In {year} the plan is expected to cost {expense} in profit or loss, and the employer to "
        "pay in {contributions}.",
        year=year,
        expense=run.told("expense", year),
        contributions=run.told("expected_contributions", year),
    )


def _statement(runs: Runs, title: str, lines: list[Line | str]) -> Table:
    """A table of these lines, with a column for each run under its closing date."""
    years = answers.newest_first(runs, _year)
    days = {run: answers.year_end(year - 1) for run, year in years.items()}
    return statement(title, years, answers.dated_headers(days), lines)


def _table(runs: Runs) -> Table:
    """The balance sheet, the coming year's expense and the discount rate."""
    if len(runs) > answers.MOST_COLUMNS:
        metrics = ("obligation", "plan_assets", "net_liability", "expense", "discount_rate")
        held = {m: {run: run.values(m)[_year(run)] for run in runs} for m in metrics}
        labels = {m: amounts.capital(runs[0].metrics[m].label) for m in metrics}
        return by_run(runs, (column_of(held[m], labels[m], m) for m in metrics))
    lines: list[Line | str] = [
        Line("obligation"),
        Line("plan_assets", tr("Less the value of plan assets")),
        Line("asset_ceiling_effect"),
        Line("net_liability", style="total"),
        tr("The year ahead"),
        Line("service_cost"),
        Line(Series("net_liability_change", "service_cost_interest")),
        Line("net_interest"),
        Line("expense", style="total"),
        Line("expected_contributions"),
        tr("Key figures"),
        *map(Line, ("discount_rate", "duration")),
    ]
    return _statement(runs, tr("Amounts in the accounts"), lines)


def _statements(runs: Runs) -> Iterator[Table]:
    """The expected roll-forward of each balance, the kinds of assets, and the maturities."""
    titles = {
        "obligation": tr("Expected roll-forward of the obligation"),
        "plan_assets": tr("Expected roll-forward of the plan assets"),
        "net_liability": tr("Expected roll-forward of the net liability"),
    }
    for start in range(0, len(runs), answers.MOST_COLUMNS):
        some = runs[start : start + answers.MOST_COLUMNS]
        for metric, title in titles.items():
            lines: list[Line | str] = [
                Line(metric, tr("At the valuation")),
                *parts_of(some, f"{metric}_change"),
                Line(f"expected_{metric}", tr("Expected a year later"), "total", later=1),
            ]
            yield _statement(some, title, lines)
        lines = [Line("plan_assets", style="total"), *parts_of(some, "plan_assets")]
        yield _statement(some, tr("Plan assets"), lines)
        yield _maturities(some)


def _maturities(runs: Runs) -> Table:
    """The expected benefit payments in bands of years (paragraph 147c)."""
    years = answers.newest_first(runs, _year)
    sums = {
        (first, last): [
            sum(
                paid
                for due, paid in run.values("expected_payments").items()
                if first <= due - year + 1 <= (last or due)
            )
            for run, year in years.items()
        ]
        for first, last in _MATURITIES
    }
    scale = amounts.scale(
        (x for row in sums.values() for x in row), runs[0].unit("obligation"), exact=True
    )

    def label(first: int, last: int | None) -> str:
        if last is None:
            return tr("From year {first} on", first=first)
        return (
            tr("Year {first}", first=first)
            if first == last
            else tr("Years {first} to {last}", first=first, last=last)
        )

    rows = [Row(label(*band), [scale.number(x) for x in row]) for band, row in sums.items()]
    headers = answers.dated_headers(
        {run: answers.year_end(year - 1) for run, year in years.items()}
    )
    return Table(tr("Expected benefit payments, not discounted"), headers, rows, scale.label)


STUDY = Study(
    title="IAS 19 note",
    question="What does the plan put on the employer's balance sheet, and in next year's expense?",
    applies=lambda run: bool(run.find("obligation")),
    answer=_answer,
    table=_table,
    chart=Parts("Expected payments for past service", [Series("expected_payments")]),
    statements=_statements,
    year_of=_year,
)
