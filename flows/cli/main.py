"""The list of commands, and the function that runs one and turns its errors into an exit status.

A command's module is imported only when it is called, so `--help` and `sql` load no model.
"""

import os
import sys
from importlib.metadata import version

from cyclopts import App, CycloptsError, Parameter

from flows.cli import terminal
from schemas.errors import InputError

# Each command as MODULE:FUNCTION of this package, with its line in `--help`.
_COMMANDS = {
    "running:run": "Run scenarios and land them in the warehouse.",
    "demo:demo": "Run the shipped scenarios, end to end and offline, and write a report on them.",
    "workspace:init": "Make a workspace with scenarios and input templates to edit.",
    "running:check": "Validate scenarios and their inputs, and land nothing.",
    "listing:runs": "List the runs, newest first.",
    "listing:show": "Show a run: its headline figures, parameters, inputs and notes.",
    "reading:compare": "Put runs side by side.",
    "analysis:explain": "Split the change in a figure between the parameters and inputs that "
    "differ.",
    "analysis:rerun": "Repeat a run from the warehouse alone. Exits with 1 if any number differs.",
    "reading:sql": "Query the warehouse's views.",
    "reporting:report": "Write one HTML file with findings, charts and tables. The first run is "
    "the reference.",
    "reporting:export": "Write runs to an Excel workbook, or to a DuckDB file that stands alone.",
    "keeping:label": "Mark a run, for instance as signed. It can then be named SCENARIO@LABEL.",
    "keeping:delete": "Delete runs, or only their member rows. Labelled runs are spared.",
    "keeping:prune": "Delete runs, or only their member rows, by age or count.",
    "verify:verify": "Check every run against its hashes, and name missing, extra and changed "
    "files.",
    "refresh:fetch": "Download the publishers' newest figures into the workspace.",
    "refresh:refresh": "Fetch, rerun the scenarios whose inputs or definition changed, and say "
    "what moved.",
    "serving:serve": "Serve a workspace: forms in the Prefect UI, and the yearly refresh.",
}

app = App(
    name="pensionflow",
    help="Pension studies as YAML scenarios, run by Prefect and landed in DuckDB.",
    version=lambda: version("pensionflow"),
    default_parameter=Parameter(negative=()),
    result_action="return_int_as_exit_code_else_zero",
)
for _place, (_path, _help) in enumerate(_COMMANDS.items()):
    app.command(f"flows.cli.{_path}", name=_path.partition(":")[2], help=_help, sort_key=_place)


def execute(arguments: list[str]) -> int:
    """Run a command, and return its exit status."""
    try:
        return int(app(arguments, exit_on_error=False, print_error=False))
    except (InputError, CycloptsError) as error:
        terminal.fail(str(error))
        return 2
    except BrokenPipeError:
        # The reader has seen enough. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        terminal.fail(str(error))
        return 1
