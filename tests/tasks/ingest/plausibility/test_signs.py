"""Files in which every cell reads: the signs of a misreading, and their absence in clean ones."""

import numpy as np
import pytest

from tasks.models.shared.swiss_fund.inputs import READERS as FUND
from tests.support import refusal
from tests.tasks.ingest.records import (
    ACTIVES,
    HEAD,
    MEMBERS,
    PAID,
    POINTS,
    RETIREES,
    ROWS,
    doubts,
    members,
)
from tests.workbooks import workbook

PAYMENTS = "ID;Date;Employeur;Travailleur\n"
SCHEME = "Statut;Sexe;Âge;Points\nRetraité;H;70;4000\nRetraité;F;75;{}\nRetraité;F;76;3500\n"
PENSIONS = "Jahr;Sex;Alter;Kapital;Rente\n2024;M;65;{};25000\n2024;F;65;400000;20000\n"


def salaries(amounts):
    return "Jahr;Alter;Lohn\n" + "".join(f"2024;40;{amount:.0f}\n" for amount in amounts)


def history(*days, amounts=None):
    rows = zip(days, amounts or [400] * len(days), strict=True)
    return PAYMENTS + "".join(f"1;{day};{amount};0\n" for day, amount in rows)


@pytest.mark.parametrize("factor", [1 / 1000, 1 / 12, 12, 100, 1000])
@pytest.mark.parametrize("size", [3, 200])
def test_one_salary_in_another_unit(read, factor, size):
    amounts = np.random.default_rng(1).lognormal(11, 0.3, size)
    amounts[1] = 60_000 * factor
    assert doubts(read(salaries(amounts), ACTIVES))["amounts_far_from_others"]["rows"] == "3"


@pytest.mark.parametrize("size", [5, 50, 5000])
def test_ordinary_salaries_with_part_timers_are_seldom_in_doubt(read, size):
    random = np.random.default_rng(size)
    for _ in range(10):
        share = random.choice([1, 0.8, 0.5], size, p=[0.7, 0.2, 0.1])
        assert doubts(read(salaries(random.lognormal(11, 0.35, size) * share), ACTIVES)) == {}


YEARS = [f"{year}-01-01" for year in range(2021, 2026)]
MONTHS = [f"2026-{month:02}-01" for month in range(1, 7)]
COMMAS = members(Note=["", "", ""]).replace(";", ",")
SIGNS = {
    "points a thousandfold": (SCHEME.format(3_000_000), POINTS, "amounts_far_from_others", "3"),
    "points with a mark": (
        SCHEME.format("3,125").replace("4000", "4000,5"),
        *(POINTS, "mark_may_be_thousands", "3"),
    ),
    "a month among years": (
        history(*YEARS, amounts=[1200, 1200, 100, 1200, 1200]),
        *(PAID, "amounts_far_from_others", "4"),
    ),
    "a missing year": (history(*YEARS[:2], *YEARS[3:]), PAID, "gaps_in_history", "4"),
    "two years apart": (history(YEARS[0], YEARS[2]), PAID, "gaps_in_history", "3"),
    "a missing month": (history(*MONTHS[:2], *MONTHS[3:]), PAID, "gaps_in_history", "4"),
    "a thousands comma": (
        "Jahr,Alter,Lohn,Notiz\n2024,30,50,000\n2024,40,60000,\n2024,41,61000,",
        *(ACTIVES, "cells_may_be_shifted", "2"),
    ),
    "a decimal comma": (
        "ID,Date,Employeur,Travailleur,Note\n1,2026-01-31,1680,50,420\n2,2026-01-31,1680,420,",
        *(PAID, "cells_may_be_shifted", "2"),
    ),
    "the same number": (
        "Personalnummer;Jahr;Alter;Lohn\n7;2024;30;50000\n7;2025;31;50000\n7;2024;30;50100",
        *(ACTIVES, "rows_pasted_twice", "2, 4"),
    ),
    "the same name": (
        "Naam;Jaar;Leeftijd;Loon\nAn;2024;30;50000\nJo;2024;30;50000\nAn;2024;30;50000",
        *(ACTIVES, "rows_pasted_twice", "2, 4"),
    ),
    "a heading of leavers": (
        "\n".join([HEAD, "Actifs", *ROWS[:2], "Sortis", ROWS[2]]),
        *(MEMBERS, "status_says_gone", "6"),
    ),
    "an exit among a fund's actives": (
        "Jahrgang;Versicherter Lohn;Altersguthaben;Austritt\n1980;50000;90000;31.12.9999\n"
        "1975;60000;150000;30.06.2025",
        *(FUND["members"], "status_says_gone", "3"),
    ),
    "a date of death": (
        "Statut;Sexe;Âge;Points;Date de décès\nRetraité;H;70;40;\nRetraité;F;75;30;03/05/2025",
        *(POINTS, "status_says_gone", "3"),
    ),
}


