"""Calibrate the AVS on observed years, and back-test it.

    python scripts/fit_avs.py DATA

DATA holds the folders `files` and `figures`, with the files named below. It prints the values for
lea-I.yaml and avs-current-law.yaml, then the back-test's table for the manual. It reads none of
OFAS's perspectives.
"""

import sys
from pathlib import Path

import numpy as np
import polars as pl
from scipy.optimize import brentq, least_squares

from flows.orchestration import batch
from tasks import steps
from tasks.engines.avs.spending import Spending
from tasks.models.avs.central import central_path
from tasks.models.shared.results import total_by

FIRST = 2001
# The last year of OFAS's statistics by part, and the years over which a recent slope is taken.
LAST_IN_PARTS, RECENT = 2023, 5
# What could be known in 2010 of retirement and participation.
BEFORE_2011 = ["labour.participation_drift.women={1995: 2%}"]


def observed(data):
    """OFAS's totals by (metric, segment), then by year.

    Pensions paid are December's count × mean × 12.
    """
    pensions = pl.read_csv(data / "files/avs/pensions-count-and-mean.csv").filter(type="old_age")
    pensions = pensions.with_columns(
        pensioners="n", pensions=pl.col("n") * pl.col("mean_monthly_chf") * 12
    )
    accounts = pl.read_csv(data / "files/avs/accounts.csv", infer_schema_length=None)
    figures = {
        ("contributions", "all"): dict(accounts.select("year", pl.col("btr_vs_ag") * 1e6).rows())
    }
    incomes = pl.read_csv(data / "figures/avs-employee-income-by-age.csv").group_by("year")
    figures["contributions", "employees"] = {
        year: income * (0.084 if year < 2020 else 0.087)
        for year, income in incomes.agg(pl.sum("income_chf")).rows()
    }
    for segment in ("all", "switzerland", "abroad"):
        rows = pensions if segment == "all" else pensions.filter(residence=segment)
        for metric in ("pensions", "pensioners"):
            figures[metric, segment] = dict(rows.group_by("year").agg(pl.sum(metric)).rows())
    return figures


def results(name, overrides):
    """The results of a shipped scenario, with some keys overridden."""
    [scenario] = batch.plan([name], overrides)
    return steps.compute(steps.check(scenario, steps.ingest(scenario)), lambda done: None)


def figure(metric, year, overrides):
    """One figure of avs-current-law at current prices, with some keys overridden."""
    one_year = [f"years={{first: {year}, last: {year}}}", "prices=null"]
    table = results("avs-current-law", [*one_year, *overrides]).table
    return table.filter(metric=metric, segment="all")["value"].item()


def errors(data, name, overrides, years):
    """The model's relative errors by (metric, segment), on the real population and indices.

    A year that is not observed is NaN.
    """
    real = [
        f"population.observed={data / 'files/ofs/population-by-age-1860-2024.px'}",
        f"economy.indices={data / 'files/avs/wages-prices-minimum-pension.csv'}",
        f"years={{first: {years[0]}, last: {years[-1]}}}",
        "prices=null",
        "account=null",
    ]
    run = results(name, [*real, *overrides])
    employees = run.details["avs_contributions"].filter(labour_status="employee")
    ours = {key: rows["value"] for key, rows in run.table.group_by("metric", "segment")}
    ours["contributions", "employees"] = total_by(
        employees.select("year", "contributions"), "year"
    )["contributions"]
    return {
        key: ours[key].to_numpy() / [actual.get(year, np.nan) for year in years] - 1
        for key, actual in observed(data).items()
    }


def slope(values):
    """The trend of yearly errors, over ten years."""
    return 10 * np.polyfit(range(len(values)), values, 1)[0]


