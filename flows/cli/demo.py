"""The `demo` command: run the shipped scenarios, and write one report on them."""

from collections import Counter
from collections.abc import Sequence
from typing import Annotated, Any

from cyclopts import Parameter

from flows.cli import reporting, running, terminal
from flows.cli.options import Direct, Warehouse
from flows.cli.reporter import Reporter
from flows.orchestration import batch
from schemas import figures
from schemas.metrics import Series
from schemas.scenarios.base import Scenario
from tasks.ingest.scenario.nodes import parse
from tasks.models import MODELS, model_named
from warehouse import layout
from warehouse.landing import Landed

REPORT = "demo.html"
# One study for each country. They are few and light, since Prefect's start takes most of the time.
QUICK = ("fund-valuation", "guarantee-ias19", "points-steered")


class _StudyReporter(Reporter):
    """Prints one line for each study, which is a scenario file, once all its runs have landed."""

    def __init__(self, names: Sequence[str]) -> None:
        super().__init__()
        self._sizes = Counter(map(_study, names))
        self._width = max(map(len, self._sizes))
        self._runs: dict[str, list[Landed]] = {}

    def print_run(self, name: str, run: Landed) -> None:
        """Print the study's leading figure, or for a grid the number of its runs."""
        study = _study(name)
        runs = self._runs.setdefault(study, [])
        runs.append(run)
        if len(runs) < self._sizes[study]:
            return
        line = terminal.counted(len(runs), "run")
        if len(runs) == 1 and (row := _leading_figure(run)):
            line = f"{figures.title(row)} in {row['year']}: {figures.with_error(row)}"
        terminal.say(f"{study:<{self._width}}  {line}")


def demo(
    *,
    quick: Annotated[
        bool, Parameter(help="Run only a Swiss, a Belgian and a French study.")
    ] = False,
    direct: Direct = False,
    warehouse: Warehouse = None,
) -> int:
    """Run the shipped scenarios, write their report, and return the exit status."""
    root = layout.locate(warehouse)
    # By path, since a file in the current folder could have a shipped scenario's name.
    sources = [batch.SHIPPED / f"{name}.yaml" for name in QUICK] if quick else [batch.SHIPPED]
    names = list(QUICK) if quick else _in_reading_order()
    reporter = _StudyReporter(names)
    # After a failure, a scenario's newest run could be an old one.
    if status := running.run_batch(list(map(str, sources)), [], root, reporter, direct=direct):
        return status
    reporting.report(names, out=root / REPORT, warehouse=root)
    terminal.inform(f"Next: open {(root / REPORT).as_uri()}, which lists what each run assumes")
    return 0


def _leading_figure(run: Landed) -> dict[str, Any] | None:
    """The headline that says most of a run: a solved value, or what its report leads with."""
    rows = run.headlines.to_dicts()
    if not rows:
        return None
    presentation = model_named(rows[0]["model"]).presentation
    for series in (Series(figures.SOLVED_VALUE), *(presentation.leading if presentation else ())):
        if found := [
            row
            for row in rows
            if (row["metric"], row["segment"]) == (series.metric, series.segment)
            and series.statistic in ("", row["statistic"])
        ]:
            return max(found, key=lambda row: row["year"])
    return rows[0]


def _study(name: str) -> str:
    """The name of a run's scenario file: a grid's name without the run's own values."""
    return name.partition("/")[0]


def _in_reading_order() -> list[str]:
    """The names of the shipped runs by model, each base before its variants.

    A report compares each run with the first of its model.
    """
    places = {}
    for file in sorted(batch.SHIPPED.glob("*.yaml")):
        is_variant = "extends" in parse(file.read_text("utf-8"), str(file), file.parent).entries
        for item in batch.plan([str(file)]):
            if isinstance(item, Scenario):
                places[item.name] = (MODELS.index(item.model), is_variant)
    return sorted(places, key=places.__getitem__)
