"""`solve`: the first value, from one end of a range, at which a result reaches its target."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import Any

import polars as pl

from schemas import figures
from schemas.errors import InputError
from schemas.figures import SOLVED_VALUE
from schemas.metrics import Headline, Metric, Unit
from schemas.notes import Kind, Note, note
from schemas.run import Input, Results
from schemas.scenarios.base import Scenario
from tasks.analysis.lookup import Figure, find
from tasks.analysis.search_range import SearchRange
from tasks.analysis.solved_errors import Trial, solved_noise, with_solved_noise
from tasks.models import model_named
from tasks.models.base import Inputs, Model
from tasks.models.execution import Execution
from tasks.models.shared.results import distributions_of, values_table
from tasks.models.unread_keys import NotedJob, prepare_noting_unread

_MEANING = "The value of the keys in solve.for at which the result reaches solve.equals"
# Of the size of the result: what rounding can do, and what is worth a note.
_ROUNDING, _NOTABLE = 1e-13, 1e-6


class NoSolutionError(InputError):
    """No single value within `solve.between` reaches the target."""


@dataclass(frozen=True)
class _Problem:
    """The prepared job of a scenario with `solve`: all that each trial is made from."""

    scenario: Scenario
    inputs: Mapping[str, Input]
    notes: Sequence[Note]


def model_for(scenario: Scenario) -> Model[Any, Any]:
    """The scenario's model, inside a search if the scenario asks for one."""
    model = model_named(scenario.model)
    return replace(model, prepare=_prepare, compute=_compute) if scenario.solve else model


def job_for(scenario: Scenario, inputs: Inputs) -> NotedJob:
    """The job that `model_for` prepares, with its notes and those on keys without effect."""
    if scenario.solve:
        problem = _prepare(scenario, inputs)
        return NotedJob(problem, list(problem.notes))
    return prepare_noting_unread(model_named(scenario.model), scenario, inputs)


