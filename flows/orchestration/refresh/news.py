"""The news in a workspace's published files, and the scenarios that stop short of it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from schemas.dotted_keys import value_at
from schemas.errors import InputError
from schemas.scenarios.base import Scenario
from tasks.models import model_named
from tasks.models.dated import Following, News


class Headline(NamedTuple):
    """The news of one file, and a sentence on each scenario that does not take it in."""

    file: str
    news: News
    stopping_short: list[str]


def headlines(
    workspace: Path, scenarios: Sequence[Scenario], told: Mapping[str, tuple[int, float]]
) -> list[Headline]:
    """The news that is not `told` yet, of the files that the scenarios' models can follow."""
    followers = [(each, f) for each in scenarios if (f := model_named(each.model).following)]
    found = []
    for file, dated in {f.dated.file: f.dated for _, f in followers}.items():
        news = None
        with suppress(InputError):  # The fetch, or the scenarios that read the file, say so.
            news = dated.news_in(workspace)
        if news and told.get(file) != (news.year, news.figure):
            short = (
                sentence
                for scenario, following in followers
                if following.dated is dated
                for sentence in _stopping_short(scenario, following, workspace, news.year)
            )
            found.append(Headline(file, news, list(dict.fromkeys(short))))
    return found


def _stopping_short(
    scenario: Scenario, following: Following, workspace: Path, year: int
) -> Iterator[str]:
    """Yield the reason, if there is one, why a scenario does not take in a file's latest year."""
    dated, data = following.dated, scenario.resolved()
    name = scenario.written.point.grid if scenario.written.point else scenario.name
    source = model_named(scenario.model).sources(scenario).get(dated.name)
    years = {key: value_at(data, key) for key in following.keys}
    if source is None or source.path.resolve() != (workspace / dated.file).resolve():
        yield f"{name}: its {dated.name} is not {dated.file}."
    elif early := [f"{key} is {last}" for key, last in years.items() if last and last < year]:
        yield f"{name}: {' and '.join(early)}; write `latest` to follow the data."
