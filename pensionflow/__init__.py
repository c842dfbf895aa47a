"""Pension studies from Python: run scenarios, and read their results as Polars DataFrames.

    import pensionflow

    run = pensionflow.run("fund-contributions", set={"expected_return": "3%"})
    run.results

The names in `__all__` are public, and keep working in later releases. Bad input raises
`InputError`. The manual's page is docs/python.md.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from pensionflow import _packages

_packages.import_ours()

# Each public name with its module, which is imported on first use: the libraries behind them take
# seconds to load, and some set environment variables as they do.
_MODULES = {
    "Chart": "pensionflow._charts",
    "InputError": "schemas.errors",
    "Run": "pensionflow._runs",
    "RunWarning": "pensionflow._warnings",
    "chart": "pensionflow._charts",
    "compare": "pensionflow._comparing",
    "explain": "pensionflow._explaining",
    "load": "pensionflow._runs",
    "run": "pensionflow._running",
    "run_all": "pensionflow._running",
    "sql": "pensionflow._querying",
}
__all__ = [
    "Chart",
    "InputError",
    "Run",
    "RunWarning",
    "chart",
    "compare",
    "explain",
    "load",
    "run",
    "run_all",
    "sql",
]

if TYPE_CHECKING:
    from pensionflow._charts import Chart, chart
    from pensionflow._comparing import compare
    from pensionflow._explaining import explain
    from pensionflow._querying import sql
    from pensionflow._running import run, run_all
    from pensionflow._runs import Run, load
    from pensionflow._warnings import RunWarning
    from schemas.errors import InputError
else:

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module 'pensionflow' has no attribute {name!r}")
        return getattr(_import_module(_MODULES[name]), name)

    def __dir__() -> list[str]:
        return list(__all__)
