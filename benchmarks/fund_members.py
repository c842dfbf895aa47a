"""A recovery plan on 20,000 members with shadow accounts, against NumPy by [member, path]."""

from pathlib import Path

import numpy as np
import polars as pl
from timing import command, race, ratio

from flows.orchestration import batch
from tasks import steps
from tasks.engines.recovery.pensions import CAPITAL, PAID

MEMBERS, PATHS, YEARS = 20_000, 10_000, 15
# Arrays of [member, path] that stay in the processor's cache are NumPy's quickest.
PATHS_AT_ONCE = 8
SCENARIO = f"""
name: large-fund
extends: fund-members-lower-benefits
members: large-fund.csv
pensioners: null
years: {{first: 2027, last: {2026 + YEARS}}}
simulation: {{paths: {PATHS}}}
fund: {{assets: ASSETS, pensioner_capital: 0, interest_policy: null, provisions: null}}
measures: {{conversion_rate: null}}
"""


def write_fund(folder):
    """Write a made-up fund, 90% covered, in which many members are near their LPP minimum."""
    random = np.random.default_rng(1)
    age, salary = random.integers(25, 65, MEMBERS), random.lognormal(11.2, 0.3, MEMBERS).round()
    savings = (salary * 0.13 * (age - 24) * random.uniform(0.6, 1.2, MEMBERS)).round()
    members = {
        "birth_year": 2026 - age,
        "sex": random.choice(["M", "F"], MEMBERS),
        "salary": salary,
        "savings": savings,
        "lpp_savings": (savings * random.uniform(0.4, 1, MEMBERS)).round(),
    }
    pl.DataFrame(members).write_csv(folder / "large-fund.csv")
    file = folder / "large-fund.yaml"
    file.write_text(SCENARIO.replace("ASSETS", f"{0.9 * savings.sum():.0f}"))
    return file


def numpy_projection(job):
    """The last coverage ratio on each path, with each member's account kept on each path.

    It takes the run's decrements and annuities as given, and gives no other result. The shadow
    accounts are the same on every path, so it keeps them once.
    """
    plan, book, rates = job.plan, job.plan.opening.book, job.plan.rates
    cohorts, census = book.cohorts, book.cohorts.census
    of = np.repeat(np.arange(len(cohorts.joined)), np.diff(census.starts))
    figures, shadow, by_year = census.figures, np.zeros(len(of)), []
    shadow[cohorts.joined[of] == 0] = figures.lpp_savings[cohorts.joined[of] == 0]
    for time, (year, terms) in enumerate(zip(plan.years[:YEARS], book.years, strict=False), 1):
        joins, new = cohorts.joined[of] == time, terms.retiring
        credit = figures.salary * cohorts.credits[of, time]
        shadow = shadow * (1 + year.usual.minimum_rate) + joins * figures.lpp_savings
        shadow += figures.coordinated_salary * cohorts.lpp_credits[of, time]
        present, retiring = (
            s[of, time] * census.heads for s in (cohorts.present, cohorts.retiring)
        )
        leaving = (cohorts.leaving + cohorts.dying)[of, time] * census.heads
        cash = joins * census.heads - leaving - rates.lump_sum_share * retiring
        rows = np.flatnonzero(retiring)
        at = np.searchsorted(new.cohorts, of[rows])
        paid_in = credit @ (cohorts.present[of, time - 1] * census.heads)
        paid_in += (rates.risk_contribution_rate - rates.risk_cost_rate) * year.salaries
        by_year.append(
            {
                "added": credit + joins * figures.savings,
                "shadow": shadow,
                "weights": np.array([present, cash]).T,
                "rows": rows,
                "plan_rate": year.usual.conversion_rate + new.plan_steps[at],
                "legal": new.legal_rates[at] * shadow[rows],
                "outlook": new.outlook[..., at] * retiring[rows] * (1 - rates.lump_sum_share),
                "paid_in": paid_in,
            }
        )
    growth = np.array([each for each, _ in zip(job.investment.growth(), by_year, strict=False)])
    ratios = []
    for factors in np.split(growth, PATHS // PATHS_AT_ONCE, axis=1):
        accounts = np.tile(figures.savings * (cohorts.joined[of] == 0), (PATHS_AT_ONCE, 1))
        vested, outlook = np.empty_like(accounts), book.outlook
        assets, owed = np.full(
            (2, PATHS_AT_ONCE), [[plan.opening.assets], [plan.opening.liabilities]]
        )
        for year, each, factor in zip(plan.years, by_year, factors, strict=False):
            usual, staged = year.regimes
            accounts *= (
                1 + np.where(assets < owed, staged.credited_rate, usual.credited_rate)[:, None]
            )
            accounts += each["added"]
            actives, cash = (np.maximum(accounts, each["shadow"], out=vested) @ each["weights"]).T
            pensions = np.maximum(accounts[:, each["rows"]] * each["plan_rate"], each["legal"])
            cash = cash + each["paid_in"] - outlook[PAID, 0] - rates.cost_rate * owed
            outlook = outlook[:, 1:] + each["outlook"] @ pensions.T
            assets, owed = assets * factor + cash, actives + outlook[CAPITAL, 0]
        ratios.append(assets / owed)
    return np.concatenate(ratios)


def part(folder):
    """The memory of the whole command, and the race of its computing step against NumPy."""
    file = write_fund(Path(folder))
    peak = command(folder, "run", str(file), "--direct")
    title = f"A recovery plan, {MEMBERS:,} members on {PATHS:,} paths over {YEARS} years"
    yield f"{title}, the whole command", f"{peak / 1e6:.0f} MB", "1,000 MB", peak < 1e9
    [scenario] = batch.plan([str(file)], [])
    checked = steps.check(scenario, steps.ingest(scenario))
    (ours, results), (theirs, ratios) = race(
        3, lambda: steps.compute(checked, lambda done: None), lambda: numpy_projection(checked.job)
    )
    found = results.table.filter(metric="coverage_ratio", statistic="mean")["value"][-1]
    assert abs(found - ratios.mean()) < 1e-9, (found, ratios.mean())
    yield ratio("The same, against NumPy on [member, path] arrays", ours, theirs, 5)
