"""Against Candolfi and Chaze (2008), and against what the AVS really paid."""

from itertools import product
from pathlib import Path

import numpy as np
import polars as pl
import pytest

from scripts import fit_avs, fit_avs_dynamics
from tests.support import DATA, compute, series

OFS = "data/files/ofs/population-by-age-1860-2024.px"
# They share the runs of `lea`.
on_one_worker = pytest.mark.xdist_group("lea")
MANUAL = Path(__file__).parents[4] / "docs/validation/avs.md"
BACK_TEST = tuple(f"| {year} |" for year in range(2011, 2024))


@pytest.fixture(scope="module")
def reference():
    return pl.read_csv(DATA / "papers/avs-early-retirement.csv", infer_schema_length=None)


@pytest.fixture(scope="module", params=["built-in", "observed"])
def lea(request, reference):
    """The paper's scenarios. Only those on OFS's own population need other people's data."""
    population = []
    if request.param == "observed":
        population = [f"population.observed={request.getfixturevalue('shared') / OFS}"]
    return {name: compute(name, *population) for name in reference["scenario"].unique()}


def francs(results, metric):
    return np.array(list(series(results, metric).values()))


@on_one_worker
def test_every_effect_of_early_retirement(lea, reference):
    """The paper's own inputs are not public, so its effects in percent are the test.

    Here and below, the tolerances are the accuracy that docs/validation/avs.md claims.
    """
    effects = reference.drop_nulls("effect_pct").partition_by(
        "metric", "scenario", "baseline", as_dict=True
    )
    assert sum(map(len, effects.values())) == 260
    for (metric, name, baseline), rows in effects.items():
        ours = 100 * (francs(lea[name], metric) / francs(lea[baseline], metric) - 1)
        room = {"contributions": 0.05, "pensions": 0.06}[metric]
        assert ours == pytest.approx(rows["effect_pct"].to_numpy(), abs=room), (metric, name)


@on_one_worker
def test_the_effect_of_womens_retirement_at_65(lea):
    effect = francs(lea["lea-II"], "pensions") / francs(lea["lea-I"], "pensions") - 1
    assert 100 * effect[-1] == pytest.approx(-2.33, abs=0.06)


@on_one_worker
def test_the_levels_of_2005_to_2007(lea, reference):
    """The paper leaves out cross-border workers, whom our calibration takes in."""
    for metric, name, year, millions, *_ in reference.filter(pl.col("year") <= 2007).rows():
        assert (
            2.3 <= round(100 * (series(lea[name], metric)[year] / (millions * 1e6) - 1), 1) <= 3.5
        )


@on_one_worker
def test_the_spouse_effect_of_table_4_4(lea):
    def by_age(name, sex, ages):
        rows = lea[name].details["avs_pensions"].filter(year=2010, sex=sex)
        return np.array([rows.filter(age=age)["pensions"].sum() for age in ages])

    men, women = ("men", range(75, 81)), ("women", range(72, 100))
    assert (by_age("lea-RA10", *men) < by_age("lea-I", *men)).all()
    assert (by_age("lea-RA10", *women) > by_age("lea-I", *women)).all()


def test_the_back_test_has_the_errors_that_the_manual_prints(shared):
    """Every cell, since residents and pensioners abroad err in opposite ways and offset.

    The table is rounded to 0.1 point, and the calibration's own rounding adds 0.01.
    """
    lines = MANUAL.read_text("utf-8").replace("\N{MINUS SIGN}", "-").replace("%", "").splitlines()
    printed = np.array(
        [line.split("|")[1:-1] for line in lines if line.startswith(BACK_TEST)], float
    )
    assert printed[:, 0].tolist() == list(range(2011, 2024))
    columns = [("contributions", "all"), ("pensions", "all")]
    columns += product(("pensions", "pensioners"), ("switzerland", "abroad"))
    errors = fit_avs.back_test(shared / "data")
    for column, claimed in zip(columns, printed.T[1:], strict=True):
        assert 100 * errors[column] == pytest.approx(claimed, abs=0.06), column
    assert abs(errors["contributions", "all"]).max() < 0.03
    assert max(abs(errors["pensions", at]).max() for at in ("switzerland", "abroad")) < 0.05


def test_the_shipped_scenario_is_calibrated_in_its_parts(shared):
    """A change to the model that moves these calls for a new calibration.

    Pensions are set on the booked expenditure, which is 0.5% less than December's times twelve.
    """
    errors = fit_avs.errors(shared / "data", "avs-current-law", [], range(2019, 2024))
    for part in [("contributions", "all"), ("contributions", "employees")]:
        assert abs(errors[part][-1]) < 0.002, part
    for part in [("pensions", "switzerland"), ("pensions", "abroad"), ("pensioners", "abroad")]:
        assert abs(errors[part]).max() < 0.006, part


def test_the_drivers_of_other_expenditure_follow_the_past(shared):
    """Only the widows' trend is fitted on these years. The limits are the manual's."""
    errors = fit_avs.spending_errors(shared / "data", [], range(2013, 2024))
    for part, room in {"widows": 1, "orphans": 11, "children": 4, "allowances": 5.1}.items():
        assert 100 * abs(errors[part]).max() < room, part


def test_the_shipped_dynamics_are_those_that_the_script_fits(shared):
    shipped = Path(fit_avs.__file__).parents[1] / "tasks/models/avs/data/avs-dynamics.csv"
    assert shipped.read_text("utf-8").strip() == fit_avs_dynamics.table(shared / "data")


def test_the_manual_sets_our_figures_beside_ofass():
    """OFAS's perspectives of 2 July 2026. Nothing is fitted on them, so the gaps are reported."""
    ofas = pl.read_csv(DATA / "published/avs-perspectives-2026.csv").filter(pl.col("year") > 2025)
    ours = compute("avs-current-law", "prices=2025", "years.last=2035")
    manual = MANUAL.read_text("utf-8").replace("\N{MINUS SIGN}", "-")
    for year, theirs, low, high, their_ratio, _ in ofas.rows():
        balance, ratio = series(ours, "balance")[year] / 1e6, series(ours, "fund_ratio")[year]
        cells = f"{balance:,.0f} | {theirs:,} | {balance - theirs:+,.0f} | {low:,} to {high:,}"
        assert f"| {year} | {cells} | {ratio:.1%} | {their_ratio}% |" in manual
        assert low < balance < high
        assert 100 * ratio == pytest.approx(their_ratio, abs=5)
        # The manual explains the gap of 2028, which is over CHF 600 million.
        assert abs(balance - theirs) < 600 or year == 2028


def test_the_built_in_population_stands_in_for_ofss(shared):
    real, built_in = compute(DATA / "contract/avs.yaml"), compute("avs-current-law")
    assert list(series(real, "fund")) == list(range(2024, 2071))
    for metric in ("contributions", "pensions"):
        assert francs(built_in, metric)[:27] == pytest.approx(francs(real, metric)[:27], rel=0.003)


def test_the_contract_scenario_on_the_built_in_past_is_todays_law():
    """Its file of OFS's totals and the built-in one hold the same scenario."""
    contract = compute(DATA / "contract/avs.yaml", "population.observed=null", "years.last=2030")
    shipped = compute("avs-current-law", "years.last=2030")
    assert series(contract, "fund") == pytest.approx(series(shipped, "fund"), rel=1e-12)
