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
    token = _reading.set((key, settings))
    try:
        yield
    finally:
        _reading.reset(token)


def current() -> FileSettings:
    return _reading.get()[1]


def key(setting: str) -> str:
    """The scenario key of a setting, for a message."""
    return f"files.{_reading.get()[0]}.{setting}"


def is_input() -> bool:
    """False while a scenario is read, since no setting reaches that."""
    return _reading.get() is not _OUTSIDE
