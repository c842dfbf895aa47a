"""A record of which keys and schedule entries of a scenario a model reads.

A key that is stated and never read can have no effect. Sections and schedules are known here by
their identity, so a record means something only while its scenario is alive.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from copy import deepcopy
from dataclasses import dataclass, field
from typing import TypeVar

T = TypeVar("T")


@dataclass
class Reads:
    """The attributes read of each section, and the years looked up in each schedule, by `id`."""

    attributes: dict[int, set[str]] = field(default_factory=dict)
    entries: dict[int, set[int | None]] = field(default_factory=dict)

    def has_key(self, section: object, key: str) -> bool:
        """Whether a section's key was read. To copy, compare or list a section reads them all."""
        return not self.attributes.get(id(section), set()).isdisjoint((key, "__dict__"))

    def has_entry(self, schedule: object, year: int) -> bool:
        """Whether a schedule's entry was read. One that is never looked up is taken whole."""
        return year in self.entries.get(id(schedule), (year,))


_READS: ContextVar[Reads | None] = ContextVar("reads", default=None)


@contextmanager
def recording() -> Iterator[Reads]:
    """A block whose reads are recorded, and hidden from any enclosing block."""
    token = _READS.set(reads := Reads())
    try:
        yield reads
    finally:
        _READS.reset(token)


def record_attribute(section: object, name: str) -> None:
    """Record that an attribute of a section was read."""
    if (reads := _READS.get()) is not None:
        reads.attributes.setdefault(id(section), set()).add(name)


def record_entry(schedule: object, year: int | None) -> None:
    """Record that a schedule was looked up, and gave its entry of this year, or None."""
    if (reads := _READS.get()) is not None:
        reads.entries.setdefault(id(schedule), set()).add(year)


def unrecorded(section: T) -> T:
    """A copy of a scenario or section whose reads do not count, for code that only checks it."""
    with recording():
        return deepcopy(section)
