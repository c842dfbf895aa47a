"""A fund's accounts for one year, before investment income (Furrer, section 8).

As in his example, every flow falls on 31 December.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from tasks.engines import transfers
from tasks.engines.arrays import Figure, total
from tasks.engines.recovery.plan import Movements, YearStart


class ByParty(NamedTuple):
    """An amount for each of the three parties that can bear a recovery measure."""

    employer: Figure = 0.0
    actives: Figure = 0.0
    pensioners: Figure = 0.0


class CashFlows(NamedTuple):
    """A year's payments into the assets, which are negative if they go out."""

    savings_contributions: Figure
    risk_contributions: Figure
    recovery_payments: Figure
    entries: Figure
    exits: Figure
    deaths: Figure
    lump_sums: Figure
    pensions: Figure
    risk_costs: Figure
    admin_costs: Figure


class Causes(NamedTuple):
    """The amounts by which each cause raises the deficit in a year, before investment income."""

    credited_interest: Figure
    lpp_minimum: Figure
    technical_interest: Figure
    provisions: Figure
    longevity: Figure
    indexation: Figure
    conversion: Figure
    technical_bases: Figure
    savings: Figure
    risk: Figure
    recovery_payments: Figure


@dataclass(frozen=True, kw_only=True)
class Accounts(YearStart):
    """One year's flows and closing liabilities, from the opening balance and the rates in force.

    A static fund runs the same accounts, then pays out whatever its liabilities gained.
    """

    @cached_property
    def opening_liabilities(self) -> Figure:
        """The liabilities of the last 31 December, before any change of technical rate."""
        return self.opening.liabilities

    @cached_property
    def moved(self) -> Movements:
        """What the year does to the liabilities."""
        return self.opening.book.roll(self)

    @cached_property
    def savings_credits(self) -> Figure:
        """The year's savings credits, after any cut of the accrual rate (section 7)."""
        return self.moved.usual_credits * self.regime.accrual

    @cached_property
    def recovery_payments(self) -> ByParty:
        """The amount that each party pays beyond its ordinary contributions (section 6)."""
        regime, salaries, share = self.regime, self.year.salaries, self.plan.rates.employer_share
        employer = salaries * (regime.employer_contribution + regime.risk_premium * share)
        return ByParty(
            employer=employer + self.year.one_off_payment,
            actives=salaries * (regime.member_contribution + regime.risk_premium * (1 - share)),
            pensioners=self.moved.pensions * regime.pensioner_contribution,
        )

    @cached_property
    def cash_flows(self) -> CashFlows:
        """The year's contributions, benefits and costs."""
        salaries, moved, rates = self.year.salaries, self.moved, self.plan.rates
        paid_in = rates.savings_contribution_rate
        return CashFlows(
            savings_contributions=moved.usual_credits if paid_in is None else paid_in * salaries,
            risk_contributions=rates.risk_contribution_rate * salaries,
            recovery_payments=total(self.recovery_payments),
            entries=moved.entries,
            exits=-moved.exits,
            deaths=-moved.deaths,
            lump_sums=-moved.retirements.lump_sums,
            pensions=-moved.pensions,
            risk_costs=-rates.risk_cost_rate * salaries * (1 - self.regime.risk_benefit_cut),
            admin_costs=-rates.cost_rate * self.opening_liabilities,
        )

    @cached_property
    def net_cash_flow(self) -> Figure:
        """The sum of the cash flows, less what a static fund pays out to keep its size."""
        flows = total(self.cash_flows)
        if self.plan.dynamic:
            return flows
        return flows - (total(self.moved.rolled) - total(self.moved.closing))

    @cached_property
    def required_income(self) -> Figure:
        """The investment income with which the deficit stays as it is (section 5)."""
        return total(self.moved.closing) - self.opening_liabilities - self.net_cash_flow

    @cached_property
    def causes(self) -> Causes:
        """The required investment income, split by cause. The parts sum to `required_income`."""
        flows, regime, moved = self.cash_flows, self.regime, self.moved
        return Causes(
            credited_interest=moved.active_capital * regime.credited_rate,
            lpp_minimum=moved.lpp_minimum,
            technical_interest=moved.pensioner_capital * self.year.technical_rate,
            provisions=moved.rolled.provisions - self.opening.provisions,
            longevity=moved.longevity,
            indexation=moved.indexed_capital * regime.indexation,
            conversion=moved.retirements.conversion_loss,
            technical_bases=moved.revaluation,
            savings=transfers.savings_gap(self.savings_credits, flows.savings_contributions),
            risk=transfers.risk_gap(
                -flows.risk_costs, -flows.admin_costs, flows.risk_contributions
            ),
            recovery_payments=-flows.recovery_payments,
        )
