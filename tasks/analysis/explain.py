"""`explain`: split the change in one figure between its causes, by running their mixtures."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from schemas.errors import InputError, spans
from schemas.figures import SOLVED_VALUE
from schemas.metrics import Headline, unlike
from schemas.notes import Kind, Note, note
from tasks.analysis import shapley
from tasks.analysis.causes import Cause, Causes
from tasks.analysis.differences import differing_versions
from tasks.analysis.lookup import Figure, find
from tasks.analysis.new_date import declared_for, new_date, target_year, valuation_year
from tasks.analysis.parts import Estimate, Part
from tasks.analysis.passing_time import Ends, Passage, passage
from tasks.analysis.replay import StoredInputs, scenario_of
from tasks.analysis.trials import Trial, Trials, find_alike
from tasks.engines.monte_carlo import Progress
from tasks.models.roll_forward import CATEGORIES, Headcount, RollForward
from warehouse import stored_run
from warehouse.definitions import stored_metrics
from warehouse.stored_run import StoredRun

Order = Literal["shapley", "accounting"]


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """The difference between a figure of one run and one of another, split by cause.

    Attributes:
        row: The key of the first run's figure, and `row_b` that of the second's.
        std_error: That of the difference, if a figure is simulated.
        parts: Their effects sum to the difference.
        changes: Each key, input and version that differs, with its a and b.
        headcounts: How the people of the first date became those of the second.
        remarks: Notes on how the split was made.
    """

    row: Headline
    row_b: Headline
    unit: str
    value_a: float
    value_b: float
    std_error: float | None
    method: Literal["shapley", "ordered", "accounting"]
    parts: list[Part]
    changes: list[tuple[str, str, str]]
    headcounts: list[Headcount]
    remarks: list[Note]

    @property
    def difference(self) -> float:
        """The second run's figure less the first's."""
        return self.value_b - self.value_a

    @property
    def notes(self) -> list[str]:
        """The sentences of the remarks."""
        return [remark.text for remark in self.remarks]


def explain(
    warehouse: Path,
    reference_a: str,
    reference_b: str,
    metric: str,
    year: int,
    statistic: str | None = None,
    segment: str = "all",
    progress: Progress = lambda _: None,
    *,
    to_year: int | None = None,
    order: Order = "shapley",
) -> Explanation:
    """Split the change from run a's figure of `year` to run b's between its causes.

    With `to_year`, b's figure is of that year, and `time` and `experience` come first. Reads only
    the warehouse, and lands nothing. Raises InputError if there is no split.
    """
    a, b = stored_run.read(warehouse, reference_a, reference_b)
    if a.model != b.model:
        raise InputError(
            f"{a.name} is a run of {a.model} and {b.name} of {b.model}; explain takes two runs "
            "of one model, and `compare` any"
        )
    if to_year is not None and to_year < year:
        raise InputError(f"--to-year: found {to_year}, before --year; name the earlier run first")
    declared, moved = declared_for(a), None if to_year is None else new_date(a, b)
    results = a.table("results")
    first = find(results, metric, year, statistic, segment, f"{a.name}: --")
    with _suggesting_to_year(a, b, first.row, to_year):
        second = _later_figure(b, first.row, to_year)
        of_a, of_b = (each[metric] for each in stored_metrics(warehouse, [a.run_id, b.run_id]))
        if moved and all(declared.prices_follow_date(run.resolved) for run in (a, b)):
            of_b = replace(of_b, price_year=of_a.price_year)
        if obstacle := unlike(a.name, of_a, b.name, of_b):
            raise InputError(f"{metric} has no difference to explain: {obstacle}")
    causes = Causes(a, b, moved)
    if metric == SOLVED_VALUE and not causes.solving:
        raise InputError(f"{a.name} and {b.name} solve for different keys; choose another metric")
    if order == "accounting":
        causes.listed.sort(key=lambda cause: _rank(cause, declared))

    trials = Trials(causes, second.row, progress, in_order=order == "accounting")
    with _computing_again(b):
        after = trials.estimate(frozenset(range(len(causes.listed))))
    if moved or first.row.year != second.row.year:
        before, time = _from_the_first(a, b, first.row, second.row, trials)
    else:
        with _computing_again(a):
            before, time = trials.estimate(frozenset()), Passage([], [], [])
    effects = trials.effects()
    parts = [
        *time.parts,
        *(
            _part([causes.listed[n] for n in sorted(of)], effect, declared)
            for of, effect in effects
        ),
    ]
    remarks = [*time.notes, *trials.notes([of for of, _ in effects]), *_cause_notes(causes, a, b)]
    if not (math.isclose(before.value, first.value) and math.isclose(after.value, second.value)):
        remarks.append(_software_note())
    software = (before.value - first.value) + (second.value - after.value)
    versions = differing_versions(a.versions, b.versions)
    if software or versions:
        shown = [", ".join(f"{name} {v[n]}" for name, v in versions.items()) for n in (0, 1)]
        parts.append(Part("software", "software", shown[0], shown[1], software))
    is_few = len(effects) <= shapley.MOST_FOR_SHAPLEY
    return Explanation(
        row=first.row,
        row_b=second.row,
        unit=results.filter(metric=metric)["unit"][0],
        value_a=first.value,
        value_b=second.value,
        std_error=after.less(before).std_error,
        method=order if is_few or order == "accounting" else "ordered",
        parts=parts,
        changes=[
            *((cause.name, cause.a, cause.b) for cause in (*causes.new_data, *causes.listed)),
            *((name, *pair) for name, pair in versions.items()),
        ],
        headcounts=time.headcounts,
        remarks=remarks,
    )


def _later_figure(run: StoredRun, row: Headline, to_year: int | None) -> Figure:
    """The second run's figure, with an error that names the flag at fault."""
    results = run.table("results")
    held = results.filter(metric=row.metric, segment=row.segment)["year"].to_list()
    if to_year is not None and held and to_year not in held:
        raise InputError(
            f"{run.name}: --to-year: found {to_year}; {row.metric} has results for {spans(held)}"
        )
    return find_alike(results, row._replace(year=to_year or row.year), f"{run.name}: --")


