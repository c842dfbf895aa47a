"""A year that may follow the data, written as `latest`, `latest+10` or `latest-1`."""

import re
from typing import Annotated

from pydantic import BeforeValidator

from schemas.scenarios.fields import Year
from schemas.scenarios.written_forms import Json, written_as

_LATEST = r"^latest *(?:([+-]) *(\d{1,3}))?$"


def years_after_latest(value: object) -> int | None:
    """The years that a value adds to `latest`, or None if it is something else."""
    if isinstance(value, str) and (found := re.match(_LATEST, value.strip())):
        return int(found[1] + found[2]) if found[1] else 0
    return None


def _form(kept: Json) -> Json:
    return {"$comment": "following", "anyOf": [kept, {"type": "string", "pattern": _LATEST}]}


@written_as(_form)
def _settled(value: object) -> object:
    """Refuse a `latest` that is still there: where it has a meaning, it is a year by now."""
    if years_after_latest(value) is not None:
        raise ValueError(
            "this scenario has no data for it to follow, which are legal_rate.yields or "
            "population.observed; write a year"
        )
    return value


FollowingYear = Annotated[Year, BeforeValidator(_settled)]
