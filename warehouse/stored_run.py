"""A run read back from its folder, each file checked against the manifest."""

import hashlib
import json
import re
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import polars as pl

from schemas.errors import InputError
from schemas.notes import Note
from schemas.run import Input
from warehouse import layout, queries
from warehouse.manifest import Manifest


class InputFile(NamedTuple):
    """The file that an input was read from: its SHA-256, and its path or built-in name."""

    sha256: str
    origin: str

    @property
    def is_built_in(self) -> bool:
        """Whether the file comes with pensionflow."""
        return self.origin.startswith("built-in ")

    @property
    def name(self) -> str:
        """The file's name without its folders, whichever system the run was made on."""
        return re.split(r"[/\\]", self.origin)[-1]

    @property
    def described(self) -> str:
        """The file's name and the start of its hash, such as 'staff.csv (1f3a09bc)'."""
        return f"{self.name} ({self.sha256[:8]})"


class StoredRun:
    """A run in the warehouse, whose tables are read on demand and checked by their hashes."""

    def __init__(self, root: Path, run: dict[str, Any]) -> None:
        self.run_id: str = run["run_id"]
        self.name: str = run["scenario"]
        self.model: str = run["model"]
        self.resolved: dict[str, Any] = json.loads(run["resolved_scenario"])
        self.versions: dict[str, str] = json.loads(run["versions"])
        self._folder: Path = root / layout.RUNS / self.run_id

    @property
    def tables(self) -> list[str]:
        """The names of the run's tables, without its inputs."""
        return [file.removesuffix(".parquet") for file in self._manifest.sha256 if "/" not in file]

    def table(self, name: str) -> pl.DataFrame:
        """One of the run's tables. Raises InputError if its file is missing or changed."""
        file = f"{name}.parquet"
        if (dropped := self._manifest.dropped) and file in (self._manifest.member_files or ()):
            raise InputError(
                f"run {self.run_id} cannot be computed again: {dropped.done_by} dropped its member "
                f"rows at {dropped.done_at} UTC. Its results remain. Run the scenario on its "
                "files, or restore the run's folder from a backup."
            )
        data = self._read(file)
        if hashlib.sha256(data).hexdigest() != self._manifest.sha256.get(file):
            raise self._damaged(file)
        return pl.read_parquet(data)

    @cached_property
    def inputs(self) -> dict[str, Input]:
        """The run's checked input tables by name."""
        listed = self.table("inputs").select("name", "sha256", "origin", "notes")
        return {
            name: Input(
                table=self.table(f"inputs/{name}"),
                sha256=sha256,
                origin=origin,
                notes=[Note(kind=None, code=None, subject=name, text=text) for text in texts],
            )
            for name, sha256, origin, texts in listed.rows()
        }

    @cached_property
    def _manifest(self) -> Manifest:
        """The run's manifest."""
        try:
            return Manifest.of(self._folder)
        except (FileNotFoundError, ValueError):
            raise self._damaged(layout.MANIFEST) from None

    def _read(self, file: str) -> bytes:
        """The bytes of one of the run's files."""
        try:
            return (self._folder / file).read_bytes()
        except FileNotFoundError:
            raise self._damaged(file) from None
        except PermissionError:
            raise InputError(f"{self._folder / file}: {layout.NOT_READABLE}") from None

    def _damaged(self, file: str) -> InputError:
        """The error for a file that is not as it landed."""
        return InputError(
            f"{self._folder / file}: missing, or changed since it landed; restore it from a backup"
        )


def read(root: Path, *references: str) -> list[StoredRun]:
    """The stored runs of these references: run ids, scenario names or SCENARIO@LABEL."""
    with queries.opened_on(root) as connection:
        return [StoredRun(root, queries.find_run(connection, each)) for each in references]
