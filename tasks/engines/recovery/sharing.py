"""Who bears a year's measures (section 9), and what they move between generations."""

from dataclasses import dataclass
from functools import cached_property

from tasks.engines import transfers
from tasks.engines.arrays import Figure, total
from tasks.engines.recovery.accounts import Accounts

PARTIES = ("employer", "actives", "pensioners")


@dataclass(frozen=True)
class Sharing:
    accounts: Accounts

    @cached_property
    def forgone(self) -> dict[str, Figure]:
        """Section 7: benefits under the usual terms, less those under the measures."""
        accounts = self.accounts
        year, terms, rates = accounts.year, accounts.terms, accounts.plan.rates
        lower_by = year.usual.conversion_rate - terms.conversion_rate
        pensions_lost = accounts.retirements.converted * lower_by
        return {
            "interest": accounts.actives * (year.usual.credited_rate - terms.credited_rate),
            "savings": rates.savings_credit_rate * year.salaries * (1 - terms.accrual),
            "risk": rates.risk_cost_rate * year.salaries * terms.risk_benefit_cut,
            "conversion": pensions_lost / year.actuarial_conversion_rate,
            "indexation": accounts.pensioners * (year.usual.indexation - terms.indexation),
        }

    @cached_property
    def burdens(self) -> dict[str, Figure]:
        """A lower conversion rate falls on those who are active when it is decided."""
        paid, lost = self.accounts.recovery_payments, self.forgone
        of_actives = lost["interest"] + lost["savings"] + lost["risk"] + lost["conversion"]
        return {
            "employer": paid["employer"],
            "actives": paid["actives"] + of_actives,
            "pensioners": paid["pensioners"] + lost["indexation"],
        }

    @cached_property
    def _active_share(self) -> Figure:
        return self.accounts.actives / (self.accounts.actives + self.accounts.pensioners)

    @cached_property
    def _revalued(self) -> Figure:
        """Equation 2.6, on the pensioners' capital."""
        accounts = self.accounts
        return transfers.provision_gap(accounts.opening.pensioner_capital, accounts.pensioners)

    @cached_property
    def _recovery_transfer(self) -> Figure:
        """Recovery contributions go into the pot like any excess. The employer is no generation."""
        paid, share = self.accounts.recovery_payments, self._active_share
        return paid["pensioners"] * share - paid["actives"] * (1 - share)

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
            "technical_bases": self._revalued,
        }
        net = transfers.net_transfers(gaps, self._active_share)
        return net | {"recovery": self._recovery_transfer}

    def plan_transfer_to_pensioners(self) -> Figure:
        """The part of those transfers that the year's measures cause, net."""
        gaps = {s: -x if s in transfers.OF_ACTIVES else x for s, x in self.forgone.items()}
        net = transfers.net_transfers(
            gaps | {"technical_bases": self._revalued}, self._active_share
        )
        return -(total(net.values()) + self._recovery_transfer)
