"""`explain`: split the change in one figure between its causes, by running their mixtures."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple

from schemas.errors import InputError
from schemas.figures import SOLVED_VALUE
from schemas.metrics import Headline, unlike
from tasks.analysis import shapley
from tasks.analysis.causes import Cause, Causes, Kind
from tasks.analysis.differences import differing_versions
from tasks.analysis.lookup import Figure, find
from tasks.analysis.replay import replay
from tasks.analysis.shapley import Mixture
from tasks.engines.monte_carlo import Progress
from warehouse import stored_run
from warehouse.definitions import stored_metrics
from warehouse.stored_run import StoredRun


class Part(NamedTuple):
    """The share of a difference that is due to one cause.

    `a` and `b` say what the cause is in each run. Joined causes are listed with ' + '.
    """

    cause: str
    kind: Kind
    a: str
    b: str
    effect: float


@dataclass(frozen=True)
class Explanation:
    """The difference in one figure between two runs, split by cause.

    The parts' effects sum to the difference. `changes` has each cause, with its a and b.
    """

    row: Headline
    unit: str
    value_a: float
    value_b: float
    method: Literal["shapley", "ordered"]
    parts: list[Part]
    changes: list[tuple[str, str, str]]
    notes: list[str]

    @property
    def difference(self) -> float:
        """The second run's figure less the first's."""
        return self.value_b - self.value_a


def explain(
    warehouse: Path,
    reference_a: str,
    reference_b: str,
    metric: str,
    year: int,
    statistic: str | None = None,
    segment: str = "all",
    progress: Progress = lambda _: None,
) -> Explanation:
    """Split the change in one figure from run a to run b between its causes.

    Reads only the warehouse, and lands nothing. Raises InputError if there is no split.
    """
    a, b = stored_run.read(warehouse, reference_a, reference_b)
    if a.model != b.model:
        raise InputError(
            f"{a.name} is a run of {a.model} and {b.name} of {b.model}; explain takes two runs "
            "of one model, and `compare` any"
        )
    if ("simulation" in a.resolved) != ("simulation" in b.resolved) and not _is_deterministic_in(
        (a, b), metric, year
    ):
        raise InputError(
            f"only one of {a.name} and {b.name} is simulated, so their figures differ in kind; "
            "run both alike"
        )
    first, unit = _landed(a, metric, year, statistic, segment)
    second, _ = _landed(b, *first.row)
    of_a, of_b = (each[metric] for each in stored_metrics(warehouse, [a.run_id, b.run_id]))
    if obstacle := unlike(a.name, of_a, b.name, of_b):
        raise InputError(f"{metric} has no difference to explain: {obstacle}")
    causes = Causes(a, b)
    if metric == SOLVED_VALUE and not causes.solving:
        raise InputError(f"{a.name} and {b.name} solve for different keys; choose another metric")

    trials = _Trials(causes, first.row, progress)
    before, after = trials.end(a, frozenset()), trials.end(b, frozenset(range(len(causes.listed))))
    groups = trials.grouped()
    parts = [
        _part([causes.listed[number] for number in sorted(group)], effect)
        for group, effect in zip(groups, shapley.parts(groups, trials.result), strict=True)
    ]
    notes = trials.notes(groups)
    software = (before - first.value) + (second.value - after)
    if not (math.isclose(before, first.value) and math.isclose(after, second.value)):
        notes.append(
            "Today's software does not give the landed figures again. The other parts are "
            "today's, and `software` is what remains; `rerun` tells more."
        )
    versions = differing_versions(a.versions, b.versions)
    if software or versions:
        shown = [", ".join(f"{name} {v[n]}" for name, v in versions.items()) for n in (0, 1)]
        parts.append(Part("software", "software", shown[0], shown[1], software))
    return Explanation(
        row=first.row,
        unit=unit,
        value_a=first.value,
        value_b=second.value,
        method="shapley" if len(groups) <= shapley.MOST_FOR_SHAPLEY else "ordered",
        parts=parts,
        changes=[
            *((cause.name, cause.a, cause.b) for cause in causes.listed),
            *((name, *pair) for name, pair in versions.items()),
        ],
        notes=notes,
    )


def _is_deterministic_in(runs: Sequence[StoredRun], metric: str, year: int) -> bool:
    """Whether no run has this figure only as a statistic of a simulation.

    A simulated run has some figures that are no statistic, such as those of the past.
    """
    found = (run.table("results").filter(metric=metric, year=year) for run in runs)
    return all(rows.is_empty() or "value" in rows["statistic"] for rows in found)


def _landed(
    run: StoredRun, metric: str, year: int, statistic: str | None, segment: str
) -> tuple[Figure, str]:
    """A figure as a stored run holds it, and its unit."""
    results = run.table("results")
    figure = find(results, metric, year, statistic, segment, f"{run.name}: --")
    return figure, results.filter(metric=metric)["unit"][0]


def _part(causes: Sequence[Cause], effect: float) -> Part:
    """The part of one cause, or of several that cannot be applied apart."""
    return Part(
        cause=" + ".join(cause.name for cause in causes),
        kind=causes[0].kind,
        a=" + ".join(cause.a for cause in causes),
        b=" + ".join(cause.b for cause in causes),
        effect=effect,
    )


class _Trials:
    """The runs of the mixtures, each of which is computed once."""

    def __init__(self, causes: Causes, row: Headline, progress: Progress) -> None:
        self._causes, self._row, self._progress = causes, row, progress
        self._values: dict[Mixture, float] = {}
        self._faults: dict[Mixture, str] = {}
        self._blamed: list[Mixture] = []
        self._borrowed: set[str] = set()

    def result(self, mixture: Mixture) -> float:
        """The figure in a mixture. Raises InputError if that cannot run."""
        if mixture not in self._values:
            scenario = self._causes.scenario(mixture)
            tables = self._causes.tables(mixture, scenario)
            results = replay(scenario, tables, lambda _: None)
            self._values[mixture] = find(results.table, *self._row, prefix="").value
            self._borrowed.update(tables.borrowed)
        return self._values[mixture]

    def end(self, run: StoredRun, mixture: Mixture) -> float:
        """The figure of one of the two runs themselves, computed again."""
        try:
            return self.result(mixture)
        except InputError as error:
            raise InputError(f"run {run.run_id} cannot be computed again: {error}") from None

    def grouped(self) -> list[Mixture]:
        """The causes, joined until every mixture that the split needs gives the figure."""
        groups = [frozenset({number}) for number in range(len(self._causes.listed))]
        valid, runs = self._passes(self._causes.scenario), self._passes(self.result)
        while True:
            needed, works = shapley.mixtures(groups), valid
            # Validation costs nothing, so it goes first.
            failed = next((each for each in (*groups, *needed) if not valid(each)), None)
            if failed is None:
                failed, works = self._first_failing(needed, runs), runs
            if failed is None:
                return groups
            groups, blamed = shapley.joined(groups, failed, works)
            self._blamed.append(blamed)

    def notes(self, groups: Sequence[Mixture]) -> list[str]:
        """Sentences on how the split was made, to print after it."""
        notes = []
        for group in groups:
            if blamed := next((each for each in self._blamed if each <= group), None):
                notes.append(
                    f"{self._names(group)} count as one cause, since changing only "
                    f"{self._names(blamed)} cannot run ({self._faults[blamed]})."
                )
        if any(cause.kind == "sampling" for cause in self._causes.listed):
            notes.append("The runs have different draws, and the part of `simulation` is chance.")
        if self._causes.solving:
            notes.append("Each mixture is solved anew, so a part includes what it does to that.")
        elif self._causes.any_solved:
            notes.append("A solved value counts here as if its scenario had stated it.")
        if self._borrowed:
            names = ", ".join(sorted(self._borrowed))
            notes.append(f"Today's built-in {names} is used where the runs kept none.")
        return notes

    def _first_failing(
        self, needed: Sequence[Mixture], runs: Callable[[Mixture], bool]
    ) -> Mixture | None:
        """The first of the needed mixtures that cannot run, if any."""
        for done, mixture in enumerate(needed):
            self._progress(done / len(needed))
            if not runs(mixture):
                return mixture
        return None

    def _passes(self, step: Callable[[Mixture], object]) -> Callable[[Mixture], bool]:
        """A test of whether a step works on a mixture, which records why it does not."""

        def passes(mixture: Mixture) -> bool:
            if mixture not in self._faults:
                try:
                    step(mixture)
                except InputError as error:
                    self._faults[mixture] = str(error).splitlines()[0]
            return mixture not in self._faults

        return passes

    def _names(self, mixture: Mixture) -> str:
        """The names of a mixture's causes, joined by 'and'."""
        return " and ".join(self._causes.listed[number].name for number in sorted(mixture))
