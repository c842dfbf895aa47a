"""The process behind the command. Most of a short command's time goes into imports."""

import gc
import io
import sys


def main() -> int:
    # Imports make many objects and no garbage, so collecting during them is wasted.
    gc.set_threshold(200_000)
    # pandera loads hypothesis if it is installed, for a feature that we do not use.
    sys.modules.setdefault("hypothesis", None)  # type: ignore[arg-type]
    # A pipe on Windows is in a legacy code page, which cannot hold every name.
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8")

    from flows.cli import execute

    try:
        return execute(sys.argv[1:])
    finally:
        gc.freeze()  # Spares the collection at exit.
