"""The ages at which each birth cohort retires (chapter 2).

Ages are ages reached in the year. A reference age with odd months splits a cohort into two
branches, to each of which the paper's whole-year model applies.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from tasks.engines.arrays import Array


class Window(NamedTuple):
    """The months, from 1, in which an event may fall. It takes effect the month after."""

    first: int
    last: int


WHOLE_YEAR = Window(1, 12)
BEFORE_JANUARY = Window(0, 0)


class Branch(NamedTuple):
    """The share of a cohort that reaches its reference age in one calendar year, and in which
    months.
    """

    share: float
    legal_age: int
    window: Window


class Choice(NamedTuple):
    """One option of early, ordinary or late retirement: who takes it, and what it pays.

    `probability` is γ(k) of chapter 2. `adjustment` is the factor 1 - τ(C, k) on the pension, and
    `supplement` is in francs a month; both are by income class.
    """

    probability: float
    adjustment: Array
    supplement: Array


@dataclass(frozen=True)
class Cohort:
    """The persons of one sex and birth year, with their reference age and retirement choices.

    `choices` are by k: the years from the legal age, negative if early. `from_january` is the
    paper's δ = 0: a lowered legal age that the cohort has already passed.
    """

    birth_year: int
    sex: int
    reference_months: int
    choices: Mapping[int, Choice]
    from_january: bool = False

    def branches(self) -> Iterator[Branch]:
        """The cohort's one or two parts, by the calendar year of their reference age."""
        age, months = divmod(self.reference_months, 12)
        if self.from_january:
            yield Branch(1, age, BEFORE_JANUARY)
            return
        yield Branch(1 - months / 12, age, Window(months + 1, 12))
        if months:
            yield Branch(months / 12, age + 1, Window(1, months))
