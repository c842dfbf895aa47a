"""The actuarial balance sheet as a board of trustees reads it, with last year beside it."""

from collections.abc import Iterator
from dataclasses import replace

from schemas import amounts
from schemas.language import tr
from schemas.metrics import Series
from tasks.models.presentation import Snapshot, Study
from tasks.models.shared import answers
from tasks.models.shared.answers import Runs
from tasks.models.shared.exhibits import Line, Table, by_run, column_of, parts_of, statement
from tasks.models.shared.run_figures import RunFigures, bold

_WITHOUT_WAIVER = Series("coverage_ratio", "without_waiver")


def _year(run: RunFigures) -> int:
    """The year at whose end a run values the fund."""
    return min(run.values("coverage_ratio"))


def _answer(runs: Runs) -> Iterator[str]:
    """The newest balance sheet against the one before, or the variants of one year."""
    years = answers.newest_first(runs, _year)
    run, *others = years
    if answers.is_history(years):
        yield from (*_position(run), *_reserve(run), *_outlook(run))
        for last in others[:1]:
            yield tr(
                "On {day} the coverage ratio was {ratio}.",
                day=answers.year_end(years[last]),
                ratio=last.told("coverage_ratio", years[last]),
            )
        return
    ranking = answers.ranked(answers.figures(runs, "coverage_ratio", years[run]), "coverage_ratio")
    if ranking and not ranking.is_level:
        yield tr(
            "The fund looks strongest under {highest}, with a coverage ratio of {high}, and "
            "weakest under {lowest}, with {low}.",
            **ranking.arguments,
        )
    yield from answers.under(run, [*_position(run), *_reserve(run), *_outlook(run)])


def _position(run: RunFigures) -> Iterator[str]:
    """Whether the assets cover the liabilities, and by how much."""
    year = _year(run)
    deficit = run.values("deficit")[year]
    said = {
        "day": answers.year_end(year),
        "ratio": run.told("coverage_ratio", year),
        "amount": run.bold("deficit", abs(deficit)),
    }
    if deficit > 0:
        yield tr(
            "On {day} the fund is underfunded: its assets cover {ratio} of its liabilities, and "
            "it lacks {amount}.",
            **said,
        )
    else:
        yield tr(
            "On {day} the fund is covered: its assets are {ratio} of its liabilities, with "
            "{amount} to spare.",
            **said,
        )
    if run.find(_WITHOUT_WAIVER):
        yield tr(
            "Without the reserve whose use the employer has waived, the coverage ratio is {ratio}.",
            ratio=run.told(_WITHOUT_WAIVER, year),
        )


def _reserve(run: RunFigures) -> Iterator[str]:
    """How much of a bad year the fund can absorb."""
    year = _year(run)
    if not (target := run.values("fluctuation_reserve").get(year)):
        return
    held, wanted = run.values("reserve_held")[year], run.told("fluctuation_reserve", year)
    if held <= 0:
        yield tr(
            "It has no reserve against a fall in the markets, and should hold {target}.",
            target=wanted,
        )
    elif held < target:
        yield tr(
            "Its fluctuation reserve is at {filled} of the target of {target}, so its capacity "
            "to bear risk is limited.",
            filled=bold(amounts.percent(held / target)),
            target=wanted,
        )
    else:
        yield tr(
            "Its fluctuation reserve has reached the target of {target}, and {free} is free.",
            target=wanted,
            free=run.told("free_funds", year),
        )


def _outlook(run: RunFigures) -> Iterator[str]:
    """The return that the fund needs, against the one that it expects."""
    year = _year(run)
    if not run.find("target_return"):
        return
    needed = run.told("target_return", year)
    if not run.find("expected_coverage_ratio"):
        yield tr("It needs a return of {needed} to hold its coverage ratio.", needed=needed)
        return
    yield tr(
        "It needs a return of {needed} to hold its coverage ratio, and expects {expected}. That "
        "would bring the ratio to {ratio} in a year.",
        needed=needed,
        expected=run.told("expected_return", year),
        ratio=run.told("expected_coverage_ratio", year + 1),
    )


