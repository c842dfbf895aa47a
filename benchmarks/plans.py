"""A large Belgian plan: against the first release, against a loop, and with turnover."""

import json
import time
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl
import released
from timing import command, race, ratio

from flows.orchestration import batch
from tasks import steps
from tasks.engines.guarantee.members import EMPLOYER, MEMBER, RESERVES
from tasks.engines.monte_carlo import Draws

MEMBERS, PATHS = 100_000, 5_000
# The fund of `guarantee-plan`, in keys that the first release knows.
FUND = {
    "model": "guarantee",
    "salary_growth": 0.025,
    "inflation": 0.02,
    "plan": {
        "vehicle": "fund",
        "employer_rate": 0.04,
        "member_rate": 0.01,
        "fees": 0.03,
        "credited_rate": 0.025,
        "allocation": {"cash": 0.05, "bonds": 0.6, "equity": 0.35},
        "bond_maturity": 10,
    },
    "market": {
        "short_rate": {"calibrate": True},
        "equity": {"volatility": 0.18, "correlation": 0.15, "premium": 0.03},
    },
    "simulation": {"paths": PATHS},
    "yearly_balances": True,
}
# Prints the seconds from checked tables to results, and two results. Both trees run it.
COMPUTE = """
import sys, time
from {flows} import batch
from tasks import steps
[scenario] = batch.plan([sys.argv[1]], [])
run = steps.check(scenario, steps.ingest(scenario))
start = time.perf_counter()
means = steps.compute(run, lambda done: None).table.filter(segment="all", statistic="mean")
print(time.perf_counter() - start)
print(*(means.filter(metric=metric)["value"].sum() for metric in ("present_value", "deficit")))
"""


def scenario(folder, size, name="fund", **changes):
    """Write a file of `size` members and a scenario for them, and return the scenario's path."""
    random = np.random.default_rng(1)
    born = np.datetime64("1963-01-01") + random.integers(0, 40 * 365, size)
    first = np.maximum(born + 23 * 365, np.datetime64("2004-01-01"))
    joined = first + (random.random(size) * (np.datetime64("2026-12-01") - first)).astype(
        "timedelta64[D]"
    )
    members, file = Path(folder) / f"members-{size}.csv", Path(folder) / f"{name}-{size}.yaml"
    pl.DataFrame(
        {
            "member_id": np.arange(size),
            "birth_date": born,
            "affiliation_date": joined,
            "salary": random.integers(30_000, 90_000, size),
            "salary_date": "2026-01-01",
        }
    ).write_csv(members)
    file.write_text(json.dumps(FUND | {"members": members.name} | changes))
    return file


def _computation(file):
    """A scenario's checked run, and a function that computes it."""
    [planned] = batch.plan([str(file)], [])
    run = steps.check(planned, steps.ingest(planned))
    return run, partial(steps.compute, run, lambda done: None)


def _compile(folder):
    """Run the kernel once, so that it is compiled: that happens once for each install."""
    _computation(scenario(folder, 1_000))[1]()


