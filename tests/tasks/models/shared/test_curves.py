"""`market.curve` and the term premium, in every model that takes a market."""

import numpy as np
import pytest

from tests.support import FEW_PATHS, checked, compute, noted, refusal, scenarios, series

FORECAST = "belgian-legal-rate-forecast"
STILL = "market={curve: 3%, short_rate: {reversion: 0.05, volatility: 0%}}"
CASH = ("volatility=null", "allocation={cash: 100%}", FEW_PATHS)
TABLE = "date,maturity,rate\n2025-12-31,1,2%\n2025-12-31,10,3%\n"


def market(*overrides):
    return checked(FORECAST, FEW_PATHS, *overrides).job.forecast.market


def test_the_olo_lies_its_stated_spread_above_the_curve():
    run = compute(FORECAST, FEW_PATHS, STILL, "market.olo_spread=1%")
    assert series(run, "unrounded_rate", statistic="mean")[2037] == pytest.approx(0.85 * 0.04)


def test_by_default_the_olo_starts_at_its_last_yield():
    assert market("market.curve={1: 2%, 10: 3%}").opening_olo == pytest.approx(0.0412)
    [spread] = noted(checked(FORECAST, STILL), "olo_spread_observed")
    assert spread.arguments["spread"] == pytest.approx(0.0112)
    assert noted(checked(FORECAST, "market.curve=0.03%"), "olo_spread_unusual")


def test_a_market_that_starts_in_the_past_takes_the_spread_of_its_day():
    run = checked("guarantee-stable-branch21", "career.start=2021", "market.curve=0%")
    assert str(noted(run, "olo_spread_observed")[0].arguments["month"]) == "2020-12-01"
    unused = {note.subject for note in noted(run, "unused_with_key")}
    assert unused == {"market.short_rate.start", "market.short_rate.long_run"}


def test_calibrate_fits_only_the_reversion_and_the_volatility_of_a_curves_market():
    fitted, on_curve = market().short_rate, market("market.curve=3%").short_rate
    assert (on_curve.reversion, on_curve.volatility) == (fitted.reversion, fitted.volatility)


def test_a_term_premium_lowers_the_short_rate_and_keeps_the_yields():
    premium = "market.short_rate.term_premium=1%"
    plain, lower = market().short_rate, market(premium).short_rate
    assert [plain.start - lower.start, plain.long_run - lower.long_run] == pytest.approx([0.01] * 2)
    means = [
        series(compute(FORECAST, FEW_PATHS, *keys), "unrounded_rate", statistic="mean")
        for keys in ((), (premium,))
    ]
    assert means[1] == pytest.approx(means[0])


def test_cash_earns_the_curve_in_a_swiss_fund_and_in_a_points_scheme(work):
    work.write("curve.csv", "maturity,rate\n1,2%\n2,3%\n")
    keys = (STILL, "market.curve=curve.csv", *CASH)
    fund = checked("fund-no-measures", *keys)
    scheme = checked("points-fixed-yield", *keys, "projection.revaluation=0%")
    for run in (fund, scheme):
        assert noted(run, "market_mean_return")[0].arguments["rate"] == pytest.approx(0.02)
        assert noted(run, "curve_extended")


@pytest.mark.parametrize(
    ("curve", "is_odd"),
    [("0.12", True), ("{1: 2%, 5: 0.25%, 10: 3%}", True), ("{1: -0.5%, 5: 1%, 30: 4%}", False)],
)
def test_a_mistyped_rate_gets_a_note(curve, is_odd):
    assert bool(noted(checked(FORECAST, f"market.curve={curve}"), "curve_rate_unusual")) == is_odd


def test_the_euros_curve_gets_a_note_in_a_swiss_fund(shared):
    file = shared / "data/files/curves/eiopa-rfr-2025-12-31.xlsx"
    keys = ("fund-no-measures", STILL, f"market.curve={file}", *CASH)
    assert noted(checked(*keys), "curve_of_other_currency")
    swiss = "files={market.curve: {columns: {rate: Switzerland}}}"
    assert not noted(checked(*keys, swiss), "curve_of_other_currency")


def test_a_run_is_replayed_from_its_stored_curve(work):
    file = work.write("curve.csv", TABLE)
    work.run(FORECAST, "--set", FEW_PATHS, "--set", "market.curve=curve.csv")
    codes = work.sql("select code from run_notes")
    assert ("curve_of_other_date",) in codes
    file.unlink()
    assert work.command("rerun", FORECAST).status == 0


@pytest.mark.parametrize("curve", ["3%", "{10: 3%, 1: -0.5%}", "curve.csv"])
def test_a_stored_curve_validates_to_itself(curve):
    [scenario] = scenarios(FORECAST, f"market.curve={curve}")
    assert type(scenario).model_validate(scenario.resolved()).market == scenario.market


def test_a_stated_mapping_replaces_the_one_it_extends():
    curve = market("market.curve={1: 1%, 5: 2%}", "market.curve={10: 3%}").short_rate.curve
    assert np.array_equal(curve.maturities, [10])


@pytest.mark.parametrize(
    ("key", "cause"),
    [
        ("market.curve={1: 2.1, 10: 3}", "write 2.1%"),
        ("market.curve={2030: 2%}", "by maturity"),
        ("market.curve=3", "write 3%"),
        ("market.curve=[2%, 3%]", "write a rate"),
        ("market={curve: 3%, short_rate: {calibrate: false}}", "reversion, volatility missing"),
    ],
)
def test_a_faulty_curve_is_refused(key, cause):
    assert cause in refusal(checked, FORECAST, key)
