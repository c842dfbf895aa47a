"""The return guarantee for an employer: what it owes today, and what it may have to pay."""

from collections.abc import Iterator
from datetime import date

from schemas import amounts
from schemas.language import tr
from schemas.metrics import Series, Unit
from tasks.models.presentation import EACH, Parts, Study, Trend
from tasks.models.shared import answers
from tasks.models.shared.answers import Runs
from tasks.models.shared.exhibits import (
    Line,
    Table,
    by_run,
    by_year,
    column_of,
    milestones,
    parts_of,
    statement,
)
from tasks.models.shared.run_figures import RunFigures

_MEAN_COST, _HIGH_COST = (Series("extra_cost", "all", s) for s in ("mean", "p95"))
_DEFICIT_CHANCE = Series("funding_level", "all", "prob_below_100%")
_MEAN_VALUE, _HIGH_VALUE = (Series("present_value", "all", s) for s in ("mean", "p95"))
_PAST_VALUE = Series("present_value", "past_service", "mean")


def _cheapest(runs: Runs, series: Series) -> Iterator[str]:
    """The designs that cost least and most, by a series' last figure."""
    points = {run: (series, max(run.values(series))) for run in runs}
    ranking = answers.ranked({r: r.values(s)[year] for r, (s, year) in points.items()}, series)
    if not ranking or ranking.is_level:
        return
    if series == _MEAN_COST:
        yield tr(
            "The guarantee is cheapest under {lowest}, where it adds {low} to the employer's "
            "premiums on average, and dearest under {highest}, where it adds {high}.",
            **ranking.arguments,
        )
    else:
        yield tr(
            "The guarantee is cheapest under {lowest}, where the employer's payments are worth "
            "{low} on average, and dearest under {highest}, with {high}.",
            **ranking.arguments,
        )
    yield from answers.close_calls(ranking.lowest, points)


def _career(run: RunFigures) -> Iterator[str]:
    """What the guarantee on one career costs when the member retires."""
    year = max(run.values(_MEAN_COST))
    yield tr(
        "When the member retires in {year}, the guarantee adds on average {mean} to the premiums "
        "that the employer has paid.",
        year=year,
        mean=run.told(_MEAN_COST, year),
    )
    yield tr(
        "The chance that it adds anything is {chance}. In one outcome out of 20 it adds "
        "{high} or more.",
        chance=run.told(_DEFICIT_CHANCE, year),
        high=run.told(_HIGH_COST, year),
    )


def _career_answer(runs: Runs) -> Iterator[str]:
    """The cost of one design, or the choice between several."""
    yield from _cheapest(runs, _MEAN_COST)
    yield from answers.under(runs[0], _career(runs[0])) if runs[1:] else _career(runs[0])


def _career_table(runs: Runs) -> Table:
    """The extra cost if the member leaves in each year, or on retiring under each design."""
    labels = {
        _DEFICIT_CHANCE: tr("Chance of a deficit"),
        _MEAN_COST: tr("Mean extra cost"),
        _HIGH_COST: tr("In a bad case (1 in 20)"),
    }
    note = tr("The extra cost is a share of the premiums that the employer has paid by then.")
    if runs[1:]:
        ends = {s: {run: run.values(s)[max(run.values(s))] for run in runs} for s in labels}
        return by_run(runs, (column_of(ends[s], label, s) for s, label in labels.items()), note)
    lines = [Line(series, label) for series, label in labels.items()]
    table = by_year(tr("By year"), runs[0], lines, milestones(runs[0].values(_MEAN_COST), most=11))
    return Table(table.title, table.columns, table.rows, note=note)


def _today(run: RunFigures) -> int:
    """The year on whose 1 January a plan is valued."""
    return min(run.headline_years("deficit") or run.values("deficit"))


def _closes(run: RunFigures) -> bool:
    """Whether a run closes the year before its valuation, from opening balances."""
    return bool(run.headline_years("closing_deficit"))


def _position(run: RunFigures, *, closing: bool) -> Iterator[str]:
    """The guarantee against the reserves, at the close or on the day of the valuation."""
    year, prefix = _today(run) - closing, "closing_" * closing
    if year not in run.values(f"{prefix}deficit"):
        return
    day = answers.year_end(year) if closing else date(year, 1, 1)
    if run.values(f"{prefix}deficit", "mean")[year] >= 0.005:
        yield tr(
            "On {day} the members' reserves fall short of their legal guarantee by {deficit}, "
            "which the employer must make good when they leave or retire. One member's surplus "
            "does not cover another's shortfall.",
            day=day,
            deficit=run.told(f"{prefix}deficit", year, "mean"),
        )
    else:
        yield tr("On {day} every member's reserves cover the legal guarantee.", day=day)


def _value(run: RunFigures) -> Iterator[str]:
    """What a simulated plan's future payments are worth."""
    year = max(run.values(_MEAN_VALUE))
    yield tr(
        "The payments that the guarantee will ask of the employer are worth {mean} today, on "
        "average. In one outcome out of 20 they are worth {high} or more.",
        mean=run.told(_MEAN_VALUE, year),
        high=run.told(_HIGH_VALUE, year),
    )
    if run.find(_PAST_VALUE):
        yield tr(
            "If no more premiums were paid, that average would be {past}.",
            past=run.told(_PAST_VALUE, year),
        )
    yield from _position(run, closing=False)


