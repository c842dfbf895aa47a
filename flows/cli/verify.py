"""The `verify` command, which checks the warehouse's files against their hashes."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from flows.cli import terminal
from flows.cli.options import Form, Warehouse
from warehouse import layout, member_rows, permissions, removal, views
from warehouse.verify import Fault, closed_files, faults, log_faults, run_folders


def verify(
    *,
    restrict: Annotated[
        bool, Parameter(help="Make stored member rows no more readable than their sources are now.")
    ] = False,
    form: Form = "table",
    warehouse: Warehouse = None,
) -> int:
    """Check every run against its hashes, and name damaged files and vanished labelled runs."""
    root = layout.locate(warehouse)
    layout.require(root)
    with removal.held_off(root):
        folders = run_folders(root)
        found = [fault for folder in folders for fault in faults(folder)]
        lost = list(log_faults(root))
        damaged = {fault.run_id for fault in found}
        _check_access([each for each in folders if each.name not in damaged], restrict=restrict)
    if found or lost or form != "table":
        terminal.print_table(Fault._fields, found + lost, form)
    if found:
        terminal.fail(
            f"damage in {len(damaged)} of {len(folders)} runs; restore "
            f"their folders from a backup, or move them out of {root / layout.RUNS}"
        )
    if any(fault.run_id for fault in lost):
        terminal.fail(
            "a labelled run has vanished; restore its folder from a backup, or accept the loss "
            "with `pensionflow label RUN_ID LABEL --remove`"
        )
    if not all(fault.run_id for fault in lost):
        terminal.fail(f"labels may be lost; restore the log's files in {root / layout.RUNS}")
    if found or lost:
        return 1
    if warning := views.publish(root):
        terminal.warn(warning)
    tell = terminal.say if form == "table" else terminal.inform
    tell(f"{terminal.counted(len(folders), 'run')} checked, and no file has changed.")
    return 0


def _check_access(folders: Sequence[Path], *, restrict: bool) -> None:
    """Warn of member files that are closed to this account, or open to too many."""
    if closed := sum(len(closed_files(folder)) for folder in folders):
        files = terminal.counted(closed, "file")
        terminal.warn(f"not checked: {files} of member rows, which this account may not read")
    exposed = {file: each for f in folders for file, each in member_rows.exposed(f).items()}
    files = terminal.counted(len(exposed), "file")
    if restrict:
        for file, readers in exposed.items():
            permissions.limit(file, readers)
        terminal.inform(f"Restricted {files} of member rows.")
    elif exposed:
        terminal.warn(
            f"more accounts can read {files} of member rows than can read the source; "
            "`pensionflow verify --restrict` mends that"
        )
