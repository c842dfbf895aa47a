"""How large an input may be. Each limit is checked before the work that it guards."""

from schemas.errors import InputError

FILE_BYTES = 500_000_000
UNPACKED_BYTES = 1_000_000_000
XML_BYTES = 20_000_000
CELLS = 100_000_000
SHEET_CELLS = 30_000_000
COLUMNS = 20_000

SCENARIO_BYTES = 200_000
YAML_VALUES = 100_000
YAML_DEPTH = 30
EXTENDS_DEPTH = 50
GRID_RUNS = 10_000


def require(found: int, most: int, what: str, where: object, advice: str) -> None:
    """Raise an error with this advice if the count `found` is above the limit `most`."""
    if found > most:
        raise InputError(f"{where}: {found:,} {what}, where the limit is {most:,}; {advice}")
