"""Whether a date of the refresh went by while the service was off.

The workspace keeps the time up to which every date is dealt with. Prefect's database would not
do: it is another account's or another server's as soon as the service moves.
"""

from datetime import UTC, datetime
from pathlib import Path
from zoneinfo import ZoneInfo

from cronsim import CronSim

from schemas.errors import InputError
from schemas.settings import OFF, Refresh

_FILE = Path(".pensionflow", "scheduled-through.txt")


def settle(workspace: Path, through: datetime) -> None:
    """Record that every scheduled refresh up to this time is dealt with."""
    file = workspace / _FILE
    file.parent.mkdir(exist_ok=True)
    draft = file.with_suffix(f".{through:%f}")
    draft.write_text(f"{through.astimezone(UTC).isoformat()}\n", "utf-8")
    draft.replace(file)


def missed(workspace: Path, refresh: Refresh, now: datetime) -> datetime | None:
    """The last scheduled refresh that went by while the service was off, or None.

    A first start, and a workspace with no schedule, have missed none.
    """
    file = workspace / _FILE
    if refresh.cron == OFF or not file.exists():
        settle(workspace, now)
        return None
    try:
        through = datetime.fromisoformat(file.read_text("utf-8").strip()).astimezone(UTC)
    except ValueError:
        raise InputError(f"{file}: damaged; delete it, and run `pensionflow refresh`") from None
    dates = CronSim(refresh.cron, now.astimezone(ZoneInfo(refresh.timezone)), reverse=True)
    last = next(dates, None)
    return last if last and last > through else None


def upcoming(refresh: Refresh, now: datetime) -> datetime | None:
    """The time of the next scheduled refresh, or None if there is no schedule."""
    if refresh.cron == OFF:
        return None
    return next(CronSim(refresh.cron, now.astimezone(ZoneInfo(refresh.timezone))), None)