@pytest.mark.parametrize(("content", "reader", "code", "rows"), SIGNS.values(), ids=SIGNS)
def test_a_sign_is_noted_with_its_rows(read, content, reader, code, rows):
    assert doubts(read(content, reader))[code]["rows"] == rows


@pytest.mark.parametrize(
    ("header", "stays", "left"),
    [
        ("Status", "Actief", "Uit dienst"),
        ("Status", "aktiv", "ausgetreten"),
        ("Stato", "Attivo", "Deceduto"),
        ("Employment status", "Active", "Terminated"),
        ("Situation", "En service", "Décès"),
        ("Remarque", "", "décédé en mai"),
        ("Actief", "Ja", "Nee"),
    ],
)
def test_a_status_that_says_the_member_has_left(read, header, stays, left):
    column = {header: [stays, stays, left]}
    assert doubts(read(members(**column), MEMBERS))["status_says_gone"]["rows"] == "4"
    gone = members(**column, Austritt=["", "", "30.06.2025"], Austrittsgrund=["", "", "Tod"])
    assert doubts(read(gone, MEMBERS)) == {}


@pytest.mark.parametrize(
    ("header", "short", "year"),
    [
        ("Periodiciteit", "Maandelijks", "Jaarlijks"),
        ("Lohnart", "Monatslohn", "Jahreslohn"),
        ("Periodicità", "mensile", "annuale"),
        ("Pay basis", "per month", "per year"),
        ("Fréquence", "M", "A"),
    ],
)
def test_a_column_that_says_monthly(read, header, short, year):
    text = members(**{header: [short, year, year]}).replace("42000", "3500")
    assert doubts(read(text, MEMBERS))["amounts_of_shorter_period"]["rows"] == "2"
    mended = read(text, MEMBERS, periods={short: 12})
    assert (mended.table["salary"].sum(), doubts(mended)) == (150_000, {})


def test_a_title_or_a_chosen_header_that_says_monthly(read):
    low = salaries([4000, 5000])
    assert "amounts_said_monthly" in doubts(read(f"Monatslöhne\n{low}", ACTIVES))
    named = read(low.replace("Lohn", "Monatslohn"), ACTIVES, columns={"salary": "Monatslohn"})
    assert "amounts_said_monthly" in doubts(named)


@pytest.mark.parametrize(
    ("content", "reader"),
    [
        (salaries([5_000_000, 6_000_000]), ACTIVES),
        (history(*YEARS[:2], amounts=["000014000", "000014200"]), PAID),
        (history(*YEARS[:2], amounts=[168_000, 170_000]), PAID),
    ],
    ids=range(3),
)
def test_cents(read, content, reader):
    assert "amounts_may_be_cents" in doubts(read(content, reader))


