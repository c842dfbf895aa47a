"""A scenario as plain nested data, read and changed by dotted keys such as `years.last`."""

from collections.abc import Mapping
from copy import deepcopy
from typing import Any

Data = dict[str, Any]
# The first year that a schedule can state. A single value gets it when an entry is set beside it.
FIRST_YEAR = 1900


def is_section(value: object) -> bool:
    """Whether a value is a mapping of further keys, and not a schedule or a single value."""
    return isinstance(value, dict) and not (value and all(str(key).isdigit() for key in value))


def flattened(data: Mapping[str, Any], prefix: str = "") -> Data:
    """Each value by its dotted key, as `--set` takes it. A schedule stays one value."""
    flat: Data = {}
    for key, value in data.items():
        flat |= flattened(value, f"{prefix}{key}.") if is_section(value) else {prefix + key: value}
    return flat


def value_at(data: Data, key: str) -> Any:
    """The value of a dotted key, or None if it is not stated."""
    found: Any = data
    for name in key.split("."):
        found = found.get(name) if isinstance(found, dict) else None
    return found


def changed(data: Data, values: Mapping[str, object]) -> Data:
    """A copy of the data with these dotted keys set. None removes a key."""
    data = deepcopy(data)
    for key, value in values.items():
        *above, last = key.split(".")
        section = data
        for name in above:
            if not is_section(section.get(name)):
                section[name] = {}
            section = section[name]
        if value is None:
            section.pop(last, None)
        else:
            section[last] = value
    return data
