"""Who bears a year's measures (section 9), and what they move between generations."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tasks.engines import transfers
from tasks.engines.arrays import Figure, total
from tasks.engines.recovery.accounts import Accounts

PARTIES = ("employer", "actives", "pensioners")


@dataclass(frozen=True)
class Sharing:
    accounts: Accounts
    investment_return: Figure

    @cached_property
    def forgone(self) -> dict[str, Figure]:
        """Section 7: benefits under the usual terms, less those under the measures."""
        accounts = self.accounts
        year, terms, rates = accounts.year, accounts.terms, accounts.plan.rates
        lower_by = year.usual.conversion_rate - terms.conversion_rate
        pensions_lost = accounts.retirements.converted * lower_by
        return {
            "interest": accounts.actives * (year.usual.credited_rate - terms.credited_rate),
            "savings": accounts.usual_credits * (1 - terms.accrual),
            "risk": rates.risk_cost_rate * year.salaries * terms.risk_benefit_cut,
            "conversion": pensions_lost / year.actuarial_conversion_rate,
            "indexation": accounts.pensioners * (year.usual.indexation - terms.indexation),
        }

    @cached_property
    def burdens(self) -> dict[str, Figure]:
        """A lower conversion rate falls on those who are active when it is decided."""
        paid, lost = self.accounts.recovery_payments, self.forgone
        of_actives = (lost[key] for key in ("interest", "savings", "risk", "conversion"))
        return {
            "employer": paid["employer"] + self._earned_on_waiver,
            "actives": total([paid["actives"], *of_actives]),
            "pensioners": paid["pensioners"] + lost["indexation"],
        }

    @property
    def _earned_on_waiver(self) -> Figure:
        """The employer gets the waived reserve back, but not its return."""
        sheet = self.accounts.opening
        if not np.any(sheet.waived_reserve):
            return 0.0
        invested = np.where(sheet.available > 0, sheet.available, 1)
        return self.investment_return * sheet.waived_reserve / invested

    @cached_property
    def _active_share(self) -> Figure:
        return self.accounts.actives / (self.accounts.actives + self.accounts.pensioners)

    def _through_the_pot(self, from_actives: Figure, from_pensioners: Figure) -> Figure:
        """What both groups put in, as a net transfer to the actives."""
        return from_pensioners * self._active_share - from_actives * (1 - self._active_share)

    def net_transfers(self) -> dict[str, Figure]:
        """By source, and positive towards the actives."""
        accounts = self.accounts
        year, terms, causes = accounts.year, accounts.terms, accounts.causes
        gaps = {
            "interest": transfers.interest_gap(
                accounts.actives, terms.credited_rate, year.wage_growth
            ),
            "indexation": transfers.indexation_gap(
                accounts.pensioners, year.inflation, terms.indexation
            ),
            "conversion": -causes["conversion"],
            "savings": causes["savings"],
            "risk": causes["risk"],
            "longevity": -causes["longevity"],
        }
        opening, paid = accounts.opening, accounts.recovery_payments
        return transfers.net_transfers(gaps, self._active_share) | {
            # Equation 2.6, on each capital that a lower technical rate raises.
            "technical_bases": self._through_the_pot(
                transfers.provision_gap(opening.active_capital, accounts.actives),
                transfers.provision_gap(opening.pensioner_capital, accounts.pensioners),
            ),
            # Recovery contributions go in like any excess. The employer is no generation.
            "recovery": self._through_the_pot(paid["actives"], paid["pensioners"]),
        }

    def plan_transfer_to_pensioners(self) -> Figure:
        """The two generations' burdens, through the pot."""
        return -self._through_the_pot(self.burdens["actives"], self.burdens["pensioners"])
