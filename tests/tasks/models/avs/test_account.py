"""The account and its parts, and what each reform moves. Amounts are in million CHF."""

import polars as pl
import pytest

from tests.support import DATA, compute, noted, series

TODAY = ("avs-current-law", "years.last=2040", "prices=null")
OTHER = ("survivor_pensions", "child_pensions", "allowances", "costs")


@pytest.fixture(scope="module")
def today():
    return compute(*TODAY)


def millions(results, metric):
    return {year: value / 1e6 for year, value in series(results, metric).items()}


def effect(results, base, metric):
    before = millions(base, metric)
    return {year: value - before[year] for year, value in millions(results, metric).items()}


def lines(results, year):
    return dict(results.table.filter(year=year, segment="all").select("metric", "value").rows())


def test_the_closed_years_are_the_published_ones_and_add_up(today):
    """compenswiss and OFAS. Contributions and VAT are rounded to 100 million, and 113% to 1%."""
    at = lines(today, 2024)
    assert [at[m] / 1e6 for m in ("expenditure", "balance", "fund")] == [50_941, 2_778, 55_445]
    assert at["vat"] == pytest.approx(4.4e9, abs=0.05e9)
    assert at["contributions"] == pytest.approx(38.7e9, abs=0.05e9)
    assert at["pensioners"] == pytest.approx(2_594_700, rel=0.005)
    assert millions(today, "balance")[2025] == 1_844
    assert series(today, "fund_ratio")[2025] == pytest.approx(1.13, abs=0.005)
    assert millions(today, "invested_assets")[2025] == 44_640
    assert noted(today, "avs_closed_years")[0].arguments == {"years": "2024-2025"}


def test_a_run_that_ends_in_a_closed_year_has_its_account(today):
    assert lines(compute(*TODAY, "years.last=2024"), 2024) == pytest.approx(lines(today, 2024))


@pytest.mark.parametrize("years", ["{first: 2019, last: 2022}", "{first: 2030, last: 2030}"])
def test_years_before_and_after_the_closed_ones_run_without_them(years):
    results = compute(*TODAY, f"years={years}")
    assert not {2024, 2025} & set(results.table["year"])
    assert bool(series(results, "fund")) == ("2030" in years)
    assert "account.vat_rate" not in {note.subject for note in results.notes}


def test_the_account_balances(today):
    """In closed years the calibration leaves up to CHF 10 million between the lines."""
    for year in range(2024, 2041):
        at, room = lines(today, year), 1e7 if year <= 2025 else 1
        revenue = at["contributions"] + 0.202 * at["expenditure"] + at["vat"] + at["other_revenue"]
        assert at["balance"] == pytest.approx(revenue - at["expenditure"], abs=room)
        spent = at["pensions"] + sum(at[part] for part in OTHER)
        assert at["expenditure"] == pytest.approx(spent, abs=room)
        assert at["fund_ratio"] == at["fund"] / at["expenditure"]
        assert at["fund"] - at["liquid_assets"] == pytest.approx(10_284e6)
        if year > 2025:
            before = lines(today, year - 1)
            income = 0.021 * 10_284e6 + 0.03 * before["invested_assets"]
            assert at["fund"] == pytest.approx(before["fund"] + income + at["balance"] * 1.03**0.5)


def test_the_first_year_of_the_results_changes_no_figure():
    whole, late = (
        compute("avs-stabiliser", "years.last=2040", f"years.first={year}") for year in (2024, 2036)
    )
    assert lines(late, 2040) == lines(whole, 2040)


def test_an_account_of_the_first_release_keeps_its_meaning():
    """One return on all capital, and other expenditure as a share of the ordinary pensions."""
    results = compute(DATA / "contract/avs-own-account.yaml", *TODAY[1:], "law.extra_pensions=0")
    fund = 49_892e6
    for year in range(2024, 2041):
        at = lines(results, year)
        assert at["fund"] == pytest.approx(fund := fund * 1.03 + at["balance"] * 1.03**0.5)
    at = lines(results, 2024)
    assert at["expenditure"] == pytest.approx(1.071 * at["pensions"])
    assert at["other_revenue"] == pytest.approx(480e6 * 211.4 / 209.1)
    assert not set(OTHER) & set(results.metrics)


