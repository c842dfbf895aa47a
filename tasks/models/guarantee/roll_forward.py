"""From one valuation of a Belgian plan to the next."""

from collections.abc import Sequence

import numpy as np

from schemas.dotted_keys import Data, value_at
from schemas.metrics import Headline, Series
from schemas.notes import Kind, note
from schemas.scenarios.guarantee import GuaranteeScenario
from tasks.engines.monte_carlo import Draws
from tasks.models.guarantee.ias19 import roll_forward as ias19
from tasks.models.guarantee.prepare import GuaranteeJob
from tasks.models.guarantee.prepare.plan import PlanJob
from tasks.models.roll_forward import RollForward, Split, Step


def _split(step: Step[GuaranteeScenario, GuaranteeJob]) -> Split:
    """The lines of an IAS 19 balance or of the mean present value, from one year to the next."""
    old, new, row = step.before.job, step.after.job, step.start
    if not (isinstance(old, PlanJob) and isinstance(new, PlanJob)) or row.segment != "all":
        return Split()
    if not new.ledger.valuation_year == step.end.year == old.ledger.valuation_year + 1:
        return Split()
    if row.metric in ias19.BALANCES and old.ias19 and new.ias19:
        return ias19.split(row, old.ias19, new.ias19, step.before.results)
    if (row.metric, row.statistic) != ("present_value", "mean") or not old.risk:
        return Split()
    growth = float(np.exp(old.risk.future(Draws(0, 1), volatile=False).cash[0, 0]))
    top_ups, settlements = (
        row._replace(metric="employer_payment", segment=part) for part in ("top_up", "settlement")
    )
    # Top-ups fall due on 1 January, and settlements on average in the middle of the year.
    interest = {row: growth - 1, top_ups: 1 - growth, settlements: 1 - growth**0.5}
    kept_market = note(
        Kind.LIMIT,
        "experience_on_old_market",
        "market",
        "Experience starts the earlier run's market anew at the later date, on the new yields. So "
        "it also holds the effect of rates that did not move as that run expected.",
    )
    return Split(
        expected={row: growth, top_ups: -growth, settlements: -(growth**0.5)},
        time={"interest": interest, "employer_payments": {top_ups: -1, settlements: -1}},
        notes=[kept_market],
    )


def _market_value(earlier: Data, later: Data) -> Data:
    """The later assets, if both runs state them as an amount. A change of method is a cause."""
    values = [value_at(data, "ias19.assets") for data in (earlier, later)]
    return {"ias19.assets": values[1]} if all(isinstance(v, float) for v in values) else {}


def _default_date(scenario: Data, headlines: Sequence[Headline]) -> int | None:
    """The year of a plan's own headline on its deficit, after any that `solve` has put first.

    A career has no valuation date.
    """
    years = [row.year for row in headlines if row.metric == "deficit"]
    return years[-1] if years and scenario.get("members") else None


ROLL_FORWARD = RollForward(
    date="valuation_year",
    default_date=_default_date,
    data=(
        *("members", "contributions", "opening_balances", "years"),
        *("plan.salary_ceiling", "plan.free_reserve.opening"),
        # A later date cannot be valued without the months in between.
        *("legal_rate.yields", "legal_rate.published", "plan.pivot_index"),
    ),
    history=(
        *("salary_growth", "inflation", "legal_rate.fixed", "plan.ceiling_growth"),
        *("plan.credited_rate", "plan.tariff", "plan.profit_sharing.total_return"),
    ),
    demographic=("mortality", "turnover", "ias19.turnover", "ias19.retirement_age"),
    financial=(
        *("ias19.discount_rate", "ias19.discount_spread", "ias19.profit_sharing"),
        *("salary_growth", "inflation", "legal_rate", "market"),
        *("plan.ceiling_growth", "plan.credited_rate", "plan.tariff", "plan.profit_sharing"),
    ),
    carried=_market_value,
    split=_split,
    reported=(Series("present_value"), *map(Series, ias19.BALANCES)),
)
