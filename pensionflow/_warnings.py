"""The warning by which a caller hears what the command would print at the terminal."""

import sys
import warnings
from collections.abc import Iterable
from types import FrameType


class RunWarning(UserWarning):
    """Something to read before using the figures, such as a note of kind law, data or unused."""


def warn(messages: Iterable[str]) -> None:
    """Issue each message as a `RunWarning`, at the caller's own line."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, RunWarning, stacklevel=level)
