"""The scenario's settings for the file that is being read.

They are in a context variable, so that every reader and every kind obeys them unasked.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from schemas.scenarios.files import FileSettings

NONE = FileSettings.model_construct()
_OUTSIDE = ("INPUT", NONE)
_reading = ContextVar("reading", default=_OUTSIDE)


@contextmanager
def applied(key: str, settings: FileSettings) -> Iterator[None]:
    """A context in which these are the settings of the file being read, for the input `key`."""
    token = _reading.set((key, settings))
    try:
        yield
    finally:
        _reading.reset(token)


def current() -> FileSettings:
    """The settings of the file that is being read."""
    return _reading.get()[1]


def key(setting: str) -> str:
    """The scenario key of a setting, for a message."""
    return f"files.{_reading.get()[0]}.{setting}"


def input_key() -> str:
    """The scenario key that names the file being read, such as `mortality.men`."""
    return _reading.get()[0]


def is_input() -> bool:
    """Whether an input file is being read, rather than a scenario, which has no settings."""
    return _reading.get() is not _OUTSIDE
