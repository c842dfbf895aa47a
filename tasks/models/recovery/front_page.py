"""A recovery plan for a board of trustees: how fast, how safe, and at whose cost."""

from collections.abc import Iterator
from dataclasses import replace

from schemas.language import tr
from schemas.metrics import Series
from schemas.notes import Kind
from tasks.models.presentation import Study, Trend
from tasks.models.shared import answers
from tasks.models.shared.answers import Runs, named
from tasks.models.shared.exhibits import (
    Line,
    Table,
    by_run,
    by_year,
    column,
    column_of,
    milestones,
)
from tasks.models.shared.run_figures import RunFigures, bold

# A solved run meets its level only to the solver's precision.
_TOLERANCE = 1e-6
_EMPLOYER, _ACTIVES, _PENSIONERS = (
    Series("cumulative_burden", party) for party in ("employer", "actives", "pensioners")
)


def _own(run: RunFigures, metric: str, statistic: str = "") -> Series:
    """A series of the fund's own coverage, without any waiver, which it must give back."""
    has_waiver = "without_waiver" in run.segments(metric)
    return Series(metric, "without_waiver" if has_waiver else "all", statistic)


def _end(runs: Runs) -> int:
    """The last year of the reference's recovery period, or the nearest that all runs reach."""
    years = runs[0].headline_years("coverage_ratio") or runs[0].values("coverage_ratio")
    return answers.shared_year(runs, "coverage_ratio", max(years))


def _answer(runs: Runs) -> Iterator[str]:
    """The prospects and the cost of one plan, or the choice between several."""
    run, end = runs[0], _end(runs)
    years = answers.newest_first(runs, lambda each: min(each.values("coverage_ratio")))
    if len(set(years.values())) > 1:
        # Plans that start from different balance sheets are no alternatives to choose from.
        for each in list(years)[:3]:
            yield from answers.under(each, [*_prospects(each, _end([each])), _opening(each)])
    elif runs[1:]:
        yield from _safest(runs, end)
        yield from _dearest(runs, end)
        yield from answers.under(run, [*_prospects(run, end), _opening(run)])
    else:
        yield from _prospects(run, end)
        yield _opening(run)
        yield _cost(run, end)
    if any("without_waiver" in each.segments("coverage_ratio") for each in runs):
        yield tr(
            "These figures leave out the reserve whose use the employer has waived, which the "
            "chart counts."
        )


def _opening(run: RunFigures) -> str:
    """Where the fund starts from."""
    year = min(run.values("coverage_ratio"))
    deficit, ratio = _own(run, "deficit"), run.told(_own(run, "coverage_ratio"), year)
    if run.values(deficit)[year] <= 0:
        return tr(
            "It starts from a coverage ratio of {ratio} at the end of {year}.",
            ratio=ratio,
            year=year,
        )
    return tr(
        "It starts from a coverage ratio of {ratio} at the end of {year}, when it lacks {deficit}.",
        ratio=ratio,
        year=year,
        deficit=run.told(deficit, year),
    )


def _prospects(run: RunFigures, end: int) -> Iterator[str]:
    """Whether and when the fund is covered."""
    chance = _own(run, "coverage_probability", "mean")
    severe = _own(run, "coverage_ratio", "prob_below_90%")
    if run.find(chance) and run.find(severe):
        yield tr(
            "The chance that the fund is covered at the end of {year} is {chance}. The risk that "
            "its coverage ratio is then below 90% is {risk}.",
            year=end,
            chance=run.told(chance, end),
            risk=run.told(severe, end),
        )
        return
    series = _own(run, "coverage_ratio")
    ratios = run.values(series)
    if run.is_simulated:
        yield tr(
            "In half of the outcomes the coverage ratio is {ratio} or more at the end of {year}.",
            ratio=run.told(series, end),
            year=end,
        )
        return
    covered = [year for year, ratio in ratios.items() if ratio >= 1 - _TOLERANCE]
    last = max(ratios)
    if not covered:
        yield tr(
            "If returns are as expected, the fund does not recover: it is {ratio} covered at the "
            "end of {year}.",
            ratio=run.told(series, last),
            year=last,
        )
        return
    falls = [year for year in ratios if year > covered[0] and year not in covered]
    if covered[0] > min(ratios):
        yield tr(
            "If returns are as expected, the fund is covered again at the end of {year}.",
            year=bold(covered[0]),
        )
    elif not falls:
        yield tr("If returns are as expected, the fund stays covered up to {year}.", year=last)
    if falls:
        yield tr(
            "At the expected returns, the fund slips into underfunding in {year}.",
            year=bold(falls[0]),
        )