@pytest.mark.parametrize(
    ("header", "labels"),
    [
        ("Code devise", ["EUR", "CHF", "EUR"]),
        ("Lohnwährung", ["€", "Fr.", "€"]),
        ("Munteenheid", ["euro", "CHF", "EUR"]),
        ("Unit", ["EUR", "CHF", "€"]),
    ],
)
def test_two_currencies(read, header, labels):
    assert "holds 'CHF', 'EUR'" in refusal(read, members(**{header: labels}), MEMBERS)


def test_two_columns_in_two_currencies(read):
    found = read("ID;Date;Employeur (EUR);Travailleur\n1;2026-01-31;400;CHF 100", PAID)
    assert doubts(found)["columns_in_two_currencies"]["currencies"] == "EUR, CHF"


EARLIER = ["01/01/2008", "01/01/2010", "13/01/2009"]
OTHER = ["30000", "35000", "45000"]


@pytest.mark.parametrize(
    ("ours", "taken", "rival", "cells"),
    [
        ("Affiliation", "Eintritt", "Eintritt Vorsorgewerk", EARLIER),
        ("Affiliation", "Entry date", "Date of entry into scheme", EARLIER),
        ("Affiliation", "Data di entrata", "Data ingresso piano pensione", EARLIER),
        ("Salaire", "Loon", "Begrensd loon", OTHER),
        ("Salaire", "Jahreslohn", "AHV-Lohn", OTHER),
        ("Salaire", "Salary", "Pensionable pay", OTHER),
    ],
)
def test_a_rival_column_is_named(read, ours, taken, rival, cells):
    found = doubts(read(members(HEAD.replace(ours, taken), **{rival: cells}), MEMBERS))
    assert (found["rival_headers"]["header"], found["rival_headers"]["rivals"]) == (
        taken,
        repr(rival),
    )


@pytest.mark.parametrize("head", ["Nr;Geb;Seit;Betrag;Per", ROWS[1]])
def test_a_sheet_with_rows_like_the_tables(read, head):
    first, second = (
        [line.split(";") for line in each] for each in ([HEAD, ROWS[0]], [head, ROWS[2]])
    )
    found = read(workbook(Angestellte=first, Arbeiter=second), MEMBERS)
    assert doubts(found)["sheet_like_the_table"]["sheet"] == "Arbeiter"


CLEAN = {
    "side columns": (
        members(
            **{
                "Statut": ["Employé", "Ouvrier", "Cadre"],
                "Devise": ["EUR", "€", "euro"],
                "Paiement": ["Mensuel"] * 3,
                "Langue": ["FR", "NL", "FR"],
                "Salaire mensuel": ["3500", "4000", "5000"],
                "Classe de salaire": ["4", "5", "7"],
                "Date d'entrée en service": EARLIER,
                "Naissance conjoint": EARLIER,
                "Garantie": ["Retraite", "Décès", "Retraite"],
            }
        ),
        MEMBERS,
    ),
    "an empty last column": (COMMAS, MEMBERS),
    "padded salaries": (members().replace("42000", "000042000"), MEMBERS),
    "three decimals": (SCHEME.format("3,125").replace("4000", "4,5").replace("3500", "2"), POINTS),
    "a first part of a year": (
        history("2020-11-15", *YEARS[:3], amounts=[150, 1200, 1200, 1200]),
        PAID,
    ),
    "yearly, then monthly": (history(*YEARS, *MONTHS), PAID),
    "equal rows without a name": (salaries([50_000] * 3), ACTIVES),
    "retirees": (PENSIONS.format(500_000), RETIREES),
    "sheets of other inputs": (
        workbook(
            members=[line.split(";") for line in members().splitlines()],
            paid=[line.split(";") for line in history(*YEARS).splitlines()],
        ),
        MEMBERS,
    ),
}


@pytest.mark.parametrize(("content", "reader"), CLEAN.values(), ids=CLEAN)
def test_a_clean_file_is_in_no_doubt(read, content, reader):
    assert doubts(read(content, reader)) == {}
