"""Money of two currencies or two price levels is never subtracted, nor shown unmarked."""

import fastexcel
import pytest

from tests.support import checked, compute, noted, refusal
from tests.warehouse.first_release import as_first_release

FUND = """
model: recovery
years: {first: 2027, last: 2027}
fund:
  {evolution: static, assets: 85, active_capital: 60, pensioner_capital: 40, provisions: 0,
   insured_salaries: 100, technical_rate: 0%}
expected_return: 0%
"""
ASSETS = ("--metric", "assets", "--year", 2027)


def run_funds(work, **currencies):
    for name, currency in currencies.items():
        work.run(work.write(f"{name}.yaml", FUND), "--set", f"currency={currency}")


def test_francs_of_two_price_levels_have_no_difference_in_either_release(work):
    for name, prices in (("real", "2024"), ("nominal", "null")):
        keys = (f"name={name}", f"prices={prices}", "years.last=2030")
        work.run("avs-current-law", *(f"--set={key}" for key in keys))
    figure = ("--metric", "pensions", "--year", 2030)
    reply = work.command("explain", "real", "nominal", *figure)
    assert (reply.status, "CHF at 2024 prices" in reply.err) == (2, True)
    for _ in ("as landed", "as the first release"):
        rows = [
            r for r in work.json("compare", "real", "nominal", *figure) if r["segment"] == "all"
        ]
        assert {(r["price_level"], r["difference"]) for r in rows} == {
            ("2024", None),
            ("current", None),
        }
        reply = work.command("compare", "real", "nominal", *figure)
        assert "CHF at current prices" in reply.out
        assert "Not compared (pensions)" in reply.err
        assert work.sql(
            """SELECT DISTINCT metric, difference, unit_a, unit_b FROM compare('real', 'nominal')
            WHERE metric IN ('pensions', 'pensioners') ORDER BY 1"""
        ) == [
            ("pensioners", 0, "persons", "persons"),
            ("pensions", None, "CHF at 2024 prices", "CHF at current prices"),
        ]
        assert work.sql(
            """SELECT DISTINCT price_level, by_run[1] IS NULL, by_run[2] IS NULL
            FROM side_by_side(['real', 'nominal']) WHERE metric = 'pensions' ORDER BY 1"""
        ) == [("2024", False, True), ("current", True, False)]
        reply = work.command("export", "real", "nominal", "--no-details", "--out", "a.xlsx")
        assert "Not compared" in reply.err
        sheet = fastexcel.read_excel("a.xlsx").load_sheet("results").to_polars()
        assert set(sheet.filter(metric="pensions")["price_level"]) == {"2024", "current"}
        as_first_release(work)


def test_amounts_are_compared_only_in_one_currency_or_with_none_stated(work):
    run_funds(work, euros="eur", francs="CHF", francs_too="CHF", plain="null", plain_too="null")
    for a, b, difference in [
        ("euros", "francs", None),
        ("francs", "plain", None),
        ("francs", "francs_too", 0),
        ("plain", "plain_too", 0),
    ]:
        assert {row["difference"] for row in work.json("compare", a, b, *ASSETS)} == {difference}
        query = f"SELECT DISTINCT difference FROM compare('{a}', '{b}') WHERE metric = 'assets'"
        assert work.sql(query) == [(difference,)]
        assert work.command("explain", a, b, *ASSETS).status == (2 if difference is None else 0)
    [ratio] = work.json("compare", "euros", "francs", "--metric", "coverage_ratio", "--year", 2027)
    assert (ratio["difference"], list(ratio)[-1]) == (0, "within_noise")
    assert "in both, or in neither" in work.command("compare", "francs", "plain", *ASSETS).err


def test_the_value_of_a_point_has_a_currency_too_and_keeps_its_price_level(work):
    for name in ("EUR", "CHF", "null"):
        keys = (f"name=in-{name}", f"currency={name}", "projection=null")
        work.run("points-fixed-yield", *(f"--set={key}" for key in keys))
    query = """SELECT difference, unit_a FROM compare('in-EUR', 'in-CHF')
        WHERE metric = 'actuarial_service_value'"""
    assert work.sql(query) == [(None, "point_value in EUR at 2027 prices")]
    work.command("report", "in-EUR", "in-CHF", "--out", "a.html")
    assert "Not compared with in-EUR" in (work.folder / "a.html").read_text("utf-8")
    as_first_release(work)
    query = "SELECT DISTINCT price_level FROM run_metrics WHERE unit = 'point_value'"
    assert work.sql(query) == [("2027",)]


def test_a_refresh_says_why_it_gives_no_change(work, no_downloads):
    for currency in ("CHF", "EUR"):
        work.write("scenarios/fund.yaml", f"{FUND}currency: {currency}")
        reply = work.command("refresh", "--direct")
    assert "the last run is in CHF at current prices, and this one in EUR" in reply.out


def test_a_solved_amount_has_the_currency_and_a_solved_rate_has_none(work):
    file = work.write("fund.yaml", f"{FUND}currency: CHF")
    target = "metric: coverage_ratio, year: 2027, equals: 90%"
    for sought, currency in [
        ("for: fund.assets, between: [50, 1'000]", "CHF"),
        ("for: expected_return, between: [0%, 10%]", None),
    ]:
        results = compute(file, f"solve={{{sought}, {target}}}")
        assert results.metrics["solved_value"].currency == currency


def test_a_model_with_its_own_currency_refuses_another():
    assert "computes in CHF" in refusal(checked, "lea-I", "currency=EUR")


@pytest.mark.parametrize("step", [checked, compute])
def test_a_currency_with_no_money_to_label_is_noted_once(step):
    assert len(noted(step("belgian-legal-rate", "currency=EUR"), "currency_without_money")) == 1
