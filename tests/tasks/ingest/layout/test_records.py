"""The habits of payroll files, in five languages, and the settings for what cannot be guessed."""

import io
from datetime import date
from functools import partial

import pytest
import xlsxwriter

from tasks.models.shared.swiss_fund.inputs import READERS as FUND
from tests.support import DATA, refusal
from tests.tasks.ingest.notes import told
from tests.tasks.ingest.records import (
    ACCOUNTS,
    ACTIVES,
    BALANCES,
    HEAD,
    HEADERS,
    MEMBERS,
    PAID,
    POINTS,
    ROWS,
    doubts,
    members,
)
from tests.workbooks import workbook

PAYMENTS = "ID;Date;Employeur;Travailleur\n"
SWISS = "Jahr;Alter;Lohn\n2024;30;50000\n2024;40;60000\n"
SCHEME = "Statut;Sexe;Âge;Points\nRetraité;H;70;4000\nRetraité;F;75;3000\n"


@pytest.fixture
def same(read):
    """Assert that a content gives the plain file's records, and no doubt."""

    def same(content, reader=MEMBERS, plain=None, **settings):
        found, right = read(content, reader, **settings), read(plain or members(), reader)
        assert found.table.drop("row").equals(right.table.drop("row"))
        assert doubts(found) == {}

    return same


@pytest.mark.parametrize("head", HEADERS.values(), ids=HEADERS)
def test_usual_headers(same, head):
    same(members(head))


@pytest.mark.parametrize("form", ["{} / {}", '"{}\n{}"', "{} ({})", "{} - {}"])
def test_headers_in_two_languages(same, form):
    pairs = zip(HEADERS["de"].split(";"), HEADERS["it"].split(";"), strict=True)
    same(members(";".join(form.format(*pair) for pair in pairs)))


@pytest.mark.parametrize(
    "header", ["Salaire / mois", "Salaire net", "Salaire (kEUR)", "N° salaire"]
)
def test_a_header_that_says_more_is_not_guessed(read, header):
    found = refusal(read, members(HEAD.replace("Salaire", header)), MEMBERS)
    assert "files.x.columns.salary" in found


def test_a_further_header_yields_to_a_first_one(read):
    found = read(members(**{"Salaire de référence": ["1", "2", "3"]}), MEMBERS)
    assert found.table["salary"].sum() == 150_000
    assert "rival_headers" in doubts(found)


@pytest.mark.parametrize(
    "end",
    [
        "31/12/9999",
        "00.00.0000",
        "9999-12-31 23:59:59",
        "99991231",
        "0",
        "01.01.1900",
        "31-12-2999",
    ],
)
def test_open_ends(same, end):
    same(members(Austritt=[end] * 3))


def test_cells_guarded_from_excel(same):
    lines = members(Austritt=[""] * 3).splitlines()
    same("\n".join(";".join(f'="{cell}"' for cell in line.split(";")) for line in lines))


def test_dates_without_separator_even_once_the_zero_is_lost(same):
    same(members().replace("/", "").replace(";0101", ";101"))


@pytest.mark.parametrize("reason", ["Ontslag", "Kündigung", "Dimissioni", "Redundancy"])
def test_a_reason_for_leaving_is_taken_as_dormant_and_told(read, reason):
    text = members(Austritt=["", "", "30.06.2025"], Austrittsgrund=["", "", reason])
    found = read(text, MEMBERS)
    assert found.table["exit_type"][2] == told(found)["labels_assumed"][1]["label"] == "dormant"
    stated = read(text, MEMBERS, codes={"exit_type": {reason: "transfer"}})
    assert (stated.table["exit_type"][2], stated.notes) == ("transfer", [])


def test_sexes_by_iso_5218_and_by_other_codes(read):
    found = read(members(Sesso=["2", "1", "01"]), MEMBERS)
    assert found.table["sex"].to_list() == ["women", "men", "men"]
    assert "sexes_by_iso_5218" in told(found)
    assert read(members(Sesso=["2", "0", "9"]), MEMBERS).table["sex"].count() == 1
    other = members(Sesso=["0", "1", "1"])
    assert "files.x.codes.sex" in refusal(read, other, MEMBERS)
    found = read(other, MEMBERS, codes={"sex": {0: "m", 1: "f"}})
    assert found.table["sex"].to_list() == ["men", "women", "women"]


