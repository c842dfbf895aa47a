"""The refusals and the notes of the `savings` model."""

from collections.abc import Iterator

from schemas.errors import InputError, spans
from schemas.notes import Kind, Note, note
from schemas.run import Input


def require_every_year(deposits: Input) -> None:
    """Refuse a file that skips a year."""
    years = set(deposits.table["year"])
    if missing := spans(set(range(min(years), max(years))) - years):
        raise InputError(f"{deposits.origin}: no deposit in {missing}; write 0 if there is none")


def interest_notes(interest: float) -> Iterator[Note]:
    """A note if the interest is more than a savings account pays."""
    if interest > 0.08:
        yield note(
            Kind.DATA,
            "high_interest",
            "interest",
            "An interest of {rate:.0%} is high.",
            rate=interest,
        )
