"""The metrics of transfers between generations, which both Swiss models report."""

from schemas.metrics import Metric, Unit, YearMeaning


def of_accounting_year(label: str, meaning: str, unit: Unit) -> Metric:
    """The definition of a metric that covers one accounting year."""
    return Metric(
        label=label,
        meaning=meaning,
        unit=unit,
        year_meaning=YearMeaning.CALENDAR_YEAR,
        date_convention="the accounting year",
    )


DIRECTIONS = ("transfer_to_pensioners", "transfer_to_actives")
TRANSFERS = {
    "transfer_to_actives": of_accounting_year(
        "transfer to the actives", "The amount moved from the pensioners to the actives", Unit.MONEY
    ),
    "transfer_to_actives_share": of_accounting_year(
        "share of assets moved to the actives",
        "The amount moved from the pensioners to the actives, over the assets",
        Unit.FRACTION,
    ),
    "transfer_to_pensioners": of_accounting_year(
        "transfer to the pensioners",
        "The amount moved from the actives to the pensioners",
        Unit.MONEY,
    ),
    "transfer_to_pensioners_share": of_accounting_year(
        "share of assets moved to the pensioners",
        "The amount moved from the actives to the pensioners, over the assets",
        Unit.FRACTION,
    ),
}
