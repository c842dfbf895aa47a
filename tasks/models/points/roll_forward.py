"""From one weighing of a points scheme to the next.

Without an economy, each run's money is at its own purchase price, and the step has a line for that.
"""

from schemas.dotted_keys import Data, value_at
from schemas.metrics import Headline, Series
from schemas.scenarios.points import PointsScenario
from tasks.models.points.prepare import PreparedScheme
from tasks.models.roll_forward import Line, RollForward, Split, Step, Valued


def _split(step: Step[PointsScenario, PreparedScheme]) -> Split:
    """The lines of an amount: the point's revaluation and, of a deficit, the reserves."""
    before, after, row = step.before, step.after, step.end
    last_year = row._replace(year=row.year - 1, segment="all")
    # Today's service value is the one that the year before has set.
    at_current_value = (row.metric, row.segment) == ("deficit", "at_current_value")
    expected = _held(
        before, last_year._replace(metric="closing_deficit") if at_current_value else row
    )
    if expected is None or not before.results.metrics[row.metric].unit.is_money:
        return Split()
    scheme, old = after.scenario.scheme, before.scenario
    is_real = _is_at_purchase_price(old.resolved())
    price = after.job.basis.purchase_price
    revalued = float(price / before.job.basis.purchase_price) if is_real else 1.0
    lines: dict[str, Line] = {"price_level": {expected: revalued - 1}} if is_real else {}
    reserves = _held(before, last_year._replace(metric="reserves"))
    is_opening_deficit = row.metric == "deficit" and row.year == after.scenario.year
    # The stated reserves are in the money of their day, which constant prices are not.
    is_of_the_day = is_real or old.prices is None
    if not (is_opening_deficit and is_of_the_day and reserves and reserves.statistic == "value"):
        return Split(expected={expected: 1}, experience=lines, rest="experience")
    lines["reserves"] = revalued * (before.figure(reserves) or 0.0) - scheme.reserves
    return Split(expected={expected: 1}, experience=lines, rest="rights")


def _is_at_purchase_price(scenario: Data) -> bool:
    """Whether a scenario holds the purchase price constant, which then is its price level."""
    return "economy" not in scenario or "projection" not in scenario


def _held(run: Valued[PointsScenario, PreparedScheme], row: Headline) -> Headline | None:
    """The key of a figure in a run, where a mean stands for a value, or None if it has none."""
    alike = ("value", "mean") if row.statistic in ("value", "mean") else (row.statistic,)
    keys = (row._replace(statistic=statistic) for statistic in alike)
    return next((key for key in keys if run.figure(key) is not None), None)


def _purchase_price(earlier: Data, later: Data) -> Data:
    """The later year's purchase price, followed by any that the earlier run had planned."""
    year = later["year"]
    old, new = (value_at(data, "scheme.purchase_price") for data in (earlier, later))

    def planned(prices: object) -> dict[str, float]:
        stated = prices if isinstance(prices, dict) else {}
        return {later_year: price for later_year, price in stated.items() if int(later_year) > year}

    if planned(old) == planned(new):
        return {"scheme.purchase_price": new}
    past = {k: v for k, v in new.items() if int(k) <= year} if isinstance(new, dict) else None
    return {"scheme.purchase_price": (past or {str(year): new}) | planned(old)}


ROLL_FORWARD = RollForward(
    date="year",
    data=("members", "valuation", "history", "scheme.service_value", "scheme.reserves"),
    history=(
        *("expected_return", "economy.inflation", "economy.wage_growth", "scheme.call_rate"),
        *("projection.entrant_growth", "projection.fixed_yield"),
    ),
    demographic=(
        *("mortality", "survivor_pension", "scheme.retirement_age", "projection.entry_age"),
        *("projection.entrant_growth", "projection.exit_rate", "scheme.retirement_spread"),
    ),
    financial=(
        *("scheme.interest", "scheme.expenses", "expected_return", "volatility", "market"),
        *("allocation", "bond_maturity", "projection.revaluation", "projection.career_growth"),
        *("projection.entrant_points", "economy"),
    ),
    carried=_purchase_price,
    prices_follow_date=_is_at_purchase_price,
    split=_split,
    reported=(Series("deficit"),),
)
