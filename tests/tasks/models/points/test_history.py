"""A scheme's real history of point values, and the generations' returns that rest on it."""

import csv

import pytest
from scipy.optimize import brentq

from tests.support import checked, compute, noted, refusal, series
from tests.tasks.models.points.schemes import Q, course, stationary


def history(shared, scheme):
    file = shared / "data/files/points/french-point-values.csv"
    rows = csv.DictReader(file.read_text().splitlines())
    own = {int(row["year"]): row for row in rows if row.pop("scheme") == scheme}
    keys = (f"history={file}", f"files.history.select.scheme={scheme}")
    return keys, {year: {k: float(v) for k, v in row.items()} for year, row in own.items()}


@pytest.mark.parametrize("scheme", ["agirc_arrco", "ircantec"])
def test_the_yields_by_year(work, shared, scheme):
    """The file gives each yield in percent, to four decimals."""
    keys, rows = history(shared, scheme)
    results = compute(stationary(work), *keys)
    for segment, column in (("all", "before"), ("after_call", "after")):
        printed = {year: row[f"yield_{column}_call_pct"] / 100 for year, row in rows.items()}
        assert series(results, "historical_yield", segment) == pytest.approx(printed, abs=6e-7)


@pytest.mark.parametrize("born", [1952, 1960])
def test_a_generations_return_on_ircantecs_history(work, shared, born):
    """A man buys a point a year from 20 to 59, at that year's price, and draws them from 60."""
    keys, rows = history(shared, "ircantec")
    price, value, call = (
        rows[2022][k] for k in ("purchase_price_eur", "service_value_eur", "call_rate")
    )
    results = compute(
        stationary(work),
        *keys,
        "year=2022",
        f"scheme={{purchase_price: {price}, service_value: {value}, call_rate: {call}}}",
        course("indexed", until=2030),
        "economy={inflation: 2%, wage_growth: 3%}",
    )
    nominal, net_of_wages, alive = [], [], 1.0
    for age in range(20, 100):
        row, later = rows[min(born + age, 2022)], max(born + age - 2022, 0)
        pension = 40 * alive * (1 - Q[age] / 2) * row["service_value_eur"] * 1.02**later
        flow = pension if age >= 60 else -row["purchase_price_eur"] * row["call_rate"]
        nominal.append(flow)
        net_of_wages.append(flow / (row["purchase_price_eur"] * 1.03**later))
        alive *= 1 - Q[age]
    for segment, flows in (("nominal", nominal), ("all", net_of_wages)):
        rate = brentq(lambda r, f=flows: sum(x / (1 + r) ** t for t, x in enumerate(f)), -0.1, 0.3)
        found = series(results, "internal_rate_of_return", segment)[born]
        assert found == pytest.approx(rate, abs=1e-9)


def test_a_history_with_wages_shows_a_price_that_rose_faster(work):
    """With flat wages a point cost half as much, which is a past price of 10."""
    rows = (f"{year};10;1;100" for year in range(1940, 2026))
    work.write("h.csv", "\n".join(["Année;Valeur d'achat;Valeur de service;Salaire moyen", *rows]))
    keys = (stationary(work), course("indexed", until=2040))
    by_file, stated = (
        compute(*keys, k) for k in ("history=h.csv", "projection.past.purchase_price=10")
    )
    metric = "internal_rate_of_return"
    assert series(by_file, metric) == pytest.approx(series(stated, metric))
    assert noted(by_file, "history_without_call_rate")


@pytest.mark.parametrize(
    ("years", "message"),
    [((2022, 2024, 2025), "no row for 2023"), ((2023,), "2024-2025"), ((2025, 2025), "select")],
)
def test_a_history_needs_each_year_once(work, years, message):
    rows = (f"{year},{20 + n},1" for n, year in enumerate(years))
    work.write("h.csv", "\n".join(["year,purchase_price,service_value", *rows]))
    assert message in refusal(checked, stationary(work), course("indexed"), "history=h.csv")
