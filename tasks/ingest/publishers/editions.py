"""The history of a fetched input file: every edition that it has had, stored by hash."""

import hashlib
import json
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from schemas.errors import InputError
from schemas.run import Input
from tasks.ingest.publishers.web import PublisherError
from tasks.ingest.sources import Reader, Source, ingest_source
from warehouse import disk

EDITIONS = "editions"
_FOUND = "found in place"


@dataclass(frozen=True)
class Editions:
    """One input file of a workspace, with its past editions. The caller holds the fetch lock."""

    file: Path
    reader: Reader

    @property
    def folder(self) -> Path:
        """The folder of this file's editions and of their log."""
        return self.file.parent / EDITIONS / self.file.stem

    def in_place(self) -> Input | None:
        """The current file, read and checked, or None if there is none.

        One that was put there by hand becomes an edition like any other.
        """
        if not self.file.exists():
            return None
        current = ingest_source(Source(self.file, self.reader)).checked
        if not self._path(current.sha256).exists():
            self.keep(self.file.read_bytes(), _FOUND)
        return current

    def read(self, data: bytes) -> Input:
        """A download, read and checked as a run would. A fault is a `PublisherError`."""
        disk.make_folder(self.folder)
        trial = self.folder / "download"
        try:
            trial.write_bytes(data)
            return ingest_source(Source(trial, self.reader)).checked
        except InputError as error:
            raise PublisherError(str(error).replace(str(trial), "the reply")) from None
        finally:
            trial.unlink(missing_ok=True)

    def last_from(self, publisher: str) -> str | None:
        """The hash of the last edition that came from this publisher, or None."""
        hashes = [entry["sha256"] for entry in self._log() if entry["origin"] == publisher]
        return hashes[-1] if hashes else None

    def replace(self, data: bytes, publisher: str, current: Input | None) -> None:
        """Put a download in place of the file, unless that was edited meanwhile.

        It is logged last, so that after a crash the next fetch takes the download as new again.
        """
        if current and hashlib.sha256(self.file.read_bytes()).hexdigest() != current.sha256:
            raise PublisherError("the file was edited during the download")
        disk.replace(self.file.resolve(), data)
        self.keep(data, publisher)

    def keep(self, data: bytes, origin: str) -> None:
        """Store an edition under its hash, and log its origin."""
        sha256, now = hashlib.sha256(data).hexdigest(), f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}"
        log = [*self._log(), {"kept_at": now, "sha256": sha256, "origin": origin}]
        disk.make_folder(self.folder)
        disk.replace(self._path(sha256), data)
        disk.replace(self.folder / "log.json", json.dumps(log, indent=1).encode())

    def _path(self, sha256: str) -> Path:
        return self.folder / f"{sha256}{self.file.suffix}"

    def _log(self) -> list[dict[str, str]]:
        file = self.folder / "log.json"
        try:
            entries = json.loads(file.read_bytes()) if file.exists() else []
            return [{key: each[key] for key in ("kept_at", "sha256", "origin")} for each in entries]
        except (ValueError, KeyError, TypeError):
            raise InputError(f"{file}: damaged; restore it or delete it") from None
