"""The cost of a year's measures to each party, and the transfers between generations."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tasks.engines import transfers
from tasks.engines.arrays import Figure, total
from tasks.engines.recovery.accounts import Accounts, ByParty


class ForgoneBenefits(NamedTuple):
    """The value of the benefits that a year's measures take away, by kind of benefit."""

    interest: Figure
    savings: Figure
    risk: Figure
    conversion: Figure
    indexation: Figure


@dataclass(frozen=True)
class Sharing:
    """The split of one year's measures among employer, actives and pensioners (section 9)."""

    accounts: Accounts
    investment_income: Figure

    @cached_property
    def forgone(self) -> ForgoneBenefits:
        """The benefits at the fund's usual rates, less those under the measures (section 7)."""
        accounts = self.accounts
        year, regime, rates = accounts.year, accounts.regime, accounts.plan.rates
        lower_by = year.usual.conversion_rate - regime.conversion_rate
        pensions_lost = accounts.retirements.converted * lower_by
        return ForgoneBenefits(
            interest=accounts.active_capital * (year.usual.credited_rate - regime.credited_rate),
            savings=accounts.usual_credits * (1 - regime.accrual),
            risk=rates.risk_cost_rate * year.salaries * regime.risk_benefit_cut,
            conversion=pensions_lost / year.valuation.actuarial_conversion_rate,
            indexation=accounts.pensioner_capital * (year.usual.indexation - regime.indexation),
        )

    @cached_property
    def burdens(self) -> ByParty:
        """Each party's recovery payments plus the benefits that it forgoes (sections 6 and 7).

        A lower conversion rate falls on those who are active when it is decided.
        """
        paid, lost = self.accounts.recovery_payments, self.forgone
        return ByParty(
            employer=paid.employer + self._income_on_waiver,
            actives=total([paid.actives, lost.interest, lost.savings, lost.risk, lost.conversion]),
            pensioners=paid.pensioners + lost.indexation,
        )

    @property
    def _income_on_waiver(self) -> Figure:
        """The investment income on the waived reserve, which the employer does not get back."""
        sheet = self.accounts.opening
        if not np.any(sheet.waived_reserve):
            return 0.0
        invested = np.where(sheet.available > 0, sheet.available, 1)
        return self.investment_income * sheet.waived_reserve / invested

    @cached_property
    def _active_share(self) -> Figure:
        """The actives' share of the two opening capitals."""
        return transfers.active_share(self.accounts.active_capital, self.accounts.pensioner_capital)

    def net_transfers(self) -> dict[str, Figure]:
        """The year's net transfers to the actives: Jijiie and Arnold's sources, and `recovery`."""
        accounts, share = self.accounts, self._active_share
        year, regime, causes = accounts.year, accounts.regime, accounts.causes
        actives, pensioners = accounts.active_capital, accounts.pensioner_capital
        gaps = transfers.BySource(
            interest=transfers.interest_gap(actives, regime.credited_rate, year.wage_growth),
            indexation=transfers.indexation_gap(pensioners, year.inflation, regime.indexation),
            conversion=-causes.conversion,
            savings=causes.savings,
            risk=causes.risk,
            longevity=-causes.longevity,
        )
        # Equation 2.6, on each capital that a lower technical rate raises.
        technical_bases = transfers.net_transfer_of_payments(
            by_actives=transfers.provision_gap(accounts.opening.active_capital, actives),
            by_pensioners=transfers.provision_gap(accounts.opening.pensioner_capital, pensioners),
            active_share=share,
        )
        net = transfers.net_transfers(gaps, share)._replace(technical_bases=technical_bases)
        return net._asdict() | {"recovery": self._to_actives(accounts.recovery_payments)}

    def plan_transfer_to_pensioners(self) -> Figure:
        """The net transfer to the pensioners that both generations' burdens amount to."""
        return -self._to_actives(self.burdens)

    def _to_actives(self, paid: ByParty) -> Figure:
        """The net transfer to the actives from these payments. The employer is no generation."""
        return transfers.net_transfer_of_payments(
            by_actives=paid.actives, by_pensioners=paid.pensioners, active_share=self._active_share
        )
