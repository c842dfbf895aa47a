"""The AVS for those who decide on it: how long the fund lasts, and the account by year."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from schemas import amounts
from schemas.language import tr
from schemas.metrics import Series
from tasks.models.presentation import Study, Trend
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
)
from tasks.models.shared.run_figures import RunFigures, bold

_MOST_ACCOUNTS = 12


def _last(runs: Runs, metric: str) -> int:
    """The last year of a metric that all runs reach."""
    return answers.shared_year(runs, metric, max(runs[0].values(metric)))


def _shortfall_year(run: RunFigures) -> int | None:
    """The first year that ends under the legal minimum, if there is one."""
    stored = (int(year) for year in run.values("first_shortfall_year").values())
    # A run of the first release does not have that metric.
    seen = (year for year, ratio in _fund_ratios(run).items() if ratio < 1)
    return next(stored if run.find("fund_ratio") else seen, None)


def _fund_ratios(run: RunFigures) -> dict[int, float]:
    """The fund over each year's expenditure."""
    spent = run.values("expenditure")
    return run.values("fund_ratio") or {
        y: fund / spent[y] for y, fund in run.values("fund").items() if spent.get(y)
    }


def _empty_year(run: RunFigures) -> int | None:
    """The first year that ends with a debt, if there is one."""
    return next((year for year, fund in run.values("fund").items() if fund < 0), None)


def _answer(runs: Runs) -> Iterator[str]:
    """The outlook of one run, or what each variant changes."""
    if not runs[1:]:
        yield from _fund(runs[0])
        yield from _balance(runs[0])
        return
    year = _last(runs, "fund")
    empty = [run for run in runs if (_empty_year(run) or year + 1) <= year]
    short = [r for r in runs if r not in empty and (_shortfall_year(r) or year + 1) <= year]
    if empty:
        yield tr("The fund is empty by {year} under {runs}.", year=year, runs=named(*empty))
    if short:
        yield tr(
            "The fund lasts up to {year} under {runs}, but is at times below its legal minimum of "
            "one year's expenditure.",
            year=year,
            runs=named(*short),
        )
    if sound := [run for run in runs if run not in (*empty, *short)]:
        yield tr(
            "The fund stays above its legal minimum up to {year} under {runs}.",
            year=year,
            runs=named(*sound),
        )
    yield from _effects(runs, year)
    yield from answers.under(runs[0], _fund(runs[0]))


def _effects(runs: Runs, year: int) -> Iterator[str]:
    """The variants that do most for and against the fund. A median is no single path's."""
    reference = runs[0]
    alike = [run for run in runs if run.is_simulated == reference.is_simulated]
    funds = answers.figures(alike, "fund", year)
    gains = {run: value - funds.get(reference, value) for run, value in funds.items()}
    for run in dict.fromkeys(pick(gains, key=gains.__getitem__) for pick in (max, min) if gains):
        said = {"run": named(run), "reference": named(reference), "year": year}
        said["amount"] = run.bold("fund", abs(gains[run]))
        if gains[run] > 1:
            yield tr(
                "Against {reference}, {run} leaves the AVS {amount} better off by {year}.", **said
            )
        elif gains[run] < -1:
            yield tr(
                "Against {reference}, {run} leaves the AVS {amount} worse off by {year}.", **said
            )


def _fund(run: RunFigures) -> Iterator[str]:
    """When the fund falls short and runs out, and what is left at the end."""
    last, short, empty = max(run.values("fund")), _shortfall_year(run), _empty_year(run)
    if run.find("depletion_probability"):
        yield tr(
            "By {year} the risk that the fund has been below its legal minimum of one year's "
            "expenditure is {short}, and the risk that it has been empty is {empty}.",
            year=last,
            short=run.told("shortfall_probability", last),
            empty=run.told("depletion_probability", last),
        )
        if empty:
            yield tr("In half of the outcomes it is empty by {year}.", year=bold(empty))
        return
    if short and empty:
        yield tr(
            "The fund falls below its legal minimum of one year's expenditure in {short}, and is "
            "empty in {empty}.",
            short=bold(short),
            empty=bold(empty),
        )
    elif short:
        yield tr(
            "The fund falls below its legal minimum of one year's expenditure in {short}, but "
            "lasts up to {last}.",
            short=bold(short),
            last=last,
        )
    else:
        yield tr(
            "The fund stays above its legal minimum of one year's expenditure up to {year}.",
            year=bold(last),
        )
    if (fund := run.values("fund")[last]) < 0:
        yield tr(
            "With no further measure, the AVS owes {debt} at the end of {year}.",
            debt=run.bold("fund", -fund),
            year=last,
        )
    elif ratio := _fund_ratios(run).get(last):
        yield tr(
            "At the end of {year} it holds {fund}, or {ratio} of that year's expenditure.",
            year=last,
            fund=run.told("fund", last),
            ratio=bold(amounts.percent(ratio)),
        )


