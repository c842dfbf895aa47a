"""Members' balances on one assumed future, with all or only the earlier premiums, for IAS 19."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.guarantee.accounts import open_accounts
from tasks.engines.guarantee.growth import World
from tasks.engines.guarantee.ledger import Ledger, keep_ledger
from tasks.engines.guarantee.members import RESERVES, Indices
from tasks.engines.guarantee.plan import Plan


class Projection(NamedTuple):
    """Members' figures by [member, year], from the valuation year to the one after the world's.

    Balances are on 1 January before its premium, and stay as they are once a member is paid.
    `reserves` hold the `top_ups` of earlier years. `guarantee` is that of someone who leaves that
    day, and `paid_up` what the reserves then grow to by the time of payment. `stated_reserves` are
    the reserves again, but with a balance of 31 December as its file gives it.
    """

    reserves: Array
    guarantee: Array
    paid_up: Array
    top_ups: Array
    stated_reserves: Array


def project(
    plan: Plan, world: World, rows: Indices, *, premiums_before: float, top_ups_before: float
) -> Projection:
    """Project the members at `rows`, counting only the premiums and top-ups due before a time."""
    members = plan.members.take(rows)
    deposits = plan.premiums.deposits(members).due_before(premiums_before)
    ledger = keep_ledger(plan, world, members, deposits, top_ups_before=top_ups_before)
    figures = (
        ledger.closing.reserves,
        ledger.closing.guarantee,
        _paid_up(plan, ledger),
        ledger.top_ups,
        ledger.on_31_december().reserves,
    )
    return Projection._make(figure[plan.valuation_year - world.years[0] :].T for figure in figures)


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
    # The top-ups end by the valuation year, so their last worth holds for every later one.
    return np.asarray(paid_up + ledger.earlier_top_ups[-1])
