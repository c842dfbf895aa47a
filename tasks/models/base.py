"""What the pipeline needs to know about a model."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, Protocol, TypeVar

from schemas.metrics import Metric
from schemas.notes import Kind, Note, note
from schemas.run import Input, Results
from schemas.scenarios.base import Scenario, Section
from schemas.scenarios.reads import recording
from tasks.ingest.sources import Source
from tasks.models.dated import Following
from tasks.models.execution import Execution
from tasks.models.presentation import Presentation
from tasks.models.roll_forward import RollForward


class Prepared(Protocol):
    """What a model's `prepare` returns: its engine's arguments, and its notes on them."""

    @property
    def notes(self) -> Sequence[Note]:
        """What the user should know about the scenario and its inputs."""


S = TypeVar("S", bound=Scenario)
Job = TypeVar("Job", bound=Prepared)


@dataclass
class Inputs:
    """The checked inputs of a run, which remember whether the model read them."""

    available: Mapping[str, Input]
    used: set[str] = field(default_factory=set)

    def __getitem__(self, name: str) -> Input:
        self.used.add(name)
        return self.available[name]


@dataclass(frozen=True)
class Model(Generic[S, Job]):
    """A model, as the pipeline sees it.

    Attributes:
        schema: The keys of its scenarios.
        sources: Names a scenario's input files, each with its reader.
        prepare: Turns checked tables into the engine's arguments, and refuses what cannot run,
            so that `check` finds it. It sees no file: a run depends only on what is stored.
            A stated key that neither it nor `sources` reads gets an `unused` note, so it reads
            a key only where that has an effect; see `tasks.models.unread_keys`.
        compute: Runs the engine, and lays out the results.
        presentation: What a report shows. Without one, the report draws the headlines.
        metrics: Today's definitions, which lend their labels to runs that stored none.
        usual_keys: The few dotted keys that analysts change most, which a form shows first.
        following: The published input that its years can follow, with `latest`.
        roll_forward: What `explain` needs to go from one valuation date to the next.
    """

    schema: type[S]
    sources: Callable[[S], Mapping[str, Source]]
    prepare: Callable[[S, Inputs], Job]
    compute: Callable[[Job, Execution], Results]
    presentation: Presentation | None = None
    metrics: Mapping[str, Metric] = field(default_factory=dict)
    usual_keys: Sequence[str] = ()
    following: Following | None = None
    roll_forward: RollForward = field(default_factory=RollForward)


def stated_keys(section: Section, keys: Iterable[str], prefix: str = "") -> list[str]:
    """Those of a section's keys that have a value, as dotted keys. This does not read them."""
    with recording():
        return [prefix + key for key in keys if getattr(section, key) is not None]


def unused_without(needed: str, keys: Iterable[str]) -> list[Note]:
    """A note for each stated key that has no effect because the key `needed` is left out."""
    return [
        note(
            Kind.UNUSED,
            "unused_without_key",
            key,
            "`{key}` is not used, since there is no `{needed}`.",
            key=key,
            needed=needed,
        )
        for key in keys
    ]


def unused_with(other: str, value: str | None, keys: Iterable[str]) -> list[Note]:
    """A note for each stated key that has no effect because `other` is stated, or has `value`."""
    if value is None:
        return [
            note(
                Kind.UNUSED,
                "unused_with_key",
                key,
                "`{key}` is not used, since `{other}` is stated.",
                key=key,
                other=other,
            )
            for key in keys
        ]
    return [
        note(
            Kind.UNUSED,
            "unused_with_value",
            key,
            "`{key}` is not used, since `{other}` is {value}.",
            key=key,
            other=other,
            value=value,
        )
        for key in keys
    ]


def beyond_verified(name: str, verified_through: int, last_year: int) -> list[Note]:
    """A note if a run reaches past the year through which the law table `name` is verified.

    Few runs stop that early and the user has nothing to mend, so it counts as an assumption.
    """
    if last_year <= verified_through:
        return []
    return [
        note(
            Kind.ASSUMPTION,
            "law_not_verified",
            name,
            "{name}: the law is verified through {year}, and is assumed to hold after that.",
            name=name,
            year=verified_through,
        )
    ]
