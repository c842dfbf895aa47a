"""The limits of FRP 4 and of art. 46 OPP 2, and the other notes on a fund's health."""

import pytest

from schemas.notes import Kind
from tests.support import checked, compute, noted, refusal
from tests.swiss_people import figure, fund

# The Swiss Chamber of Pension Fund Experts' limits for generational and for period tables.
PUBLISHED = {
    2019: (0.0213, 0.0183),
    2021: (0.0217, 0.0187),
    2022: (0.0298, 0.0268),
    2023: (0.0363, 0.0333),
    2024: (0.0319, 0.0289),
}


def limits(work, year, *keys):
    scenario = fund(work, pensioners=None)
    tables = ("mortality.year=null", "mortality.year=2020")
    runs = (compute(scenario, f"year={year}", table, *keys) for table in tables)
    return tuple(figure(results, "technical_rate_limit") for results in runs)


def yields(work, rate, header="date,yield", months=range(9, 21)):
    lines = [f"{2025 + m // 12}-{m % 12 + 1:02}-01,{rate}" for m in months]
    return f"limits.yields={work.write('yields.csv', chr(10).join([header, *lines]))}"


@pytest.mark.parametrize("year", PUBLISHED)
def test_the_published_limits_come_out_of_the_yields(work, shared, year):
    """They are published to a hundredth of a point."""
    key = f"limits.yields={shared / 'data/files/yields/fred-switzerland.csv'}"
    assert limits(work, year, key) == pytest.approx(PUBLISHED[year], abs=0.00005)


@pytest.mark.parametrize("year", PUBLISHED)
def test_the_published_limits_ship(work, year):
    assert limits(work, year) == pytest.approx(PUBLISHED[year])


def test_yields_in_any_unit_and_the_cap(work):
    assert limits(work, 2026, yields(work, "0.4%")) == pytest.approx((0.029, 0.026))
    assert limits(work, 2026, yields(work, "0.1", "Datum,Rendite"))[0] == pytest.approx(0.026)
    assert limits(work, 2026, yields(work, "3%"))[0] == pytest.approx(0.045)
    short = yields(work, "1%", months=range(9, 20))
    assert "no yield for 2026-09" in refusal(checked, fund(work), short)


def test_a_limit_that_is_not_known_for_the_year_says_so(work):
    assert len(noted(checked(fund(work)), "limit_carried_forward")) == 2
    stated = checked(fund(work), "limits={technical_rate: 3%, interest: 2%}")
    assert not noted(stated, "limit_carried_forward")
    assert len(noted(checked(fund(work, pensioners=None), "year=2018"), "limit_not_known")) == 2


GENEROUS = ("fund.credited_rate=2.75%", "fluctuation_reserve.target=20%")
COLLECTIVE = (*GENEROUS, "fund.institution=collective")


@pytest.mark.parametrize(
    ("coverage", "keys", "codes"),
    [
        (1.1, (), []),
        (0.99, (), ["fund_is_underfunded"]),
        (1.1, ("fund.technical_rate=2.55%",), []),
        (1.1, ("fund.technical_rate=2.6%",), ["technical_rate_above_limit"]),
        (1.1, ("expected_return=2%",), ["technical_rate_above_return"]),
        (1.1, ("fund.cost_rate=3%",), ["target_above_expected_return"]),
        (1.1, ("fund.conversion_rate=6.8%",), ["retirement_losses_not_provided"]),
        (1.14, GENEROUS, ["improvement_if_collective"]),
        (1.14, (*GENEROUS, "fund.institution=employer"), []),
        (1.14, COLLECTIVE, ["improvement_forbidden"]),
        (1.16, COLLECTIVE, ["improvement_needs_surplus"]),
        # A point above the limit costs 8,100, which must be at most half of the surplus.
        (1.16, (*COLLECTIVE, "fund.surplus=16000"), ["improvement_needs_surplus"]),
        (1.16, (*COLLECTIVE, "fund.surplus=16400"), []),
        (1.21, COLLECTIVE, []),
    ],
)
def test_a_limit_that_is_passed_gets_a_note(work, coverage, keys, codes):
    assets = coverage * figure(compute(fund(work), *keys), "liabilities")
    results = compute(fund(work), *keys, f"fund.assets={assets:.0f}")
    assert [note.code for note in results.notes if note.kind is Kind.LAW] == codes
