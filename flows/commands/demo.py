"""The command that shows the whole product."""

import re

from flows.cli import terminal
from flows.commands import Direct, Warehouse, app
from warehouse import layout

REPORT = "demo.html"


@app.command(sort_key=2)
def demo(*, direct: Direct = False, warehouse: Warehouse = None) -> int:
    """Run the shipped scenarios, end to end and offline, and write a report on them."""
    from flows import reporting, running
    from flows.orchestration import batch

    root = layout.locate(warehouse)
    # After a failure, a scenario's newest run could be an old one.
    if status := running.run([str(batch.SHIPPED)], [], root, direct=direct):
        return status
    reporting.report(root, _in_reading_order(), root / REPORT)
    terminal.note(f"Next: open {(root / REPORT).as_uri()}")
    return 0


def _in_reading_order() -> list[str]:
    """By model, and each base before its variants, since a report compares with the first."""
    from flows.orchestration import batch
    from schemas.scenarios.base import Scenario
    from tasks.models import MODELS

    places = {}
    for file in sorted(batch.SHIPPED.glob("*.yaml")):
        variant = bool(re.search("^extends:", file.read_text("utf-8"), re.MULTILINE))
        for item in batch.plan([str(file)]):
            if isinstance(item, Scenario):
                places[item.name] = (MODELS.index(item.model), variant)
    return sorted(places, key=places.__getitem__)
