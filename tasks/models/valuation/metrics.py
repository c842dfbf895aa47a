"""The definitions of the metrics that a valuation reports."""

from schemas.metrics import Metric, Unit, YearMeaning


def _closing(label: str, meaning: str, unit: Unit = Unit.MONEY) -> Metric:
    """The definition of a figure of a 31 December."""
    return Metric(
        label=label,
        meaning=meaning,
        unit=unit,
        year_meaning=YearMeaning.DECEMBER_31,
        date_convention="31 December",
    )


def _ratio(label: str, meaning: str) -> Metric:
    """The definition of a rate or a ratio of a 31 December."""
    return _closing(label, meaning, Unit.FRACTION)


def _over_year(label: str, meaning: str) -> Metric:
    """The definition of an amount that is expected over a year."""
    return Metric(
        label=label,
        meaning=meaning,
        unit=Unit.MONEY,
        year_meaning=YearMeaning.CALENDAR_YEAR,
        date_convention="over the year",
    )


METRICS = {
    "active_capital": _closing("actives' capital", "The sum of the members' vested benefits"),
    "pensioner_capital": _closing(
        "pensioners' capital", "The value of the pensions in payment, with their reversions"
    ),
    "provisions": _closing("technical provisions", "The technical provisions, by name"),
    "liabilities": _closing("liabilities", "Both capitals and the technical provisions"),
    "assets": _closing("assets", "Available assets, with the employer's waiver"),
    "coverage_ratio": _ratio("coverage ratio", "Available assets over liabilities (art. 44 OPP 2)"),
    "deficit": _closing("deficit", "Liabilities less available assets; a surplus is negative"),
    "fluctuation_reserve": _closing(
        "target fluctuation reserve", "The surplus that the fund aims to hold against its risks"
    ),
    "fluctuation_reserve_share": _ratio(
        "target reserve as a share of the liabilities",
        "The target fluctuation reserve over the liabilities",
    ),
    "reserve_held": _closing("fluctuation reserve held", "The surplus, up to the reserve's target"),
    "free_funds": _closing("free funds", "The surplus beyond the reserve's target"),
    "savings": _closing("savings accounts", "The sum of the members' savings accounts"),
    "lpp_savings": _closing("LPP savings", "The sum of the shadow accounts of the legal minimum"),
    "insured_salaries": _closing("insured salaries", "The members' yearly insured salaries"),
    "pensions": _closing("pensions in payment", "The yearly amount of the pensions in payment"),
    "headcount": _closing(
        "number of people", "The active members, and the pensions of each kind", Unit.PERSONS
    ),
    "pensioner_share": _ratio(
        "pensioners' share of the capital", "The pensioners' capital over both capitals"
    ),
    "duration": _closing(
        "duration of the pensions",
        "The mean time to the payments of today's pensions, weighted by their value",
        Unit.YEARS,
    ),
    "technical_rate": _ratio("technical rate", "The interest rate at which pensions are valued"),
    "technical_rate_limit": _ratio(
        "FRP 4 limit", "The upper limit of the technical rate, for the fund's kind of life table"
    ),
    "interest_limit": _ratio(
        "art. 46 limit on interest", "The credited rate above which interest improves benefits"
    ),
    "improvement_threshold": _ratio(
        "coverage ratio that allows improvements",
        "The ratio under which art. 46 OPP 2 allows a collective fund no benefit improvement",
    ),
    "conversion_rate": _ratio("conversion rate", "The plan's rate at its normal age, next year"),
    "actuarial_conversion_rate": _ratio(
        "actuarial conversion rate",
        "The rate that causes no loss; in all, at the plan's age and for as many men as women",
    ),
    "target_return": _ratio(
        "target return", "The return that holds the coverage ratio next year (Sollrendite)"
    ),
    "expected_return": _ratio("expected return", "The net return that is expected next year"),
    "recovery_capacity": _ratio(
        "recovery capacity",
        "The coverage gained in a year by a contribution of 1% of salaries, and by a point less "
        "interest",
    ),
    "cash_flow_share": _ratio(
        "cash flow as a share of the assets", "Next year's expected net cash flow over the assets"
    ),
    "expected_pensions": _over_year(
        "expected pension payments", "The payments on today's pensions and their reversions"
    ),
    "expected_cash_flow": _over_year(
        "expected cash flow", "The flows into the assets, or out of them if negative"
    ),
    "expected_liability_change": _over_year(
        "expected change in the liabilities", "The rise of the liabilities, by cause"
    ),
    "expected_liabilities": _closing(
        "expected liabilities", "The liabilities after a year that goes as assumed"
    ),
    "expected_assets": _closing(
        "expected assets", "The available assets after a year that goes as assumed"
    ),
    "expected_coverage_ratio": _ratio(
        "expected coverage ratio", "The coverage ratio after a year that goes as assumed"
    ),
}
