"""The parts `time` and `experience`: from one run's figure to that of a later year and date."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from schemas.errors import InputError
from schemas.metrics import Headline
from schemas.notes import Kind, Note, note
from schemas.scenarios.base import Scenario
from tasks.analysis import parts
from tasks.analysis.parts import Estimate, Part
from tasks.analysis.trials import Trial
from tasks.models import model_named
from tasks.models.base import Inputs
from tasks.models.roll_forward import Headcount, Line, Split, Step, Valued

# Of the figures' size: what adding up in another order can do.
_ROUNDING = 1e-11


class Passage(NamedTuple):
    """The parts of `time` and of `experience`, with the head counts and the notes."""

    parts: list[Part]
    headcounts: list[Headcount]
    notes: list[Note]


class Ends(NamedTuple):
    """Both ends of the step that no changed assumption enters.

    Attributes:
        before: The earlier run, and `start` the key of its figure.
        after: The later date and data on its assumptions, and `end` the key of that figure.
            It is None if that cannot run without the changes named in `needed`.
        reached: The figure at the end, with those changes.
        dates: The two valuation years, if they differ.
    """

    before: Trial
    start: Headline
    after: Trial | None
    end: Headline
    reached: Estimate
    needed: str
    dates: tuple[int, int] | None


def passage(ends: Ends, final: Scenario) -> Passage:
    """Split a step into what the earlier run expected and what came instead.

    `final` is the later run's scenario. The model's lines are checked against the figures, and
    what they leave over is a part of its own.
    """
    split, opening = _split(ends, final), ends.before.estimate(ends.start)
    expected = _expected(ends, split)
    years = (str(ends.start.year), str(ends.end.year))
    dates = (str(ends.dates[0]), str(ends.dates[1])) if ends.dates else years
    size = max(abs(opening.value), abs(ends.reached.value))

    def lines(
        kind: parts.Kind, whole: Estimate, of: Mapping[str, Line], rest: str
    ) -> Iterator[Part]:
        shown = years if kind == "time" else dates
        found = {code: _estimate(line, ends.before) for code, line in of.items()}
        left = whole.less(*found.values())
        largest = max([size, *(abs(line.value) for line in found.values())])
        if not found or abs(left.value) > _ROUNDING * largest:
            found[rest if found else kind] = left
        for code, amount in found.items():
            yield Part(code, kind, *shown, amount.value + 0.0, amount.std_error)

    def as_one(name: str, kind: parts.Kind, amount: Estimate) -> Part:
        cause = " + ".join(filter(None, (name, ends.needed)))
        return Part(cause, kind, *dates, amount.value, amount.std_error)

    if expected is None:
        whole = ends.reached.less(opening)
        if ends.dates is None:
            return Passage([as_one("time", "time", whole)], [], [])
        return Passage([as_one("time + experience", "experience", whole)], [], [_unforeseen(ends)])
    found = list(lines("time", expected.less(opening), split.time, "unexplained"))
    beyond = ends.reached.less(expected)
    if ends.after is None:
        found.append(as_one("experience", "experience", beyond))
    elif ends.dates:
        found += lines("experience", beyond, split.experience, split.rest)
    return Passage(found, list(split.headcounts), list(split.notes))


def _split(ends: Ends, final: Scenario) -> Split:
    """The lines that the model gives for the step."""
    model = model_named(final.model)
    if ends.after is None:
        return Split()

    def valued(trial: Trial) -> Valued[Any, Any]:
        job = model.prepare(trial.scenario, Inputs(trial.tables))
        return Valued(trial.scenario, job, trial.results)

    return model.roll_forward.split(
        Step(
            before=valued(ends.before),
            after=valued(ends.after),
            final=final,
            start=ends.start,
            end=ends.end,
        )
    )


def _expected(ends: Ends, split: Split) -> Estimate | None:
    """The figure that the earlier run expected for the later year, or None if it has none."""
    if split.expected is not None and ends.dates:
        return _estimate(split.expected, ends.before)
    try:
        return ends.before.estimate(ends.end)
    except InputError:
        return None


def _estimate(line: Line, before: Trial) -> Estimate:
    """The amount of a line, which may be a weighted sum of the earlier run's figures."""
    if not isinstance(line, Mapping):
        return Estimate(float(line))
    return Estimate.weighted((weight, before.estimate(row)) for row, weight in line.items())


def _unforeseen(ends: Ends) -> Note:
    """The note that `time` and `experience` are one part."""
    return note(
        Kind.LIMIT,
        "figure_not_foreseen",
        None,
        "The earlier run expects no {metric} for {year}, so time and experience are one part.",
        metric=ends.end.metric,
        year=ends.end.year,
    )