def _cost(run: RunFigures, end: int) -> str:
    """What the measures cost each party."""
    parties = {"employer": _EMPLOYER, "actives": _ACTIVES, "pensioners": _PENSIONERS}
    if not any(run.values(series, "mean").get(end) for series in parties.values()):
        return tr("Up to {year} no measure costs anyone anything.", year=end)
    return tr(
        "Up to {year} the measures are expected to cost the employer {employer}, the active "
        "members {actives} and the pensioners {pensioners}.",
        year=end,
        **{party: run.told(series, end, "mean") for party, series in parties.items()},
    )


def _safest(runs: Runs, end: int) -> Iterator[str]:
    """Which plan does most for the coverage. Chances and single paths are not compared."""
    by_chance = all(run.find(_own(run, "coverage_probability", "mean")) for run in runs)
    metric = "coverage_probability" if by_chance else "coverage_ratio"
    held = {run: run.find(_own(run, metric)) for run in runs}
    points = {
        run: (series, end) for run, series in held.items() if series and end in run.results[series]
    }
    ranking = answers.ranked({run: run.values(s)[end] for run, (s, _) in points.items()}, metric)
    if not ranking:
        return
    if ranking.is_level:
        yield tr(
            "The plans do not differ in the coverage that they reach by the end of {year}.",
            year=end,
        )
        return
    if by_chance:
        yield tr(
            "The fund has the best chance of being covered at the end of {year} under {highest}: "
            "{high}, against {low} under {lowest}.",
            year=end,
            **ranking.arguments,
        )
    else:
        yield tr(
            "The fund is best covered at the end of {year} under {highest}: {high}, against {low} "
            "under {lowest}.",
            year=end,
            **ranking.arguments,
        )
    yield from answers.close_calls(ranking.highest, points)
    if any(note.kind is Kind.LAW for note in ranking.highest.notes):
        yield tr(
            "But {run} may break a rule of law: see the points to weigh.",
            run=named(ranking.highest),
        )


def _dearest(runs: Runs, end: int) -> Iterator[str]:
    """Under which plan the employer and the active members pay most."""
    employer, actives = (
        answers.ranked(answers.figures(runs, party, end, "mean"), party)
        for party in (_EMPLOYER, _ACTIVES)
    )
    if employer and not employer.is_level:
        yield tr(
            "The employer pays most under {highest}: {high} is expected by {year}.",
            year=end,
            **employer.arguments,
        )
    if actives and not actives.is_level:
        yield tr(
            "The active members bear most under {highest}: {high} is expected by {year}.",
            year=end,
            **actives.arguments,
        )


def _lines(run: RunFigures) -> list[Line]:
    """The columns of a plan's table by year."""
    return [
        Line(_own(run, "coverage_ratio"), tr("Coverage ratio")),
        Line(_own(run, "coverage_ratio", "p5"), tr("In a bad case (1 in 20)")),
        Line(_own(run, "coverage_probability", "mean"), tr("Chance of being covered")),
        *(
            Line(series._replace(statistic="mean" if run.is_simulated else "value"), label)
            for series, label in _cost_labels().items()
        ),
    ]


def _cost_labels() -> dict[Series, str]:
    """The header of each party's cost."""
    return {
        _EMPLOYER: tr("Employer's cost so far"),
        _ACTIVES: tr("Active members' cost so far"),
        _PENSIONERS: tr("Pensioners' cost so far"),
    }


def _table(runs: Runs) -> Table:
    """One plan year by year, or the plans side by side at the end of the recovery period."""
    run, end = runs[0], _end(runs)
    simulated = any(each.is_simulated for each in runs)
    note = (
        tr("The coverage ratio is the median of the outcomes, and costs are their mean.")
        * simulated
    )
    if not runs[1:]:
        years = milestones(run.values("coverage_ratio"), [end], most=10)
        table = by_year(tr("The plan year by year"), run, _lines(run), years)
        return replace(table, note=note)

    def own(metric: str, statistic: str = "") -> dict[RunFigures, float]:
        held = {each: each.values(_own(each, metric, statistic)) for each in runs}
        return {each: values[end] for each, values in held.items() if end in values}

    severe = Series("coverage_ratio", "all", "prob_below_90%")
    columns = [
        column_of(own("coverage_ratio"), tr("Coverage ratio"), "coverage_ratio"),
        column_of(
            own("coverage_probability", "mean"),
            tr("Chance of being covered"),
            "coverage_probability",
        ),
        column_of(own(severe.metric, severe.statistic), tr("Risk of being below 90%"), severe),
        *(column(runs, label, series, end, "mean") for series, label in _cost_labels().items()),
    ]
    return by_run(runs, columns, f"{tr('At the end of {year}.', year=end)} {note}".strip())


STUDY = Study(
    title="Recovery of a fund",
    question="Does the fund return to full coverage in time, and who pays for it?",
    applies=lambda run: bool(run.find("coverage_ratio") and run.find("deficit")),
    answer=_answer,
    table=_table,
    chart=Trend("Coverage ratio", Series("coverage_ratio"), fan=True, level=1),
)
