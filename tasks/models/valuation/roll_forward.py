"""From one closing of a Swiss fund to the next: what was expected, and what happened."""

from schemas.dotted_keys import Data, value_at
from schemas.metrics import Series
from schemas.notes import Kind, Note, note
from schemas.scenarios.fields import in_force
from schemas.scenarios.valuation import ValuationScenario
from tasks.engines.valuation.balance_sheet import vested_benefits
from tasks.engines.valuation.next_year import NextYear
from tasks.models.roll_forward import RollForward, Split, Step
from tasks.models.valuation.experience import experience
from tasks.models.valuation.figures import value
from tasks.models.valuation.movements import Movement, effects, is_split
from tasks.models.valuation.prepare import ValuationJob

_CUT = "fund.provisions.rate_cut"


def _split(step: Step[ValuationScenario, ValuationJob]) -> Split:
    """The lines of a figure of the balance sheet, over the one year that a valuation foresees."""
    old, new, row = step.before.job, step.after.job, step.start
    if not is_split(row) or new.census.year != old.census.year + 1:
        return Split()
    fund = value(old)
    if (year := fund.next_year) is None or not year.sheet.liabilities:
        return Split()
    time = _expected(old, year)
    opening = Movement.of_sheet(fund.sheet, assets=old.assets.available, waived=old.assets.waived)
    assets = opening.assets + sum(line.assets for line in time.values())
    expected = Movement.of_sheet(year.sheet, assets=assets, waived=opening.waived)
    closing = Movement.of_sheet(
        value(new).sheet, assets=new.assets.available, waived=new.assets.waived
    )
    credited = in_force(step.final.fund.credited_rate, new.census.year)
    people = experience(step.before, step.after, year.members, credited_rate=credited)
    cash = sum(line.assets for line in people.lines.values())
    lines = people.lines | {
        "provisions": Movement(provisions=closing.provisions - expected.provisions),
        "employer_reserve": Movement(waived=closing.waived - expected.waived),
        "return": Movement(assets=closing.assets - expected.assets - cash),
    }
    has_assets = row.metric in ("assets", "coverage_ratio", "deficit")
    return Split(
        expected=expected.figure(row),
        time=effects(time, row, opening=opening, closing=expected),
        experience=effects(lines, row, opening=expected, closing=closing),
        headcounts=people.headcounts,
        notes=[*people.notes, *(_asset_notes(old) if has_assets else ())],
    )


def _expected(job: ValuationJob, year: NextYear) -> dict[str, Movement]:
    """The lines of the year as the valuation expects it."""
    change, cash, members = year.change, year.cash_flow, year.members
    retiring = members.closing.count * members.retires * vested_benefits(members.closing)
    converted = float(retiring.sum()) + change.lump_sums
    return {
        "interest": Movement(
            active_capital=change.active_interest, pensioner_capital=change.pensioner_interest
        ),
        "expected_return": Movement(assets=job.assets.available * (job.expected_return or 0.0)),
        "contributions": Movement(
            active_capital=change.savings_credits,
            assets=cash.savings_contributions + cash.risk_contributions,
        ),
        "benefits": Movement(
            active_capital=change.lump_sums,
            pensioner_capital=change.pensions,
            assets=cash.pensions + cash.lump_sums,
        ),
        "retirements": Movement(
            active_capital=-converted, pensioner_capital=converted + change.retirement_losses
        ),
        "legal_minimum": Movement(active_capital=change.legal_minimum),
        "indexation": Movement(pensioner_capital=change.indexation),
        "costs": Movement(assets=cash.risk_costs + cash.admin_costs),
        "provisions": Movement(pensioner_capital=change.rate_cut, provisions=change.provisions),
    }


def _asset_notes(job: ValuationJob) -> list[Note]:
    """Notes on what the line of the return holds."""
    notes = [
        note(
            Kind.LIMIT,
            "return_is_the_remainder",
            "fund.assets",
            "The files hold no cash flows. Capital is taken to come and go with the members at its "
            "book value, and the line of the return is the rest of the change in the assets.",
        )
    ]
    if job.expected_return is None:
        notes.append(
            note(
                Kind.ASSUMPTION,
                "no_return_was_expected",
                "expected_return",
                "The earlier run states no expected_return, so the whole return is experience.",
            )
        )
    return notes


def _after_rate_cut(earlier: Data, later: Data) -> Data:
    """The keys of a planned cut of the technical rate that has come, as the fund expected."""
    cut = value_at(earlier, _CUT) or {}
    if cut.get("amount") is not None or cut.get("year") is None or cut["year"] > later["year"]:
        return {}
    return {"fund.technical_rate": cut["technical_rate"], _CUT: None}


ROLL_FORWARD = RollForward(
    date="year",
    is_year_end=True,
    data=("members", "pensioners", "fund.assets", "fund.employer_reserve", "fund.surplus"),
    history=(
        *("fund.credited_rate", "fund.indexation", "fund.wage_growth", "fund.conversion_rate"),
        "expected_return",
    ),
    demographic=(
        *("mortality", "survivor_pension", "fund.lump_sum_share", "fund.provisions.longevity"),
    ),
    financial=(
        *("fund.technical_rate", "fund.credited_rate", "fund.indexation", "fund.wage_growth"),
        *(_CUT, "fund.cost_rate", "expected_return", "volatility", "limits"),
    ),
    carried=_after_rate_cut,
    split=_split,
    reported=(Series("liabilities"), Series("assets"), Series("coverage_ratio")),
)