# Each key, with its first guess and the one figure that it answers to. The paper has no drift and
# its own probability of return, and is fitted on the mean of its last three years.
AS_THE_PAPER = {
    "labour.wage_level": (1.0, lambda e: e["contributions", "all"][-3:].mean()),
    "pensioners.income_level": (1.0, lambda e: e["pensions", "all"][-3:].mean()),
    "migration.emigrant_years": (0.5, lambda e: e["pensions", "abroad"][-3:].mean()),
}
CONTRIBUTIONS = {
    "labour.wage_level": (1.2, lambda e: e["contributions", "employees"][-1]),
    "labour.self_employed_level": (0.4, lambda e: e["contributions", "all"][-1]),
    "labour.wage_drift": (0.003, lambda e: slope(e["contributions", "all"])),
}
PENSIONS = {
    "pensioners.income_level": (1.0, lambda e: e["pensions", "switzerland"][-1]),
    "migration.emigrant_years": (0.55, lambda e: e["pensions", "abroad"][-1]),
    "migration.return_probability": (0.02, lambda e: e["pensioners", "abroad"][-1]),
    "migration.guest_workers": (0.02, lambda e: slope(e["pensions", "abroad"][-RECENT:])),
}


def calibrate(data, name, through, overrides, keys):
    """The overrides of `keys` that fit a scenario to OFAS's figures up to the year `through`."""
    years = range(FIRST, through + 1)

    def stated(values, digits=8):
        return [f"{key}={value * 100:.{digits}f}%" for key, value in zip(keys, values, strict=True)]

    def misfit(values):
        found = errors(data, name, [*overrides, *stated(values)], years)
        return np.array([measure(found) for _, measure in keys.values()])

    guess = np.array([value for value, _ in keys.values()])
    highest = [2 if key.endswith("level") else 1 for key in keys]
    fit = least_squares(
        misfit,
        guess,
        bounds=(0, highest),
        x_scale=guess,
        diff_step=0.01,
        method="dogbox",
        gtol=2e-5,
        ftol=1e-2,
    )
    return stated(fit.x, digits=2)


def calibrate_parts(data, name, through, overrides):
    """The overrides that fit contributions and pensions, which do not depend on each other."""
    return [
        override
        for keys in (CONTRIBUTIONS, PENSIONS)
        for override in calibrate(data, name, through, overrides, keys)
    ]


def spending_errors(data, overrides, years):
    """The relative errors of the drivers of survivors' pensions and of allowances, by part."""
    overrides = [*overrides, f"years={{first: {years[0]}, last: 2025}}"]
    [scenario] = batch.plan(["avs-current-law"], overrides)
    totals = central_path(steps.check(scenario, steps.ingest(scenario)).job).projection.totals
    ours = Spending(*np.array([totals[year].spending[:, 0] for year in years]).T)
    in_years = pl.col("year").is_in(list(years))
    counts = pl.read_csv(data / "files/avs/pensions-count-and-mean.csv").filter(in_years)
    counts = counts.with_columns(paid=pl.col("n") * pl.col("mean_monthly_chf") * 12)
    accounts = pl.read_csv(data / "files/avs/accounts.csv", infer_schema_length=None)
    accounts = accounts.filter(in_years).sort("year")

    def paid(kind):
        return total_by(counts.filter(type=kind).select("year", "paid"), "year")["paid"].to_numpy()

    return {
        "widows": (ours.widows + ours.widows_abroad) / paid("widow") - 1,
        "orphans": ours.orphans / paid("orphan") - 1,
        "children": ours.children / (paid("child") + paid("spouse_supplement")) - 1,
        "allowances": ours.allowances / (accounts["he"] + accounts["ind_mass_tot"]).to_numpy() / 1e6
        - 1,
    }


def calibrate_widows(data, overrides):
    """The override of `widows_drift`: the trend of their drivers' error over ten years."""
    key, years = "account.spending.widows_drift", range(LAST_IN_PARTS - 10, LAST_IN_PARTS + 1)
    found = spending_errors(data, [*overrides, f"{key}=null"], years)["widows"]
    return f"{key}={-slope(np.log1p(found)) / 10:.2%}"


def published(data):
    """The figures of the closed years 2024 and 2025 in francs, by (year, item)."""
    rows = pl.read_csv(data / "figures/avs-accounts-2024-2025.csv")
    return {
        (year, item): value * (1e9 if unit.startswith("billion") else 1e6)
        for year, item, value, unit in rows.select("year", "item", "value", "unit").rows()
        if "CHF" in unit
    }


