"""How far a download reaches, against the calendar: it may be stale, or in the future."""

from datetime import UTC, date, datetime
from typing import NamedTuple

from tasks.ingest.publishers.web import PublisherError

# A month's mean is out during the next month, so by December that of October must be there.
_MONTHS_BEHIND = 2
# OFS gives the stock of 31 December during the next year; we wait until this month of it.
_POPULATION_DUE = 11
# OFS's scenarios come every five years.
_YEARS_BETWEEN_SCENARIOS = 5


class LastPeriod(NamedTuple):
    """The last month, year or edition of a download, and whether a later one is overdue."""

    text: str
    is_stale: bool


def today() -> date:
    """The day against which downloads are judged."""
    return datetime.now(UTC).date()


def of_months(last: int) -> LastPeriod:
    """The period of a monthly series that ends in this month, numbered 12 × year + month - 1."""
    now, text = 12 * today().year + today().month - 1, f"{last // 12}-{last % 12 + 1:02}"
    _require_past(text, is_past=last <= now)
    return LastPeriod(text, now - last > _MONTHS_BEHIND)


def of_stocks(last: int) -> LastPeriod:
    """The period of a population that is observed up to 31 December of this year."""
    _require_past(str(last), is_past=last < today().year)
    return LastPeriod(str(last), today() >= date(last + 2, _POPULATION_DUE, 1))


def of_scenarios(edition: int) -> LastPeriod:
    """The period of the population scenarios that were published in this year."""
    _require_past(f"the edition of {edition}", is_past=edition <= today().year)
    return LastPeriod(str(edition), today().year > edition + _YEARS_BETWEEN_SCENARIOS)


def _require_past(period: str, *, is_past: bool) -> None:
    if not is_past:
        raise PublisherError(f"it reaches {period}, in the future: today is {today()}")
