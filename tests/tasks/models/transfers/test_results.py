"""Jijiie and Arnold (2017). HOTELA's accounts are not printed, so the gaps are what is tested."""

import csv
from collections import Counter
from pathlib import Path

import pyliferisk
import pytest
from hypothesis import given
from hypothesis import strategies as st

import flows
from tasks.engines import transfers
from tasks.ingest.reading import is_reading
from tests.support import DATA, checked, compute, noted, refusal, series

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


def test_the_printed_interest_gap_of_2012_gives_the_printed_transfer():
    """Section 3.1 prints -1.0603% and 0.21%, and section 3 gives the actives about 80%."""
    net = transfers.net_transfers(transfers.BySource(interest=-0.010603), active_share=0.8)
    moved = transfers.by_direction(net._asdict())
    assert moved.transfer_to_pensioners["all"] == pytest.approx(0.0021, abs=0.00005)
    assert moved.transfer_to_actives["all"] == 0


@pytest.mark.parametrize(
    ("inflation", "printed"),
    [
        ("-0.5%", 0.07),
        ("-0.7%", 0.10),
        ("-0.2%", 0.03),
        ("0%", 0),
        ("-1.1%", 0.19),
        ("-0.4%", 0.06),
    ],
)
def test_the_deflation_of_table_1_gives_the_transfers_of_table_4(work, inflation, printed):
    """In percent of the assets, for 2009 and 2012 to 2016, on the paper's fund of 80 and 20.

    Nothing is fitted. HOTELA's true shares and coverage move by a few points, and the table is
    rounded to 0.01, so 0.015 is allowed: under a tenth of the largest figure.
    """
    results = compute(study(work, {"inflation": inflation}))
    assert moved(results, "indexation", "_share") == pytest.approx((0, printed / 100), abs=0.00015)


@given(st.floats(-1e9, 1e9), st.floats(0, 1), st.sampled_from(transfers.BySource._fields))
def test_a_transfer_has_one_direction_and_never_exceeds_its_gap(gap, share, source):
    net = transfers.net_transfers(transfers.BySource(**{source: gap}), share)
    tables = transfers.by_direction(net._asdict())
    lower, higher = sorted(table[source] for table in tables)
    assert lower == 0 <= higher <= abs(gap)


def test_the_contract_by_hand():
    results = compute(DATA / "contract/transfers.yaml")
    to_actives = 200 * 0.011 * 0.8 + (62 - 60) * 0.2
    to_pensioners = (800 * 0.0055 + 24 - 13) * 0.2 + (20 * (6.8 / 5.44 - 1) + 1) * 0.8
    assert moved(results, "all") == pytest.approx((to_actives, to_pensioners))
    assert moved(results, "all", "_share")[1] == pytest.approx(to_pensioners / 1100)
    assert [n.code for n in results.notes if not is_reading(n)] == ["no_redistribution_estimate"]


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
    assert (
        noted(results, "amount_differs_from_accounts")[0].arguments["column"] == "savings_credits"
    )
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


def test_the_shipped_members_pay_what_a_sum_by_hand_gives():
    """Each member's row is priced with the csv module, at the last band that has started."""
    folder = Path(flows.__file__).parent / "scenarios"
    members, scales = (
        list(csv.DictReader(line for line in lines if not line.startswith("#")))
        for name in ("members", "scales")
        for lines in [(folder / f"fund-transfers-{name}.csv").read_text("utf-8").splitlines()]
    )
    gaps = Counter()
    for member in members:
        *_, band = (each for each in scales if int(each["from_age"]) <= int(member["age"]))
        credited, paid = (
            float(band[f"savings_{x}_rate"].rstrip("%")) for x in ("credit", "contribution")
        )
        salaries = float(member.get("count", 1)) * float(member["salary"])
        gaps[int(member["year"])] += salaries * (credited - paid) / 100
    results = compute("fund-transfers-detailed")
    assert series(results, "gap", "savings") == pytest.approx(dict(gaps))
    assert [note for note in results.notes if note.kind.needs_action] == []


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


def test_a_provision_that_does_not_carry_over_is_noted(work):
    results = compute(study(work, {}, {"bases_provision_start": 7}))
    [note] = [each for each in results.notes if each.kind.needs_action]
    assert note.code == "provision_not_carried_over"
    assert [note.arguments[key] for key in ("row", "opened", "closed")] == [3, 7, 10]


@pytest.mark.parametrize(
    ("accounts", "code"),
    [
        ({"risk_costs": -1}, "negative_risk_costs"),
        ({"assets": 100_000}, "assets_far_from_capitals"),
        ({"admin_costs": 5000}, "flow_exceeds_capitals"),
        ({"inflation": 0.1}, "accounts_rate_too_high"),
    ],
)
def test_an_implausible_figure_is_noted_with_its_row(work, accounts, code):
    [note] = noted(compute(study(work, {}, accounts)), code)
    assert note.arguments["rows"] == "3"


