"""Whether a life table's years are of birth or of the calendar."""

from collections.abc import Iterator

from schemas.inputs.life_tables import BIRTH_BY_TITLE, CALENDAR_IN_DOUBT
from schemas.notes import Kind, Note, note
from tasks.ingest.parsing.vocabulary import plain
from tasks.models.shared.life_tables.inputs import words


def by_title(title: str, *, has_header: bool) -> str | None:
    """What the years mean where no header calls them years of birth, or None if nothing says.

    `has_header` is true for a column headed "Year", and false for years across the top.
    """
    text = plain(title)
    of_birth, of_calendar = words.BIRTH_YEARS.search(text), words.CALENDAR_YEARS.search(text)
    if of_birth and not of_calendar:
        return BIRTH_BY_TITLE
    if not has_header:
        return None
    is_doubtful = of_birth or (words.GENERATIONAL.search(text) and not of_calendar)
    return CALENDAR_IN_DOUBT if is_doubtful else "calendar_years"


def settled(read: str | None, stated: str | None) -> str | None:
    """The meaning of the years, from what was `read` in the file and what the scenario states.

    The scenario decides, unless the file leaves no doubt that they are years of birth.
    """
    presumed = {BIRTH_BY_TITLE: "birth_years", CALENDAR_IN_DOUBT: "calendar_years"}
    return read if read == "birth_years" else stated or presumed.get(read or "", read)


def doubts(read: str | None, stated: str | None, origin: str) -> Iterator[Note]:
    """Yield a note if only a title speaks of generations, and the scenario does not settle it."""
    if not stated and read in (BIRTH_BY_TITLE, CALENDAR_IN_DOUBT):
        yield note(
            Kind.DATA,
            "life_table_years_presumed",
            "mortality.years_are",
            "The title of {origin} speaks of generations, and its years are read as {meaning}. "
            "Set mortality.years_are to birth_years or calendar_years.",
            origin=origin,
            meaning=str(settled(read, None)),
        )
