"""What happened to a fund's people in a year, found by matching two closings on `member_id`.

Each line is the capital at the later closing less the one that was expected, on the same bases.
"""

from dataclasses import replace
from typing import NamedTuple

import polars as pl

from schemas.notes import Note
from tasks.engines.valuation.next_year import MemberYear
from tasks.engines.valuation.people import FOR_LIFE
from tasks.models.roll_forward import Headcount, can_match, reconciled, unmatched_note
from tasks.models.valuation import matching
from tasks.models.valuation.matching import Closing
from tasks.models.valuation.movements import Movement
from tasks.models.valuation.prepare import ValuationJob

_c = pl.col


class Experience(NamedTuple):
    """The lines of a year's experience by code, the head counts, and notes on both."""

    lines: dict[str, Movement]
    headcounts: list[Headcount]
    notes: list[Note]


def experience(
    before: Closing, after: Closing, expected: MemberYear, *, credited_rate: float | None
) -> Experience:
    """The experience of actives and pensioners. `credited_rate` is the later run's for the year."""
    old, new = matching.pension_rows(before), matching.pension_rows(after)
    old_actives, new_actives = (
        matching.expected_actives(before, expected),
        matching.active_rows(after),
    )
    if not (can_match(old, new) and can_match(old_actives, new_actives)):
        return _in_total(old_actives, new_actives, old, new)
    pensions = matching.side_by_side(old, new, matching.PENSION_KEY)
    actives = matching.side_by_side(old_actives, new_actives, ["member_id"])
    actives = matching.with_fates(actives, pensions)
    pensions = matching.with_events(pensions, actives, before.job)
    lines = _active_lines(actives, before.job, credited_rate)
    for code, capital in _pension_lines(pensions, before.job).items():
        line = lines.get(code, Movement())
        lines[code] = replace(line, pensioner_capital=line.pensioner_capital + capital)
    retired = lines["retirements"]
    lines["retirements"] = replace(retired, assets=retired.assets + _converted(pensions, actives))
    return Experience(lines, _headcounts(actives, pensions), [])


def _total(table: pl.DataFrame, amount: pl.Expr) -> float:
    """The sum of an amount over a table's rows, added in their order."""
    return float(table.select(amount.cast(pl.Float64)).to_series().to_numpy().sum())


def _active_lines(
    actives: pl.DataFrame, job: ValuationJob, credited_rate: float | None
) -> dict[str, Movement]:
    """The lines of the actives. Whoever comes or goes moves the assets by the vested benefit.

    The savings of the dead and the disabled stay in the fund, to pay for the new pensions.
    """
    change = _c("capital_now") - _c("capital")

    def line(fate: str, cash: pl.Expr) -> Movement:
        rows = actives.filter(fate=fate)
        return Movement(
            active_capital=_total(rows, change),
            pensioner_capital=-_total(rows, _c("new_capital")),
            assets=_total(rows, cash),
        )

    return {
        "entrants": line("entrants", change),
        "leavers": line("leavers", change),
        "deaths": line("deaths", _c("lump_sum")),
        "disability": line("disability", _c("lump_sum")),
        # All that is given up counts as paid out here, and `_converted` brings back a part.
        "retirements": line("retirements", _c("lump_sum") + _c("capital_now") - _c("vested")),
        **_stayer_lines(actives.filter(fate="stays"), job, credited_rate),
    }


def _stayer_lines(
    stayers: pl.DataFrame, job: ValuationJob, credited_rate: float | None
) -> dict[str, Movement]:
    """The lines of those who stayed: the interest, as much as a raise explains, and the rest.

    The later run's credited rate counts only if most accounts bear it out. What a legal floor adds
    to the savings brings no cash, and so has its own line.
    """
    rates = job.next_year
    assert rates
    more = 0.0 if credited_rate is None else credited_rate - rates.credited_rate
    off = _c("savings_now") - _c("expected_savings")
    is_borne_out = (off - more * _c("savings")).abs().median() < off.abs().median()
    interest = more * _c("savings") if stayers.select(is_borne_out).item() else 0 * _c("savings")
    raised = _c("salary_now") - _c("salary")
    credit = raised * _c("credit_rate")
    explained = (off - interest).clip(credit.clip(upper_bound=0), credit.clip(lower_bound=0))
    paid = explained
    if (paid_in := rates.savings_contribution_rate) is not None:
        paid = pl.when(credit != 0).then(explained / credit * raised * paid_in).otherwise(0)
    rest = _total(stayers, off - interest - explained)
    floors = _total(stayers, _c("capital_now") - _c("capital") - off)
    return {
        "salaries": Movement(
            active_capital=_total(stayers, explained), assets=_total(stayers, paid)
        ),
        "credited_interest": Movement(active_capital=_total(stayers, interest)),
        "accounts": Movement(active_capital=rest, assets=rest),
        "legal_minimum": Movement(active_capital=floors),
    }