def test_the_casino_tax_is_its_mean_of_2012_to_2022():
    other = millions(compute("avs-current-law", "years.last=2030"), "other_revenue")
    assert list(other.values()) == pytest.approx([290] * 7, abs=3)


def test_those_who_are_not_employees_pay_what_the_accounts_leave():
    """In 2023, 8.7% of employees' incomes was 35,258, of 37,428 that were booked."""
    paid = compute(*TODAY, "years={first: 2023, last: 2023}", "account=null")
    paid = paid.details["avs_contributions"]
    employees = paid.filter(pl.col("labour_status") == "employee")["contributions"].sum() / 1e6
    assert employees == pytest.approx(35_258, rel=0.005)
    assert paid["contributions"].sum() / 1e6 - employees == pytest.approx(2_170, rel=0.02)


def test_pensioners_abroad_grow_as_slowly_as_they_did():
    """OFAS counted 772,650 in 2019 and 796,427 in 2023. The built-in population has fewer."""
    results = compute(*TODAY, "years={first: 2019, last: 2023}", "account=null")
    abroad = series(results, "pensioners", "abroad")
    assert [abroad[2019], abroad[2023]] == pytest.approx([772_650, 796_427], rel=0.05)
    assert (abroad[2023] / abroad[2019]) ** 0.25 - 1 == pytest.approx(0.008, abs=0.003)


def test_the_widowed_supplement_costs_what_the_press_reports(today):
    """CHF 1.4 billion, to two digits."""
    saved = effect(compute(*TODAY, "law.widowed_supplement={2025: 0%}"), today, "pensions")
    assert saved[2024] == 0
    assert saved[2025] == pytest.approx(-1_400, abs=50)


def test_lifting_the_couples_cap_moves_old_age_pensions_alone():
    """The Federal Council put it at CHF 3.8 billion in 2030, on 16 October 2024."""
    base, free = (
        compute("avs-current-law", "years.last=2030", f"law.couple_cap={{2030: {cap}}}")
        for cap in ("150%", "200%")
    )
    cost = effect(free, base, "pensions")[2030]
    assert cost == pytest.approx(3_800, abs=55)
    assert effect(free, base, "expenditure")[2030] == pytest.approx(cost)
    assert effect(free, base, "balance")[2030] == pytest.approx(-cost * (1 - 0.202))


def test_a_higher_reference_age_lengthens_widows_pensions_and_leaves_allowances(today):
    later = compute("avs-reference-age-66", *TODAY[1:])
    assert effect(later, today, "survivor_pensions")[2040] > 0
    assert effect(later, today, "child_pensions")[2040] < 0
    for part in ("allowances", "costs"):
        assert series(later, part) == series(today, part)


def test_the_saving_of_avs_21_peaks_when_women_reach_65_and_then_fades():
    early = "retirement.women.early={1939: [16.1%], 1948: [3.5%, 4%]"
    same_indices = (
        "economy={wage_growth: {2023: 0.82347%, 2024: 2%}, inflation: {2023: 1.85196%, 2024: 1%}}"
    )
    before, after = (
        compute(*TODAY, same_indices, f"law.as_of={year}", early + cohorts)
        for year, cohorts in (
            (2023, "}"),
            (2024, ", 1961: [6%, 7%], 1964: [6%, 5%, 4%], 1970: [3.5%, 5%]}"),
        )
    )
    saving = effect(before, after, "expenditure")
    assert max(saving, key=saving.get) == 2029
    assert saving[2029] > saving[2030] > saving[2031] > saving[2032]
    assert saving[2035] < saving[2030]


