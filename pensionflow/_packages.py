"""Importing our own `flows`, `tasks`, `warehouse` and `schemas`, whatever the user's folder holds.

Python looks in the folder of a script or a notebook first, and these are common names there.
"""

import sys
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from pathlib import Path
from types import ModuleType

_NAMES = ("schemas", "warehouse", "tasks", "flows")
_ROOT = Path(__file__).parents[1]


def import_ours() -> None:
    """Import the four packages that lie beside this one. Raises ImportError if a name is taken."""
    for name in _NAMES:
        if name in sys.modules and not _is_ours(name, getattr(sys.modules[name], "__file__", None)):
            raise ImportError(
                f"pensionflow has a package named {name!r}, but {sys.modules[name]!r} is already "
                "imported under that name. Rename that module, then restart Python or the "
                "notebook's kernel.",
                name="pensionflow",
            )
    for name in _NAMES:
        if name not in sys.modules:
            _import(name)


def _is_ours(name: str, file: str | None) -> bool:
    """Whether a module's file is that of our package of this name."""
    return file is not None and Path(file).resolve().parent == (_ROOT / name).resolve()


def _import(name: str) -> None:
    """Import one of our packages by its place on disk, and not by `sys.path`."""
    usual, ours = find_spec(name), PathFinder.find_spec(name, [str(_ROOT)])
    if ours is None or ours.loader is None:
        raise ImportError(f"{_ROOT / name} is missing; install pensionflow again", name=name)
    sys.modules[name] = package = module_from_spec(ours)
    ours.loader.exec_module(package)
    if usual and usual.origin and not _is_ours(name, usual.origin):
        _tell_of_hidden(package, usual.origin)


def _tell_of_hidden(package: ModuleType, hidden: str) -> None:
    """Make our package say why it lacks a name, since the user's `import tasks` now gets it."""

    def missing(attribute: str) -> object:
        raise AttributeError(
            f"module {package.__name__!r} has no attribute {attribute!r}. It is pensionflow's "
            f"package, which hides {hidden}; rename yours to use both."
        )

    vars(package)["__getattr__"] = missing
