"""A fund's accounts for one year, before investment income (Furrer, section 8).

As in his example, every flow falls on 31 December.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from tasks.engines import transfers
from tasks.engines.arrays import Figure, total
from tasks.engines.recovery.plan import BalanceSheet, Liabilities, Plan, PlanYear, Regime


class Retirements(NamedTuple):
    """A year's retiring capital, paid out or converted, and the fund's loss on converting it."""

    lump_sums: Figure
    converted: Figure
    conversion_loss: Figure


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
    lump_sums: Figure
    pensions: Figure
    risk_costs: Figure
    admin_costs: Figure


class Causes(NamedTuple):
    """The amounts by which each cause raises the deficit in a year, before investment income."""

    credited_interest: Figure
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
class Accounts:
    """One year's flows and closing liabilities, from the opening balance and the rates in force.

    A static fund runs the same accounts, then pays out whatever its liabilities gained.
    """

    plan: Plan
    year: PlanYear
    regime: Regime
    opening: BalanceSheet

    @cached_property
    def opening_liabilities(self) -> Figure:
        """The liabilities of the last 31 December, before any change of technical rate."""
        return self.opening.liabilities

    @cached_property
    def active_capital(self) -> Figure:
        """The actives' opening capital, valued at this year's technical rate (section 3)."""
        return self.opening.active_capital * self.year.valuation.active_revaluation

    @cached_property
    def pensioner_capital(self) -> Figure:
        """The pensioners' opening capital, valued at this year's technical rate (section 3)."""
        return self.opening.pensioner_capital * self.year.valuation.pensioner_revaluation

    @cached_property
    def revaluation(self) -> Figure:
        """The rise of both capitals that a lower technical rate causes (section 3)."""
        sheet, valuation = self.opening, self.year.valuation
        if valuation.active_revaluation == valuation.pensioner_revaluation == 1:
            return 0.0
        of_actives = sheet.active_capital * (valuation.active_revaluation - 1)
        return of_actives + sheet.pensioner_capital * (valuation.pensioner_revaluation - 1)

    @cached_property
    def usual_credits(self) -> float:
        """The year's savings credits, or cost of accrued benefits, with no measure in force."""
        year = self.year
        return self.plan.rates.savings_credit_rate * year.salaries * year.valuation.accrual_cost

    @cached_property
    def savings_credits(self) -> Figure:
        """The year's savings credits, after any cut of the accrual rate (section 7)."""
        return self.usual_credits * self.regime.accrual

    @cached_property
    def credited_capital(self) -> Figure:
        """The actives' capital with interest and credits, before any entry, exit or retirement."""
        return self.active_capital * (1 + self.regime.credited_rate) + self.savings_credits

    @cached_property
    def retirements(self) -> Retirements:
        """The capital that retires, and the loss from too high a conversion rate (section 2)."""
        year, share = self.year, self.plan.rates.lump_sum_share
        retiring = year.turnover.retirement_rate * self.credited_capital
        converted = retiring * (1 - share)
        gap = transfers.conversion_gap(
            converted, self.regime.conversion_rate, year.valuation.actuarial_conversion_rate
        )
        return Retirements(lump_sums=retiring * share, converted=converted, conversion_loss=-gap)

    @cached_property
    def pensions(self) -> Figure:
        """The pensions paid in the year."""
        return self.year.payout_rate * self.pensioner_capital

    @cached_property
    def rolled_liabilities(self) -> Liabilities:
        """The opening liabilities rolled forward by a year of interest and flows."""
        turnover, technical_rate = self.year.turnover, self.year.valuation.technical_rate
        staying = 1 + turnover.entry_rate - turnover.exit_rate - turnover.retirement_rate
        actives = self.credited_capital * staying
        growth = technical_rate + self.plan.rates.longevity_rate + self.regime.indexation
        pensioners = (
            self.pensioner_capital * (1 + growth)
            - self.pensions
            + self.retirements.converted
            + self.retirements.conversion_loss
        )
        if self.plan.dynamic:
            first = self.plan.opening
            share = first.provisions / (first.active_capital + first.pensioner_capital)
            provisions = share * (actives + pensioners)
        else:
            provisions = self.opening.provisions * (1 + technical_rate)
        return Liabilities(actives, pensioners, provisions)

    @cached_property
    def closing_liabilities(self) -> Liabilities:
        """The liabilities on 31 December, which in a static fund have not moved (section 8)."""
        if self.plan.dynamic:
            return self.rolled_liabilities
        return Liabilities(self.active_capital, self.pensioner_capital, self.opening.provisions)

    @cached_property
    def recovery_payments(self) -> ByParty:
        """The amount that each party pays beyond its ordinary contributions (section 6)."""
        regime, salaries, share = self.regime, self.year.salaries, self.plan.rates.employer_share
        employer = salaries * (regime.employer_contribution + regime.risk_premium * share)
        return ByParty(
            employer=employer + self.year.one_off_payment,
            actives=salaries * (regime.member_contribution + regime.risk_premium * (1 - share)),
            pensioners=self.pensions * regime.pensioner_contribution,
        )

    @cached_property
    def cash_flows(self) -> CashFlows:
        """The year's contributions, benefits and costs."""
        salaries, turnover, rates = self.year.salaries, self.year.turnover, self.plan.rates
        return CashFlows(
            savings_contributions=rates.savings_contribution_rate * salaries,
            risk_contributions=rates.risk_contribution_rate * salaries,
            recovery_payments=total(self.recovery_payments),
            entries=turnover.entry_rate * self.credited_capital,
            exits=-turnover.exit_rate * self.credited_capital,
            lump_sums=-self.retirements.lump_sums,
            pensions=-self.pensions,
            risk_costs=-rates.risk_cost_rate * salaries * (1 - self.regime.risk_benefit_cut),
            admin_costs=-rates.cost_rate * self.opening_liabilities,
        )

    @cached_property
    def net_cash_flow(self) -> Figure:
        """The sum of the cash flows, less what a static fund pays out to keep its size."""
        flows = total(self.cash_flows)
        if self.plan.dynamic:
            return flows
        return flows - (total(self.rolled_liabilities) - total(self.closing_liabilities))

    @cached_property
    def required_income(self) -> Figure:
        """The investment income with which the deficit stays as it is (section 5)."""
        return total(self.closing_liabilities) - self.opening_liabilities - self.net_cash_flow

    @cached_property
    def causes(self) -> Causes:
        """The required investment income, split by cause. The parts sum to `required_income`."""
        flows, regime = self.cash_flows, self.regime
        return Causes(
            credited_interest=self.active_capital * regime.credited_rate,
            technical_interest=self.pensioner_capital * self.year.valuation.technical_rate,
            provisions=self.rolled_liabilities.provisions - self.opening.provisions,
            longevity=self.pensioner_capital * self.plan.rates.longevity_rate,
            indexation=self.pensioner_capital * regime.indexation,
            conversion=self.retirements.conversion_loss,
            technical_bases=self.revaluation,
            savings=transfers.savings_gap(self.savings_credits, flows.savings_contributions),
            risk=transfers.risk_gap(
                -flows.risk_costs, -flows.admin_costs, flows.risk_contributions
            ),
            recovery_payments=-flows.recovery_payments,
        )
