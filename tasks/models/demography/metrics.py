"""The metrics of the `demography` model."""

from schemas.metrics import Metric, Unit, YearMeaning


def _stock(label: str, meaning: str, unit: Unit) -> Metric:
    """A metric that is measured on 31 December."""
    return Metric(
        label=label,
        meaning=meaning,
        unit=unit,
        year_meaning=YearMeaning.DECEMBER_31,
        date_convention="31 December",
    )


def _flow(label: str, meaning: str) -> Metric:
    """A metric that counts persons over a calendar year."""
    return Metric(
        label=label,
        meaning=meaning,
        unit=Unit.PERSONS,
        year_meaning=YearMeaning.CALENDAR_YEAR,
        date_convention="over the year",
    )


# Each is named after its field in the engine's `Balance`.
FLOWS = {
    "births": _flow("births", "Live births"),
    "deaths": _flow("deaths", "Deaths of permanent residents"),
    "immigration": _flow("immigration", "Arrivals from abroad, in projected years"),
    "emigration": _flow("emigration", "Departures abroad, in projected years"),
    "net_migration": _flow(
        "net migration",
        "Arrivals less departures; in observed years, all change but births and deaths",
    ),
}
METRICS = {
    "population": _stock("population", "Permanent residents", Unit.PERSONS),
    "old_age_ratio": _stock(
        "old-age ratio", "Persons aged 65+ over persons aged 20-64", Unit.FRACTION
    ),
    **FLOWS,
}
