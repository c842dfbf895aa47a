"""The log of what was done to runs after they landed: labels, deletions and dropped member rows.

Each command adds one numbered file, which never changes. The files lie in `runs/`, so that a
backup has them, and outside the runs' own folders, so that they outlast a run.
"""

import json
import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime
from enum import StrEnum
from pathlib import Path

from schemas.errors import InputError
from warehouse import accounts, disk, layout

_NUMBERED = re.compile(rf"{layout.LOG}(\d{{6}})\.json")


class Action(StrEnum):
    """What can be done to a run that has landed."""

    LABEL = "label"
    UNLABEL = "unlabel"
    DELETE = "delete"
    DROP_MEMBER_ROWS = "drop_member_rows"


def _now() -> str:
    return f"{datetime.now(UTC):%Y-%m-%d %H:%M:%S}"


@dataclass(frozen=True, kw_only=True)
class Entry:
    """One thing done to one run, by an account, at a time in UTC."""

    action: Action
    run_id: str
    scenario: str
    label: str | None = None
    done_by: str = field(default_factory=accounts.current)
    done_at: str = field(default_factory=_now)


def encoded(entries: Sequence[Entry]) -> bytes:
    """Entries as the content of a file of the log."""
    return json.dumps(list(map(asdict, entries)), indent=1, ensure_ascii=False).encode()


def entries_in(file: Path) -> list[Entry]:
    """The entries of one file. Raises InputError if it is missing or damaged."""
    try:
        rows = json.loads(file.read_bytes())
        return [Entry(**row | {"action": Action(row["action"])}) for row in rows]
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        raise InputError(
            f"{file}: missing or damaged, and it may hold labels; restore it from a backup"
        ) from None


def files(root: Path) -> list[Path]:
    """The files that the log should have, the oldest first. A gap in their numbers is a loss."""
    found = (_NUMBERED.fullmatch(path.name) for path in (root / layout.RUNS).iterdir())
    last = max((int(match[1]) for match in found if match), default=0)
    return [_file(root, number) for number in range(1, last + 1)]


def next_file(root: Path) -> Path:
    """The file that the log gains next. The caller holds the warehouse's lock `log`."""
    return _file(root, len(files(root)) + 1)


def read(root: Path) -> list[Entry]:
    """Every entry, the oldest first."""
    return [entry for file in files(root) for entry in entries_in(file)]


def append(root: Path, entries: Sequence[Entry]) -> None:
    """Add entries, all or none. The caller holds the warehouse's lock `log`."""
    if entries:
        disk.replace(next_file(root), encoded(entries))


def labels(entries: Sequence[Entry]) -> list[Entry]:
    """The entries that set the labels which still stand after all these."""
    last = {(entry.run_id, entry.label): entry for entry in entries if entry.label}
    return [entry for entry in last.values() if entry.action is Action.LABEL]


def _file(root: Path, number: int) -> Path:
    return root / layout.RUNS / f"{layout.LOG}{number:06}.json"