def _balance(run: RunFigures) -> Iterator[str]:
    """When expenditure passes revenue, and what any stabiliser costs."""
    balances = {} if run.is_simulated else run.values("balance")
    # A solved balance is zero only to the solver's precision.
    if gaps := {year: -value for year, value in balances.items() if value < -1e3}:
        worst = max(gaps, key=gaps.__getitem__)
        said = {"first": bold(min(gaps)), "worst": worst, "gap": run.bold("balance", gaps[worst])}
        if min(gaps) == min(balances):
            yield tr(
                "Investment income aside, expenditure already exceeds revenue in {first}. The gap "
                "is widest in {worst}, at {gap}.",
                **said,
            )
        else:
            yield tr(
                "Investment income aside, expenditure first exceeds revenue in {first}. The gap is "
                "widest in {worst}, at {gap}.",
                **said,
            )
    elif balances:
        yield tr("Revenue covers expenditure in every year, even without investment income.")
    rate, vat = (
        max(run.values(m).values(), default=0)
        for m in ("added_contribution_rate", "added_vat_rate")
    )
    if rate or vat:
        yield tr(
            "At most, the stabiliser adds {rate:.2f} percentage points to the contribution rate "
            "and {vat:.2f} to VAT.",
            rate=100 * rate,
            vat=100 * vat,
        )


def _account(run: RunFigures, years: Iterable[int]) -> Table:
    """The account in the order in which OFAS publishes it. Means add up, and medians do not."""
    metrics = (
        *("expenditure", "contributions", "vat", "federal_contribution", "other_revenue"),
        *("balance", "investment_income", "fund", "fund_ratio"),
    )
    return by_year(tr("The account by year"), run, [Line(m) for m in metrics], years, "mean")


def _table(runs: Runs) -> Table:
    """The account in chosen years, or the variants side by side."""
    if not runs[1:]:
        run = runs[0]
        years = run.values("fund")
        marked = [
            year for year in (_shortfall_year(run), _empty_year(run)) if year and year in years
        ]
        return _account(run, milestones(years, marked, most=13))
    year = _last(runs, "fund")

    def dates(header: str, years: Iterable[int | None]) -> Column:
        cells = {
            run: str(found) if found else tr("not by {year}", year=max(run.values("fund")))
            for run, found in zip(runs, years, strict=True)
        }
        return Column(header, cells)

    columns = [
        dates(tr("First below the minimum"), map(_shortfall_year, runs)),
        dates(tr("Fund empty"), map(_empty_year, runs)),
        column(runs, tr("Balance in {year}", year=year), "balance", year),
        column(runs, tr("Fund in {year}", year=year), "fund", year),
        column(runs, tr("Fund over expenditure"), "fund_ratio", year),
    ]
    return by_run(runs, columns, centre_note(runs))


def _accounts(runs: Runs) -> Iterator[Table]:
    """Each run's account in every year."""
    return (_account(run, run.values("fund")) for run in runs[:_MOST_ACCOUNTS])


def _cost(run: RunFigures, year: int) -> Iterator[str]:
    """What the old-age pensions cost, against what contributions bring in."""
    pensions, paid_in = run.values("pensions"), run.values("contributions")
    yield tr(
        "In {year} old-age pensions cost {pensions}, and contributions bring in {contributions}.",
        year=year,
        pensions=run.told("pensions", year),
        contributions=run.told("contributions", year),
    )
    if (first := min(pensions)) < year and pensions[first]:
        yield tr(
            "Contributions then pay for {share} of these pensions, against {before} in {first}.",
            share=bold(amounts.percent(paid_in[year] / pensions[year])),
            before=amounts.percent(paid_in[first] / pensions[first]),
            first=first,
        )


def _cost_answer(runs: Runs) -> Iterator[str]:
    """The cost of the pensions in a run that has no account, or in its variants."""
    year = _last(runs, "pensions")
    ranking = answers.ranked(answers.figures(runs, "pensions", year), "pensions")
    if ranking and not ranking.is_level:
        yield tr(
            "In {year} old-age pensions cost least under {lowest}, at {low}, and most under "
            "{highest}, at {high}.",
            year=year,
            **ranking.arguments,
        )
    cost = _cost(
        runs[0], year if year in runs[0].values("pensions") else _last(runs[:1], "pensions")
    )
    yield from answers.under(runs[0], cost) if runs[1:] else cost


def _cost_table(runs: Runs) -> Table:
    """Pensions, contributions and pensioners, by year or by variant."""
    run, year, metrics = (
        runs[0],
        _last(runs, "pensions"),
        ("pensions", "contributions", "pensioners"),
    )
    if not runs[1:]:
        return by_year(
            tr("By year"), run, [Line(m) for m in metrics], milestones(run.values("pensions"))
        )
    columns = (
        column(runs, amounts.capital(run.metrics[m].label), m, year) for m in metrics if run.find(m)
    )
    return replace(by_run(runs, columns), note=f"{tr('In {year}.', year=year)} {centre_note(runs)}")


STUDIES = [
    Study(
        title="Financial outlook of the AVS",
        question="How long can the AVS pay its pensions from its revenue and its fund?",
        applies=lambda run: bool(run.find("fund")),
        answer=_answer,
        table=_table,
        chart=Trend("The fund over a year's expenditure", Series("fund_ratio"), fan=True, level=1),
        statements=_accounts,
    ),
    Study(
        title="Pensions and contributions of the AVS",
        question="What do old-age pensions cost, and how much of that do contributions pay?",
        applies=lambda run: bool(run.find("pensions") and run.find("contributions")),
        answer=_cost_answer,
        table=_cost_table,
        chart=Trend("Old-age pensions", Series("pensions")),
    ),
]
