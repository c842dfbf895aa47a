"""Calibrate the AVS on OFAS's totals, and back-test it.

    python scripts/fit_avs.py DATA

DATA holds the files named below. It prints the values for lea-I.yaml and avs-current-law.yaml,
then the back-test's table for the manual.
"""

import sys
from pathlib import Path

import numpy as np
import polars as pl
from scipy.optimize import brentq, least_squares

from flows.orchestration import batch
from tasks import steps

FIRST = 2001
# The Federal Council, 16 October 2024: what abolishing the couple's cap would cost in 2030.
COST_OF_NO_CAP = 3.8e9
# What could be known in 2010 of retirement and participation.
BEFORE_2011 = ["labour.participation_drift.women={1995: 2%}"]


def observed(data):
    """OFAS's totals by (metric, segment), then by year.

    Pensions paid are December's count × mean × 12.
    """
    pensions = pl.read_csv(data / "avs/pensions-count-and-mean.csv").filter(type="old_age")
    pensions = pensions.with_columns(
        pensioners="n", pensions=pl.col("n") * pl.col("mean_monthly_chf") * 12
    )
    accounts = pl.read_csv(data / "avs/accounts.csv", infer_schema_length=None)
    figures = {
        ("contributions", "all"): dict(accounts.select("year", pl.col("btr_vs_ag") * 1e6).rows())
    }
    for segment in ("all", "switzerland", "abroad"):
        rows = pensions if segment == "all" else pensions.filter(residence=segment)
        for metric in ("pensions", "pensioners"):
            figures[metric, segment] = dict(rows.group_by("year").agg(pl.sum(metric)).rows())
    return figures


def results(name, overrides):
    """The results table of a shipped scenario, with some keys overridden."""
    [scenario] = batch.plan([name], overrides)
    return steps.compute(steps.check(scenario, steps.ingest(scenario)), lambda done: None).table


def cost_of_no_cap(overrides=()):
    """The pensions that lifting the couples' cap would add in 2030, at the prices of 2024."""
    both = (
        results(
            "avs-current-law", ["years={first: 2030, last: 2030}", "account=null", *overrides, *cap]
        )
        for cap in ([], ["law.couple_cap=200%"])
    )
    capped, free = (
        table.filter(metric="pensions", segment="all")["value"].item() for table in both
    )
    return free - capped


def calibrate_couples():
    """The override of `couple_income_level` that gives the official cost of lifting the cap.

    Totals say little of couples' incomes, since the cap hides them.
    """
    key = "pensioners.couple_income_level"
    level = brentq(lambda x: cost_of_no_cap([f"{key}={x}"]) - COST_OF_NO_CAP, 0.6, 1.2, xtol=1e-4)
    return f"{key}={level:.2%}"


def errors(data, name, overrides, years):
    """The model's relative errors by (metric, segment), on the real population and indices."""
    real = [
        f"population.observed={data / 'ofs/population-by-age-1860-2024.px'}",
        f"economy.indices={data / 'avs/wages-prices-minimum-pension.csv'}",
        f"years={{first: {years[0]}, last: {years[-1]}}}",
        "prices=null",
        "account=null",
    ]
    table = results(name, [*real, *overrides])
    return {
        (metric, segment): table.filter(metric=metric, segment=segment)["value"].to_numpy()
        / [actual[year] for year in years]
        - 1
        for (metric, segment), actual in observed(data).items()
    }


def calibrate(data, name, through, overrides=(), *, as_the_paper=False):
    """The overrides that fit a scenario to OFAS's totals up to the year `through`.

    Each value answers to one total: its level in the last three years, or its trend. The paper has
    no drift, and its own probability of return.
    """
    years = range(FIRST, through + 1)
    keys = {
        "labour.wage_level": (1.0, lambda e: e["contributions", "all"][-3:].mean()),
        "pensioners.income_level": (1.0, lambda e: e["pensions", "all"][-3:].mean()),
        "migration.emigrant_years": (0.5, lambda e: e["pensions", "abroad"][-3:].mean()),
    }
    if not as_the_paper:
        keys |= {
            "labour.wage_drift": (
                0.003,
                lambda e: 10 * np.polyfit(years, e["contributions", "all"], 1)[0],
            ),
            "migration.return_probability": (0.02, lambda e: e["pensioners", "abroad"][-3:].mean()),
        }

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
    )
    return stated(fit.x, digits=2)


def back_test(data):
    """Errors of 2011-2023, for a model that has seen no total after 2010."""
    fitted = calibrate(data, "lea-RA10_2", 2010, ["law=null", *BEFORE_2011])
    return errors(data, "lea-RA10_2", ["law=null", *BEFORE_2011, *fitted], range(2011, 2024))


if __name__ == "__main__":
    data = Path(sys.argv[1]).resolve()
    print("lea-I:", *calibrate(data, "lea-RA10", 2006, as_the_paper=True))
    couples = calibrate_couples()
    print("avs-current-law:", couples, *calibrate(data, "avs-current-law", 2023, [couples]))
    table = back_test(data)
    print("| year |", " | ".join(" ".join(key) for key in table), "|")
    for row, year in enumerate(range(2011, 2024)):
        print(f"| {year} |", " | ".join(f"{e[row]:+.1%}" for e in table.values()), "|")
