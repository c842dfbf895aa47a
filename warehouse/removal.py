"""Delete runs, or drop their member rows, so that a kill at any moment tears nothing.

Each run has one step that commits: its folder's rename out of `runs/`, or the swap of its
manifest. What is intended is noted first. `settle` then finishes what was committed, logs exactly
that, and forgets the rest, so an interrupted command never goes on by itself.
"""

import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from warehouse import disk, layout, log, staging
from warehouse.log import Action, Entry
from warehouse.manifest import Dropped, Manifest


class Removal(NamedTuple):
    """The ids of the runs that were deleted or lost their member rows, and of those spared."""

    done: list[str]
    spared: list[str]


def delete(root: Path, runs: Mapping[str, str]) -> Removal:
    """Delete these runs, given as scenarios by run id, but for any that has a label."""
    return _remove(root, runs, Action.DELETE, spare_labelled=True)


def drop_member_rows(root: Path, runs: Mapping[str, str], *, labelled: bool = False) -> Removal:
    """Drop the member rows of these runs, and keep the rest. Labelled ones only if `labelled`."""
    return _remove(root, runs, Action.DROP_MEMBER_ROWS, spare_labelled=not labelled)


def settle(root: Path) -> None:
    """Finish what a killed removal left, unless one is at work or this account may not write."""
    # A held lock times out, which is an OSError too.
    with suppress(OSError):
        if _intent(root).exists():
            with staging.lock(root, "log").acquire(timeout=0):
                _settle(root)


@contextmanager
def held_off(root: Path) -> Iterator[None]:
    """A block in which no removal is under way or half done, if this account may write."""
    with ExitStack() as stack:
        # A reader makes no lock file: one that root had made would shut the owner out.
        if (root / layout.LOCKS / "log.lock").exists() or _intent(root).exists():
            with suppress(OSError):
                stack.enter_context(staging.lock(root, "log"))
                _settle(root)
        yield


def _remove(
    root: Path, runs: Mapping[str, str], action: Action, *, spare_labelled: bool
) -> Removal:
    layout.require(root)
    # Labels are read under the lock that `label` takes, so one set a moment ago still counts.
    with staging.lock(root, "log"):
        _settle(root)
        labelled = {each.run_id for each in log.labels(log.read(root)) if spare_labelled}
        chosen = sorted(layout.run_ids(root).intersection(runs) - labelled)
        entries = [Entry(action=action, run_id=each, scenario=runs[each]) for each in chosen]
        if entries:
            disk.replace(_intent(root), log.encoded(entries))
            try:
                (_delete if action is Action.DELETE else _drop)(root, entries)
            finally:
                _settle(root)
    return Removal(chosen, sorted(labelled.intersection(runs)))


def _intent(root: Path) -> Path:
    """The file that lists what a removal has set out to do."""
    return root / layout.RUNS / layout.INTENT


def _delete(root: Path, entries: Sequence[Entry]) -> None:
    """Move the runs' folders into a draft, and erase them there."""
    with staging.draft(root) as draft:
        # All renames come first, so that open clients see the list of runs change only briefly.
        try:
            for entry in entries:
                disk.rename(root / layout.RUNS / entry.run_id, draft / entry.run_id)
        finally:
            disk.sync_folder(root / layout.RUNS)
        # A draft's own removal ignores errors, and personal data must not stay in silence.
        shutil.rmtree(draft)


def _drop(root: Path, entries: Sequence[Entry]) -> None:
    """Give each run a manifest without its member files. `_settle` then erases them."""
    # Imported here, since every query may settle, and needs no Polars.
    from warehouse import member_rows

    for entry in entries:
        folder = root / layout.RUNS / entry.run_id
        if files := member_rows.files_of(folder):
            before = Manifest.of(folder)
            after = replace(
                before,
                sha256={file: each for file, each in before.sha256.items() if file not in files},
                member_files=before.member_files or files,
                dropped=Dropped(done_by=entry.done_by, done_at=entry.done_at),
            )
            write = partial(disk.write, data=after.encoded())
            staging.publish(root, folder / layout.MANIFEST, write)


def _settle(root: Path) -> None:
    """Finish and log what the noted removal committed. It may itself be killed, and repeated."""
    intent = _intent(root)
    if not intent.exists():
        return
    intended = log.entries_in(intent)
    done = [entry for entry in intended if _finish(root / layout.RUNS / entry.run_id, entry)]
    staging.sweep(root)
    if not done:
        intent.unlink()
        return
    if done != intended:
        disk.replace(intent, log.encoded(done))
    disk.rename(intent, log.next_file(root))
    disk.sync_folder(intent.parent)


def _finish(folder: Path, entry: Entry) -> bool:
    """Erase what an entry has left of a run, if it was committed. Returns whether it was."""
    if entry.action is Action.DELETE:
        return not folder.exists()
    try:
        manifest = Manifest.of(folder)
    except (FileNotFoundError, ValueError):
        return False
    if manifest.dropped != Dropped(done_by=entry.done_by, done_at=entry.done_at):
        return False
    for path in list(folder.rglob("*.parquet")):
        if path.relative_to(folder).as_posix() in (manifest.member_files or ()):
            path.unlink()
            disk.sync_folder(path.parent)
    return True
