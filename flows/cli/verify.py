"""The `verify` command, which checks the warehouse's files against their hashes."""

from flows.cli import terminal
from flows.cli.options import Form, Warehouse
from warehouse import layout, views
from warehouse.verify import Fault, faults, run_folders


def verify(*, form: Form = "table", warehouse: Warehouse = None) -> int:
    """Check every run against its hashes, and name missing, extra and changed files."""
    root = layout.locate(warehouse)
    folders = run_folders(root)
    found = [fault for folder in folders for fault in faults(folder)]
    if found or form != "table":
        terminal.print_table(Fault._fields, found, form)
    if found:
        terminal.fail(
            f"damage in {len({fault.run_id for fault in found})} of {len(folders)} runs; restore "
            f"their folders from a backup, or move them out of {root / layout.RUNS}"
        )
        return 1
    if warning := views.publish(root):
        terminal.warn(warning)
    tell = terminal.say if form == "table" else terminal.inform
    tell(f"{terminal.counted(len(folders), 'run')} checked, and no file has changed.")
    return 0
