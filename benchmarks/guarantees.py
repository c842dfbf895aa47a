"""The article 24 guarantee: careers and market paths."""

import os
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import islice

import baselines
import numpy as np
from timing import command, race, ratio

from flows.orchestration import batch
from tasks import steps
from tasks.engines import monte_carlo
from tasks.engines.monte_carlo import BLOCK

PATHS = 100_000
THREADS = os.cpu_count()
SCENARIO = "guarantee-stable-fund-vertical"
# The thesis' market keeps most paths at the legal floor, and one at 3% keeps few there.
MARKETS = {
    "the thesis' market": [],
    "a market at 3%": ["market.short_rate.start=3%", "market.short_rate.long_run=3%"],
}


def _checked(*overrides):
    """The thesis' fund on `PATHS` paths, ready to compute."""
    [scenario] = batch.plan([SCENARIO], [f"simulation.paths={PATHS}", *overrides])
    return steps.check(scenario, steps.ingest(scenario))


def careers(folder):
    """Race all results of a career against NumPy's percentiles, in each market."""
    for market, overrides in MARKETS.items():
        run = _checked(*overrides)
        career = run.job.career
        (ours, results), (theirs, figures) = race(
            5,
            partial(steps.compute, run, lambda done: None),
            partial(baselines.numpy_careers, career, PATHS, 1),
        )
        # A race means nothing unless both compute the same thing.
        for metric in ("reserves", "guarantee"):
            last = results.table.filter(metric=metric, year=career.years[-1])[1:]
            gaps = np.abs(last["value"].to_numpy() - figures[metric][-1])
            assert (gaps <= 6 * last["std_error"].to_numpy() + 1e-9).all(), (market, metric, gaps)
        yield ratio(f"{PATHS:,} careers in {market}, against NumPy", ours, theirs, 2.5)


def market_paths(folder):
    """Race the simulation of market paths against pyesg and QuantLib."""
    career = _checked().job.career
    market, years = career.rates.market, len(career.years) - 1

    def block(number):
        simulated = market.simulate(
            monte_carlo.Draws(1, 5 * BLOCK, number), equity=True, june=False
        )
        paths = [
            (year.closing_rate, market.equity_return(market.cash_return(year), year.equity_shock))
            for year in islice(simulated, years)
        ]
        return paths[-1][0]

    def ours():
        with ThreadPoolExecutor(THREADS) as pool:
            return np.concatenate(list(pool.map(block, range(0, PATHS // BLOCK, 5))))

    rivals = {"pyesg": baselines.pyesg_paths, "QuantLib": baselines.quantlib_paths}
    (seconds, rates), *others = race(
        3, ours, *(partial(r, market, years, PATHS) for r in rivals.values())
    )
    for name, (theirs, their_rates) in zip(rivals, others, strict=True):
        assert abs(their_rates.std() / rates.std() - 1) < 0.02, name
        yield ratio(f"{PATHS:,} market paths, against {name}", seconds, theirs, 10)


def million_careers(folder):
    """Measure the peak memory of the command on a million careers."""
    for scenario in (SCENARIO, "guarantee-stable-branch21"):
        start = time.perf_counter()
        peak = command(folder, "run", scenario, "--direct", "--set", "simulation.paths=1000000")
        detail = f"{peak / 1e6:.0f} MB, in {time.perf_counter() - start:.1f} s"
        yield f"A million careers, {scenario}", detail, "1,000 MB", peak < 1e9
