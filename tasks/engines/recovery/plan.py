"""The records that describe a fund and its recovery plan, year by year."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tasks.engines.arrays import Figure


class Liabilities(NamedTuple):
    """The three parts of a fund's liabilities (section 8)."""

    active_capital: Figure
    pensioner_capital: Figure
    provisions: Figure


@dataclass(frozen=True, kw_only=True)
class BalanceSheet:
    """A fund's balance sheet on 31 December. `assets` exclude both of the employer's reserves."""

    assets: Figure
    waived_reserve: Figure
    active_capital: Figure
    pensioner_capital: Figure
    provisions: Figure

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

    `accrual` is the share of the usual savings credits that members still get.
    """

    credited_rate: Figure
    conversion_rate: Figure
    indexation: Figure
    accrual: Figure = 1.0
    employer_contribution: Figure = 0.0
    member_contribution: Figure = 0.0
    pensioner_contribution: Figure = 0.0
    risk_premium: Figure = 0.0
    risk_benefit_cut: Figure = 0.0


@dataclass(frozen=True, kw_only=True)
class Valuation:
    """A year's technical bases, and what a change of technical rate costs (section 3).

    Attributes:
        pensioner_revaluation: The factor on the pensioners' opening capital, from this year's
            change of technical rate.
        active_revaluation: The same on the actives', which is 1 unless benefits are defined.
        accrual_cost: The factor on the cost of a defined benefit, from all changes so far.
    """

    technical_rate: float
    actuarial_conversion_rate: float
    pensioner_revaluation: float
    active_revaluation: float
    accrual_cost: float


@dataclass(frozen=True, kw_only=True)
class Turnover:
    """The shares of the actives' capital that leave, come in and retire in a year."""

    exit_rate: float
    entry_rate: float
    retirement_rate: float


@dataclass(frozen=True, kw_only=True)
class PlanYear:
    """The assumptions and measures of one year, which are the same on every path.

    Attributes:
        usual: The fund's rates with no measure.
        regimes: Its rates under the plan: with no stage on, with one, and with two.
        payout_rate: The year's pensions over the revalued pensioners' capital.
        waiver: The most that the employer adds to the waived reserve.
    """

    usual: Regime
    regimes: Sequence[Regime]
    valuation: Valuation
    turnover: Turnover
    salaries: float
    payout_rate: float
    wage_growth: float
    inflation: float
    one_off_payment: float
    waiver: float

    def regime(self, stages_on: NDArray[np.intp] | int) -> Regime:
        """The rates in force on each path, given how many stages are on there.

        A rate that no stage changes stays one number, which saves most of the work.
        """
        return Regime._make(
            values[0] if len(set(values)) == 1 else np.take(values, stages_on)
            for values in zip(*self.regimes, strict=True)
        )


@dataclass(frozen=True, kw_only=True)
class ConstantRates:
    """The fund's rates that hold in every year, each named as its scenario key under `fund`."""

    savings_credit_rate: float
    savings_contribution_rate: float
    risk_contribution_rate: float
    risk_cost_rate: float
    cost_rate: float
    longevity_rate: float
    lump_sum_share: float
    employer_share: float


class Trigger(NamedTuple):
    """The coverage ratios under which a stage of measures goes on, and at which it goes off."""

    below: float
    until: float


@dataclass(frozen=True, kw_only=True)
class Plan:
    """A fund and its recovery plan: everything that a projection needs but the returns.

    `stages` come mildest first. The liabilities roll on if `dynamic`, and else stay as they are.
    """

    opening: BalanceSheet
    rates: ConstantRates
    years: Sequence[PlanYear]
    stages: Sequence[Trigger]
    dynamic: bool

    def without_measures(self) -> "Plan":
        """The same fund with no recovery measure, and any waived reserve as its own assets.

        A change of technical rate stays, since it is a valuation and not a remedy.
        """
        years = [replace(y, regimes=[y.usual], one_off_payment=0.0, waiver=0.0) for y in self.years]
        opening = replace(self.opening, assets=self.opening.available, waived_reserve=0.0)
        return replace(self, opening=opening, years=years, stages=[])
