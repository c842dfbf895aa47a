"""The plan under legal review, and the ways to find the years in which it breaks a rule."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from schemas.scenarios.recovery import RecoveryScenario
from tasks.engines.arrays import Figure
from tasks.engines.recovery.plan import Plan, PlanYear, Regime
from tasks.engines.recovery.projection import YearEnd, coverage_ratio
from tasks.models.shared.swiss_fund.law import Law, LegalFigure

# A figure that equals its legal limit but for rounding noise is within it.
TIE = 1e-9

# A test of the rates in force in a calendar year.
Condition = Callable[[int, Regime], object]


def number(figure: Figure) -> float:
    """The one value of a figure that has a single path."""
    return float(np.ravel(figure)[0])


def levies_contributions(regime: Regime) -> bool:
    """Whether the employer, the members or the pensioners pay a recovery contribution."""
    on_salaries = regime.employer_contribution + regime.member_contribution
    return number(on_salaries + regime.pensioner_contribution) > 0


def is_underfunded(end: YearEnd) -> bool:
    """Whether the coverage ratio is below 100% at a year's end, counting the employer's waiver."""
    return number(coverage_ratio(end.sheet)) < 1 - TIE


@dataclass(frozen=True, kw_only=True)
class Review:
    """A plan, the law, and the fund's year ends at the expected return from the opening on.

    If it `keeps_shadow` accounts, no member gets less than the LPP minimum, whatever is credited.
    """

    scenario: RecoveryScenario
    plan: Plan
    law: Law
    year_ends: Sequence[YearEnd]
    keeps_shadow: bool

    @property
    def years(self) -> range:
        """The calendar years of the run."""
        return self.scenario.years.range

    @property
    def plan_years(self) -> dict[int, PlanYear]:
        """The plan's assumptions and measures, by calendar year of the run."""
        return dict(zip(self.years, self.plan.years, strict=False))

    @property
    def credits_interest(self) -> bool:
        """Whether the fund has savings accounts, to which the minimum rate applies."""
        has_accounts = number(self.plan.opening.active_capital) > 0
        return self.scenario.fund.plan == "defined_contribution" and has_accounts

    def minimum_rate(self, year: int) -> float:
        """The legal minimum rate of a calendar year, as the law or the scenario has it."""
        return number(self.plan.years[year - self.years[0]].usual.minimum_rate)

    def at_start(self, figure: LegalFigure) -> float:
        """The value of a legal figure in the run's first year."""
        return self.law.value(figure, self.years[0])

    def years_in_any_stage(self, condition: Condition) -> list[int]:
        """The years in which the condition holds in some stage, whether or not it is ever on."""
        return [
            year
            for year, each in self.plan_years.items()
            if any(condition(year, regime) for regime in each.regimes)
        ]

    def years_at_expected_return(self, condition: Condition, *, covered: bool) -> list[int]:
        """The years in which the condition holds, among those that open covered, or not covered."""
        return [
            year
            for year, opening in zip(self.years, self.year_ends, strict=False)
            if is_underfunded(opening) != covered and condition(year, opening.next_year.regime)
        ]
