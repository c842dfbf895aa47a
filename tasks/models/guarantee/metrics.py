"""The metrics of the `guarantee` model. Money is in the unit of the member file."""

from dataclasses import replace
from enum import Enum
from typing import NamedTuple

from schemas.metrics import Metric, Unit, YearMeaning
from tasks.models.shared.article_24.metrics import LEGAL_RATE


class _Wording(NamedTuple):
    """A measure's name within a label, and what it says of a mean within a meaning."""

    name: str
    of_means: str


class Measure(Enum):
    """What the means of a simulation are."""

    MARKET = _Wording(
        "market value",
        "A market value: the paths are risk-neutral and fit the curve, so they are no forecast",
    )
    RISK_NEUTRAL = _Wording(
        "model market value",
        "A market value at the model's own curve: the paths are risk-neutral, so they are no "
        "forecast",
    )
    REAL_WORLD = _Wording(
        "real-world expectation",
        "A real-world expectation: assets earn a risk premium, so it is no market value",
    )


def _balance(label: str, meaning: str, unit: Unit) -> Metric:
    """A metric that is measured on 1 January."""
    return Metric(
        label=label,
        meaning=meaning,
        unit=unit,
        year_meaning=YearMeaning.JANUARY_1,
        date_convention="1 January, after that day's premium and before that day's payouts",
    )


def _common(amount: Unit) -> dict[str, Metric]:
    """The metrics of both a career and a plan, with their amounts in the given unit."""
    return {
        "reserves": _balance(
            "reserves", "The premiums with the return that they have earned", amount
        ),
        "guarantee": _balance("guarantee", "The premiums compounded at the legal rate", amount),
        "deficit": _balance(
            "deficit", "The excess of the guarantee over the reserves, member by member", amount
        ),
        "funding_level": _balance(
            "funding level", "The reserves over the account, so at most 1", Unit.FRACTION
        ),
        "extra_cost": _balance(
            "extra cost on the employer's premiums",
            "The deficit over the employer's gross premiums",
            Unit.FRACTION,
        ),
        "account": _balance("account", "The higher of reserves and guarantee", amount),
        "legal_rate": LEGAL_RATE,
        "employer_payment": Metric(
            label="employer's payment",
            meaning="The top-ups and settlements that the guarantee makes the employer pay",
            unit=amount,
            year_meaning=YearMeaning.CALENDAR_YEAR,
            date_convention="over the year",
        ),
    }


CAREER_METRICS = _common(Unit.PREMIUMS)
_PRESENT_VALUES = {
    "present_value": (
        "present value of the employer's payments",
        "All the employer's payments, discounted at each path's cash return. Past service is "
        "what they would be with no more premiums, and future service is the rest",
    ),
    "intrinsic_value": (
        "intrinsic value of the guarantee",
        "The present value on the one path that has no volatility",
    ),
    "time_value": (
        "time value of the guarantee",
        "The mean present value less the intrinsic value: what volatility adds",
    ),
}
PLAN_METRICS = {
    **_common(Unit.MONEY),
    **{
        f"closing_{name}": replace(
            _common(Unit.MONEY)[name],
            label=f"closing {name}",
            year_meaning=YearMeaning.DECEMBER_31,
            date_convention="31 December, before the next day's premium and payouts",
        )
        for name in ("reserves", "guarantee", "deficit")
    },
    "free_reserve": _balance(
        "free reserve", "The collective reserve that meets top-ups and deficits", Unit.MONEY
    ),
    "funding_shortfall": _balance(
        "funding shortfall",
        "What the accounts lack of the guarantee on the members' own contributions, before the "
        "free reserve is set against it",
        Unit.MONEY,
    ),
    **{
        name: Metric(
            label=label,
            meaning=meaning,
            unit=Unit.MONEY,
            year_meaning=YearMeaning.JANUARY_1,
            date_convention="1 January of the valuation year, before that day's premium",
        )
        for name, (label, meaning) in _PRESENT_VALUES.items()
    },
}


def plan_metrics(measure: Measure | None) -> dict[str, Metric]:
    """A plan's metrics. In a simulation each says whether it is a market or a real-world figure."""
    if measure is None:
        return PLAN_METRICS
    paths = "real-world" if measure is Measure.REAL_WORLD else "risk-neutral"
    return {
        name: replace(
            metric,
            label=f"{metric.label} ({measure.value.name})",
            meaning=f"{metric.meaning}. {measure.value.of_means}",
        )
        if name in _PRESENT_VALUES
        else replace(metric, meaning=f"{metric.meaning}, on {paths} paths")
        for name, metric in PLAN_METRICS.items()
    }
