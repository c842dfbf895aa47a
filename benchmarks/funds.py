"""A recovery plan on many paths, against the loop over paths that one would write first."""

import math
import random

import numpy as np
from timing import command, race, ratio

from flows.orchestration import batch
from tasks import steps

PATHS, YEARS, LOOPED = 100_000, 20, 5_000
SIZE = [f"simulation.paths={PATHS}", f"years.last={2026 + YEARS}"]


def one_path(plan, means, volatility, draw):
    """A row of plain floats for each year: the coverage ratio, then the run's other figures."""
    assets, _, actives, pensioners, provisions = plan.opening
    rates, provided, rows = plan.rates, provisions / (actives + pensioners), []
    recovered, borne, moved = False, [0.0, 0.0], 0.0
    for year, mean in zip(plan.years[:YEARS], means, strict=False):
        owed, salaries = actives + pensioners + provisions, year.salaries
        terms, share = year.regimes[assets < owed], actives / (actives + pensioners)
        variance = math.log1p((volatility / (1 + mean)) ** 2)
        earned = assets * ((1 + mean) * math.exp(variance**0.5 * draw(0, 1) - variance / 2) - 1)
        interest, credits = actives * terms.credited_rate, rates.savings_credit_rate * salaries
        saved, pensions = actives + interest + credits, year.payout_rate * pensioners
        retiring = year.retirement_rate * saved
        converted = retiring * (1 - rates.lump_sum_share)
        loss = converted * (terms.conversion_rate / year.actuarial_conversion_rate - 1)
        paid = [salaries * terms.employer_contribution, salaries * terms.member_contribution]
        risks = [rates.risk_contribution_rate * salaries, -rates.risk_cost_rate * salaries]
        risks.append(-rates.cost_rate * owed)
        flows = [earned, rates.savings_contribution_rate * salaries, sum(paid), *risks, -pensions]
        flows += [year.entry_rate * saved, -year.exit_rate * saved, converted - retiring]
        needs = [
            pensioners * r for r in (year.technical_rate, rates.longevity_rate, terms.indexation)
        ]
        gaps = [interest - actives * year.wage_growth, credits - flows[1], -sum(risks)]
        net = [gap * (1 - share) for gap in gaps] + [-paid[1] * (1 - share)]
        net += [gap * share for gap in (pensioners * year.inflation - needs[2], -loss, -needs[1])]
        transfers = []
        for side in ([max(x, 0.0) for x in net], [max(-x, 0.0) for x in net]):
            transfers += [*side, sum(side)]
        transfers += [amount / assets for amount in transfers]
        burdens = [paid[0], paid[1] + actives * year.usual.credited_rate - interest]
        borne = [so_far + now for so_far, now in zip(borne, burdens, strict=True)]
        moved += burdens[1] * (1 - share)
        actives = saved * (1 + year.entry_rate - year.exit_rate) - retiring
        pensioners += sum(needs) + converted + loss - pensions
        causes = [interest, *needs, loss, provided * (actives + pensioners) - provisions, *gaps[1:]]
        required = (sum(causes) - flows[2]) / assets
        provisions, assets = provided * (actives + pensioners), assets + sum(flows)
        sheet = [assets, actives, pensioners, provisions, owed := actives + pensioners + provisions]
        recovered = recovered or assets >= owed
        fans = [assets / owed, moved, owed - assets, required, *borne, sum(borne)]
        rows.append([*fans, recovered, *sheet, *flows, *causes, *burdens, *transfers])
    return rows


def loop(job, volatility):
    draw = random.Random(1).gauss
    figures = np.empty((LOOPED, YEARS, len(one_path(job.plan, [0], volatility, draw)[0])))
    for path in figures:
        path[:] = one_path(job.plan, job.investment.expected, volatility, draw)
    np.percentile(figures[..., :7], [1, 5, 10, 25, 50, 75, 90, 95, 99], axis=0)
    return figures.mean(axis=0), figures.std(axis=0) / math.sqrt(LOOPED)


def part(folder):
    options = [word for override in SIZE for word in ("--set", override)]
    peak = command(folder, "run", "fund-contributions", "--direct", *options)
    title = f"A recovery plan, {PATHS:,} paths over {YEARS} years"
    yield f"{title}, the whole command", f"{peak / 1e6:.0f} MB", "500 MB", peak < 5e8
    [scenario] = batch.plan(["fund-contributions"], SIZE)
    checked = steps.check(scenario, steps.ingest(scenario))
    (ours, results), (theirs, (means, errors)) = race(
        5,
        lambda: steps.compute(checked, lambda done: None),
        lambda: loop(checked.job, scenario.volatility),
    )
    for column, metric in enumerate(("coverage_ratio", "plan_transfer_to_pensioners")):
        mean = results.table.filter(metric=metric, statistic="mean")["value"][-1]
        assert abs(mean - means[-1, column]) < 5 * errors[-1, column], metric
    yield f"{title}, all results", f"{np.median(ours):.2f} s", "2 s", np.median(ours) < 2
    yield ratio(f"The same, against a loop timed on {LOOPED:,}", ours, theirs * PATHS / LOOPED, 20)
