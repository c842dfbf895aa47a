"""What differs between two runs: their keys, the content of their inputs, and their software.

The report, the workbook, `explain`, `rerun` and the refresh all ask here. The SQL macro
`parameter_diff` gives analysts the same answer, and also lists a file that has only moved.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from schemas.dotted_keys import Data, flattened, is_section
from schemas.scenarios.base import Scenario
from tasks.analysis.search_range import SearchRange
from tasks.analysis.validation import validated
from warehouse.stored_run import InputFile


@dataclass(frozen=True)
class Definition:
    """What a run is computed from: its values by dotted key, its input files and its software."""

    parameters: Data
    inputs: Mapping[str, InputFile] = field(default_factory=dict)
    versions: Mapping[str, str] = field(default_factory=dict)


class Difference(NamedTuple):
    """One thing that differs between the runs a and b, with its value in each.

    The values are a parameter's own, an `InputFile` or a version; None where a run has none.
    """

    kind: Literal["parameter", "input", "software"]
    key: str
    a: Any
    b: Any


def differences(a: Definition, b: Definition) -> list[Difference]:
    """The parameters, then the inputs, then the software that differ between two runs.

    An input differs by its content, wherever its file lay, and its key is not listed again.
    """
    inputs = list(_differing_inputs(a.inputs, b.inputs))
    listed = {each.key for each in inputs}
    origins = [(a.inputs[n].origin, b.inputs[n].origin) for n in a.inputs if n in b.inputs]
    parameters = [
        Difference("parameter", key, *values)
        for key in differing_keys(a.parameters, b.parameters)
        if (values := (a.parameters.get(key), b.parameters.get(key))) not in origins
        and key not in listed
    ]
    versions = differing_versions(a.versions, b.versions)
    return [*parameters, *inputs, *(Difference("software", n, *v) for n, v in versions.items())]


def differences_since(
    resolved: Data,
    stored_inputs: Mapping[str, InputFile],
    scenario: Scenario,
    inputs: Mapping[str, InputFile],
) -> list[Difference]:
    """What differs between a stored run (a) and a scenario that is about to run (b).

    The stored scenario is read anew, so that a key which a later release added with its default
    is no difference; this raises InputError if it is no longer valid. Software is not compared.
    """
    before = validated(resolved, "the last run")
    return differences(
        Definition(flattened(before_solving(before)), stored_inputs),
        Definition(flattened(before_solving(scenario)), inputs),
    )


def before_solving(scenario: Scenario) -> Data:
    """A scenario's data with each solved key at the start of its search.

    A stored run holds the value that was found, which is an outcome and so no difference.
    """
    return SearchRange(scenario).data(0) if scenario.solve else scenario.resolved()


def differing_keys(a: Data, b: Data, prefix: str = "") -> Iterator[str]:
    """The dotted keys whose values differ. A section that only one side has is one key."""
    for key in a | b:
        if is_section(a.get(key)) and is_section(b.get(key)):
            yield from differing_keys(a[key], b[key], f"{prefix}{key}.")
        elif a.get(key) != b.get(key):
            yield prefix + key


def differing_versions(a: Mapping[str, str], b: Mapping[str, str]) -> dict[str, tuple[str, str]]:
    """Both versions of each piece of software that both runs record, where they differ."""
    return {name: (a[name], b[name]) for name in a if name in b and a[name] != b[name]}


def _differing_inputs(
    a: Mapping[str, InputFile], b: Mapping[str, InputFile]
) -> Iterator[Difference]:
    """The inputs whose content differs, and the user's files that only one run has."""
    for name in {**a, **b}:
        files = [side[name] for side in (a, b) if name in side]
        # A built-in table that only one run reads follows from a parameter.
        if files[0].sha256 != files[1].sha256 if files[1:] else not files[0].is_built_in:
            yield Difference("input", name, a.get(name), b.get(name))