def first_reaching(gap: Callable[[int], float], last: int) -> int:
    """The tick at which `gap` stops being negative, found by Brent's method.

    It needs gap(0) < 0 <= gap(last).
    """
    from scipy.optimize import brentq  # Slow to import.

    low, high = 0, last

    def narrow(position: float) -> float:
        nonlocal low, high
        tick = min(max(round(position), low), high)
        found = gap(tick)
        low, high = (tick, high) if found < 0 else (low, tick)
        # Brent would stop at a zero, which may lie anywhere on a plateau.
        return found or gap(0) * -1e-30

    brentq(narrow, 0, last, xtol=1, disp=False)
    while high - low > 1:
        narrow((low + high) // 2)
    return high


def _prepare(scenario: Scenario, inputs: Inputs) -> _Problem:
    """The job of a search, once the model has accepted both ends of its range.

    The model's notes that hold at both ends do not depend on the value, so `check` shows them.
    """
    search_range = SearchRange(scenario)
    first, second = (_job(search_range, tick, inputs).notes for tick in (0, search_range.last))
    common = [each for each in first if each in second]
    return _Problem(scenario, inputs.available, [*search_range.notes(), *common])


def _job(search_range: SearchRange, tick: int, inputs: Inputs) -> NotedJob:
    """The model's prepared job at one value of the range."""
    scenario = search_range.scenario(tick)
    with _trying(search_range, tick):
        return prepare_noting_unread(model_named(scenario.model), scenario, inputs)


@contextmanager
def _trying(search_range: SearchRange, tick: int) -> Iterator[None]:
    """A context that adds the value being tried to any InputError."""
    try:
        yield
    except InputError as error:
        raise InputError(
            f"with {search_range.name} at {search_range.shown(tick)}: {error}"
        ) from None


def _compute(problem: _Problem, execution: Execution) -> Results:
    """The model's results at the solution, with the solved value as a further metric."""
    search = _Search(problem, execution)
    search_range, tick = search.range, search.solution()
    results, target = search.run(tick), search.figure(tick).row
    metric = Metric(
        label=f"solved value of {search_range.name}",
        meaning=_MEANING,
        unit=Unit.FRACTION if search_range.is_rate else Unit.NUMBER,
        year_meaning=results.metrics[target.metric].year_meaning,
        date_convention="the target's year",
        currency=problem.scenario.currency if search_range.is_amount else None,
    )
    headlines = [Headline(SOLVED_VALUE, target.year), target, *results.headlines]
    return replace(
        results,
        table=search.table(tick),
        metrics={**results.metrics, SOLVED_VALUE: metric},
        headlines=list(dict.fromkeys(headlines)),
        notes=[*results.notes, *search.notes(tick)],
        solved=search_range.scenario(tick),
    )


class _Search:
    """The trials of one `solve`, each of which runs the model at a tick of the range.

    Every trial has the scenario's seed, so the result is a fixed function of the value.
    """

    def __init__(self, problem: _Problem, execution: Execution) -> None:
        assert problem.scenario.solve
        self.range, self._solve = SearchRange(problem.scenario), problem.scenario.solve
        self._problem, self._execution = problem, execution
        self._tried: dict[int, Figure] = {}
        self._unit = ""
        # Results can be large, so only the last two are kept: mostly the solution is one of them.
        self.run = lru_cache(maxsize=2)(self._run)
        first, second = (self.figure(tick).value for tick in (0, self.range.last))
        self._size = max(abs(first), abs(second))
        self._sign = 1 if first < self._solve.equals else -1

    def _run(self, tick: int) -> Results:
        """The model's results at a tick, with the notes of its job."""
        job, notes = _job(self.range, tick, Inputs(self._problem.inputs))
        # The number of trials is not known, so each takes a share of what is left.
        self._execution.progress(1 - 0.85 ** len(self._tried))
        quiet = self._execution._replace(progress=lambda _: None)
        results = model_named(self._problem.scenario.model).compute(job, quiet)
        return replace(results, notes=[*notes, *results.notes])

    def _with_target(self, tick: int) -> Results:
        """Results at a tick that hold the target. A simulation spares the other distributions."""
        if self._problem.scenario.seed is None:
            return self.run(tick)
        with distributions_of({(self._solve.metric, self._solve.year)}):
            return self._run(tick)

    def figure(self, tick: int) -> Figure:
        """The figure that should reach the target, at a tick."""
        if tick not in self._tried:
            solve, results = self._solve, self._with_target(tick)
            wanted = (solve.metric, solve.year, solve.statistic, solve.segment)
            with _trying(self.range, tick):
                self._tried[tick] = find(results.table, *wanted, prefix="solve.")
            self._unit = results.metrics[solve.metric].stored_unit
        return self._tried[tick]

    def gap(self, tick: int) -> float:
        """How far the figure at a tick is past the target; negative until it reaches it."""
        gap = self._sign * (self.figure(tick).value - self._solve.equals)
        return gap if abs(gap) > _ROUNDING * self._size else 0

    def solution(self) -> int:
        """The first tick that reaches the target. Raises NoSolutionError if none is found."""
        last = self.range.last
        if self.gap(0) == 0:
            return 0
        if self.gap(last) >= 0:
            return first_reaching(self.gap, last)
        ends = f"{self._title()} is {self._at(0)} and {self._at(last)}"
        target = self._shown(self._solve.equals)
        for tick in (last // 4, last // 2, 3 * last // 4):
            if self.gap(tick) >= 0:
                raise NoSolutionError(
                    f"solve: {ends}, but {self._at(tick)}, so it reaches {target} more than "
                    f"once; end solve.between at {self.range.shown(tick)}, or start it there"
                )
        advice = "widen solve.between, or change solve.equals"
        if len({figure.value for figure in self._tried.values()}) == 1:
            advice = "it does not move, so check solve.for and solve.year"
        raise NoSolutionError(
            f"solve: found no value of {self.range.name} that gives {target}: {ends}; {advice}"
        )

    def table(self, tick: int) -> pl.DataFrame:
        """The solution's figures and the solved value, whose noise their errors include.

        That noise is the target's error over its slope, taken two such errors to either side.
        """
        target, last, solution = self.figure(tick), self.range.last, self._trial(tick)
        rise = abs(self.figure(last).value - self.figure(0).value)
        if not target.std_error or not rise:
            return solution.table
        reach = math.ceil(2 * target.std_error / rise * last)
        low, high = max(tick - reach, 0), min(tick + reach, last)
        below, above = self._trial(low), self._trial(high)
        ends = [find(each.table, *target.row, prefix="solve.").value for each in (below, above)]
        if not (slope := (ends[1] - ends[0]) / (high - low)):
            return solution.table
        noise = solved_noise(target.noise(None), slope, self._overshoot(tick))
        return with_solved_noise(solution, below, above, noise)

    def _trial(self, tick: int) -> Trial:
        """All the figures at a tick, with its value as the solved one."""
        own = (SOLVED_VALUE, "all", self._solve.year, float(self.range.value(tick)))
        return Trial(tick, pl.concat([self.run(tick).table, values_table([own])]))

    def _overshoot(self, tick: int) -> float | None:
        """The share of a step by which the solution passes the target; None without steps."""
        if not (self.range.is_stepped and tick):
            return None
        return self.gap(tick) / (self.gap(tick) - self.gap(tick - 1))

    def notes(self, tick: int) -> list[Note]:
        """Notes on a solution that misses its target, or that may not be the only one."""
        noise = max(self.figure(tick).std_error or 0, _NOTABLE * self._size)
        notes = []
        if self.gap(tick) > (_NOTABLE * self._size if self.range.is_stepped else noise):
            notes.append(self._missed(tick))
        if any(self.gap(b) < self.gap(a) - 2 * noise for a, b in pairwise(sorted(self._tried))):
            notes.append(
                note(
                    Kind.DATA,
                    "solve_not_monotonic",
                    "solve.between",
                    "{figure} in {year} both rises and falls over solve.between, so another value "
                    "of {keys} may reach the target too.",
                    figure=figures.title(self.figure(0).row._asdict()),
                    year=self._solve.year,
                    keys=", ".join(self._solve.keys),
                )
            )
        return notes

    def _missed(self, tick: int) -> Note:
        """The note that the result passes its target between two neighbouring values."""
        keys, target = ", ".join(self._solve.keys), self._shown(self._solve.equals)
        figure = figures.title(self.figure(0).row._asdict())
        before, after = (self._shown(self.figure(each).value) for each in (tick - 1, tick))
        if self.range.is_stepped:
            return note(
                Kind.DATA,
                "solve_between_steps",
                "solve.equals",
                "No value of {keys} gives {target} exactly: {figure} in {year} is {before} at "
                "{previous}, then {after} at {value}.",
                previous=self.range.shown(tick - 1),
                keys=keys,
                target=target,
                figure=figure,
                year=self._solve.year,
                before=before,
                after=after,
                value=self.range.shown(tick),
            )
        return note(
            Kind.DATA,
            "solve_result_jumps",
            "solve.equals",
            "No value of {keys} gives {target} exactly: {figure} in {year} is {before} just "
            "before, then {after} at {value}.",
            keys=keys,
            target=target,
            figure=figure,
            year=self._solve.year,
            before=before,
            after=after,
            value=self.range.shown(tick),
        )

    def _title(self) -> str:
        """The target's name and year, for a message."""
        row = self.figure(0).row
        return f"{figures.title(row._asdict())} in {row.year}"

    def _at(self, tick: int) -> str:
        """The figure and the tried value at a tick, for a message."""
        return f"{self._shown(self.figure(tick).value)} at {self.range.shown(tick)}"

    def _shown(self, value: float) -> str:
        """A value of the target's metric as text."""
        return figures.figure(value, self._unit, self.figure(0).row.statistic)
