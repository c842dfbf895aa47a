"""The jobs of a scenario's sensitivities, prepared from the tables that the run has read."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

from schemas.errors import InputError
from schemas.notes import Kind, Note, note
from schemas.run import Input
from schemas.scenarios.base import Scenario
from schemas.scenarios.shifts import Shift
from tasks.analysis.sensitivities.shifting import shifted
from tasks.analysis.solve import job_for, model_for
from tasks.ingest.sources import ingest_source
from tasks.models.base import Inputs


@dataclass(frozen=True, kw_only=True)
class Sensitivity:
    """One shift of a key, or one stress, ready to compute.

    Attributes:
        key: The dotted key, or the stress's name. It, `kind`, `shift` and `written` are the
            columns of these names in the view `sensitivities`.
        is_idle: Whether a note says already that the run reads none of the shifted keys.
    """

    key: str
    kind: Literal["added", "relative", "stress"]
    shift: float | None
    written: str
    scenario: Scenario
    job: object
    is_idle: bool

    @property
    def name(self) -> str:
        """The key with its shift, or the stress's name, for a message."""
        return self.key if self.kind == "stress" else f"{self.key} {self.written}"


class Sensitivities(NamedTuple):
    """A scenario's prepared sensitivities, their notes, and the tables that they alone read."""

    listed: list[Sensitivity]
    notes: list[Note]
    further_inputs: dict[str, Input]


def prepare(scenario: Scenario, inputs: Inputs) -> Sensitivities:
    """Prepare a job for each shift, once the run's own has read `inputs`. No file is read again.

    Raises InputError, which names every shift that gives no valid scenario.
    """
    found, faults = Sensitivities([], [], {}), []
    for name, shifts in _stated(scenario):
        try:
            _add(found, scenario, inputs, name, shifts)
        except InputError as error:
            shown = name or " ".join(f"{key} {shift}" for key, shift in shifts.items())
            faults.append(f"sensitivities: {shown}: {error}")
    if faults:
        raise InputError("\n".join(faults))
    return found


def _stated(scenario: Scenario) -> Iterator[tuple[str | None, dict[str, Shift]]]:
    """Yield each stress's name with its shifts by key, and each lone shift with no name."""
    for name, stated in (scenario.sensitivities or {}).items():
        if isinstance(stated, dict):
            yield name, {key: Shift.read(each) for key, each in stated.items()}
        else:
            yield from ((None, {name: Shift.read(each)}) for each in stated)


def _add(
    found: Sensitivities,
    scenario: Scenario,
    inputs: Inputs,
    stress: str | None,
    shifts: Mapping[str, Shift],
) -> None:
    """Prepare one shift or stress, and add it to what is found."""
    moved = shifted(scenario, inputs, shifts)
    tables = {**inputs.available, **found.further_inputs, **moved.tables}
    # A shifted key may call for a built-in table that the run itself does without.
    for name, source in model_for(moved.scenario).sources(moved.scenario).items():
        if source.built_in and name not in tables:
            tables[name] = ingest_source(source).checked
    own = Inputs(tables)
    job, job_notes = job_for(moved.scenario, own)
    found.further_inputs.update({name: own[name] for name in sorted(own.used - inputs.used)})
    idle = [key for key in shifts if any(_says_unused(each, key) for each in job_notes)]
    found.notes.extend([*moved.notes, *map(_idle_note, idle)])

    [(key, first), *_] = shifts.items()
    applied = moved.shifts[key]
    listed = ", ".join(f"{key} {shift}" for key, shift in shifts.items())
    found.listed.append(
        Sensitivity(
            key=stress or key,
            kind="stress" if stress else "relative" if applied.is_factor else "added",
            shift=None if stress else float(applied.size - applied.is_factor),
            written=listed if stress else str(first),
            scenario=moved.scenario,
            job=job,
            is_idle=len(idle) == len(shifts),
        )
    )


def _says_unused(remark: Note, key: str) -> bool:
    """Whether a note says that a key, or a section above it, has no effect at all."""
    is_of_whole_key = remark.kind is Kind.UNUSED and remark.code != "entries_not_used"
    return is_of_whole_key and f"{key}.".startswith(f"{remark.subject}.")


def _idle_note(key: str) -> Note:
    """The note that a shifted key is not read."""
    return note(
        Kind.UNUSED,
        "shifted_key_not_used",
        "sensitivities",
        "`{key}` is shifted in `sensitivities`, but nothing in this run depends on it.",
        key=key,
    )