def _statement(runs: Runs, title: str, lines: list[Line | str]) -> Table:
    """A table of these lines, with a column for each run under its date."""
    years = answers.newest_first(runs, _year)
    days = {run: answers.year_end(year) for run, year in years.items()}
    return statement(title, years, answers.dated_headers(days), lines)


def _table(runs: Runs) -> Table:
    """The balance sheet with its key figures, or a row for each run if they are many."""
    if len(runs) > answers.MOST_COLUMNS:
        metrics = ("coverage_ratio", "assets", "liabilities", "technical_rate", "target_return")
        held = {m: {r: v for r in runs for v in r.values(m).values()} for m in metrics}
        return by_run(
            runs,
            (
                column_of(values, amounts.capital(next(iter(values)).metrics[m].label), m)
                for m, values in held.items()
                if values
            ),
        )
    lines: list[Line | str] = [
        Line("assets", tr("Available assets"), "total"),
        Line("liabilities", style="total"),
        *(Line(m, style="part") for m in ("active_capital", "pensioner_capital", "provisions")),
        Line("deficit", tr("Deficit, or surplus if negative")),
        Line("coverage_ratio", style="total"),
        Line(_WITHOUT_WAIVER, style="part"),
        tr("Key figures"),
        *map(Line, ("fluctuation_reserve", "reserve_held", "free_funds", "technical_rate")),
        *map(Line, ("target_return", "expected_return", "pensioner_share")),
    ]
    return _statement(runs, tr("Actuarial balance sheet"), lines)


def _statements(runs: Runs) -> Iterator[Table]:
    """The balance sheet in detail, the fund's structure, and what is expected of next year."""
    for start in range(0, len(runs), answers.MOST_COLUMNS):
        some = runs[start : start + answers.MOST_COLUMNS]

        def split(metric: str, later: int = 0, some: Runs = some) -> list[Line | str]:
            return [Line(metric, style="total", later=later), *parts_of(some, metric, later)]

        liabilities = [Line("active_capital", style="total"), *split("pensioner_capital")]
        liabilities += [*split("provisions"), Line("liabilities", style="total")]
        yield _statement(some, tr("The liabilities in detail"), liabilities)
        figures: list[Line | str] = [tr("Members and pensioners"), *split("headcount")]
        figures += map(Line, ("insured_salaries", "pensions", "savings", "lpp_savings", "duration"))
        figures += [tr("Rates and their limits"), *map(Line, _RATES)]
        figures += [tr("Coverage gained in a year"), *parts_of(some, "recovery_capacity")]
        yield _statement(some, tr("Key figures"), figures)
        outlook = [*split("expected_liability_change", 1), *split("expected_cash_flow", 1)]
        outlook += [Line(f"expected_{name}", later=1) for name in _EXPECTED]
        table = _statement(some, tr("The year ahead, if all goes as assumed"), outlook)
        yield replace(table, note=tr("Each column is for the year after its date."))


_RATES = (
    *("technical_rate", "technical_rate_limit", "conversion_rate", "actuarial_conversion_rate"),
    *("interest_limit", "improvement_threshold", "fluctuation_reserve_share", "cash_flow_share"),
)
_EXPECTED = ("assets", "liabilities", "coverage_ratio")

STUDY = Study(
    title="Actuarial balance sheet",
    question="Can the fund meet its commitments, and what return does it need?",
    applies=lambda run: bool(run.find("coverage_ratio")),
    answer=_answer,
    table=_table,
    chart=Snapshot(
        "Assets and liabilities",
        [
            Series(m)
            for m in ("assets", "liabilities", "active_capital", "pensioner_capital", "provisions")
        ],
    ),
    statements=_statements,
    year_of=_year,
)