@pytest.mark.parametrize(
    ("accounts", "expected"),
    [
        ({"pensioner_revaluation": 5}, (0, 4)),
        # Both provisions pay for it, and what they pay was a transfer when they were built.
        ({"pensioner_revaluation": 5, "bases_provision_end": 7}, (0, 1.6)),
        (
            {"pensioner_revaluation": 5, "bases_provision_end": 7, "longevity_provision_end": 0},
            (0, 0),
        ),
        ({"pensioner_revaluation": 5, "bases_provision_end": 15}, (0, 8)),
        # A higher technical rate gives capital back to the pot.
        ({"pensioner_revaluation": -5, "bases_provision_end": 0}, (4, 0)),
    ],
)
def test_a_revaluation_counts_as_far_as_no_provision_paid_for_it(work, accounts, expected):
    assert moved(compute(study(work, accounts)), "technical_bases") == pytest.approx(expected)


def test_a_direct_revaluation_of_20_moves_12(work):
    fund = {"assets": 1100, "active_capital": 600, "pensioner_capital": 400}
    years = ({"pensioner_revaluation": 20}, {"pensioner_capital": 420, "pensioner_revaluation": ""})
    results = compute(study(work, *(fund | year for year in years)))
    assert series(results, "transfer_to_pensioners") == pytest.approx({2024: 12, 2025: 0})
    assert moved(results, "technical_bases", "_share")[1] == pytest.approx(0.0109, abs=0.00005)


def test_the_oak_bvs_redistribution_of_2020(work):
    """In billions: both groups got 25, the actives 10.3, and they hold 58.9%. It published 4.4.

    How the pensioners' 14.7 splits into interest, new bases and retirement losses is made up.
    """
    year = {
        **{"assets": 1100, "active_capital": 589, "pensioner_capital": 411},
        **{"credited_rate": 10.3 / 589, "wage_growth": "1%", "conversion_rate": "4.2%"},
        **{"pensioner_revaluation": 3.48, "longevity_provision_end": 11},
    }
    results = compute(study(work, year), "technical_rate=2%")
    assert series(results, "redistribution")[2024] == pytest.approx(4.4, abs=0.05)
    parts = ("interest", "conversion", "technical_bases")
    assert [series(results, "redistribution", part)[2024] for part in parts] == pytest.approx(
        [(10.3 + 8.22) * 0.589 - 10.3, 2 * 0.589, 4.48 * 0.589]
    )
    assert not noted(results, "no_redistribution_estimate")


def test_a_year_without_a_technical_rate_has_no_redistribution(work):
    results = compute(study(work, {}, {}), "technical_rate={2025: 2%}")
    assert set(results.table.filter(metric="redistribution")["year"]) == {2025}
    assert noted(results, "no_redistribution_estimate")[0].arguments["years"] == "2024"


def test_a_funds_own_mortality_and_spouses_put_the_sexes_in_order(work):
    """BVG 2020 gives 4.98% for men and 5.25% for women at 1.5% (mendo.ch, 16 December 2020).

    Its tables are not public. Only its two life expectancies are taken, and the shares of
    spouses are round guesses, so 0.1 point is allowed.
    """
    work.write("new.csv", "year,sex,age,capital,conversion_rate\n2024,M,65,10,5%\n2025,F,65,10,5%")
    results = compute(
        study(work, {}, {}),
        *("retirees=new.csv", "technical_rate=1.5%", "mortality.year=2021"),
        "mortality.life_expectancy={men: 20.42, women: 22.20, year: 2021}",
        "survivor_pension={rate: 60%, method: collective, married_share: {men: 70%, women: 30%}, "
        "age_gap: {men: 3, women: 2}}",
    )
    rates = series(results, "actuarial_conversion_rate")
    assert rates == pytest.approx({2024: 0.0498, 2025: 0.0525}, abs=0.001)


@pytest.mark.parametrize(("age", "born"), [(65, 1959), (64.9, 1959), (64.2, 1960)])
def test_a_generational_table_is_read_at_the_retirees_own_birth(work, age, born):
    """In this table each generation has its own constant q, so its annuity is a plain series."""
    rates = {1958: 0.05, 1959: 0.1, 1960: 0.2}
    rows = [f"{b},{x},{q if x < 129 else 1}" for b, q in rates.items() for x in range(130)]
    work.write("q.csv", "\n".join(["birth_year,age,qx", *rows]))
    work.write("new.csv", f"year,sex,age,capital,conversion_rate\n2024,m,{age},10,5%")
    results = compute(study(work), "retirees=new.csv", "mortality=q.csv", "technical_rate=5%")
    annuity = 1 / (1 - (1 - rates[born]) / 1.05) - 11 / 24
    assert series(results, "actuarial_conversion_rate")[2024] == pytest.approx(1 / annuity, 1e-3)
