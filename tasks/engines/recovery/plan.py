"""A fund and its plan, as figures. A figure is by [path], or one number for all paths."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tasks.engines.arrays import Figure


class Sheet(NamedTuple):
    """A balance sheet on 31 December. `assets` exclude both of the employer's reserves."""

    assets: Figure
    waived_reserve: Figure
    active_capital: Figure
    pensioner_capital: Figure
    provisions: Figure

    @property
    def available(self) -> Figure:
        """Vv of art. 44 OPP 2."""
        return self.assets + self.waived_reserve

    @property
    def liabilities(self) -> Figure:
        """Vk of art. 44 OPP 2."""
        return self.active_capital + self.pensioner_capital + self.provisions


class Terms(NamedTuple):
    """What a board can switch. `accrual` is the share of the usual savings credits."""

    credited_rate: Figure
    conversion_rate: Figure
    indexation: Figure
    accrual: Figure = 1.0
    employer_contribution: Figure = 0.0
    member_contribution: Figure = 0.0
    pensioner_contribution: Figure = 0.0
    risk_premium: Figure = 0.0
    risk_benefit_cut: Figure = 0.0


class Year(NamedTuple):
    """`regimes` are the plan's terms with no stage on, with one, and with two.

    The revaluations are factors on the opening capitals, from a change of technical rate.
    `accrual_cost` is what all such changes have done to the cost of a defined benefit.
    `payout_rate` is the year's pensions over the revalued pensioners' capital.
    """

    usual: Terms
    regimes: Sequence[Terms]
    technical_rate: float
    pensioner_revaluation: float
    active_revaluation: float
    accrual_cost: float
    salaries: float
    payout_rate: float
    exit_rate: float
    entry_rate: float
    retirement_rate: float
    actuarial_conversion_rate: float
    wage_growth: float
    inflation: float
    one_off_payment: float
    waiver: float

    def terms(self, regime: NDArray[np.intp] | int) -> Terms:
        """A term that no stage changes stays one number, which saves most of the work."""
        return Terms._make(
            values[0] if len(set(values)) == 1 else np.take(values, regime)
            for values in zip(*self.regimes, strict=True)
        )


class Rates(NamedTuple):
    """What holds in every year."""

    savings_credit_rate: float
    savings_contribution_rate: float
    risk_contribution_rate: float
    risk_cost_rate: float
    cost_rate: float
    longevity_rate: float
    lump_sum_share: float
    employer_share: float


class Plan(NamedTuple):
    """`stages` are the coverage ratios at which each stage goes on and off, the mildest first."""

    opening: Sheet
    rates: Rates
    years: Sequence[Year]
    stages: Sequence[tuple[float, float]]
    dynamic: bool

    def without_measures(self) -> "Plan":
        """A change of technical rate stays, since it is a valuation and not a remedy."""
        years = [y._replace(regimes=[y.usual], one_off_payment=0.0, waiver=0.0) for y in self.years]
        sheet = self.opening._replace(assets=self.opening.available, waived_reserve=0.0)
        return self._replace(opening=sheet, years=years, stages=[])
