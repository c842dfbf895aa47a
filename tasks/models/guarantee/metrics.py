"""The metrics of the `guarantee` model. Money is in the unit of the member file."""

from schemas.metrics import Metric, Unit, YearMeaning
from tasks.models.shared.article_24.metrics import LEGAL_RATE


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
PLAN_METRICS = _common(Unit.MONEY) | {
    "free_reserve": _balance(
        "free reserve", "The collective reserve kept from returns above the legal rate", Unit.MONEY
    ),
    "present_value": Metric(
        label="present value of the employer's payments",
        meaning="All the employer's payments, discounted at each path's cash return",
        unit=Unit.MONEY,
        year_meaning=YearMeaning.JANUARY_1,
        date_convention="1 January of the valuation year",
    ),
}
