"""The `runs` and `show` commands, which tell what runs there are and what each one holds."""

import json
import sys
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Annotated, Any

from cyclopts import Parameter, validators

from flows.cli import terminal
from flows.cli.options import RUN, Form, Warehouse
from flows.cli.reading import opened
from flows.cli.sensitivities import print_sensitivities
from tasks.report.text.tables import as_terminal, dump_json
from warehouse import queries
from warehouse.definitions import notes_of
from warehouse.queries import Connection, RunFilter, Selection, Table

_AT_A_TERMINAL = 20
# A run's id begins with its start, so a narrow terminal can do without that column.
_NARROW = ("run_id", "scenario", "labels", "started_by", "overrides")
_NOTE = ("kind", "code", "subject", "text", "arguments")
_DONE = {
    "label": "Labelled {}",
    "unlabel": "Label {} removed",
    "delete": "Deleted",
    "drop_member_rows": "Member rows dropped",
}


def runs(
    *,
    scenario: Annotated[str | None, Parameter(help="Only this scenario or grid.")] = None,
    model: Annotated[str | None, Parameter(help="Only this model.")] = None,
    label: Annotated[str | None, Parameter(help="Only runs with this label.")] = None,
    since: Annotated[date | None, Parameter(help="From this day on, as YYYY-MM-DD in UTC.")] = None,
    until: Annotated[date | None, Parameter(help="Up to and including this day.")] = None,
    limit: Annotated[
        int | None,
        Parameter(
            help=f"Only the newest N, or all with 0. A table at a terminal has {_AT_A_TERMINAL}.",
            validator=validators.Number(gte=0),
        ),
    ] = None,
    form: Form = "table",
    warehouse: Warehouse = None,
) -> None:
    """Print the list of runs, newest first."""
    wanted = RunFilter(scenario=scenario, model=model, label=label, since=since, until=until)
    with opened(warehouse) as connection:
        found = queries.runs(connection, wanted)
    if limit is None and form == "table" and sys.stdout.isatty():
        limit = _AT_A_TERMINAL
    shown = Table(found.columns, found.rows[: limit or None])
    if form != "table":
        terminal.print_table(*shown, form)
    elif shown.rows:
        print_runs(shown.records())
    else:
        terminal.inform("No run matches." if wanted != RunFilter() else "There is no run.")
    if len(shown.rows) < len(found.rows):
        terminal.inform(f"The newest {limit} of {len(found.rows)} runs; --limit 0 lists all.")


def print_runs(listed: Sequence[Mapping[str, Any]]) -> None:
    """Print some runs of `queries.runs` as a table, without its empty columns."""
    rows = [
        {key: " ".join(value) if isinstance(value, list) else value for key, value in run.items()}
        for run in listed
    ]
    columns = [key for key in rows[0] if any(row[key] not in (None, "") for row in rows)]
    widths = (max(len(key), *(len(str(row[key])) for row in rows)) + 2 for key in columns)
    if sum(widths) > terminal.out().width:
        columns = [key for key in columns if key in _NARROW]
    table = as_terminal(columns, [[row[key] for key in columns] for row in rows])
    # An id that is folded cannot be copied.
    table.columns[0].no_wrap = True
    terminal.out().print(table)


def show(
    run: Annotated[str, Parameter(help=RUN)],
    /,
    *,
    form: Form = "table",
    warehouse: Warehouse = None,
) -> None:
    """Print one run: its figures, parameters and inputs, and all its notes."""
    with opened(warehouse) as connection:
        found = queries.find_run(connection, run)
        run_id = found["run_id"]
        parameters, inputs = queries.about(connection, run_id)
        results = queries.results(connection, [run_id], Selection(headlines=form == "table"))
        notes = notes_of(connection, [run_id])[run_id]
        query = "FROM sensitivities WHERE run_id = ? ORDER BY position, headline"
        shifted = queries.fetch(connection, query, [run_id]).records()
        found |= _since_landing(connection, run_id)
    found |= {key: json.loads(found[key]) for key in ("resolved_scenario", "versions")}
    if form == "json":
        tables = {"inputs": inputs.records(), "results": results.records()}
        tables["sensitivities"] = shifted
        listed = [{key: getattr(note, key) for key in _NOTE} for note in notes]
        print(dump_json(found | tables | {"notes": listed}), end="")
    elif form == "csv":
        terminal.print_table(*results, form)
    else:
        _describe(found, results, shifted)
        for table in (parameters, inputs):
            terminal.say("")
            terminal.print_table(*table)
    terminal.print_notes(notes)


def _since_landing(connection: Connection, run_id: str) -> dict[str, Any]:
    """A run's labels, and its entries in the log."""
    query = "SELECT action, label, done_by, done_at FROM run_log WHERE run_id = ? ORDER BY position"
    return {
        "labels": queries.labels_of(connection, [run_id])[run_id],
        "log": queries.fetch(connection, query, [run_id]).records(),
    }


def _describe(run: dict[str, Any], headlines: Table, shifted: list[dict[str, Any]]) -> None:
    """Print a run's name and headline figures, who started it and how, and what became of it."""
    labels = "".join(f", labelled {label}" for label in run["labels"])
    terminal.say(f"{run['scenario']}  (run {run['run_id']}{labels})", "bold")
    terminal.print_headlines(headlines.records())
    print_sensitivities(shifted)
    how = f"Prefect's flow run {run['prefect_run_id']}" if run["prefect_run_id"] else "--direct"
    by = f" by {run['started_by']}" if run["started_by"] else ""
    terminal.say(
        f"\nStarted {run['started_at']:%Y-%m-%d %H:%M:%S} UTC{by} with {how}, "
        f"took {run['duration_seconds']:.1f} s"
    )
    for override in run["overrides"] or ():
        terminal.say(f"Override: {override}")
    for entry in run["log"]:
        what = _DONE[entry["action"]].format(entry["label"])
        terminal.say(f"{what} by {entry['done_by']} at {entry['done_at']} UTC")
    terminal.say(", ".join(f"{name} {version}" for name, version in run["versions"].items()))
