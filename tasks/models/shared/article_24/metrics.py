"""The legal rate as a metric, which both Belgian models report."""

from schemas.metrics import Metric, Unit, YearMeaning

LEGAL_RATE = Metric(
    label="legal rate",
    meaning="The return that article 24 guarantees; by employer and member where theirs differ",
    unit=Unit.FRACTION,
    year_meaning=YearMeaning.CALENDAR_YEAR,
    date_convention="the year in which it applies",
)
