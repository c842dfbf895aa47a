"""A recovery plan on many paths, against the loop over paths that one would write first."""

import math
import random

import numpy as np
from timing import command, race, ratio

from flows import batch
from tasks import steps

PATHS, YEARS, LOOPED = 100_000, 20, 10_000
SIZE = [f"simulation.paths={PATHS}", f"years.last={2026 + YEARS}"]


def one_path(plan, means, volatility, draw):
    """Plain floats, and only the coverage ratios."""
    assets, _, actives, pensioners, provisions = plan.opening
    rates, share, ratios = plan.rates, provisions / (actives + pensioners), []
    for year, mean in zip(plan.years[:YEARS], means, strict=False):
        liabilities = actives + pensioners + provisions
        terms = year.regimes[assets < liabilities]
        variance = math.log1p((volatility / (1 + mean)) ** 2)
        assets *= (1 + mean) * math.exp(math.sqrt(variance) * draw(0, 1) - variance / 2)
        saved = actives * (1 + terms.credited_rate) + rates.savings_credit_rate * year.salaries
        retiring, pensions = year.retirement_rate * saved, year.payout_rate * pensioners
        paid = rates.savings_contribution_rate + rates.risk_contribution_rate - rates.risk_cost_rate
        assets += year.salaries * (paid + terms.employer_contribution + terms.member_contribution)
        assets += (year.entry_rate - year.exit_rate) * saved - rates.lump_sum_share * retiring
        assets -= pensions + rates.cost_rate * liabilities
        actives = saved * (1 + year.entry_rate - year.exit_rate) - retiring
        new = retiring * (1 - rates.lump_sum_share) * terms.conversion_rate
        pensioners *= 1 + year.technical_rate + rates.longevity_rate + terms.indexation
        pensioners += new / year.actuarial_conversion_rate - pensions
        provisions = share * (actives + pensioners)
        ratios.append(assets / (actives + pensioners + provisions))
    return ratios


def part(folder):
    options = [word for override in SIZE for word in ("--set", override)]
    peak = command(folder, "run", "fund-contributions", "--direct", *options)
    title = f"A recovery plan, {PATHS:,} paths over {YEARS} years"
    yield f"{title}, the whole command", f"{peak / 1e6:.0f} MB", "500 MB", peak < 5e8
    [scenario] = batch.plan(["fund-contributions"], SIZE)
    checked = steps.check(scenario, steps.ingest(scenario))
    plan, means, draw = checked.job.plan, checked.job.investment.expected, random.Random(1).gauss
    (ours, results), (loop, ratios) = race(
        5,
        lambda: steps.compute(checked, lambda done: None),
        lambda: [one_path(plan, means, scenario.volatility, draw) for _ in range(LOOPED)],
    )
    last = np.array(ratios)[:, -1]
    mean = results.table.filter(metric="coverage_ratio", statistic="mean")["value"][-1]
    assert abs(mean - last.mean()) < 5 * last.std() / math.sqrt(LOOPED)
    yield f"{title}, all results", f"{np.median(ours):.2f} s", "2 s", np.median(ours) < 2
    yield ratio(f"The same, against a loop timed on {LOOPED:,}", ours, loop * PATHS / LOOPED, 20)
