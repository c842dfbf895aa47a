"""The definitions of the metrics that a recovery run reports."""

from functools import partial

from schemas.metrics import Metric, Unit, YearMeaning
from tasks.models.shared.swiss_fund.metrics import TRANSFERS

_on_december_31 = partial(Metric, year_meaning=YearMeaning.DECEMBER_31)
_at_year_end = partial(_on_december_31, date_convention="31 December, from the opening balance on")
_at_opening = partial(_on_december_31, date_convention="the opening balance")
_since_opening = partial(_on_december_31, date_convention="from the opening balance to 31 December")
_over_year = partial(
    Metric, year_meaning=YearMeaning.CALENDAR_YEAR, date_convention="over the year", unit=Unit.MONEY
)

METRICS = {
    "coverage_ratio": _at_year_end(
        label="coverage ratio",
        meaning="Available assets over liabilities (art. 44 OPP 2)",
        unit=Unit.FRACTION,
    ),
    "deficit": _at_year_end(
        label="deficit",
        meaning="Liabilities less available assets; a surplus is negative",
        unit=Unit.MONEY,
    ),
    "required_return": _at_year_end(
        label="required return",
        meaning="The return that holds the deficit next year",
        unit=Unit.FRACTION,
    ),
    "target_return": _at_year_end(
        label="target return",
        meaning="The return that holds the coverage ratio next year (Sollrendite)",
        unit=Unit.FRACTION,
    ),
    "credited_rate": _on_december_31(
        label="credited rate",
        meaning="The interest credited to the savings accounts for the year",
        unit=Unit.FRACTION,
        date_convention="credited on 31 December",
    ),
    "return_to_recover": _at_opening(
        label="return needed to recover",
        meaning="The constant return that leaves the fund covered when the period ends",
        unit=Unit.FRACTION,
    ),
    "coverage_probability": _at_year_end(
        label="probability of being covered",
        meaning="The chance that the coverage ratio is 100% or more at the year's end",
        unit=Unit.FRACTION,
        is_probability=True,
    ),
    "recovery_probability": _since_opening(
        label="probability of being covered at least once",
        meaning="The chance that some year has closed covered, without the employer's waiver",
        unit=Unit.FRACTION,
        is_probability=True,
    ),
    "years_to_recovery": _at_opening(
        label="years until first covered",
        meaning="Years until the fund is first covered",
        unit=Unit.YEARS,
    ),
    "fluctuation_reserve": _at_opening(
        label="fluctuation reserve",
        meaning="The surplus that keeps the fund covered at the stated confidence",
        unit=Unit.MONEY,
    ),
    "fluctuation_reserve_share": _at_opening(
        label="fluctuation reserve as a share of the liabilities",
        meaning="The fluctuation reserve over the liabilities",
        unit=Unit.FRACTION,
    ),
    "assets": _at_year_end(
        label="assets", meaning="Available assets, with the employer's waiver", unit=Unit.MONEY
    ),
    "waived_reserve": _at_year_end(
        label="waived reserve", meaning="The employer's reserve with waiver", unit=Unit.MONEY
    ),
    "liabilities": _at_year_end(
        label="liabilities", meaning="The capitals and provisions", unit=Unit.MONEY
    ),
    "provisions": _at_year_end(
        label="technical provisions", meaning="The technical provisions, by name", unit=Unit.MONEY
    ),
    "insured_salaries": _over_year(
        label="insured salaries", meaning="The salaries on which contributions are levied"
    ),
    "deficit_change": _over_year(
        label="change in the deficit", meaning="The rise of the deficit, by cause"
    ),
    "cash_flow": _over_year(
        label="cash flow", meaning="The flows into the assets, or out of them if negative"
    ),
    "burden": _over_year(label="burden", meaning="The cost of the measures to each party"),
    "cumulative_burden": _since_opening(
        label="cumulated burden",
        meaning="The cost of the measures to each party so far, without interest",
        unit=Unit.MONEY,
    ),
    "cumulative_burden_share": _since_opening(
        label="cumulated burden as a share of capital",
        meaning="The cost of the measures to each generation so far, over its opening capital",
        unit=Unit.FRACTION,
    ),
    "burden_by_age": _over_year(
        label="burden by age", meaning="The cost of the measures to each age group of the actives"
    ),
    "burden_by_age_share": _over_year(
        label="burden as a share of salary",
        meaning="The cost of the measures to each age group, over its salaries",
        unit=Unit.FRACTION,
    ),
    "cumulative_burden_by_age": _since_opening(
        label="cumulated burden by age",
        meaning="The cost of the measures to each age group so far, without interest",
        unit=Unit.MONEY,
    ),
    "cumulative_burden_by_age_share": _since_opening(
        label="cumulated burden as a share of salary",
        meaning="The cost of the measures to each age group so far, over its salaries so far",
        unit=Unit.FRACTION,
    ),
    "burden_gap": _since_opening(
        label="burden gap by age",
        meaning="The highest share of salary that an age group has borne so far, less the lowest",
        unit=Unit.FRACTION,
    ),
    "plan_transfer_to_pensioners": _since_opening(
        label="plan's net transfer to the pensioners",
        meaning="The net amount that the measures move from actives to pensioners",
        unit=Unit.MONEY,
    ),
    **TRANSFERS,
}
