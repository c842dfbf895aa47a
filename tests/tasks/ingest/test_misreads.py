"""Files that read without a fault, and would give wrong figures."""

from functools import partial

import polars as pl
import pytest

from tasks.ingest.parsing import casts
from tasks.ingest.publishers.yield_tables import YIELDS
from tasks.models.guarantee import inputs as members
from tasks.models.points import inputs as points
from tasks.models.shared.life_tables import inputs as life_tables
from tasks.models.transfers import inputs as fund
from tests.support import refusal
from tests.tasks.ingest.notes import told
from tests.workbooks import workbook

ACTIVES, PAID = fund.READERS["members"], members.READERS["contributions"]
SALARIES = "Jahr;Alter;Lohn\n2024;40;80\n"
HEAD = "ID;Datum;Arbeitgeber;Arbeitnehmer\n"


@pytest.mark.parametrize("line", ["Beträge in TCHF", ";;in 1'000 CHF", "Salaires (k€)", "x 1.000"])
def test_amounts_in_thousands_by_a_title_or_a_footer(read, line):
    table = HEAD + "1;31.01.2024;10;5\n"
    assert "row 2: says" in refusal(read, f"Beiträge\n{line}\n{table}", PAID)
    assert "row 4: says" in refusal(read, f"{table}\nNote: {line}", PAID)
    assert list(told(read(f"{line}\n{SALARIES}", ACTIVES))) == ["amounts_in_thousands"]


def test_a_file_that_declares_its_thousands_is_told_once(read):
    found = read(f"# Made up: a fund in thousands\n{SALARIES}", ACTIVES)
    assert list(told(found)) == ["file_statement"]


def test_an_address_is_no_unit_and_a_chosen_header_in_thousands_is_told(read):
    assert read(f"Fonds de pension, 1000 Bruxelles\n{SALARIES}", ACTIVES).notes == []
    found = read(SALARIES.replace("Lohn", "Lohn kCHF"), ACTIVES, columns={"salary": "Lohn kCHF"})
    assert told(found) == {"column_in_thousands": ("data", {"header": "Lohn kCHF"})}


def test_rates_per_thousand_by_a_title(read):
    life = partial(read, reader=life_tables.READER)
    assert "row 1: says" in refusal(life, "in Promille\nAlter;Männer\n20;0,5\n21;0,6")
    assert life("in Promille\nAlter;qx (‰)\n20;0,5").table["qx"][0] == 0.0005
    assert len(life("pour 100 000\nÂge;Hommes\n0;100000\n1;99500").table) == 1


def test_fractions_under_a_header_in_percent(read):
    scales = partial(read, reader=fund.READERS["scales"])
    head = "Ab Alter;Altersgutschrift (%);Sparbeitrag (%);Risikobeitrag (%)\n"
    assert "never reaches 0.2%" in refusal(scales, head + "25;0.07;0.07;0.02")
    assert told(scales(head + "25;7;7;0.02")) == {
        "percents_may_be_fractions": ("data", {"header": "Risikobeitrag (%)"})
    }
    assert scales(head + "25;7;7;0").notes == scales(head + "25;7;7;0.1%").notes == []


def test_a_total_with_all_its_labels_is_known_by_its_sum(read):
    rows = "1;31.01.2024;10;5\n2;31.01.2024;20;5\nTotal Januar;31.01.2024;30;10\n"
    rows += "1;29.02.2024;11;5\n2;29.02.2024;21;5\nTotal Februar;29.02.2024;32;10\n"
    found = read(f"{HEAD}{rows}Total;29.02.2024;62;20", PAID)
    assert found.table["row"].to_list() == [2, 3, 5, 6]
    assert told(found) == {"sums_left_out": ("assumption", {"rows": "4, 7-8"})}


def test_a_row_that_is_only_named_like_a_total_is_counted_and_told(read):
    found = read("Nom;Année;Âge;Salaire\nA;2024;40;90\nB;2024;30;70\nMoyenne;2024;35;80", ACTIVES)
    assert len(found.table) == 3
    assert told(found)["total_counted_as_data"] == ("data", {"rows": "4"})


