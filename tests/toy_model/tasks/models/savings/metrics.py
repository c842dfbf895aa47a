"""The metrics of the `savings` model."""

from schemas.metrics import Metric, Unit, YearMeaning

METRICS = {
    "balance": Metric(
        label="account balance",
        meaning="The deposits with their interest",
        unit=Unit.MONEY,
        year_meaning=YearMeaning.DECEMBER_31,
        date_convention="31 December, after that day's deposit",
    )
}
