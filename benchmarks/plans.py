"""A large made-up plan, and the loop over its members that an analyst would write."""

import numpy as np
import polars as pl

from flows.orchestration import batch
from tasks import steps
from tasks.engines.guarantee.members import EMPLOYER, MEMBER, RESERVES
from tasks.engines.monte_carlo import Draws

PATHS = 5_000


def overrides(folder, size):
    """Write a file of `size` members, and return the overrides that give it to the shipped plan."""
    random = np.random.default_rng(1)
    born = np.datetime64("1963-01-01") + random.integers(0, 40 * 365, size)
    first = np.maximum(born + 23 * 365, np.datetime64("2004-01-01"))
    joined = first + (random.random(size) * (np.datetime64("2026-12-01") - first)).astype(
        "timedelta64[D]"
    )
    file = folder / f"members-{size}.csv"
    pl.DataFrame(
        {
            "member_id": np.arange(size),
            "birth_date": born,
            "affiliation_date": joined,
            "salary": random.integers(30_000, 90_000, size),
            "salary_date": "2026-01-01",
        }
    ).write_csv(file)
    return [f"members={file}", f"simulation.paths={PATHS}", "yearly_balances=false"]


def checked(folder, size):
    """The shipped plan with `size` members, ready to compute."""
    [scenario] = batch.plan(["guarantee-plan"], overrides(folder, size))
    return steps.check(scenario, steps.ingest(scenario))


def numpy_loop(risk, rows):
    """A function that gives each member's mean present value, year by year on all paths.

    It knows the vertical method and yearly premiums only.
    """
    world, cash, _ = risk.world(Draws(1, PATHS))
    rates = np.array([growth.rates for growth in world.accounts])
    growth, first, costs = np.exp(rates), world.years[0], []
    discount = np.exp(-cash.accrued(np.array(risk.years, float)))

    def loop():
        for row in rows:
            member = risk.plan.members.take(np.array([row]))
            deposits, paid = risk.plan.premiums.deposits(member), member.paid[0]
            balances, cost = np.zeros((3, 1)), np.zeros(PATHS)
            for time, amounts in zip(deposits.time, deposits.amounts.T, strict=True):
                year, share = int(time), min(int(time) + 1, paid) - time
                # The past is the same on every path, so it is computed once.
                paths = slice(None if year >= risk.years[0] else 1)
                balances += amounts[:, None]
                if time == year:
                    top_up = np.maximum(balances[MEMBER] - balances[RESERVES], 0)
                    balances[RESERVES] += top_up
                    cost += top_up * discount[year - risk.years[0]] if year in risk.years else 0
                balances = balances * (
                    growth[:, year - first, paths]
                    if share == 1
                    else np.exp(share * rates[:, year - first, paths])
                )
            deficit = np.maximum(balances[EMPLOYER] + balances[MEMBER] - balances[RESERVES], 0)
            costs.append((cost + deficit * np.exp(-cash.accrued(member.paid)[0])).mean())
        return np.array(costs[-len(rows) :])

    return loop