def test_a_header_that_was_sorted_in_among_its_rows(read):
    text = f"1;31.01.2024;10;5\n{HEAD}Z2;31.01.2024;10;5"
    assert "row 1: data above the header" in refusal(read, text, PAID)
    assert len(read(f"Stand;31.01.2024;;\n;;10;5\n{HEAD}2;31.01.2024;10;5", PAID).table) == 1


def test_a_last_row_with_a_long_name_and_currencies_is_no_footer(read):
    text = f"Naam;{HEAD}An;A1;31-01-2024;€ 9;€ 5\n\nJan van der Berg;A2;;€ 10;€ 5"
    assert "row 4, column 'Datum'" in refusal(read, text, PAID)


def test_a_sheet_that_nearly_has_the_table_is_named(read):
    old = [["Jahr", "Alter", "Anzahl", "Lohn"], [2023, 40, 1, 9]]
    new = [["Jahr", "Alter", "Anzahl", "Lohn neu"], [2024, 41, 1, 9]]
    found = read(workbook(old=old, new=new), ACTIVES)
    assert told(found) == {"sheet_not_read": ("data", {"sheet": "'new'", "column": "salary"})}


def test_a_translation_that_our_own_name_hides_is_told(read):
    text = "ID;Date;Employer;Member;Employer contribution\n1;2024-01-31;4711;5;10"
    kind, about = told(read(text, PAID))["rival_headers"]
    assert (kind, about["header"], about["rivals"]) == (
        "data",
        "Employer",
        "'Employer contribution'",
    )
    chosen = read(text, PAID, columns={"employer": "Employer contribution"})
    assert "rival_headers" not in told(chosen)


def test_a_column_of_several_currencies(read):
    text = f"Währung;{HEAD}EUR;1;31.01.2024;10;5\nCHF;2;31.01.2024;10;5"
    assert "holds 'CHF', 'EUR'" in refusal(read, text, PAID)


@pytest.mark.parametrize("insured", ["Koordinierter Lohn", "Versicherter Jahreslohn"])
def test_a_gross_salary_beside_the_insured_one_is_not_chosen(read, insured):
    text = f"Jahr;Alter;Jahreslohn;{insured}\n2024;40;100000;73540"
    assert "could each be 'salary'" in refusal(read, text, ACTIVES)


def test_the_points_of_a_group_are_not_each_members(read):
    text = "Statut;Sexe;Âge;Effectif;Total des points\nRetraité;H;70;10;1000"
    assert "no column for 'points'" in refusal(read, text, points.READER)


def test_forms_of_address_and_an_identifier_rounded_to_one_digit(read):
    text = "Jahr;Alter;Lohn;Sex\n2024;40;1;Heer\n2024;40;1;Mevrouw\n2024;40;1;Mlle"
    assert read(text, ACTIVES).table["sex"].to_list() == ["men", "women", "women"]
    assert "Excel has rounded" in refusal(read, HEAD + "8E+11;31.01.2024;1;1", PAID)


@pytest.mark.parametrize(
    "text", ["Alter;qx;qy\n60;0,02;0,01", "Age;lx;ly\n60;1000;1000\n61;980;990"]
)
def test_y_is_a_womans_age(read, text):
    table = read(text, life_tables.READER).table
    assert dict(table.select("sex", "qx").rows()) == pytest.approx({"men": 0.02, "women": 0.01})


def test_a_population_of_another_day_or_of_some_only(read):
    table = "Année;Sexe;Âge;Population\n2024;H;0;41"
    assert "31 December" in refusal(read, f"Population résidente\nau 1er janvier\n{table}")
    assert "a part" in refusal(read, table.replace("Population", "Population étrangère"))


def test_yields_near_zero_under_a_header_without_a_unit(read):
    found = read("Mois;Taux\n01/2020;0,02\n02/2020;-0,12", YIELDS)
    assert found.table["yield"].to_list() == [0.0002, -0.0012]
    assert list(told(read("Mois;Taux\n01/2020;0,02", YIELDS))) == ["yields_as_fractions"]


def test_excels_accounting_dash_is_zero():
    cells = pl.Series(["1 200,50 €", "-   €", "€ -"])
    assert casts.count(cells).values.to_list() == [1200.5, 0, 0]
