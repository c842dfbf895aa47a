"""The metrics of a plan's IAS 19 valuation. Money is in the unit of the member file."""

from schemas.metrics import Metric, Unit, YearMeaning


def _on_1_january(label: str, meaning: str, unit: Unit = Unit.MONEY) -> Metric:
    """A metric that is measured at the valuation, or expected a year after it."""
    return Metric(
        label=label,
        meaning=meaning,
        unit=unit,
        year_meaning=YearMeaning.JANUARY_1,
        date_convention="1 January, before that day's premium",
    )


def _over_the_year(label: str, meaning: str) -> Metric:
    """An amount that is expected over a calendar year."""
    return Metric(
        label=label,
        meaning=meaning,
        unit=Unit.MONEY,
        year_meaning=YearMeaning.CALENDAR_YEAR,
        date_convention="expected over the year",
    )


IAS19_METRICS = {
    "obligation": _on_1_january(
        "defined benefit obligation",
        "The IAS 19 present value of the benefits for past service, on one assumed future",
    ),
    "plan_assets": _on_1_january(
        "value of plan assets", "The IAS 19 value of the members' own and the collective assets"
    ),
    "asset_ceiling": _on_1_january(
        "asset ceiling", "The most of a surplus that the employer may show as an asset"
    ),
    "asset_ceiling_effect": _on_1_january(
        "effect of the asset ceiling", "The part of a surplus that is above the asset ceiling"
    ),
    "net_liability": _on_1_january(
        "net defined benefit liability",
        "The obligation less the plan assets, after the asset ceiling; below zero, a net asset",
    ),
    "service_cost": _on_1_january(
        "service cost",
        "The value of the coming year's service less members' contributions, without interest",
    ),
    "net_interest": _on_1_january(
        "net interest",
        "The coming year's interest on the net liability, allowing for contributions and benefits",
    ),
    "duration": _on_1_january(
        "duration of the obligation",
        "The obligation's relative fall for a rise in the discount rate, over half a point "
        "either way",
        Unit.YEARS,
    ),
    "discount_rate": _on_1_january(
        "discount rate", "The one rate that gives the obligation, and its interest", Unit.FRACTION
    ),
    "expense": _over_the_year(
        "expense in profit or loss", "The service cost with its interest, and the net interest"
    ),
    "expected_contributions": _over_the_year(
        "employer's expected contribution",
        "The employer's premiums without risk cover, and the shortfalls that it must pay",
    ),
    "expected_payments": _over_the_year(
        "expected benefit payment", "The benefits for past service, not discounted"
    ),
    "obligation_change": _over_the_year(
        "expected change in the obligation", "The obligation's expected change, by cause"
    ),
    "plan_assets_change": _over_the_year(
        "expected change in plan assets", "The plan assets' expected change, by cause"
    ),
    "net_liability_change": _over_the_year(
        "expected change in the net liability", "The net liability's expected change, by cause"
    ),
    "expected_obligation": _on_1_january(
        "expected obligation", "The obligation a year after the valuation, if all goes as assumed"
    ),
    "expected_plan_assets": _on_1_january(
        "expected value of plan assets",
        "The plan assets a year after the valuation, if all goes as assumed",
    ),
    "expected_net_liability": _on_1_january(
        "expected net liability",
        "The net liability a year after the valuation, if all goes as assumed",
    ),
}
