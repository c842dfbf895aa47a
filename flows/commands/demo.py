"""The command that shows the whole product."""

from flows import terminal
from flows.commands import Direct, Warehouse, app
from warehouse import layout


@app.command(sort_key=2)
def demo(*, direct: Direct = False, warehouse: Warehouse = None) -> int:
    """Run the shipped scenarios, end to end and offline."""
    from flows import batch, running

    status = running.run([str(batch.SHIPPED)], [], layout.locate(warehouse), direct=direct)
    terminal.note("Next: pensionflow compare guarantee-stable-branch21 guarantee-rising-branch21")
    return status
