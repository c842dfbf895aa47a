"""Why a scenario must run again, and which scenarios a newly fetched file does not reach."""

import json
from collections.abc import Sequence

from schemas.errors import InputError
from schemas.scenarios.base import Scenario
from tasks import steps
from tasks.analysis.differences import Difference, differences_since
from tasks.ingest.publishers.fetch import Fetched
from tasks.ingest.sources import Ingested, superseding_files
from tasks.models import model_named
from warehouse.history import LastRun
from warehouse.stored_run import InputFile

_LONGEST_VALUE = 200


def reasons(scenario: Scenario, last: LastRun | None) -> list[str]:
    """A sentence for each way in which a scenario differs from its last run; none if up to date.

    Bad input counts as a reason, so that the run reports it.
    """
    if last is None:
        return ["It had not been run."]
    try:
        ingested = steps.ingest(scenario)
        files = {
            name: InputFile(sha256=each.sha256, origin=each.origin)
            for name, each in ingested.items()
            if isinstance(each, Ingested)
        }
        found = differences_since(last.resolved, last.inputs, scenario, files)
    except InputError:
        return ["It cannot be compared with its last run."]
    unreadable = [name for name in ingested if name not in files]
    return [
        *(f"{name} cannot be read." for name in unreadable),
        *(_sentence(each) for each in found if each.key not in unreadable),
    ]


def left_behind(
    fetched: Sequence[Fetched], runs: Sequence[tuple[Scenario, LastRun]]
) -> dict[str, list[str]]:
    """For each newly fetched file, the scenarios whose last run read built-in figures instead.

    They do not name the file, so they must not pass for refreshed.
    """
    missing = {
        scenario.name: superseding_files(model_named(scenario.model).sources(scenario), run.inputs)
        for scenario, run in runs
    }
    new = [each.file for each in fetched if each.status == "new"]
    found = {file: sorted(name for name in missing if file in missing[name]) for file in new}
    return {file: names for file, names in found.items() if names}


def _sentence(difference: Difference) -> str:
    return f"{difference.key} was {_written(difference.a)}, and is {_written(difference.b)}."


def _written(value: object) -> str:
    """A key's value or an input file, short enough for a sentence."""
    if value is None:
        return "not stated"
    if isinstance(value, InputFile):
        return value.described
    text = value if isinstance(value, str) else json.dumps(value).replace('"', "")
    return text if len(text) <= _LONGEST_VALUE else f"{text[:_LONGEST_VALUE]}..."
