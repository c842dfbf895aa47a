"""Jijiie and Arnold (2017). HOTELA's accounts are not printed, so the gaps are what is tested."""

import pyliferisk
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tasks.engines import transfers
from tests.support import checked, compute, refusal, series, warned

# The paper's fund of 80 and 20, with no gap anywhere.
EVEN = {
    **{"year": 2024, "assets": 100, "active_capital": 80, "pensioner_capital": 20},
    **dict.fromkeys(("credited_rate", "wage_growth", "inflation", "indexation"), "0%"),
    **{"retiring_capital": 40, "conversion_rate": "4%", "actuarial_conversion_rate": "4%"},
    **{"savings_credits": 20, "savings_contributions": 20},
    **{"risk_costs": 15, "admin_costs": 5, "risk_contributions": 20},
    **{f"{p}_provision_{end}": 10 for p in ("longevity", "bases") for end in ("start", "end")},
}
UNICA = """from_age,savings_credit_rate,savings_contribution_rate,risk_contribution_rate
18,0%,0%,1%\n25,7%,10%,4%\n35,10%,10%,4%\n45,15%,10%,4%\n55,18%,10%,4%\n66,18%,18%,1%"""
DETAIL = ("members=members.csv", "scales=scales.csv")


def study(work, *years):
    rows = [EVEN | {"year": 2024 + n} | year for n, year in enumerate(years or [{}])]
    lines = [rows[0], *(row.values() for row in rows)]
    work.write("accounts.csv", "\n".join(",".join(map(str, line)) for line in lines))
    return work.write("study.yaml", "model: transfers\naccounts: accounts.csv")


def moved(results, source, suffix=""):
    """To the actives, and to the pensioners."""
    groups = ("actives", "pensioners")
    return tuple(series(results, f"transfer_to_{g}{suffix}", source)[2024] for g in groups)


@pytest.mark.parametrize(
    ("source", "accounts", "expected"),
    [
        # Section 1.3: pensioners draw 10, of which 8 is a transfer; actives pay 10, and it is 2.
        ("conversion", {"conversion_rate": "5%"}, (0, 8)),
        ("savings", {"savings_contributions": 30}, (0, 2)),
        # The other two cases of equations 1.1 and 1.2.
        ("savings", {"savings_credits": 30}, (2, 0)),
        ("conversion", {"conversion_rate": "3%"}, (8, 0)),
        ("interest", {"credited_rate": "12.5%"}, (2, 0)),
        ("interest", {"wage_growth": "12.5%"}, (0, 2)),
        ("indexation", {"inflation": "5%"}, (0.8, 0)),
        ("indexation", {"inflation": "-5%"}, (0, 0.8)),
        ("risk", {"admin_costs": 15}, (2, 0)),
        ("risk", {"risk_costs": 5}, (0, 2)),
        # Each provision is floored on its own.
        ("longevity", {"longevity_provision_end": 20, "bases_provision_end": 0}, (0, 8)),
        ("technical_bases", {"longevity_provision_end": 0, "bases_provision_end": 20}, (0, 8)),
    ],
)
def test_a_gap_moves_the_other_groups_share(work, source, accounts, expected):
    results = compute(study(work, accounts))
    assert moved(results, source) == moved(results, "all") == pytest.approx(expected)


@pytest.mark.parametrize(
    ("gap", "pensioners", "printed"), [(-0.021852, 16, 0.0035), (-0.010603, 20, 0.0021)]
)
def test_the_printed_gaps_of_2009_and_2012(work, gap, pensioners, printed):
    """Section 3.1 and table 4, which prints two decimals. The pensioners' shares are inferred."""
    capitals = {"active_capital": 100 - pensioners, "pensioner_capital": pensioners}
    results = compute(study(work, capitals | {"wage_growth": -gap * 100 / (100 - pensioners)}))
    assert series(results, "gap_share", "interest")[2024] == pytest.approx(gap)
    assert moved(results, "interest", "_share") == pytest.approx((0, printed), abs=0.00005)


@given(st.floats(-1e9, 1e9), st.floats(0, 1), st.sampled_from(transfers.SOURCES))
def test_a_transfer_has_one_direction_and_never_exceeds_its_gap(gap, share, source):
    tables = transfers.by_direction(transfers.net_transfers({source: gap}, share))
    lower, higher = sorted(table[source] for table in tables.values())
    assert lower == 0 <= higher <= abs(gap)


def test_the_contract_by_hand(shared):
    results = compute(shared / "contract/transfers.yaml")
    to_actives = 200 * 0.011 * 0.8 + (62 - 60) * 0.2
    to_pensioners = (800 * 0.0055 + 24 - 13) * 0.2 + (20 * (6.8 / 5.44 - 1) + 1) * 0.8
    assert moved(results, "all") == pytest.approx((to_actives, to_pensioners))
    assert moved(results, "all", "_share")[1] == pytest.approx(to_pensioners / 1100)
    assert results.notes == []


