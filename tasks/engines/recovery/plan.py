"""The records that describe a fund and its recovery plan, year by year."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from tasks.engines.arrays import Array, Figure, total


class Liabilities(NamedTuple):
    """The three parts of a fund's liabilities (section 8)."""

    active_capital: Figure
    pensioner_capital: Figure
    provisions: Figure


@dataclass(frozen=True, kw_only=True)
class BalanceSheet:
    """A fund's balance sheet on 31 December. `assets` exclude both of the employer's reserves.

    `book` has what lies behind the liabilities, from which the next year follows.
    """

    assets: Figure
    waived_reserve: Figure
    active_capital: Figure
    pensioner_capital: Figure
    provisions_by_name: Mapping[str, Figure]
    book: "Book"

    @property
    def provisions(self) -> Figure:
        """The sum of the technical provisions."""
        return total(self.provisions_by_name.values())

    @property
    def available(self) -> Figure:
        """The available assets, with the reserve that the employer waives (Vv, art. 44 OPP 2)."""
        return self.assets + self.waived_reserve

    @property
    def liabilities(self) -> Figure:
        """The sum of both capitals and the technical provisions (Vk, art. 44 OPP 2)."""
        return self.active_capital + self.pensioner_capital + self.provisions


class Regime(NamedTuple):
    """The benefit and contribution rates that a board can switch (sections 6 and 7).

    `accrual` is the share of the usual savings credits that members still get. `minimum_rate` is
    the interest on the LPP savings.
    """

    credited_rate: Figure
    conversion_rate: Figure
    indexation: Figure
    minimum_rate: Figure = 0.0
    accrual: Figure = 1.0
    employer_contribution: Figure = 0.0
    member_contribution: Figure = 0.0
    pensioner_contribution: Figure = 0.0
    risk_premium: Figure = 0.0
    risk_benefit_cut: Figure = 0.0


class InterestPolicy(NamedTuple):
    """A board's rule for the credited rate, given the last closing coverage ratio.

    Attributes:
        grid: Rising coverage ratios, each with the rate that holds from there on.
        participation: The share of the coverage over `above` that is credited too.
    """

    grid: Sequence[tuple[float, float]] = ()
    above: float = 0.0
    participation: float = 0.0

    def rate(self, base: Figure, coverage: Figure) -> Figure:
        """The rate credited at a coverage ratio, where `base` holds under the policy's ratios."""
        for start, rate in self.grid:
            base = np.where(coverage >= start, rate, base)
        return base + self.participation * np.maximum(coverage - self.above, 0)


@dataclass(frozen=True, kw_only=True)
class PlanYear:
    """The assumptions and measures of one year, which are the same on every path.

    Attributes:
        usual: The fund's rates with no measure, before any interest policy.
        regimes: Its rates under the plan: with no stage on, with one, and with two.
        sets_interest: For each of those, whether a measure overrules the interest policy.
        waiver: The most that the employer adds to the waived reserve.
    """

    usual: Regime
    regimes: Sequence[Regime]
    sets_interest: Sequence[bool]
    technical_rate: float
    salaries: float
    wage_growth: float
    inflation: float
    one_off_payment: float
    waiver: float

    def regime(self, stages_on: NDArray[np.intp] | int, policy_rate: Figure | None) -> Regime:
        """The rates in force on each path, given how many stages are on there.

        A rate that no stage changes stays one number, which saves most of the work.
        """
        regime = Regime._make(
            values[0] if len(set(values)) == 1 else np.take(values, stages_on)
            for values in zip(*self.regimes, strict=True)
        )
        if policy_rate is None:
            return regime
        overruled = np.take(self.sets_interest, stages_on)
        return regime._replace(credited_rate=np.where(overruled, regime.credited_rate, policy_rate))


@dataclass(frozen=True, kw_only=True)
class ConstantRates:
    """The fund's rates that hold in every year, each named as its scenario key under `fund`.

    With no `savings_contribution_rate`, the contributions equal the credits.
    """

    savings_contribution_rate: float | None
    risk_contribution_rate: float
    risk_cost_rate: float
    cost_rate: float
    lump_sum_share: float
    employer_share: float


class Retirements(NamedTuple):
    """A year's retiring capital, paid out or converted, and the fund's loss on converting it."""

    lump_sums: Figure
    converted: Figure
    conversion_loss: Figure


class AgeGroups(NamedTuple):
    """A year's salaries of the actives, and the benefits that they forgo, by [age group, path]."""

    salaries: Array
    forgone: Array


@dataclass(frozen=True, kw_only=True)
class Movements:
    """What a year does to a fund's liabilities. Every flow falls on 31 December.

    Attributes:
        active_capital: The opening capital at this year's technical rate, like `pensioner_capital`.
        revaluation: What that rate adds to both capitals.
        lpp_minimum: What the vested benefits gain beyond the credited rate and the credits,
            because a legal minimum exceeds an account.
        usual_credits: The savings credits with no measure in force.
        indexed_capital: The capital of the pensions to which an indexation applies.
        rolled: The liabilities after interest and flows. A static fund pays out their gain.
        closing: The liabilities on 31 December, with their `provisions` by name and their `book`.
        forgone_interest: What a lower interest takes from the vested benefits.
        forgone_conversion: What a lower conversion rate takes from the value of new pensions.
    """

    active_capital: Figure
    pensioner_capital: Figure
    revaluation: Figure
    lpp_minimum: Figure
    usual_credits: float
    entries: Figure
    exits: Figure
    deaths: Figure
    retirements: Retirements
    pensions: Figure
    longevity: Figure
    indexed_capital: Figure
    rolled: Liabilities
    closing: Liabilities
    provisions: Mapping[str, Figure]
    book: "Book"
    forgone_interest: Figure
    forgone_conversion: Figure
    by_age: AgeGroups | None


@dataclass(frozen=True, kw_only=True)
class YearStart:
    """A fund on 1 January: its plan, its last balance sheet, and the rates of the new year.

    Attributes:
        regime: The rates in force on each path.
        usual: Those that would hold there with no measure.
    """

    plan: "Plan"
    year: PlanYear
    regime: Regime
    usual: Regime
    opening: BalanceSheet


class Book(Protocol):
    """What lies behind a fund's liabilities on a 31 December: its totals, or its people."""

    def roll(self, start: YearStart) -> Movements:
        """The movements of the year that starts."""


class Trigger(NamedTuple):
    """The coverage ratios under which a stage of measures goes on, and at which it goes off."""

    below: float
    until: float


@dataclass(frozen=True, kw_only=True)
class Plan:
    """A fund and its recovery plan: everything that a projection needs but the returns.

    `stages` come mildest first. The liabilities roll on if `dynamic`, and else stay as they are.
    `has_measures` is false in the fund with which a plan is compared.
    """

    opening: BalanceSheet
    rates: ConstantRates
    years: Sequence[PlanYear]
    stages: Sequence[Trigger]
    dynamic: bool
    interest_policy: InterestPolicy | None
    has_measures: bool = True

    def without_measures(self) -> "Plan":
        """The same fund with no recovery measure, and any waived reserve as its own assets.

        A change of technical rate stays, since it is a valuation and not a remedy.
        """
        years = [
            replace(y, regimes=[y.usual], sets_interest=[False], one_off_payment=0.0, waiver=0.0)
            for y in self.years
        ]
        opening = replace(self.opening, assets=self.opening.available, waived_reserve=0.0)
        return replace(self, opening=opening, years=years, stages=[], has_measures=False)
