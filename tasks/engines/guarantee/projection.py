"""Members' balances on one assumed future, with all or only the earlier premiums, for IAS 19."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.guarantee.accounts import open_accounts
from tasks.engines.guarantee.growth import World
from tasks.engines.guarantee.ledger import Ledger, keep_ledger
from tasks.engines.guarantee.members import RESERVES, Indices, summed
from tasks.engines.guarantee.plan import Plan


class Projection(NamedTuple):
    """Members' figures by [member, year], from the valuation year to the one after the world's.

    Balances are on 1 January before its premium, and stay as they are once a member is paid.
    `reserves` hold the top-ups of before the valuation, and no later ones. `guarantee` is that of
    someone who leaves that day, and `paid_up` what the reserves then grow to by the time of
    payment. Contributions are the gross ones of each year.
    """

    reserves: Array
    guarantee: Array
    paid_up: Array
    employer_contributions: Array
    member_contributions: Array

    @property
    def final_reserves(self) -> Array:
        """Each member's reserves when they are paid."""
        return self.reserves[:, -1]

    @property
    def final_guarantee(self) -> Array:
        """Each member's guarantee when they are paid."""
        return self.guarantee[:, -1]


def project(plan: Plan, world: World, rows: Indices, premiums_before: float = np.inf) -> Projection:
    """Project the members at `rows`, counting only the premiums due before a time."""
    members, years = plan.members.take(rows), world.years
    deposits = plan.premiums.deposits(members).due_before(premiums_before)
    ledger = keep_ledger(plan, world, members, deposits, top_ups_before=plan.valuation_year)
    year, shape = deposits.time.astype(int) - years[0], (len(years) + 1, len(rows))
    figures = (
        ledger.closing.reserves,
        ledger.closing.guarantee,
        _paid_up(plan, ledger),
        *(summed(year, deposits.member, gross, shape) for gross in deposits.gross),
    )
    return Projection._make(figure[plan.valuation_year - years[0] :].T for figure in figures)


def _paid_up(plan: Plan, ledger: Ledger) -> Array:
    """What each 1 January's reserves grow to with no more premiums, by [year, member]."""
    world, years = ledger.world, ledger.world.years
    reserves_only = replace(world, accounts=world.accounts[: RESERVES + 1])
    [account] = open_accounts(plan, reserves_only, ledger.members, ledger.deposits)
    spans = (account.ends[account.owner] - np.array(years)[:, None]).clip(0, 1)
    to_come = np.cumsum((account.rates(len(years)) * spans)[::-1], axis=0)[::-1]
    values = account.holdings(len(years))
    values[:-1] *= np.exp(to_come)
    members = len(account.ends)
    paid_up: Array = np.array([np.bincount(account.owner, each, members) for each in values])
    # No top-up is added after the valuation, so their last worth holds for every later year.
    paid_up += ledger.earlier_top_ups[-1]
    return paid_up
