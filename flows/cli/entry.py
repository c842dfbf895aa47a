"""The entry point of the `pensionflow` process: set Python up, then run the command."""

import gc
import io
import sys

# Most of a short command goes into imports, which make many objects and no garbage. This is set
# on import, since the service's runs and local Dask workers import it and never call `main`.
gc.set_threshold(200_000)


def main() -> int:
    """Run the command of this process's arguments, and return its exit status."""
    # A pipe on Windows is in a legacy code page, which cannot hold every name.
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8")

    from flows.cli.main import execute

    try:
        return execute(sys.argv[1:])
    finally:
        gc.freeze()  # Spares the collection at exit.