def against_the_release(folder):
    """Race a large plan with its yearly balances against the first release on a tenth of it."""

    def timed(tree, flows, size):
        code = COMPUTE.format(flows=flows)
        return np.array(released.python(tree, code, scenario(folder, size)).split(), float)

    theirs = timed(released.source(folder), "flows", MEMBERS // 10)
    tenth, ours = (timed(released.TODAY, "flows.orchestration", MEMBERS // n) for n in (10, 1))
    # A race means nothing unless both compute the same thing.
    assert np.allclose(tenth[1:], theirs[1:], rtol=1e-6), (tenth, theirs)
    title = f"{MEMBERS:,} members on {PATHS:,} paths, against {released.COMMIT} on a tenth"
    yield ratio(title, ours[:1], 10 * theirs[:1], 10)


def whole_command(folder):
    """Measure the time and peak memory of the command on a large plan."""
    file, start = scenario(folder, MEMBERS), time.perf_counter()
    peak = command(folder, "run", file, "--direct")
    detail = f"{peak / 1e6:.0f} MB, in {time.perf_counter() - start:.1f} s"
    title = f"{MEMBERS:,} members on {PATHS:,} paths, the whole command"
    yield title, detail, "2,000 MB", peak < 2e9


def turnover(folder):
    """Race a plan with turnover against the same without."""
    _compile(folder)
    size, leaving = MEMBERS // 10, {"rate": 0.05, "transfer_share": 0.5}
    files = scenario(folder, size), scenario(folder, size, "turnover", turnover=leaving)
    (without, _), (with_it, _) = race(2, *(_computation(file)[1] for file in files))
    cost = np.median(with_it / without)
    detail = f"{cost:.1f} times the time ({np.median(with_it):.2f} s)"
    yield f"Turnover on {size:,} members", detail, "8 times", cost <= 8


def small_runs(folder):
    """Race the whole command on small plans against the first release."""
    _compile(folder)
    ledger = {"market": None, "legal_rate": {"fixed": {"2028": 0.025}}}
    files = {
        "A ledger of 200 members": scenario(folder, 200, "ledger", **ledger),
        "5 members on 1,000 paths": scenario(folder, 5, simulation={"paths": 1_000}),
        "200 members on 10,000 paths": scenario(folder, 200, simulation={"paths": 10_000}),
    }
    trees = {released.TODAY: "flows.cli.entry", released.source(folder): "flows.entry"}

    def run(tree, file):
        # pandera loads hypothesis where it is installed, which it is not for a user.
        code = "import sys; sys.modules['hypothesis'] = None\n"
        code += f"from {trees[tree]} import main; sys.exit(main())"
        warehouse = Path(folder) / f"warehouse-{tree.name}"
        released.python(tree, code, "run", file, "--direct", "--warehouse", warehouse)

    for title, file in files.items():
        (ours, _), (theirs, _) = race(3, *(partial(run, tree, file) for tree in trees))
        # Three rounds cannot tell a tenth apart.
        yield ratio(f"{title}, the whole command against {released.COMMIT}", ours, theirs, 0.9)


def against_a_loop(folder):
    """Race all figures of a large plan against a NumPy loop that gives each member's cost."""
    _compile(folder)
    run, compute = _computation(scenario(folder, MEMBERS))
    risk, members = run.job.risk, run.job.ledger.members
    sample = np.flatnonzero((members.paid >= members.vested) & (members.paid >= risk.years[0]))
    (ours, results), (loop, costs) = race(1, compute, _numpy_loop(risk, sample[:500]))
    found = results.details["guarantee_member_costs"]["expected_cost"].to_numpy()[sample[:500]]
    assert np.allclose(found, costs, atol=0.01)
    title = f"{MEMBERS:,} members, against a NumPy loop timed on 500"
    yield ratio(title, ours, loop * MEMBERS / 500, 10)


def _numpy_loop(risk, rows):
    """A function that gives each member's mean present value, year by year on all paths.

    It knows the vertical method and yearly premiums only.
    """
    future = risk.future(Draws(1, PATHS))
    world, cash, today = risk.plan.world(future.rates), future.cash, risk.years[0]
    rates = np.array([growth.rates for growth in world.accounts])
    growth, first, discount = np.exp(rates), world.years[0], np.exp(cash - cash.cumsum(axis=0))

    def cost_of(row):
        member = risk.plan.members.take(np.array([row]))
        deposits, paid = risk.plan.premiums.deposits(member), member.paid[0]
        balances, cost = np.zeros((3, 1)), np.zeros(PATHS)
        for due, amounts in zip(deposits.time, deposits.amounts.T, strict=True):
            year, share = int(due), min(int(due) + 1, paid) - due
            # The past is the same on every path, so it is computed once.
            paths = slice(None if year >= today else 1)
            balances += amounts[:, None]
            if due == year:
                top_up = np.maximum(balances[MEMBER] - balances[RESERVES], 0)
                balances[RESERVES] += top_up
                cost += top_up * discount[year - today] if year >= today else 0
            balances = balances * (
                growth[:, year - first, paths]
                if share == 1
                else np.exp(share * rates[:, year - first, paths])
            )
        deficit = np.maximum(balances[EMPLOYER] + balances[MEMBER] - balances[RESERVES], 0)
        last = int(paid) - today
        return (cost + deficit * discount[last] * np.exp(-cash[last] * (paid % 1))).mean()

    return lambda: np.array([cost_of(row) for row in rows])
