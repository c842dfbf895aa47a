"""One year of a fund, but for its return. As in section 8, every flow falls on 31 December."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from tasks.engines import transfers
from tasks.engines.arrays import Figure, total
from tasks.engines.recovery.plan import Plan, Sheet, Terms, Year


class Retirements(NamedTuple):
    lump_sums: Figure
    converted: Figure
    conversion_loss: Figure


@dataclass(frozen=True)
class Accounts:
    """A static fund runs the same accounts, then pays out whatever its liabilities gained."""

    plan: Plan
    year: Year
    terms: Terms
    opening: Sheet

    @cached_property
    def liabilities(self) -> Figure:
        return self.opening.liabilities

    @cached_property
    def actives(self) -> Figure:
        return self.opening.active_capital * self.year.active_revaluation

    @cached_property
    def pensioners(self) -> Figure:
        return self.opening.pensioner_capital * self.year.pensioner_revaluation

    @cached_property
    def revaluation(self) -> Figure:
        """Section 3: the cost of a lower technical rate."""
        sheet, year = self.opening, self.year
        if year.active_revaluation == year.pensioner_revaluation == 1:
            return 0.0
        of_actives = sheet.active_capital * (year.active_revaluation - 1)
        return of_actives + sheet.pensioner_capital * (year.pensioner_revaluation - 1)

    @cached_property
    def usual_credits(self) -> float:
        return self.plan.rates.savings_credit_rate * self.year.salaries * self.year.accrual_cost

    @cached_property
    def savings_credits(self) -> Figure:
        return self.usual_credits * self.terms.accrual

    @cached_property
    def saved(self) -> Figure:
        """The actives' capital before anybody joins, leaves or retires."""
        return self.actives * (1 + self.terms.credited_rate) + self.savings_credits

    @cached_property
    def retirements(self) -> Retirements:
        year, share = self.year, self.plan.rates.lump_sum_share
        retiring = year.retirement_rate * self.saved
        converted = retiring * (1 - share)
        gap = transfers.conversion_gap(
            converted, self.terms.conversion_rate, year.actuarial_conversion_rate
        )
        return Retirements(retiring * share, converted, -gap)

    @cached_property
    def pensions(self) -> Figure:
        return self.year.payout_rate * self.pensioners

    @cached_property
    def capitals(self) -> tuple[Figure, Figure, Figure]:
        """The closing capitals and provisions, had they rolled on."""
        year, sheet, (_, converted, loss) = self.year, self.opening, self.retirements
        actives = self.saved * (1 + year.entry_rate - year.exit_rate - year.retirement_rate)
        growth = year.technical_rate + self.plan.rates.longevity_rate + self.terms.indexation
        pensioners = self.pensioners * (1 + growth) - self.pensions + converted + loss
        if not self.plan.dynamic:
            return actives, pensioners, sheet.provisions * (1 + year.technical_rate)
        start = self.plan.opening
        share = start.provisions / (start.active_capital + start.pensioner_capital)
        return actives, pensioners, share * (actives + pensioners)

    @cached_property
    def closing_liabilities(self) -> tuple[Figure, Figure, Figure]:
        static = self.actives, self.pensioners, self.opening.provisions
        return self.capitals if self.plan.dynamic else static

    @cached_property
    def recovery_payments(self) -> dict[str, Figure]:
        """Section 6: what each party pays beyond its ordinary contributions."""
        terms, salaries, share = self.terms, self.year.salaries, self.plan.rates.employer_share
        employer = salaries * (terms.employer_contribution + terms.risk_premium * share)
        return {
            "employer": employer + self.year.one_off_payment,
            "actives": salaries * (terms.member_contribution + terms.risk_premium * (1 - share)),
            "pensioners": self.pensions * terms.pensioner_contribution,
        }

    @cached_property
    def cash_flows(self) -> dict[str, Figure]:
        """Into the assets, or out of them if negative."""
        year, rates = self.year, self.plan.rates
        return {
            "savings_contributions": rates.savings_contribution_rate * year.salaries,
            "risk_contributions": rates.risk_contribution_rate * year.salaries,
            "recovery_payments": total(self.recovery_payments.values()),
            "entries": year.entry_rate * self.saved,
            "exits": -year.exit_rate * self.saved,
            "lump_sums": -self.retirements.lump_sums,
            "pensions": -self.pensions,
            "risk_costs": -rates.risk_cost_rate * year.salaries * (1 - self.terms.risk_benefit_cut),
            "admin_costs": -rates.cost_rate * self.liabilities,
        }

    @cached_property
    def net_cash_flow(self) -> Figure:
        flows = total(self.cash_flows.values())
        if self.plan.dynamic:
            return flows
        return flows - (total(self.capitals) - total(self.closing_liabilities))

    @cached_property
    def need(self) -> Figure:
        """Section 5: what the assets must earn for the deficit to stay as it is."""
        return total(self.closing_liabilities) - self.liabilities - self.net_cash_flow

    @cached_property
    def causes(self) -> dict[str, Figure]:
        """That need by its causes. It sums to the same, without the capitals that come and go."""
        flows, terms = self.cash_flows, self.terms
        return {
            "credited_interest": self.actives * terms.credited_rate,
            "technical_interest": self.pensioners * self.year.technical_rate,
            "provisions": self.capitals[2] - self.opening.provisions,
            "longevity": self.pensioners * self.plan.rates.longevity_rate,
            "indexation": self.pensioners * terms.indexation,
            "conversion": self.retirements.conversion_loss,
            "technical_bases": self.revaluation,
            "savings": transfers.savings_gap(self.savings_credits, flows["savings_contributions"]),
            "risk": transfers.risk_gap(
                -flows["risk_costs"], -flows["admin_costs"], flows["risk_contributions"]
            ),
            "recovery_payments": -flows["recovery_payments"],
        }
