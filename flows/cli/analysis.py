"""The `explain` and `rerun` commands, which compute again from what the warehouse stored."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

import polars as pl
from cyclopts import Parameter
from rich.progress import Progress

from flows.cli import explanation, terminal
from flows.cli.options import RUN, Form, Warehouse
from tasks.analysis import explain as explaining
from tasks.analysis import rerun as rerunning
from tasks.engines import monte_carlo
from tasks.report.text.tables import dump_json
from warehouse import layout

_LISTED = 10


@contextmanager
def _progress(title: str) -> Iterator[monte_carlo.Progress]:
    """Show a progress bar within this block, and yield the function that moves it."""
    errors = terminal.errors
    with Progress(console=errors, transient=True, disable=not errors.is_terminal) as bar:
        task = bar.add_task(title, total=1)
        yield lambda done: bar.update(task, completed=done)


def explain(
    a: Annotated[str, Parameter(help=f"The run before. {RUN}")],
    b: Annotated[str, Parameter(help="The run after.")],
    /,
    *,
    metric: Annotated[str, Parameter(help="The figure's metric.")],
    year: Annotated[int, Parameter(help="The figure's year.")],
    to_year: Annotated[
        int | None,
        Parameter(help="The year of B's figure. It adds the parts `time` and `experience`."),
    ] = None,
    statistic: Annotated[
        str | None, Parameter(help="Such as p95. By default the value, or else the mean.")
    ] = None,
    segment: Annotated[str, Parameter(help="Such as women.")] = "all",
    order: Annotated[
        explaining.Order,
        Parameter(help="Every order of the causes, or demographic ones before financial ones."),
    ] = "shapley",
    form: Form = "table",
    warehouse: Warehouse = None,
) -> None:
    """Print how much of the change in a figure between two runs is due to each cause."""
    root = layout.locate(warehouse)
    with _progress("Running the mixtures") as progress:
        found = explaining.explain(
            root, a, b, metric, year, statistic, segment, progress, to_year=to_year, order=order
        )
    if form == "table":
        explanation.describe(found, a, b)
    else:
        terminal.print_table(explanation.COLUMNS, explanation.records(found), form)
    for note in found.notes:
        terminal.inform(note)


def rerun(
    run: Annotated[str, Parameter(help=RUN)],
    /,
    *,
    form: Form = "table",
    warehouse: Warehouse = None,
) -> int:
    """Compute a stored run again, print what differs, and return 1 if any number does."""
    with _progress("Running it again") as progress:
        found = rerunning.rerun(layout.locate(warehouse), run, progress)
    if form == "json":
        print(dump_json(_as_record(found)), end="")
    elif form == "csv":
        terminal.print_table(found.differences.columns, found.differences.rows(), form)
    say = terminal.say if form == "table" else terminal.inform
    say(f"{found.scenario}  (run {found.run_id})", "bold")
    say(_verdict(found))
    if form == "table" and not found.same:
        _list_differences(found)
    changes = [f"{name} {then} then, {now} now" for name, (then, now) in found.versions.items()]
    say(f"Versions differ: {'; '.join(changes)}." if changes else "The versions are the same.")
    for name in found.borrowed:
        terminal.warn(f"the run kept no {name}, which this release needs; the built-in one is used")
    return 0 if found.same else 1


def _as_record(found: rerunning.Rerun) -> dict[str, object]:
    """The outcome of a rerun, as `--format json` prints it."""
    return {
        "run_id": found.run_id,
        "scenario": found.scenario,
        "same": found.same,
        "numbers": found.numbers,
        "versions": {name: {"kept": a, "rerun": b} for name, (a, b) in found.versions.items()},
        "differences": found.differences.to_dicts(),
    }


def _verdict(found: rerunning.Rerun) -> str:
    """The sentence that says whether a rerun gave the same numbers."""
    total, rounded = sum(found.numbers.values()), int(found.differences["rounding"].sum())
    where = ", ".join(found.numbers)
    if not found.same:
        return f"NOT the same: {len(found.differences) - rounded:,} of {total:,} numbers differ."
    if rounded:
        return f"All {total:,} numbers are the same, {rounded:,} of them up to rounding ({where})."
    return f"All {total:,} numbers are the same, to the last digit ({where})."


def _list_differences(found: rerunning.Rerun) -> None:
    """Print the largest differences of each table, leaving out mere rounding."""
    real = found.differences.filter(~pl.col("rounding")).drop("rounding")
    for (name,), rows in real.group_by("table", maintain_order=True):
        more = f"; the largest {_LISTED} (--format csv lists all)" if len(rows) > _LISTED else ""
        terminal.say(f"\n{name}: {len(rows):,} of {found.numbers[name]:,}{more}")
        terminal.print_table(rows.columns[1:], rows.drop("table").head(_LISTED).rows())
    terminal.say("")
