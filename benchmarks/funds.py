"""A recovery plan on many paths, against a NumPy script written for that one fund."""

import math

import numpy as np
from timing import command, race, ratio

from flows.orchestration import batch
from tasks import steps

PATHS, YEARS = 100_000, 20
SIZE = [f"simulation.paths={PATHS}", f"years.last={2026 + YEARS}"]
PERCENTILES = [1, 5, 10, 25, 50, 75, 90, 95, 99]


def numpy_projection(job, volatility):
    """The run's yearly figures, by a loop over the years that works on all paths at once.

    Returns each year's means and errors, led by the coverage ratio and the plan's transfer.
    """
    plan, rates, random = job.plan, job.plan.rates, np.random.default_rng(1)
    sheet = plan.opening
    assets, actives = np.full(PATHS, sheet.assets), sheet.active_capital
    pensioners, provisions = sheet.pensioner_capital, sheet.provisions
    provided = provisions / (actives + pensioners)
    recovered, borne, moved, summaries = np.zeros(PATHS, bool), [0.0, 0.0], 0.0, []
    book = sheet.book
    for year, turnover, mean in zip(
        plan.years[:YEARS], book.years, job.investment.expected, strict=False
    ):
        owed, salaries = actives + pensioners + provisions, year.salaries
        share, under = actives / (actives + pensioners), assets < owed
        usual, staged = year.regimes
        variance = math.log1p((volatility / (1 + mean)) ** 2)
        growth = (1 + mean) * np.exp(variance**0.5 * random.standard_normal(PATHS) - variance / 2)
        earned = assets * (growth - 1)
        interest = actives * np.where(under, staged.credited_rate, usual.credited_rate)
        credits, pensions = turnover.credit_rate * salaries, turnover.payout_rate * pensioners
        saved = actives + interest + credits
        retiring = turnover.retirement_rate * saved
        converted = retiring * (1 - rates.lump_sum_share)
        loss = converted * (usual.conversion_rate / turnover.actuarial_conversion_rate - 1)
        levies = staged.employer_contribution, staged.member_contribution
        paid = [under * (salaries * levy) for levy in levies]
        risks = [rates.risk_contribution_rate * salaries, -rates.risk_cost_rate * salaries]
        risks.append(-rates.cost_rate * owed)
        flows = [earned, rates.savings_contribution_rate * salaries, sum(paid), *risks, -pensions]
        flows += [turnover.entry_rate * saved, -turnover.exit_rate * saved, converted - retiring]
        needs = [pensioners * r for r in (year.technical_rate, book.longevity_rate)]
        gaps = [interest - actives * year.wage_growth, credits - flows[1], -sum(risks)]
        net = [gap * (1 - share) for gap in (*gaps, -paid[1])]
        net += [gap * share for gap in (pensioners * year.inflation, -loss, -needs[1])]
        transfers = []
        for sign in (1, -1):
            side = [np.maximum(sign * amount, 0.0) for amount in net]
            transfers += [*side, sum(side)]
        transfers += [amount / assets for amount in transfers]
        burdens = [paid[0], paid[1] + actives * usual.credited_rate - interest]
        borne = [so_far + now for so_far, now in zip(borne, burdens, strict=True)]
        moved = moved + burdens[1] * (1 - share)
        actives = saved * (1 + turnover.entry_rate - turnover.exit_rate) - retiring
        pensioners = pensioners + sum(needs) + converted + loss - pensions
        causes = [interest, *needs, loss, provided * (actives + pensioners) - provisions, *gaps[1:]]
        required = (sum(causes) - flows[2]) / assets
        target = (provided + 1) * (actives + pensioners) / owed - 1 - sum(flows[1:]) / assets
        provisions, assets = provided * (actives + pensioners), assets + sum(flows)
        owed = actives + pensioners + provisions
        recovered |= assets >= owed
        spread = [assets / owed, moved, owed - assets, required, target, *borne, sum(borne)]
        spread.append(np.where(under, staged.credited_rate, usual.credited_rate))
        for sample in spread:
            # Sorting first is quicker than letting np.percentile partition nine times.
            np.percentile(np.sort(sample), PERCENTILES)
        others = [recovered, assets >= owed, assets, actives, pensioners, provisions, owed]
        samples = [*spread, *others, *flows, *causes, *burdens, *transfers]
        summaries.append([(np.mean(each), np.std(each) / math.sqrt(PATHS)) for each in samples])
    return summaries


def part(folder):
    """The memory and time of a large recovery run, and its race against the script."""
    options = [word for override in SIZE for word in ("--set", override)]
    peak = command(folder, "run", "fund-contributions", "--direct", *options)
    title = f"A recovery plan, {PATHS:,} paths over {YEARS} years"
    yield f"{title}, the whole command", f"{peak / 1e6:.0f} MB", "500 MB", peak < 5e8
    [scenario] = batch.plan(["fund-contributions"], SIZE)
    checked = steps.check(scenario, steps.ingest(scenario))
    (ours, results), (theirs, summaries) = race(
        5,
        lambda: steps.compute(checked, lambda done: None),
        lambda: numpy_projection(checked.job, scenario.volatility),
    )
    compared = ("coverage_ratio", "plan_transfer_to_pensioners")
    for metric, (mean, error) in zip(compared, summaries[-1], strict=False):
        found = results.table.filter(metric=metric, statistic="mean")["value"][-1]
        # The two draw different paths, so their difference has √2 times the error of each.
        assert abs(found - mean) < 4 * math.sqrt(2) * error, metric
    yield f"{title}, all results", f"{np.median(ours):.2f} s", "2 s", np.median(ours) < 2
    # Both are NumPy, so the aim is only that a general engine costs little more than a script.
    yield ratio("The same, against a NumPy script for that fund", ours, theirs, 0.8)
