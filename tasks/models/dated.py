"""Years that follow the data: `latest` in a scenario, and the news in a newly fetched file.

`latest` becomes a year before the scenario is validated. So the run stores the actual year, and
can be repeated whatever the data say by then.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Generic, NamedTuple, TypeVar

from pydantic import Field, create_model

from schemas.notes import Kind, Note, note
from schemas.run import Input
from schemas.scenarios.base import Section
from schemas.scenarios.files import Files
from schemas.scenarios.following import years_after_latest
from tasks.ingest.scenario.nodes import Node, merge, nest
from tasks.ingest.scenario.validate import validate
from tasks.ingest.sources import Reader, Source, ingest_source, with_settings

T = TypeVar("T", bound=Section)


class News(NamedTuple):
    """The latest year of a published file, its main figure for that year, and both in words."""

    year: int
    figure: float
    text: str


@dataclass(frozen=True)
class DatedInput(Generic[T]):
    """A published input that grows with time, and that a model's years can follow.

    Attributes:
        name: The input's name, which starts with the key of its `section`.
        sources: Names the files that a scenario's section reads.
        latest_year: The year that `latest` stands for, from the section and this input.
        file: Where `fetch` puts it in a workspace. It is read by `reader`.
        news: What that file tells, or None if it tells no more than the built-in tables.
    """

    name: str
    section: type[T]
    sources: Callable[[T], Mapping[str, Source]]
    latest_year: Callable[[T, Input], int]
    file: str
    reader: Reader
    news: Callable[[Input], News | None]

    def news_in(self, workspace: Path) -> News | None:
        """The news in a workspace's file, if it has that file. Raises if it cannot be read."""
        file = workspace / self.file
        return (
            self.news(ingest_source(Source(file, self.reader)).checked) if file.exists() else None
        )


class Following(NamedTuple):
    """The input that a model's years can follow, and the keys that bound what a run takes of it.

    Those keys and `years.first` may be `latest`.
    """

    dated: DatedInput[Any]
    keys: Sequence[str] = ("years.last",)


def with_latest_years(tree: Node, following: Following | None) -> tuple[Node, list[Note]]:
    """A scenario's tree with a year in place of each `latest`, and a note on each."""
    if following is None:
        return tree, []
    stated = {key: tree.find(key.split(".")) for key in ("years.first", *following.keys)}
    open_years = {
        key: (node, later)
        for key, node in stated.items()
        if node and (later := years_after_latest(node.value)) is not None
    }
    # Without such an input `latest` stays, and validation says what is missing.
    if not open_years or (latest := _latest_year(tree, following.dated)) is None:
        return tree, []
    notes = []
    for key, (node, later) in open_years.items():
        year = replace(node, value=latest + later, text=str(latest + later))
        tree = replace(tree, value=merge(tree, nest(key.split("."), year)).value)
        notes.append(
            note(
                Kind.ASSUMPTION,
                "year_follows_data",
                key,
                "{key} is {year}: it follows {name}, whose latest year is {latest}.",
                key=key,
                year=latest + later,
                name=following.dated.name,
                latest=latest,
            )
        )
    return tree, notes


def _latest_year(tree: Node, dated: DatedInput[Any]) -> int | None:
    """The latest year of a scenario's dated input, read from just the keys that name it."""
    key = dated.name.partition(".")[0]
    fields: dict[str, Any] = {
        key: (dated.section, Field(default_factory=dated.section)),
        "files": (Files | None, None),
    }
    schema = create_model("Dated", __base__=Section, **fields)
    part = validate(tree.without(*(tree.entries.keys() - fields.keys())), schema)
    section, files = (getattr(part, name) for name in fields)
    if (source := dated.sources(section).get(dated.name)) is None:
        return None
    settings = {name: each for name, each in (files or {}).items() if name == dated.name}
    [source] = with_settings({dated.name: source}, settings).values()
    return dated.latest_year(section, ingest_source(source).checked)
