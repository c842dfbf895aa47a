"""Notes on the stated keys and schedule entries that a model never reads.

Reads are recorded while a model's `sources` and `prepare` run. So a model keeps to three rules:

- It reads a key only where that has an effect. Code that merely checks keys or words notes
  takes `schemas.scenarios.reads.unrecorded(scenario)`.
- It looks schedules up with `in_force`, `required`, `compounded` or `entry_of`. One that is
  never looked up counts as read whole.
- It hands no section to `compute`. One that its job holds counts as read whole.

A model that can say why a key is idle makes its own `unused` note, with the key or a section
above it as the subject, and none is added here.
"""

from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from typing import Any, NamedTuple

from schemas.dotted_keys import FIRST_YEAR
from schemas.errors import spans
from schemas.notes import Kind, Note, note
from schemas.scenarios.base import Scenario, Section
from schemas.scenarios.reads import Reads, recording
from tasks.models.base import Inputs, Model


class NotedJob(NamedTuple):
    """A prepared job, with its own notes and those on the keys that it did not read."""

    job: Any
    notes: list[Note]


def prepare_noting_unread(model: Model[Any, Any], scenario: Scenario, inputs: Inputs) -> NotedJob:
    """A model's job for a scenario, with a note on each stated key that had no part in it."""
    with recording() as reads:
        model.sources(scenario)
        job = model.prepare(scenario, inputs)
    explained = {each.subject for each in job.notes if each.kind is Kind.UNUSED}
    # The pipeline itself reads the keys that all scenarios have.
    walk = _Walk(reads, set(_sections_held(job)), {*explained, *Scenario.model_fields})
    return NotedJob(job, [*job.notes, *walk.notes(scenario, "")])


def _sections_held(job: object) -> Iterator[int]:
    """Yield the `id` of each section that a job, or a record within it, hands to `compute`."""
    if isinstance(job, Section):
        yield id(job)
    elif is_dataclass(job) and not isinstance(job, type):
        for each in fields(job):
            yield from _sections_held(getattr(job, each.name, None))
    elif isinstance(job, tuple) and hasattr(job, "_fields"):
        for value in job:
            yield from _sections_held(value)


class _Walk(NamedTuple):
    """A search of a scenario for what was not read, outside `held` sections and `settled` keys."""

    reads: Reads
    held: set[int]
    settled: set[str | None]

    def notes(self, value: object, key: str) -> Iterator[Note]:
        """Yield the notes on what is stated under a key that was itself read."""
        if key in self.settled or id(value) in self.held:
            return
        if isinstance(value, Section):
            yield from self._of_section(value, f"{key}." if key else "")
        elif isinstance(value, Mapping):
            yield from self._of_mapping(value, key)
        elif isinstance(value, list | tuple):
            for position, item in enumerate(value):
                yield from self.notes(item, f"{key}.{position}")

    def _of_section(self, section: Section, prefix: str) -> Iterator[Note]:
        for name, definition in type(section).model_fields.items():
            key, value = prefix + (definition.alias or name), getattr(section, name)
            if name not in section.model_fields_set or value is None or key in self.settled:
                continue
            if self.reads.has_key(section, name):
                yield from self.notes(value, key)
            elif any(str(each).startswith(f"{key}.") for each in self.settled):
                # The model has spoken of a part of this section, so only the rest is named.
                yield from self.notes(value, key)
            else:
                yield note(
                    Kind.UNUSED,
                    "key_not_used",
                    key,
                    "`{key}` is not used, since nothing in this run depends on it.",
                    key=key,
                )

    def _of_mapping(self, entries: Mapping[Any, object], key: str) -> Iterator[Note]:
        # An entry of the first possible year is a single value, which names no year.
        years = [year for year in entries if isinstance(year, int) and year > FIRST_YEAR]
        unread = [
            year
            for year in years
            if not self.reads.has_entry(entries, year) and f"{key}.{year}" not in self.settled
        ]
        if unread:
            yield note(
                Kind.UNUSED,
                "entries_not_used",
                key,
                "`{key}` is not used for {years}, since nothing in this run depends on that.",
                key=key,
                years=spans(unread),
            )
        for name, value in entries.items():
            if name not in unread:
                yield from self.notes(value, f"{key}.{name}")