def test_mandatory_and_extra_mandatory_capital_earn_their_own_rates(work):
    rates = {"mandatory_capital": 60, "mandatory_rate": "2%", "wage_growth": "2.4%"}
    gap = series(compute(study(work, rates)), "gap", "interest")[2024]
    assert gap == pytest.approx(60 * (0.02 - 0.024) + 20 * (0 - 0.024))


def test_members_pay_and_are_credited_by_table_3(work):
    work.write("scales.csv", UNICA)
    work.write("members.csv", "year,birth_year,salary\n2024,2000,10\n2024,1999,20\n2024,1969,30")
    results = compute(study(work), *DETAIL)
    assert series(results, "gap", "savings")[2024] == pytest.approx(20 * -0.03 + 30 * 0.08)
    assert series(results, "gap", "risk")[2024] == pytest.approx(20 - 10 * 0.01 - 50 * 0.04)
    assert warned(results, "savings_credits is taken from the members, and differs")
    work.write("members.csv", "year,age,salary\n2024,40,10\n2024,17,10")
    assert "rows 3: " in refusal(checked, study(work), *DETAIL)
    assert "no member in 2025" in refusal(
        checked,
        study(work, {}, {}),
        *DETAIL[:1],
        "scales=" + str(work.write("scales.csv", UNICA.replace("\n18,", "\n0,"))),
    )


def test_a_scale_may_differ_by_plan_and_year(work):
    header = UNICA.splitlines()[0]
    work.write(
        "scales.csv",
        f"plan,from_year,{header}\na,2000,18,5%,0%,0%\na,2000,40,6%,0%,0%\na,2025,18,7%,0%,0%\n"
        "b,2000,18,9%,0%,0%",
    )
    work.write("members.csv", "year,plan,age,salary\n2024,a,50,100\n2025,a,51,100\n2025,b,20,10")
    gaps = series(compute(study(work, {}, {}), *DETAIL), "gap", "savings")
    assert gaps == pytest.approx({2024: 6, 2025: 7.9})


def test_new_pensions_are_valued_as_pyliferisk_values_them(work):
    per_mille = [1000 / (100 - age) for age in range(100)]
    work.write(
        "q.csv", "\n".join(["age,qx", *(f"{x},{q / 1000}" for x, q in enumerate(per_mille))])
    )
    work.write(
        "new.csv",
        "year,sex,age,capital,conversion_rate,pension\n2024,m,65,10,6.8%,\n2024,f,62.5,20,,1",
    )
    keys = ("retirees=new.csv", "mortality=q.csv", "technical_rate=4%")
    results = compute(study(work, {}, {"retiring_capital": 0}), *keys)
    book = pyliferisk.Actuarial(nt=[0, *per_mille], i=0.04)
    at = {age: pyliferisk.aax(book, age, 12) for age in (62, 63, 65)}
    gap = 10 - 0.68 * at[65] + 20 - (at[62] + at[63]) / 2
    assert series(results, "gap", "conversion") == pytest.approx({2024: gap, 2025: 0})
    assert "nobody in 2025" in refusal(checked, study(work, {}, {}), *keys)


def test_the_shipped_accounts_agree_with_their_detail():
    """The accounts round both conversion rates to 0.01 point, which is worth up to 6."""
    plain, detailed = compute("fund-transfers"), compute("fund-transfers-detailed")
    assert moved(plain, "all") == pytest.approx(moved(detailed, "all"), abs=6)
    assert not warned(detailed, "differs")


@pytest.mark.parametrize(
    ("second_year", "message"),
    [
        ({"year": 2026}, "row 3: the year before this one is missing"),
        ({"year": 2024}, "another row has the same year"),
        ({"active_capital": -80}, "row 3, column 'active_capital': found '-80'"),
        ({"conversion_rate": 6.8}, "row 3, column 'conversion_rate': found '6.8'"),
        ({"credited_rate": 0.5}, "row 3, column 'credited_rate': found '0.5'"),
        ({"inflation": ""}, "row 3, column 'inflation': empty"),
        ({"savings_credits": ""}, "row 3, column 'savings_credits': missing"),
        ({"conversion_rate": ""}, "row 3, column 'conversion_rate': missing"),
    ],
)
def test_faulty_accounts_are_refused_with_their_row(work, second_year, message):
    assert message in refusal(checked, study(work, {}, second_year))


def test_a_provision_that_does_not_carry_over_warns(work):
    results = compute(study(work, {}, {"bases_provision_start": 7}))
    assert results.notes == [
        "accounts, row 3: bases_provision opens 2025 at 7, but closed 2024 at 10. "
        "The difference counts as no transfer."
    ]
