"""Import every module of an installed pensionflow, which shows a dependency that it lacks."""

import pkgutil
import sys
from importlib import import_module

for name in ("pensionflow", "flows", "tasks", "warehouse", "schemas"):
    package = import_module(name)
    if not package.__file__.startswith(sys.prefix):
        sys.exit(f"{name} comes from {package.__file__}, and not from a wheel")
    for module in pkgutil.walk_packages(package.__path__, f"{name}."):
        import_module(module.name)
