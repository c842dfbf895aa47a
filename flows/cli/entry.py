"""The process behind the command. Most of a short command's time goes into imports."""

import gc
import io
import sys


def _import_quickly() -> None:
    # Imports make many objects and no garbage, so collecting during them is wasted.
    gc.set_threshold(200_000)
    # pandera loads hypothesis if it is installed, for a feature that we do not use.
    sys.modules.setdefault("hypothesis", None)  # type: ignore[arg-type]


# The service's runs and the local Dask workers import this module, and never call `main`.
if "--multiprocessing-fork" in sys.orig_argv:
    _import_quickly()


def main() -> int:
    _import_quickly()
    # A pipe on Windows is in a legacy code page, which cannot hold every name.
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8")

    from flows.cli.main import execute

    try:
        return execute(sys.argv[1:])
    finally:
        gc.freeze()  # Spares the collection at exit.