def calibrate_widowed(data, overrides=()):
    """The override of `widowed_income_level` that comes nearest to the supplement's cost.

    The supplement stops at the maximum pension, so only lower incomes make it dearer.
    """
    key, cost = "pensioners.widowed_income_level", published(data)[2025, "widowed_supplement"]

    def miss(level):
        given = [*overrides, "account=null", f"{key}={level[0]}"]
        both = (figure("pensions", 2025, [*given, f"law.widowed_supplement={s}%"]) for s in (20, 0))
        return (next(both) - next(both)) / cost - 1

    fit = least_squares(miss, [0.9], bounds=(0.5, 1.2), diff_step=0.01, xtol=1e-3)
    return f"{key}={fit.x[0]:.2%}"


def calibrate_closed_years(data, fitted):
    """The overrides with which the built-in population gives the accounts of 2024 and 2025.

    The expenditure of 2024 sets the level of pensions. Each year's balance leaves one amount for
    its contributions, which sets that year's wage drift. The VAT base of 2023 grows with them.
    """
    closed, values = published(data), dict(override.split("=") for override in fitted)
    [scenario] = batch.plan(["avs-current-law"])
    accounts = pl.read_csv(data / "files/avs/accounts.csv", infer_schema_length=None)
    last = accounts.row(by_predicate=pl.col("year") == LAST_IN_PARTS, named=True)
    # One point of VAT went to the AVS in 2023.
    vat_base = last["btr_mwst"] / 0.01 / last["btr_vs_ag"]
    vat_rate, other = scenario.account.vat_rate[2024], scenario.account.other_revenue
    modelled = [*fitted, f"account.year={LAST_IN_PARTS}"]

    def level_at(level):
        return f"pensioners.income_level={level:.2%}"

    target = closed[2024, "expenditure"]
    level = brentq(
        lambda x: figure("expenditure", 2024, [*modelled, level_at(x)]) - target, 0.8, 2, xtol=1e-4
    )
    spent = {2024: target, 2025: figure("expenditure", 2025, [*modelled, level_at(level)])}
    needed = {y: closed[y, "balance"] + (1 - 0.202) * spent[y] - other for y in spent}
    contributions = {
        2024: needed[2024] - closed[2024, "vat"],
        2025: needed[2025] / (1 + vat_rate * vat_base),
    }
    drift = {FIRST: values["labour.wage_drift"], 2026: values["labour.wage_drift"]}

    def drift_at(year, rate):
        drift[year] = f"{rate:.3%}"
        entries = ", ".join(f"{since}: {drift[since]}" for since in sorted(drift))
        return f"labour.wage_drift={{{entries}}}"

    for year, amount in contributions.items():
        rate = brentq(
            lambda x, y=year, a=amount: figure("contributions", y, [*modelled, drift_at(y, x)]) - a,
            -0.05,
            0.05,
            xtol=1e-5,
        )
        drifts = drift_at(year, rate)
    first_year = (closed[2024, "vat"] / (vat_base * contributions[2024]) - 0.01) / (vat_rate - 0.01)
    return [
        level_at(level),
        drifts,
        f"account.vat_base={round(vat_base * contributions[2025], -8):_.0f}",
        f"account.vat_first_year={first_year:.0%}",
    ]


def back_test(data):
    """Errors of 2011-2023, for a model whose fitted values have seen no figure after 2010."""
    fitted = calibrate_parts(data, "lea-RA10_2", 2010, ["law=null", *BEFORE_2011])
    return errors(data, "lea-RA10_2", ["law=null", *BEFORE_2011, *fitted], range(2011, 2024))


if __name__ == "__main__":
    data = Path(sys.argv[1]).resolve()
    print("lea-I:", *calibrate(data, "lea-RA10", 2006, [], AS_THE_PAPER))
    widowed = calibrate_widowed(data)
    fitted = [widowed, *calibrate_parts(data, "avs-current-law", LAST_IN_PARTS, [widowed])]
    fitted.append(calibrate_widows(data, fitted))
    print("avs-current-law:", *fitted)
    print("and then, from the closed years:", *calibrate_closed_years(data, fitted))
    for part, found in spending_errors(data, fitted, range(2013, LAST_IN_PARTS + 1)).items():
        print(f"{part} in 2013-{LAST_IN_PARTS}: within {abs(found).max():.1%}")
    table = back_test(data)
    del table["contributions", "employees"]
    print("| year |", " | ".join(" ".join(key) for key in table), "|")
    for row, year in enumerate(range(2011, 2024)):
        print(f"| {year} |", " | ".join(f"{e[row]:+.1%}" for e in table.values()), "|")
