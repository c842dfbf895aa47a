"""An insurer's extract, as both the members and their opening balances."""

import runpy
from pathlib import Path

import polars as pl
import pytest

from tests.support import DATA, checked, compute, noted, refusal, series

ROOT = Path(__file__).parents[4]
CASES = DATA / "cases/guarantee"
SCRIPT = runpy.run_path(str(ROOT / "scripts/make_extract.py"))
OWN = ("members=e.csv", "opening_balances=e.csv")


def closing(results, year=2026):
    return [series(results, f"closing_{m}")[year] for m in ("reserves", "guarantee", "deficit")]


def edited(work, language, *changes):
    """The arguments of a run on a case's extract, with each pair of texts replaced."""
    text = (CASES / f"extract-{language}.csv").read_text("utf-8")
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    work.write("e.csv", text)
    return CASES / f"extract-{language}.yaml", *OWN


@pytest.mark.parametrize("language", ["nl", "fr"])
@pytest.mark.parametrize("method", ["horizontal", "vertical"])
def test_the_close_ties_to_the_extract_in_either_layout(language, method):
    results = compute(CASES / f"extract-{language}.yaml", f"plan.method={method}")
    assert closing(results) == pytest.approx([49_340, 50_790, 1_450], abs=1e-8)
    assert series(results, "guarantee", "member")[2027] == pytest.approx(4_890 + 0.8 * 530.40)
    assert bool(noted(results, "guarantee_spread_over_legal_rates")) == (method == "horizontal")
    assert not [each for each in results.notes if each.kind.needs_action]


def test_the_implied_tariff_gives_the_paid_up_capital():
    results = compute(CASES / "extract-fr.yaml", "years.last=2050", "legal_rate.fixed={2028: 2%}")
    dormant = results.details["guarantee_by_member"].filter(member_id="0002", year=2049)
    tariff = (14_730 / 12_680) ** (1 / (22 + 334 / 365))
    assert dormant["reserves"].item() * tariff ** (334 / 365) == pytest.approx(14_730)


def test_reserves_with_no_tariff_or_capital_are_spread_over_the_past_tariffs(work):
    run = edited(work, "fr", ("Prestations acquises", "Autre"))
    results = compute(*run, "plan.credited_rate={2004: 3%, 2016: 1%}")
    assert 0.01 < noted(results, "reserves_spread_over_tariffs")[0].arguments["rate"] < 0.03
    assert closing(results)[0] == pytest.approx(49_340)


@pytest.mark.parametrize(
    ("language", "change", "code"),
    [
        ("fr", ("30/06/2022", ""), "exit_dated_at_extract"),
        ("fr", ("Actif", "Invalide"), "status_unknown"),
        ("nl", ("Contract;", "Soort;"), "guarantee_not_split_by_payer"),
        ("nl", ("18.600,00", "14.350,00"), "guarantee_repeated"),
        ("nl", ("Werknemer;21", "Werknemer;23"), "contracts_of_another_branch"),
    ],
)
def test_what_an_extract_leaves_open_is_said(work, language, change, code):
    assert noted(checked(*edited(work, language, change)), code)


def test_a_member_who_was_paid_out_is_left_out(work):
    changes = ("Dormant", "Décédé"), ("12.400,00;0,00;280,00;12.950,00", "0;0;0;0")
    results = compute(*edited(work, "fr", *changes))
    assert closing(results) == pytest.approx([36_660, 37_840, 1_180])
    assert noted(results, "paid_out_members_left_out")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (("80;31/12/2026;Werknemer", "50;31/12/2026;Werknemer"), "this member's rows differ"),
        (("17.100,00", "-17.100,00"), "row 3, column 'Wiskundige reserve'"),
        (("12.950,00", ""), "row 5, column 'WAP-garantie'"),
        (("Werknemer", "Andere"), "write one of employer, member"),
        (("80;31/12/2026;Werknemer", "0,8;31/12/2026;Werknemer"), "or all as 0.8"),
    ],
)
def test_a_faulty_extract_is_refused_by_row(work, change, message):
    assert message in refusal(checked, *edited(work, "nl", change))


def test_the_shipped_extract_is_the_scripts_and_the_close_ties_to_it():
    shipped = ROOT / "flows/scenarios/guarantee-year-end-extract.csv"
    assert shipped.read_text("utf-8") == SCRIPT["extract"](2026)
    rows = [line.replace(".", "").replace(",", ".") for line in shipped.read_text().splitlines()]
    file = pl.read_csv("\n".join(rows[1:]).encode(), separator=";")
    members = file.group_by("Aansluitingsnummer").agg(
        reserves=pl.sum("Wiskundige reserve") + pl.sum("Reserve winstdeelname"),
        guarantee=pl.sum("WAP-garantie"),
    )
    deficit = (members["guarantee"] - members["reserves"]).clip(0).sum()
    expected = [members["reserves"].sum(), members["guarantee"].sum(), deficit]
    assert closing(compute("guarantee-year-end")) == pytest.approx(expected, abs=1e-6)


def test_the_guarantee_spread_over_legal_rates_grows_as_the_true_one(work):
    """The script knows each premium's legal rate. Its salaries rise unevenly, hence 0.1%."""
    work.write("e.csv", SCRIPT["extract"](2027))
    runs = compute("guarantee-year-end"), compute("guarantee-year-end", *OWN, "valuation_year=2028")
    expected, real = (
        run.details["guarantee_by_member"].filter(year=2028, status="active") for run in runs
    )
    both = expected.join(real, on="member_id")
    assert len(both) > 80
    assert both["guarantee"].sum() == pytest.approx(both["guarantee_right"].sum(), rel=1e-3)


@pytest.mark.parametrize(("status", "owed"), [("Retraité", 270), ("Transféré", 270), ("Décédé", 0)])
@pytest.mark.parametrize("left", ["", "31/12/2026"])
def test_who_leaves_on_the_extracts_day_is_in_its_close_and_then_paid(work, status, owed, left):
    results = compute(*edited(work, "fr", ("Dormant;30/06/2022", f"{status};{left}")))
    assert closing(results) == pytest.approx([49_340, 50_790, 1_450])
    assert series(results, "employer_payment", "settlement")[2027] == pytest.approx(owed)
