"""Which files of a run hold rows about persons, and who may read them."""

import os
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path

import polars as pl

from schemas.errors import InputError
from schemas.run import Input
from warehouse import layout, permissions
from warehouse.manifest import Manifest
from warehouse.permissions import Readers

MEMBER_ID = "member_id"


def personal_inputs(inputs: Mapping[str, Input]) -> dict[str, Input]:
    """The inputs whose reader declares them personal, or that have a `member_id`."""
    return {
        name: each
        for name, each in inputs.items()
        if each.personal or MEMBER_ID in each.table.columns
    }


def readers_at_landing(
    inputs: Mapping[str, Input], details: Mapping[str, pl.DataFrame]
) -> dict[str, Readers]:
    """The files of member rows that a run will land, each with those who may read it."""
    origins = {name: each.origin for name, each in personal_inputs(inputs).items()}
    by_member = (f"{name}.parquet" for name, rows in details.items() if MEMBER_ID in rows.columns)
    return _by_file(origins, by_member)


def files_of(folder: Path) -> list[str]:
    """The files of member rows that a stored run still holds, by their path within its folder."""
    try:
        manifest = Manifest.of(folder)
    except FileNotFoundError:
        if not folder.exists():
            return []
        raise _damaged(folder) from None
    except ValueError:
        raise _damaged(folder) from None
    listed = manifest.member_files
    held = {path.relative_to(folder).as_posix() for path in folder.rglob("*.parquet")}
    if listed is None:
        inputs = (file for file in held if file.startswith("inputs/"))
        # With no file of members, a table by member holds the one career of the scenario itself.
        if not any(_is_of_members(folder, file) for file in inputs):
            return []
        listed = [file for file in held if _is_of_members(folder, file)]
    return sorted(held.intersection(listed))


def readers_in(root: Path, run_ids: Iterable[str]) -> Readers:
    """Those who may read all the member rows of these runs."""
    folders = [root / layout.RUNS / run_id for run_id in run_ids]
    files = (folder / file for folder in folders for file in files_of(folder))
    return permissions.common(map(permissions.readers_of, files))


def exposed(folder: Path) -> dict[Path, Readers]:
    """The member files of a run that more can read than their sources today, with those readers.

    The first release kept no permissions. A source that is no longer there tells nothing.
    """
    if not (files := files_of(folder)):
        return {}
    listed = pl.read_parquet((folder / "inputs.parquet").read_bytes())
    origins = {
        name: origin
        for name, origin in listed.select("name", "origin").rows()
        if layout.input_file(name) in files and _is_there(Path(origin))
    }
    details = (file for file in files if not file.startswith("inputs/"))
    allowed = {folder / file: readers for file, readers in _by_file(origins, details).items()}
    return {file: each for file, each in allowed.items() if permissions.exceeds(file, each)}


def _by_file(origins: Mapping[str, str], details: Iterable[str]) -> dict[str, Readers]:
    """The readers of each personal input, and of the detail tables, which draw on them all."""
    readers = {
        layout.input_file(name): permissions.readers_of(Path(origin))
        for name, origin in origins.items()
    }
    if not readers:
        return {}
    return readers | dict.fromkeys(details, permissions.common(readers.values()))


def _is_there(source: Path) -> bool:
    """Whether a file exists, as far as this account can see."""
    try:
        return source.is_file()
    except OSError:
        return False


def _is_of_members(folder: Path, file: str) -> bool:
    """Whether a file of the first release holds member rows.

    It declared nothing. Its files of persons are those with a `member_id`, or a `row` and an `age`.
    """
    try:
        with (folder / file).open("rb") as opened:
            columns: Collection[str] = pl.read_parquet_schema(opened)
    except PermissionError:
        # Only member rows are ever restricted, unless the whole run is.
        return os.access(folder / "run.parquet", os.R_OK)
    except pl.exceptions.PolarsError:
        raise _damaged(folder) from None
    return MEMBER_ID in columns or ("row" in columns and "age" in columns)


def _damaged(folder: Path) -> InputError:
    return InputError(f"{folder}: damaged; `pensionflow verify` tells how, and what to do")
