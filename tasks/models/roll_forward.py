"""What a model declares so that `explain` can go from one valuation date to the next."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, Literal, NamedTuple, TypeVar

import polars as pl

from schemas.dotted_keys import Data
from schemas.language import mark
from schemas.metrics import Headline, Series
from schemas.notes import Kind, Note, note
from schemas.run import Results
from schemas.scenarios.base import Scenario

S = TypeVar("S", bound=Scenario)
Job = TypeVar("Job")
Category = Literal["demographic", "financial", "other"]
# In the order in which accountants apply them.
CATEGORIES: tuple[Category, ...] = ("demographic", "financial", "other")
# An amount, or a weighted sum of the earlier run's figures, which keeps their standard error.
Line = float | Mapping[Headline, float]
_FEW = 5

# The label of each line, by its kind and code.
LABELS = {
    "time": {
        "time": mark("Expected change"),
        "interest": mark("Interest on the liabilities"),
        "expected_return": mark("Expected return"),
        "contributions": mark("Contributions and savings credits"),
        "service_cost": mark("Service cost"),
        "service_cost_interest": mark("Interest on the service cost"),
        "interest_cost": mark("Interest cost"),
        "interest_income": mark("Interest income"),
        "net_interest": mark("Net interest"),
        "employer_contributions": mark("Employer's contributions"),
        "member_contributions": mark("Members' contributions"),
        "benefits": mark("Expected benefits"),
        "retirements": mark("Expected retirements"),
        "legal_minimum": mark("Legal minimum benefits"),
        "indexation": mark("Expected pension increases"),
        "costs": mark("Costs of risk and administration"),
        "provisions": mark("Expected change in provisions"),
        "curve_effect": mark("Payments moving along the curve"),
        "return_beyond_interest": mark("Expected return beyond interest"),
        "asset_ceiling": mark("Expected change in the asset ceiling"),
        "employer_payments": mark("Employer's expected payments"),
        "balance": mark("Expected revenue less expenditure"),
        "inflation": mark("Expected inflation"),
        "unexplained": mark("Expected, but not explained"),
    },
    "experience": {
        "experience": mark("Experience"),
        "time + experience": mark("New date and data"),
        "entrants": mark("Entrants"),
        "leavers": mark("Leavers"),
        "deaths": mark("Deaths"),
        "disability": mark("Disability"),
        "retirements": mark("Retirements"),
        "salaries": mark("Salaries"),
        "credited_interest": mark("Interest credited"),
        "accounts": mark("Other changes in members' accounts"),
        "legal_minimum": mark("Legal minimum benefits"),
        "pension_increases": mark("Pension increases"),
        "other_pensions": mark("Other pensions that start or end"),
        "actives": mark("Active members"),
        "pensioners": mark("Pensioners"),
        "provisions": mark("Provisions"),
        "employer_reserve": mark("Employer's reserve"),
        "return": mark("Return and other cash flows"),
        "collective_assets": mark("Collective assets"),
        "asset_ceiling": mark("Asset ceiling"),
        "balance": mark("Revenue less expenditure"),
        "inflation": mark("Inflation"),
        "price_level": mark("Revaluation of the point"),
        "reserves": mark("Reserves"),
        "rights": mark("Points and their service value"),
        "unexplained": mark("Not explained"),
    },
}
GROUP_LABELS = {
    "actives": mark("Active members"),
    "dormant": mark("Dormant members"),
    "pensions": mark("Pensions"),
}
MOVEMENT_LABELS = {
    "opening": mark("At the start"),
    "entrants": mark("Entrants"),
    "leavers": mark("Leavers"),
    "deaths": mark("Deaths"),
    "disability": mark("Disability"),
    "retirements": mark("Retirements"),
    "survivors": mark("New survivors' and children's pensions"),
    "ended": mark("Pensions that ended"),
    "closing": mark("At the end"),
}


class Headcount(NamedTuple):
    """One line of a group's head count. The opening and the movements sum to the closing."""

    group: str
    movement: str
    persons: float


def reconciled(
    group: str, opening: float, movements: Mapping[str, float], closing: float
) -> list[Headcount]:
    """A group's lines in the order of `MOVEMENT_LABELS`, or none if it is empty throughout."""
    lines = {"opening": opening, **movements, "closing": closing}
    if not any(lines.values()):
        return []
    return [Headcount(group, m, float(lines[m]) + 0.0) for m in MOVEMENT_LABELS if m in lines]