@contextmanager
def _suggesting_to_year(
    a: StoredRun, b: StoredRun, row: Headline, to_year: int | None
) -> Iterator[None]:
    """A context that adds advice to an InputError, if b is valued later and nobody said so."""
    try:
        yield
    except InputError as error:
        if to_year is None and (year := target_year(a, b, row)):
            raise InputError(f"{error}. {b.name} is valued later; try --to-year {year}") from None
        raise


@contextmanager
def _computing_again(run: StoredRun) -> Iterator[None]:
    """A context that blames an InputError on a run that no longer computes."""
    try:
        yield
    except InputError as error:
        raise InputError(f"run {run.run_id} cannot be computed again: {error}") from None


def _from_the_first(
    a: StoredRun, b: StoredRun, start: Headline, end: Headline, trials: Trials
) -> tuple[Estimate, Passage]:
    """The first run's figure computed again, and the step from it to the first mixture's."""
    first, second = valuation_year(a), valuation_year(b)
    dates = (first, second) if first and second and first != second else None
    after = trials.start()
    with _computing_again(a):
        scenario = scenario_of(a)
        before = after if after and not dates else Trial(scenario, StoredInputs(scenario, a.inputs))
        opening = before.estimate(start)
    trials.borrowed.update(before.tables.borrowed)
    ends = Ends(
        before=before,
        start=start,
        after=after,
        end=end,
        reached=trials.estimate(frozenset()),
        needed=trials.names(trials.base),
        dates=dates,
    )
    return opening, passage(ends, scenario_of(b))


def _rank(cause: Cause, declared: RollForward) -> tuple[bool, int]:
    """A cause's place in the accountants' order. The draws come last."""
    return cause.kind == "sampling", CATEGORIES.index(declared.category(cause.name))


def _part(causes: Sequence[Cause], effect: Estimate, declared: RollForward) -> Part:
    """The part of one cause, or of several that cannot be applied apart."""
    return Part(
        cause=" + ".join(cause.name for cause in causes),
        kind=causes[0].kind,
        a=" + ".join(cause.a for cause in causes),
        b=" + ".join(cause.b for cause in causes),
        effect=effect.value,
        std_error=effect.std_error,
        category=declared.category(causes[0].name),
    )


def _cause_notes(causes: Causes, a: StoredRun, b: StoredRun) -> Iterator[Note]:
    """Yield notes on what the draws and a solved value do to the parts."""
    if any(cause.kind == "sampling" for cause in causes.listed):
        if "simulation" in a.resolved and "simulation" in b.resolved:
            yield note(
                Kind.LIMIT,
                "draws_differ",
                "simulation",
                "The runs have different draws, and the part of `simulation` is chance.",
            )
        else:
            yield note(
                Kind.LIMIT,
                "only_one_is_simulated",
                "simulation",
                "Only one run is simulated. The part of `simulation` is the step between one "
                "assumed future and the mean of many.",
            )
    if causes.solving:
        yield note(
            Kind.LIMIT,
            "mixtures_solved",
            "solve",
            "Each mixture is solved anew, so a part includes what it does to that.",
        )
    elif causes.any_solved:
        yield note(
            Kind.LIMIT,
            "solved_value_as_stated",
            "solve",
            "A solved value counts here as if its scenario had stated it.",
        )


def _software_note() -> Note:
    """The note that today's code does not give a run's figure back."""
    return note(
        Kind.DATA,
        "software_differs",
        None,
        "Today's software does not give the landed figures again. The other parts are today's, "
        "and `software` is what remains; `rerun` tells more.",
    )
