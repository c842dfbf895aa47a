"""A run's manifest: the hashes of its files, and which of them hold member rows."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Self

from warehouse import layout


@dataclass(frozen=True, kw_only=True)
class Dropped:
    """Who dropped a run's member rows, and when, in UTC."""

    done_by: str
    done_at: str


@dataclass(frozen=True, kw_only=True)
class Manifest:
    """What a run's folder should hold. Files are named by their path within it.

    Attributes:
        sha256: The hash of each file. Dropped files have none.
        member_files: The files of member rows, dropped or not; None if there are none, and for
            the first release.
    """

    format: int = layout.FORMAT
    sha256: dict[str, str]
    member_files: list[str] | None = None
    dropped: Dropped | None = None

    @classmethod
    def of(cls, folder: Path) -> Self:
        """The manifest in a run's folder. Raises OSError, or ValueError if it is damaged."""
        stored = json.loads((folder / layout.MANIFEST).read_bytes())
        try:
            return cls(
                format=stored["format"],
                sha256=dict(stored["sha256"]),
                member_files=stored.get("member_files"),
                dropped=Dropped(**stored["dropped"]) if "dropped" in stored else None,
            )
        except (KeyError, TypeError) as error:
            raise ValueError(f"no manifest: {error}") from None

    def encoded(self) -> bytes:
        """The manifest as the content of its file."""
        stated = {key: value for key, value in asdict(self).items() if value is not None}
        return json.dumps(stated, indent=1).encode()