def headcount_table(lines: Sequence[Headcount]) -> tuple[list[str], dict[str, list[float | None]]]:
    """The groups of some head counts, and each movement's count by [group] where it has one."""
    groups = list(dict.fromkeys(line.group for line in lines))
    counts = {(line.group, line.movement): line.persons for line in lines}
    table = {name: [counts.get((group, name)) for group in groups] for name in MOVEMENT_LABELS}
    return groups, {name: row for name, row in table.items() if row != [None] * len(groups)}


def can_match(old: pl.DataFrame, new: pl.DataFrame) -> bool:
    """Whether the people of two dates can be matched on `member_id`."""
    if old["member_id"].has_nulls() or new["member_id"].has_nulls():
        return False
    # Of a few people, all may have gone. Of more, the files must be numbered differently.
    return min(len(old), len(new)) < _FEW or len(old.join(new, on="member_id", how="semi")) > 0


def unmatched_note() -> Note:
    """The note that experience is not split by member."""
    return note(
        Kind.DATA,
        "members_not_matched",
        "members",
        "Experience is not split by member, since the files of the two dates do not give each "
        "person the same member_id.",
    )


@dataclass(frozen=True)
class Valued(Generic[S, Job]):
    """A scenario with the job that its model prepared, and its results."""

    scenario: S
    job: Job
    results: Results

    def figure(self, row: Headline) -> float | None:
        """One figure of the results, or None if they lack it."""
        values = self.results.table.filter(**row._asdict())["value"]
        return values[0] if len(values) else None


@dataclass(frozen=True, kw_only=True)
class Step(Generic[S, Job]):
    """The step from one figure of the earlier run to that of the later date.

    Attributes:
        before: The earlier run, and `start` its figure.
        after: The later run's date and data on the earlier one's assumptions, and `end` its
            figure.
        final: The later run's own scenario.
    """

    before: Valued[S, Job]
    after: Valued[S, Job]
    final: S
    start: Headline
    end: Headline


@dataclass(frozen=True, kw_only=True)
class Split:
    """A step's lines by their codes in `LABELS`. What they leave over becomes a line of its own.

    Attributes:
        expected: The figure that the earlier run expected. By default it is its own figure of
            the later year.
        rest: The code of the line that takes what `experience` leaves over.
    """

    expected: Line | None = None
    time: Mapping[str, Line] = field(default_factory=dict)
    experience: Mapping[str, Line] = field(default_factory=dict)
    rest: str = "unexplained"
    headcounts: Sequence[Headcount] = ()
    notes: Sequence[Note] = ()


@dataclass(frozen=True, kw_only=True)
class RollForward:
    """Which of a model's keys are its date, its data and its assumptions, and how it splits a step.

    Each name is a dotted key or an input, and also stands for all that lies under it. A model that
    declares nothing has no valuation date: `time` is then read off its own projection.

    Attributes:
        date: The key of the valuation's year.
        default_date: That year, if any, for a scenario that leaves the key out. It gets the
            scenario's data and the run's headlines.
        is_year_end: Whether the valuation is on 31 December of that year, and not on 1 January.
        data: What is observed anew at each valuation.
        history: Schedules by calendar year, whose entries before the valuation are facts.
        carried: Further keys to set in the earlier scenario at the later date. It gets the data
            of both scenarios.
        prices_follow_date: Whether a scenario's money is at the prices of its valuation year, so
            that two dates have two price levels.
        split: The lines of `time` and of `experience`.
        reported: The figures whose change a report on two consecutive valuations shows. It draws
            the last of them.
    """

    date: str | None = None
    default_date: Callable[[Data, Sequence[Headline]], int | None] = lambda _data, _headlines: None
    is_year_end: bool = False
    data: Sequence[str] = ()
    history: Sequence[str] = ()
    demographic: Sequence[str] = ()
    financial: Sequence[str] = ()
    carried: Callable[[Data, Data], Data] = lambda _earlier, _later: {}
    prices_follow_date: Callable[[Data], bool] = lambda _: False
    split: Callable[[Step[Any, Any]], Split] = lambda _: Split()
    reported: Sequence[Series] = ()

    def category(self, name: str) -> Category:
        """The accountants' class of a key or an input."""
        if lies_under(name, self.demographic):
            return "demographic"
        return "financial" if lies_under(name, self.financial) else "other"


def lies_under(name: str, keys: Sequence[str]) -> bool:
    """Whether a dotted name is one of these keys, or lies within one."""
    return any(f"{name}.".startswith(f"{key}.") for key in keys)
