"""The `pensionflow` command."""

import os
import pkgutil
import sys
from importlib import import_module

from cyclopts import CycloptsError

from flows import commands
from flows.cli import terminal
from flows.commands import app
from schemas.errors import InputError

# Each module adds its commands to the app.
for _module in pkgutil.iter_modules(commands.__path__):
    import_module(f"{commands.__name__}.{_module.name}")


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