class TestOneDateForTheFile:
    UNDATED = members().replace(";Date du salaire", "").replace(";01/01/2026", "")

    @pytest.mark.parametrize(
        "header", ["Jaarloon 2026", "Lohn per 01.01.2026", "Salary (2026)", "Salaire 2026 (EUR)"]
    )
    def test_in_a_header(self, same, header):
        same(self.UNDATED.replace("Salaire", header))

    @pytest.mark.parametrize(
        "title", ["Situation au 1er janvier 2026", "Stichtag:;01.01.2026", "Toestand op 01-01-2026"]
    )
    def test_in_a_title(self, same, title):
        same(f"{title}\nImprimé le 15/02/2026\n{self.UNDATED}")

    def test_or_else_in_the_scenario(self, read, same):
        found = refusal(read, f"Imprimé le 15/02/2026\n{self.UNDATED}", MEMBERS)
        assert "files.x.constants.salary_date" in found
        same(self.UNDATED, constants={"salary_date": date(2026, 1, 1)})

    def test_only_for_rows_that_need_it(self, read):
        text = members(Austritt=["", "", "30.06.2025"])
        assert "files.x.constants.exit_type" in refusal(read, text, MEMBERS)
        found = read(text, MEMBERS, constants={"exit_type": "dormant"})
        assert found.table["exit_type"].to_list() == [None, None, "dormant"]

    def test_a_balance_needs_its_day(self, read):
        text = "ID;Compte;Solde {}\n1;reserves;100"
        assert read(text.format("au 31/12/2025"), BALANCES).table["date"][0] == date(2025, 12, 31)
        assert "no column for 'date'" in refusal(read, text.format("2025"), BALANCES)

    def test_the_year_of_a_swiss_funds_members(self, same):
        same("Bestand per 31.12.2024\nAlter;Lohn\n30;50000\n40;60000", ACTIVES, SWISS)


class TestYearsAcrossTheTop:
    def test_salaries(self, read):
        found = read("Jahrgang;Lohn 2024;Lohn 2025\n1994;50000;51000\n1980;60000;", ACTIVES)
        rows = [(2024, 30, 50_000), (2025, 31, 51_000), (2024, 44, 60_000)]
        assert found.table.select("year", "age", "salary").rows() == rows
        assert "one age" in refusal(read, "Alter;Lohn 2024;Lohn 2025\n30;1;1", ACTIVES)

    def test_contributions(self, same):
        head = "ID;Werkgever 2024;Werknemer 2024;Werkgever 2025;Werknemer 2025"
        same(f"{head}\n1;40;10;44;11", PAID, PAYMENTS + "1;2024-01-01;40;10\n1;2025-01-01;44;11")

    @pytest.mark.parametrize("top", ["Bilanz\n;31.12.2024;31.12.2025", "Poste;2024;Exercice 2025"])
    def test_accounts(self, read, same, top):
        plain = (DATA / "cases/files/accounts-years-across.csv").read_text("utf-8")
        text = plain.replace("year;2024;2025", f"{top}\nAktiven;;").replace("assets", "Patrimonio")
        same(text, ACCOUNTS, plain)
        assert "column 3, row 'Patrimonio'" in refusal(read, text.replace("565", "x"), ACCOUNTS)


@pytest.mark.parametrize("month", ["03/2026", "202603", "mars 2026", "März 2026", "mar-2026"])
def test_contributions_by_month(read, month):
    assert read(f"{PAYMENTS}1;{month};4;1", PAID).table["date"][0] == date(2026, 3, 1)


@pytest.mark.parametrize("month", ["3", "maart"])
def test_a_month_beside_its_year(read, month):
    found = read(f"ID;Jaar;Maand;Werkgever;Werknemer\n1;2026;{month};4;1", PAID)
    assert found.table["date"][0] == date(2026, 3, 1)


class TestCorrections:
    PAID = PAYMENTS + "1;31/01/2026;400;100\n2;31/01/2026;400;100\n"

    @pytest.mark.parametrize(
        "rows",
        [
            "1;31/01/2026;-80;-20",
            "1;31/01/2026;80,00-;(20)",
            "1;15/02/2026;-80;-20",
            "1;31/01/2026;-400;-100\n1;31/01/2026;320;80",
        ],
    )
    def test_they_are_netted(self, same, rows):
        same(self.PAID + rows, PAID, self.PAID.replace("400;100", "320;80", 1))

    def test_but_not_below_zero_and_no_row_pasted_twice(self, read):
        assert "row 4" in refusal(read, self.PAID + "3;31/01/2026;-1;0", PAID)
        assert "row 2" in refusal(read, self.PAID + "1;31/01/2026;-500;0", PAID)
        assert "another row" in refusal(read, self.PAID + "1;31/01/2026;400;100", PAID)