def test_work_after_the_reference_age_raises_residents_pensions_from_2025(today):
    none, all_ask = (
        compute(*TODAY, f"pensioners.recalculation.take_up={share}") for share in ("0%", "100%")
    )
    gain = effect(today, none, "pensions")
    assert gain[2024] == 0 < gain[2025] < gain[2030] < gain[2040]
    assert effect(all_ask, none, "pensions")[2040] == pytest.approx(2 * gain[2040])
    assert series(today, "pensions", "abroad") == series(none, "pensions", "abroad")


def test_a_vat_rise_yields_less_in_its_first_year_and_if_it_spares_the_reduced_rate(today):
    vat = series(today, "vat")
    for results, point in (
        (compute(*TODAY, "account.vat_rate={2024: 1.4%, 2028: 1.8%}"), 1),
        (compute("avs-vat-2028", *TODAY[1:]), 0.95),
    ):
        rise = [series(results, "vat")[year] / vat[year] - 1 for year in (2027, 2028, 2029)]
        assert rise == pytest.approx([0, 0.84 * point * 0.4 / 1.4, point * 0.4 / 1.4])


def test_a_limit_on_survivors_pensions_spares_those_in_payment(today):
    limited = compute(*TODAY, "law.survivor_years={2030: 2}")
    saved = effect(limited, today, "survivor_pensions")
    assert saved[2031] == pytest.approx(0, abs=1e-6)
    assert 0 > saved[2032] > saved[2035] > saved[2040] > -millions(today, "survivor_pensions")[2040]
    assert series(limited, "pensions") == series(today, "pensions")
    assert noted(limited, "avs_survivor_limit_for_all")


def test_the_indexation_rule_can_follow_prices_alone_and_every_year(today):
    rule = "law={wage_weight: {2030: 0%}, indexation_interval: {2030: 1}}"
    pensions = series(compute(*TODAY, rule), "minimum_pension")
    assert pensions[2029] == series(today, "minimum_pension")[2029]
    for year in range(2030, 2041):
        assert pensions[year] == pytest.approx(pensions[2029] * 1.01 ** (year - 2029), abs=5.5)
    assert compute(*TODAY, "law.wage_weight=50%").table.equals(today.table)


def test_a_linked_reference_age_is_the_same_as_the_ages_that_it_reports():
    linked = compute(*TODAY, "retirement.life_expectancy={first_birth_year: 1966, share: 100%}")
    ages = {year - 65: age for year, age in series(linked, "reference_age", "men").items()}
    assert ages[1965] == 65 < ages[1975] < 66.5
    assert list(ages.values()) == sorted(ages.values())
    steps = {born: age for born, age in ages.items() if born > 1965}
    stated = compute(*TODAY, *(f"retirement.{s}.reference_age={steps}" for s in ("men", "women")))
    assert series(linked, "fund")[2035] == pytest.approx(series(stated, "fund")[2035])


def test_the_stabiliser_is_the_same_as_the_rates_that_it_reports():
    rule = compute("avs-stabiliser")
    added, ratio = series(rule, "added_contribution_rate"), series(rule, "fund_ratio")
    first = min(year for year in ratio if ratio[year] < 0.9) + 2
    assert [added[first + n] for n in (-1, 0, 1, 2)] == [0, 0.0025, 0.0025, 0.005]
    assert added[2050] < max(added.values()) == 0.01
    rates, vat = ({year: base + more for year, more in added.items()} for base in (0.087, 0.014))
    stated = compute(
        "avs-stabiliser",
        "account.stabiliser=null",
        f"law.contribution_rate={rates}",
        f"account.vat_rate={vat}",
    )
    assert series(rule, "fund") == pytest.approx(series(stated, "fund"), rel=1e-9)
    paid = (each.details["avs_contributions"]["contributions"].sum() for each in (rule, stated))
    assert next(paid) == pytest.approx(next(paid))