def _value_answer(runs: Runs) -> Iterator[str]:
    """The value of one plan's guarantee, or the choice between its variants."""
    years = answers.newest_first(runs, _today)
    if len(set(years.values())) > 1:
        # Valuations of different days are no alternatives to choose from.
        for run in list(years)[:2]:
            yield from answers.under(run, _value(run))
        return
    yield from _cheapest(runs, _MEAN_VALUE)
    yield from answers.under(runs[0], _value(runs[0])) if runs[1:] else _value(runs[0])


def _value_table(runs: Runs) -> Table:
    """Today's balances and the present value, for each run."""
    years = answers.newest_first(runs, _today)
    if len(runs) > answers.MOST_COLUMNS:
        labels = {_MEAN_VALUE: tr("Mean present value"), _HIGH_VALUE: tr("In a bad case (1 in 20)")}
        held = {s: {run: run.values(s)[year] for run, year in years.items()} for s in labels}
        return by_run(runs, (column_of(held[s], label, s) for s, label in labels.items()))
    lines: list[Line | str] = [
        *map(Line, ("reserves", "guarantee", "deficit")),
        tr("Present value of the employer's payments"),
        *parts_of(runs, "present_value"),
        Line(_MEAN_VALUE, tr("Mean present value"), "total"),
        Line(_HIGH_VALUE, tr("In a bad case (1 in 20)")),
        Line(_MEAN_VALUE._replace(statistic="es95"), tr("Mean of the worst 5%")),
    ]
    days = {run: date(year, 1, 1) for run, year in years.items()}
    return statement(tr("The guarantee and its value"), years, answers.dated_headers(days), lines)


def _closing_answer(runs: Runs) -> Iterator[str]:
    """The newest position against the one before, or the variants of one year."""
    years = answers.newest_first(runs, _today)
    run, *others = years
    closing = all(map(_closes, runs))
    sentences = [*_position(run, closing=closing), *_payments(run)]
    if answers.is_history(years):
        yield from sentences
        for last in others[:1]:
            year = years[last] - closing
            yield tr(
                "On {day} the shortfall was {deficit}.",
                day=answers.year_end(year) if closing else date(year, 1, 1),
                deficit=last.told("closing_" * closing + "deficit", year),
            )
        return
    yield from answers.under(run, sentences)
    ranking = answers.ranked({each: _paid(each) for each in runs}, "deficit")
    if ranking and not ranking.is_level and len({tuple(_later_payments(r)) for r in runs}) == 1:
        yield tr(
            "Over these years the employer pays least under {lowest}, at {low}, and most under "
            "{highest}, at {high}.",
            **ranking.arguments,
        )


def _later_payments(run: RunFigures) -> dict[int, float]:
    """The employer's payments from the valuation on, by year."""
    return {y: paid for y, paid in run.values("employer_payment").items() if y >= _today(run)}


def _paid(run: RunFigures) -> float:
    """The sum of the employer's payments from the valuation on."""
    return sum(_later_payments(run).values())


def _payments(run: RunFigures) -> Iterator[str]:
    """What the employer pays on the one assumed future."""
    if len(years := _later_payments(run)) > 1:
        yield tr(
            "If all goes as assumed, the guarantee costs the employer {amount} in all from {first} "
            "to {last}, not discounted.",
            amount=run.bold("employer_payment", _paid(run)),
            first=min(years),
            last=max(years),
        )


def _closing_table(runs: Runs) -> Table:
    """The balances of each run, at the close if all have one."""
    closing = all(map(_closes, runs))
    years = {r: year - closing for r, year in answers.newest_first(runs, _today).items()}
    metrics = ["closing_" * closing + name for name in ("reserves", "guarantee", "deficit")]
    if len(runs) > answers.MOST_COLUMNS:
        held = {
            m: {r: r.values(m)[y] for r, y in years.items() if y in r.values(m)} for m in metrics
        }
        labels = {m: amounts.capital(runs[0].metrics[m].label) for m in metrics}
        return by_run(runs, (column_of(held[m], labels[m], m) for m in metrics))
    lines: list[Line | str] = [
        Line(metrics[0], tr("Members' reserves")),
        Line(metrics[1], tr("Legal guarantee")),
        Line(metrics[2], tr("Shortfall, member by member"), "total"),
        tr("The year ahead"),
        *(Line(m, later=closing) for m in ("free_reserve", "legal_rate", "employer_payment")),
    ]
    days = {r: answers.year_end(y) if closing else date(y, 1, 1) for r, y in years.items()}
    return statement(tr("Reserves and guarantee"), years, answers.dated_headers(days), lines)


STUDIES = [
    Study(
        title="The return guarantee over a career",
        question="What does the legal guarantee on one member's career cost the employer?",
        applies=lambda run: (
            bool(run.find(_HIGH_COST) and run.find("deficit"))
            and run.unit("deficit") == Unit.PREMIUMS
        ),
        answer=_career_answer,
        table=_career_table,
        chart=Trend("Extra cost to the employer", Series("extra_cost"), fan=True, centre="mean"),
    ),
    Study(
        title="The value of a plan's return guarantee",
        question="What may the legal guarantee on this plan cost the employer?",
        applies=lambda run: bool(run.find(_HIGH_VALUE) and run.find("deficit")),
        answer=_value_answer,
        table=_value_table,
        year_of=_today,
        chart=Parts("The employer's payments", [Series("employer_payment", EACH)]),
    ),
    Study(
        title="A plan's reserves and return guarantee",
        question="Do the members' reserves cover what the law guarantees them?",
        applies=lambda run: bool(run.find(Series("deficit", "all", "value"))),
        answer=_closing_answer,
        table=_closing_table,
        chart=Parts("The employer's payments", [Series("employer_payment", EACH)]),
        year_of=_today,
    ),
]