class TestRowsThatAreNoRecords:
    @pytest.mark.parametrize(
        "footer",
        [
            "Anzahl Versicherte:;3",
            "Aantal;;;3;",
            "3 assicurati",
            "\nNumber of members: 3",
            "Total;3;;150000;",
            ";;;150'000.00;",
            "Moyenne;;;50000;",
            ";;;150000;\nErstellt am;15.02.2026",
        ],
    )
    def test_footers(self, same, footer):
        same(members() + footer)

    @pytest.mark.parametrize("footer", ["Nombre d'affiliés;4", "\nAantal leden: 4"])
    def test_a_count_shows_a_lost_row(self, read, footer):
        assert doubts(read(members() + footer, MEMBERS))["count_is_not_the_rows"]["count"] == 4

    def test_headings_with_subtotals(self, same):
        lines = [HEAD, "Kader", *ROWS[:2], ";;;90000;", "Abteilung;Verkauf", ROWS[2], ";;;150000;"]
        same("\n".join(lines))

    def test_in_other_models_files(self, same):
        same(SWISS.replace("Lohn\n", "Lohn\nKader\n") + ";;110000\nAnzahl;2", ACTIVES, SWISS)
        same(SCHEME.replace("Points\n", "Points\nRetraités\n") + ";;;7000", POINTS, SCHEME)

    def test_a_count_under_coded_sexes(self, same):
        three = SCHEME + "Retraité;F;80;2000\n"
        same(three.replace(";H;", ";1;").replace(";F;", ";2;") + "Nombre;3", POINTS, three)

    def test_a_lone_identifier_is_no_heading(self, read):
        text = "\n".join([HEAD, "Dupont", ROWS[0].replace("1;", "Martin;", 1)])
        assert "row 2, column 'Naissance': empty" in refusal(read, text, MEMBERS)


def test_merged_cells_hold_for_their_rows_and_a_merged_figure_is_in_doubt(read):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        sheet = book.add_worksheet()
        sheet.merge_range("A1:C2", "Aktive")
        for row, cells in enumerate([["Jahr", "Alter", "Lohn"], [0, 30], [None, 40]], 2):
            sheet.write_row(row, 0, cells)
        for cells, value in (("A4:A5", 2024), ("C4:C5", 50_000)):
            sheet.merge_range(cells, value)
    found = read(buffer.getvalue(), ACTIVES)
    assert found.table.select("year", "salary").rows() == [(2024, 50_000)] * 2
    assert doubts(found) == {"merged_figures": {"rows": "5", "header": "Lohn"}}


@pytest.mark.parametrize("encoding", ["mac-roman", "cp850", "cp1252"])
@pytest.mark.parametrize("name", ["Léman", "Müller", "Jörg Käser", "Noël Niccolò Hervé"])
def test_code_pages(read, encoding, name):
    found = read(members().replace("\n1;", f"\n{name};").encode(encoding), MEMBERS)
    assert found.table["member_id"][0] == name
    assert list(doubts(found)) == ["code_page_guessed"] * (encoding != "cp1252")


def test_a_scale_lifts_the_refusal_of_a_unit(read, same):
    text = "Montants en milliers\n" + members().replace("000;", ";")
    assert "files.x.scale.salary" in refusal(read, text, MEMBERS)
    same(text, scale={"salary": 1000})


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"scale": {"salry": 12}}, "scale.salry: did you mean 'salary'?"),
        ({"scale": {"birth_date": 12}}, "no amount or rate"),
        ({"codes": {"sex": {1: "m"}}}, "codes.sex: no such column is read"),
        ({"constants": {"sex": "x"}}, "found 'x'; write m or f"),
        ({"periods": {"Mensuel": 12}}, "files.x.periods"),
    ],
)
def test_a_setting_without_effect_is_refused(read, settings, message):
    assert message in refusal(partial(read, **settings), members(), MEMBERS)


def test_the_notes_on_how_a_file_was_read(read):
    rows = [["Liste"], *(line.split(";") for line in members(Nom=["A", "B", "C"]).splitlines())]
    found = read(workbook(Lisez=[["moi"]], Actifs=rows), MEMBERS, how=True)
    said = {code: arguments for code, (_, arguments) in told(found).items()}
    assert said["sheet_read"] == {"file": "input", "sheet": "Actifs", "count": 3, "rows": "3-5"}
    assert said["sheets_passed_over"] == {"sheets": "'Lisez'"}
    assert "birth_date: 'Naissance'" in said["columns_read"]["columns"]
    assert said["headers_passed_over"] == {"headers": "'Nom'"}
    assert said["file_totals"] == {"totals": "salary 150,000"}


@pytest.mark.parametrize("header", ["Vers. Lohn", "Salario assicurato", "Salaire cotisant"])
def test_a_models_own_headers_replace_all_common_ones(read, header):
    table = read(f"Jahrgang;{header};Altersguthaben\n1980;50000;90000", FUND["members"]).table
    assert table.select("salary", "insured_salary").row(0) == (None, 50_000)
