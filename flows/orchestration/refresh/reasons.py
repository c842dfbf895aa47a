"""Why a scenario must run again: what differs from its last run."""

import json
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from schemas.dotted_keys import is_section
from schemas.errors import InputError
from schemas.scenarios.base import Scenario
from tasks import steps
from tasks.analysis.search_range import SearchRange
from tasks.analysis.validation import validated
from tasks.ingest.publishers.fetch import OBSERVED_FILE, OLO_FILE, PROJECTED_FILE, Fetched
from tasks.ingest.sources import Ingested
from warehouse.history import LastRun


def reasons(scenario: Scenario, last: LastRun | None) -> list[str]:
    """Empty if it is up to date. A fault counts as a reason, so that the run reports it."""
    if last is None:
        return ["It had not been run."]
    try:
        # Read anew, so that a key which a later release added with its default is no change.
        before = _definition(validated(last.resolved, last.run_id))
        now, ingested = _definition(scenario), steps.ingest(scenario)
    except InputError:
        return ["It cannot be compared with its last run."]
    found = []
    for name, source in ingested.items():
        if isinstance(source, InputError):
            found.append(f"{name} cannot be read.")
        elif name in last.inputs and last.inputs[name][0] != source.sha256:
            found.append(_other_input(name, *last.inputs[name], source))
    # An input is known by its hash, so a workspace that has moved has not changed.
    moves = [
        (last.inputs[name][1], source.origin)
        for name, source in ingested.items()
        if name in last.inputs and isinstance(source, Ingested)
    ]
    for key in before | now:
        was, value = before.get(key), now.get(key)
        if was != value and (was, value) not in moves:
            found.append(f"{key} was {_written(was)}, and is {_written(value)}.")
    return found


def left_behind(fetched: Sequence[Fetched], runs: Mapping[str, LastRun]) -> dict[str, list[str]]:
    """By new edition, the scenarios that do not name it, and so must not pass for refreshed."""

    def built_in(run: LastRun, name: str) -> bool:
        return name in run.inputs and run.inputs[name][1].startswith("built-in ")

    lacks: dict[str, Callable[[LastRun], bool]] = {
        OLO_FILE: lambda run: built_in(run, "legal_rate.yields"),
        OBSERVED_FILE: lambda run: (
            built_in(run, "population.built_in")
            and not {"population.observed", "population.projected"} & run.inputs.keys()
        ),
        PROJECTED_FILE: lambda run: built_in(run, "population.totals"),
    }
    new = [each.file for each in fetched if each.status == "new"]
    found = {file: sorted(name for name in runs if lacks[file](runs[name])) for file in new}
    return {file: names for file, names in found.items() if names}


def _definition(scenario: Scenario) -> dict[str, Any]:
    """A run keeps the value that `solve` found, so the search's start stands in for it."""
    return dict(_flat(SearchRange(scenario).data(0) if scenario.solve else scenario.resolved()))


def _flat(section: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in section.items():
        if is_section(value):
            yield from _flat(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def _other_input(name: str, sha256: str, origin: str, source: Ingested) -> str:
    was, now = (re.split(r"[/\\]", each)[-1] for each in (origin, source.origin))
    return f"{name} was {was} ({sha256[:8]}), and is {now} ({source.sha256[:8]})."


def _written(value: object) -> str:
    if value is None:
        return "not stated"
    text = value if isinstance(value, str) else json.dumps(value).replace('"', "")
    return text if len(text) <= 200 else f"{text[:200]}..."
