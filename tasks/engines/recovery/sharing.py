"""The cost of a year's measures to each party, and the transfers between generations."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tasks.engines import transfers
from tasks.engines.arrays import Array, Figure, total
from tasks.engines.recovery.accounts import Accounts, ByParty
from tasks.engines.recovery.plan import AgeGroups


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
        accounts, moved, regime = self.accounts, self.accounts.moved, self.accounts.regime
        risk_costs = accounts.plan.rates.risk_cost_rate * accounts.year.salaries
        return ForgoneBenefits(
            interest=moved.forgone_interest,
            savings=moved.usual_credits * (1 - regime.accrual),
            risk=risk_costs * regime.risk_benefit_cut,
            conversion=moved.forgone_conversion,
            indexation=moved.indexed_capital * (accounts.usual.indexation - regime.indexation),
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

    def burdens_by_age(self, groups: AgeGroups) -> Array:
        """The actives' burden by [age group, path] (section 9).

        Contributions fall on the salaries, and lower interest and conversion on the savings.
        """
        lost, salaries = self.forgone, self.accounts.year.salaries
        on_salaries = total([self.accounts.recovery_payments.actives, lost.savings, lost.risk])
        return groups.forgone + groups.salaries / (salaries or 1) * on_salaries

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
        moved = self.accounts.moved
        return transfers.active_share(moved.active_capital, moved.pensioner_capital)

    def net_transfers(self) -> dict[str, Figure]:
        """The year's net transfers to the actives: Jijiie and Arnold's sources, and `recovery`."""
        accounts, share = self.accounts, self._active_share
        year, regime, causes = accounts.year, accounts.regime, accounts.causes
        actives, pensioners = accounts.moved.active_capital, accounts.moved.pensioner_capital
        interest = transfers.interest_gap(actives, regime.credited_rate, year.wage_growth)
        gaps = transfers.BySource(
            interest=total([interest, causes.lpp_minimum]),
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
