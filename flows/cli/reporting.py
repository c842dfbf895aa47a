"""The `report` and `export` commands, which write files to hand on."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from flows.cli import terminal
from flows.cli.options import RUN, Warehouse
from schemas.language import Language, speaking
from tasks.ingest.scenario.workspace_settings import SETTINGS_FILE, read_settings
from tasks.report import output, runs
from tasks.report.cover import Cover, read_logo
from warehouse import extracts, layout, member_rows, permissions
from warehouse.references import choose

# Beyond this many rows, a workbook is slow to write.
_MANY_ROWS = 200_000

Runs = Annotated[list[str], Parameter(name="RUN", help=f"{RUN} A grid gives its newest points.")]
Spoken = Annotated[
    Language | None, Parameter(help="The language; else the workspace's setting, else English.")
]


def _language(stated: Language | None, root: Path) -> Language:
    """The language stated, or else that of the workspace: the warehouse's, or this folder."""
    workspaces = (folder for folder in (root.parent, Path()) if (folder / SETTINGS_FILE).is_file())
    return stated or next((read_settings(folder).language for folder in workspaces), Language.EN)


def _run_ids(root: Path, references: list[str]) -> list[str]:
    """The ids of the runs that the arguments name, after any warnings on that choice."""
    chosen = choose(root, references)
    for warning in chosen.warnings:
        terminal.warn(warning)
    return chosen.run_ids


def report(
    references: Runs,
    /,
    *,
    out: Annotated[Path, Parameter(help="The .html file to write.")],
    language: Spoken = None,
    title: Annotated[str | None, Parameter(help="Its title, in place of the study's.")] = None,
    organisation: Annotated[str | None, Parameter(help="The fund or firm that it is for.")] = None,
    logo: Annotated[Path | None, Parameter(help="A PNG, JPEG or SVG file.")] = None,
    warehouse: Warehouse = None,
) -> None:
    """Write the HTML report on some runs."""
    root = layout.locate(warehouse)
    path = output.target(out, (".html", ".htm"))
    cover = Cover(title=title, organisation=organisation, logo=read_logo(logo) if logo else None)
    ids = _run_ids(root, references)
    from tasks.report.html import page

    with speaking(_language(language, root)):
        html = page.render(runs.read(root, ids), cover, root)
    with output.drafted(path) as draft:
        draft.write_text(html, "utf-8")
    terminal.say(f"Wrote a report on {terminal.counted(len(ids), 'run')} to {path}")


def export(
    references: Runs,
    /,
    *,
    out: Annotated[Path, Parameter(help="The .xlsx or .duckdb file to write.")],
    no_details: Annotated[bool, Parameter(help="Leave out the rows by member or age.")] = False,
    language: Spoken = None,
    warehouse: Warehouse = None,
) -> None:
    """Write runs to an Excel workbook or a DuckDB file, and warn if it holds personal data."""
    from tasks.report.excel import workbook
    from warehouse.export import require_closed, write_database

    root = layout.locate(warehouse)
    path = output.target(out, (".xlsx", ".duckdb"))
    ids = _run_ids(root, references)
    tables = () if no_details else None
    with speaking(_language(language, root)), extracts.only(root, ids, tables) as connection:
        chosen = runs.load(connection, ids)
        output.spare_inputs(path, chosen)
        personal, notes = extracts.personal_views(connection), []
        readers = member_rows.readers_in(root, ids if personal else ())
        if path.suffix.lower() == ".duckdb":
            require_closed(path)
            with output.drafted(path) as draft:
                write_database(connection, draft)
                permissions.limit(draft, readers)
        else:
            views = extracts.view_names(connection)
            if sum(extracts.row_count(connection, view) for view in views) > _MANY_ROWS:
                terminal.inform("So many rows may take minutes; --no-details or .duckdb is faster.")
            with output.drafted(path) as draft:
                notes = workbook.write(connection, chosen, draft, root)
                permissions.limit(draft, readers)
    terminal.say(f"Exported {terminal.counted(len(ids), 'run')} to {path}")
    for note in (*runs.unit_warnings(chosen), *notes):
        terminal.warn(note)
    if personal:
        terminal.warn(
            f"{path.name} holds personal data: each member's rows, in {', '.join(personal)}. "
            "--no-details leaves them out."
        )