def _converted(pensions: pl.DataFrame, actives: pl.DataFrame) -> float:
    """The capital that bought the new old-age pensions, and so stayed in the fund.

    Where a retirement was expected, its own terms hold, the legal minimum included. Otherwise the
    plan's rate does, up to the member's vested benefit. Nothing is paid for a bridging pension.
    """
    new = pensions.filter(_c("end_age") == FOR_LIFE, line="retirements")
    rows = new.join(actives, on="member_id", how="left", suffix="_active", maintain_order="left")
    own_terms = (_c("vested") - _c("lump_sum")) / _c("new_pension")
    price = pl.when(_c("new_pension") > 0).then(own_terms).otherwise(1 / _c("conversion_rate"))
    bought = (_c("pension_now") * price).fill_null(_c("capital_now"))
    return _total(rows, pl.min_horizontal(bought, "vested"))


def _pension_lines(pensions: pl.DataFrame, job: ValuationJob) -> dict[str, float]:
    """The pensioners' capital beyond the expected, by line.

    `deaths` is the whole result on mortality: the capital that is freed, less the survivors'
    pensions, against what the life table expected of everyone.
    """
    assert job.next_year
    expected = _c("pension") / _c("heads") * (1 + job.next_year.indexation)
    goes_on = (_c("heads") > 0) & (_c("pension_now") > 0) & (_c("holder") != "child")
    raised = _c("capital_now") * (1 - expected * _c("heads_now") / _c("pension_now"))
    increase = pl.when(goes_on).then(raised).otherwise(0)
    rest = _c("capital_now") - _c("expected") - increase
    lines = ("deaths", "disability", "retirements", "other_pensions")
    return {
        **{line: _total(pensions.filter(line=line), rest) for line in lines},
        "pension_increases": _total(pensions, increase),
    }


def _headcounts(actives: pl.DataFrame, pensions: pl.DataFrame) -> list[Headcount]:
    """The head counts of the actives and of the pensions, from one closing to the other."""
    change = _c("heads_now") - _c("heads")
    # A row that stands for several people may grow or shrink.
    by_count = pl.when(change > 0).then(pl.lit("entrants")).otherwise(pl.lit("leavers"))
    of_actives = pl.when(_c("fate") == "stays").then(by_count).otherwise("fate")
    of_pensions = (
        pl.when(_c("line").is_in(["retirements", "disability"]))
        .then("line")
        .when(change > 0)
        .then(pl.lit("survivors"))
        .when(_c("line") == "deaths")
        .then("line")
        .otherwise(pl.lit("ended"))
    )
    common = ("deaths", "disability", "retirements")
    return [
        line
        for group, table, movement, names in (
            ("actives", actives, of_actives, ("entrants", "leavers", *common)),
            ("pensions", pensions, of_pensions, (*common, "survivors", "ended")),
        )
        for line in reconciled(
            group,
            _total(table, _c("heads")),
            {name: _total(table.filter(movement == name), change) for name in names},
            _total(table, _c("heads_now")),
        )
    ]


def _in_total(
    old_actives: pl.DataFrame, actives: pl.DataFrame, old: pl.DataFrame, pensions: pl.DataFrame
) -> Experience:
    """The experience of each file as a whole, where the people cannot be matched."""
    active = _total(actives, _c("capital")) - _total(old_actives, _c("capital"))
    expected = _total(old, _c("expected")) + _total(old_actives, _c("new_capital"))
    lines = {
        "actives": Movement(active_capital=active, assets=active),
        "pensioners": Movement(pensioner_capital=_total(pensions, _c("capital")) - expected),
    }
    return Experience(lines, [], [unmatched_note()])
