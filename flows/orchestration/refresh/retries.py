"""The daily retries of a refresh that the service started, kept in `.pensionflow/retry.json`.

They are planned before the refresh starts and dropped when one succeeds, so that a refresh which
is killed is tried again too.
"""

from datetime import datetime, timedelta
from pathlib import Path

from pydantic import AwareDatetime, BaseModel, ValidationError

from warehouse import disk

_FILE = Path(".pensionflow", "retry.json")
_DAY = timedelta(days=1)


class Retries(BaseModel):
    """When the next try is due, and how many are `left` with it."""

    due: AwareDatetime
    left: int

    def is_due(self, now: datetime) -> bool:
        """Whether it is time for a try. Days on which the service was off use up none."""
        return self.left > 0 and now >= self.due


def planned(workspace: Path) -> Retries | None:
    """The retries of a workspace's refresh, or None if it has succeeded or was never served."""
    try:
        return Retries.model_validate_json((workspace / _FILE).read_bytes())
    except (FileNotFoundError, ValidationError):
        return None


def plan(workspace: Path, now: datetime, tries: int) -> None:
    """Plan so many daily tries, the first a day from now."""
    disk.make_folder((workspace / _FILE).parent)
    disk.replace(workspace / _FILE, Retries(due=now + _DAY, left=tries).model_dump_json().encode())


def drop(workspace: Path) -> None:
    """Forget the retries, since a refresh has succeeded."""
    (workspace / _FILE).unlink(missing_ok=True)
