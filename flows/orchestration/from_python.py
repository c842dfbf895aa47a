"""Planning a batch from Python's values, and running it as a Prefect flow in a caller's process."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from flows.orchestration import batch, prefect_session
from schemas.errors import InputError
from schemas.scenarios.base import Scenario
from tasks.ingest.scenario.mappings import Converter
from tasks.ingest.scenario.nodes import Node
from tasks.ingest.scenario.resolve import layer, resolve_layers, scenario_files

# Prefect reads the environment on import, which the caller may have done before we set these.
_SERVER_START = (
    "PREFECT_SERVER_EPHEMERAL_ENABLED",
    "PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS",
)


class Plan(NamedTuple):
    """Validated scenarios, and the DataFrames that they name as inputs, each as a file's bytes."""

    scenarios: list[Scenario]
    frames: Mapping[str, bytes]


def planned(
    scenarios: Sequence[str | Path | Mapping[str, Any]], values: Mapping[str, Any] | None
) -> Plan:
    """The plan for some files, folders, shipped names or mappings, with `values` laid over each.

    Raises one InputError for all the scenarios that are not valid.
    """
    if not isinstance(values, Mapping | None):
        raise InputError('set: write a mapping of dotted keys, such as {"simulation.paths": 1000}')
    converter = Converter()
    stated = {
        str(key): converter.node(value, "set", str(key)) for key, value in (values or {}).items()
    }
    layers = [layer(key, node) for key, node in stated.items()]
    overrides = [f"{key}={node.written()}" for key, node in stated.items()]
    items = [
        item
        for scenario in scenarios
        for file, own in _sources(scenario, converter)
        for item in batch.validated(resolve_layers(file, own + layers, batch.SHIPPED), overrides)
    ]
    if faults := [str(item.error) for item in items if isinstance(item, batch.Failure)]:
        raise InputError("\n".join(dict.fromkeys(faults)))
    names = [item.name for item in items]
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise InputError(f"two scenarios are named {twice}; rename one of them")
    return Plan([item for item in items if isinstance(item, Scenario)], converter.frames)


def _sources(scenario: object, converter: Converter) -> list[tuple[Path | None, list[Node]]]:
    """Each file that one argument means, if any, with what the argument itself lays over it."""
    if isinstance(scenario, str | Path):
        return [(file, []) for file in scenario_files(str(scenario), batch.SHIPPED)]
    if not isinstance(scenario, Mapping):
        raise InputError(
            f"found a {type(scenario).__name__} in place of a scenario; give each as an argument "
            "of its own: a file, a shipped name or a mapping"
        )
    # With the name of what it extends, it would pass for that scenario's newest run.
    if scenario.get("name") is None:
        raise InputError("the mapping: `name` is missing; add the name under which its runs land")
    tree = converter.node({"description": None, **scenario}, "the mapping")
    parent = tree.entries.get("extends")
    if parent is None or parent.value is None:
        return [(None, [tree.without("extends")])]
    files = scenario_files(parent.value, batch.SHIPPED) if isinstance(parent.value, str) else []
    if len(files) != 1:
        raise InputError("the mapping: extends: name one file or one shipped scenario")
    return [(files[0], [tree.without("extends")])]


def run_as_flow(
    plan: Sequence[Scenario], warehouse: Path, observer: batch.Observer
) -> list[batch.Outcome]:
    """Run a batch as a Prefect flow, with the command's settings and its choice of server."""
    outcomes: list[batch.Outcome] = []
    with _environment_restored(), prefect_session.session(observer):
        from prefect import flow, settings

        from flows import pipeline

        # Parameters are sent to the server, so only the names are: a plan may hold personal data.
        @flow(name=pipeline.run_scenarios.name, persist_result=False)
        def run_plan(scenarios: list[str]) -> None:
            outcomes.extend(pipeline.run_plan(plan, warehouse))
            if failed := pipeline.failures(outcomes):
                raise pipeline.ScenariosFailedError(failed)

        patience = {getattr(settings, name): os.environ[name] for name in _SERVER_START}
        with settings.temporary_settings(patience), suppress(pipeline.ScenariosFailedError):
            run_plan([scenario.name for scenario in plan])
    return outcomes


@contextmanager
def _environment_restored() -> Iterator[None]:
    """A block after which the environment variables are as they were before it."""
    before = dict(os.environ)
    try:
        yield
    finally:
        for name in os.environ.keys() - before.keys():
            del os.environ[name]
        os.environ.update(before)
