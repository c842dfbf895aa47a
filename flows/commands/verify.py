"""The command that checks the warehouse."""

from flows.cli import terminal
from flows.commands import Form, Warehouse, app
from warehouse import layout


@app.command(sort_key=20)
def verify(*, form: Form = "table", warehouse: Warehouse = None) -> int:
    """Check every run against its hashes, and name missing, extra and changed files."""
    from warehouse import verify, views

    root = layout.locate(warehouse)
    folders = verify.run_folders(root)
    faults = [fault for folder in folders for fault in verify.faults(folder)]
    if faults or form != "table":
        terminal.print_table(verify.Fault._fields, faults, form)
    if faults:
        terminal.fail(
            f"damage in {len({fault.run_id for fault in faults})} of {len(folders)} runs; restore "
            f"their folders from a backup, or move them out of {root / layout.RUNS}"
        )
        return 1
    if warning := views.publish(root):
        terminal.warn(warning)
    tell = terminal.say if form == "table" else terminal.note
    tell(f"{len(folders)} run{'s' * (len(folders) != 1)} checked, and no file has changed.")
    return 0
