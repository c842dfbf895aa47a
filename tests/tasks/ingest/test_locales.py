"""A fund's files as Excel saves them in French, German and Dutch."""

from datetime import date
from functools import partial

import pytest

from schemas.checks import one_of, table
from schemas.inputs.common import AGE
from tasks.ingest.layout.columns import Column
from tasks.ingest.layout.records import record_reader
from tasks.ingest.parsing import casts
from tasks.ingest.parsing.vocabulary import Vocabulary
from tasks.ingest.publishers import population_tables as population
from tasks.ingest.publishers.yield_tables import YIELDS
from tasks.models.avs import inputs as avs
from tasks.models.guarantee import inputs as members
from tasks.models.points import inputs as points
from tasks.models.shared.life_tables import inputs as life_tables
from tasks.models.transfers import inputs as fund
from tests.support import checked, refusal
from tests.tasks.ingest.notes import told
from tests.workbooks import Formula, Shown, edited, workbook

MEMBERS, PAID = members.READERS["members"], members.READERS["contributions"]
PLAIN = """\
member_id,sex,birth_date,affiliation_date,salary,salary_date,exit_date,exit_type
007,m,1975-03-15,2021-02-01,40000,2026-01-01,,
é8,f,1984-07-02,2015-01-01,1234.5,2026-01-01,2026-06-30,death
"""
FRENCH = """\
Fonds de pension, liste des affiliés;;;;;;;;
;;;;;;;;
N° d'affilié;Nom;Sexe;Date de naissance;Date d'affiliation;Salaire annuel (€);Date du salaire;\
Date de sortie;Motif de sortie
007;"Dupont; Jean";H;15/03/1975;1er février 2021;40\xa0000,00 €;01/01/2026;-;-
;;;;;;;;
é8;Total;F;02/07/1984;01/01/2015;1 234,50 €;01/01/2026;30/06/2026;Décès
;Total général;;;;41 234,50 €;;;
Source : RH;;;;;;;;
"""
GERMAN = """\
sep=;
PERSONAL-NR.;Geschlecht;Geburtsdatum;Eintritt;Jahreslohn;Lohndatum;Austritt;Austrittsgrund
;;TT.MM.JJJJ;;CHF;;;
007;M;15.03.1975;1.2.2021;Fr. 40’000.–;01.01.2026;;
PERSONAL-NR.;Geschlecht;Geburtsdatum;Eintritt;Jahreslohn;Lohndatum;Austritt;Austrittsgrund
é8;W;02.07.1984;1. Januar 2015;CHF 1'234.50;01.01.2026;30.06.2026;Todesfall
"""
DUTCH = """\
Stamnummer\tGeslacht\tGeboortedatum\tAansluitingsdatum\tJaarloon\tLoondatum\tDatum uittreding\t\
Reden uittreding\tNaam
="007"\tM\t15-3-1975\t20210201\t€ 40.000,-\t1-1-2026 0:00\t\t\tJan "Jo" Peeters
e\u03018\tV\t2-7-1984\t20150101\t1.234,50\t1-1-2026 0:00\t30 jun 2026\toverlijden\tAn 5" Claes
"""
HEAD = ["member_id", "date", "employer", "member"]
DAY = date(2024, 1, 31)


def paid(*rows):
    return "\n".join([";".join(HEAD), *rows])


def by_date(*dates):
    return paid(*(f"a{n};{day};1;1" for n, day in enumerate(dates)))


@pytest.mark.parametrize(
    "content",
    [FRENCH.encode("cp1252"), GERMAN.encode("utf-8-sig"), DUTCH.encode("utf-16")],
    ids=["fr", "de", "nl"],
)
def test_each_locale_gives_the_same_members(read, content):
    assert read(content, MEMBERS).table.drop("row").equals(read(PLAIN, MEMBERS).table.drop("row"))


def test_no_header_of_the_vocabulary_fits_two_columns_of_one_input():
    tables = (population, members, avs, fund)
    readers = [
        YIELDS,
        life_tables.READER,
        points.READER,
        *(r for t in tables for r in t.READERS.values()),
    ]
    for columns in (reader.columns for reader in readers):
        for column in columns:
            for header in filter(None, column.vocabulary.headers_of(column.name).split(", ")):
                # An insurer's extract dates its salaries too, and has a tariff in place of a rate.
                fitting = [c.name for c in columns if c.is_headed(header)]
                assert fitting in ([column.name], ["salary_date", "date"], ["rate", "tariff"])


def test_a_model_adds_its_own_words_to_the_common_ones(read):
    schema = table({"age": AGE, "grade": one_of(("clerk", "manager"))})
    columns = [Column("age", casts.age), Column("grade", casts.text)]
    words = Vocabulary({"grade": "Catégorie"}, {"grade": {"manager": "Cadre, Kader"}})
    text = "Âge;CATEGORIE\n40;cadre\n41;clerk"
    found = read(text, record_reader(schema, columns, vocabulary=words))
    assert found.table.rows() == [(40, "manager"), (41, "clerk")]
    assert "no column for 'grade'" in refusal(read, text, record_reader(schema, columns))


class TestTotals:
    ROWS = ("a;2024-01-31;100;10", "b;2024-01-31;200;20")

    @pytest.mark.parametrize("total", ["Totaal;;300;30", ";Summe:;300;30", "Total (2);;300;30"])
    def test_a_total_is_left_out_and_told(self, read, total):
        found = read(paid(*self.ROWS, total), PAID)
        assert found.table["employer"].sum() == 300
        assert told(found) == {"total_rows_left_out": ("assumption", {"rows": "4"})}

    def test_subtotals_too_and_rows_keep_their_numbers(self, read):
        found = read(paid(self.ROWS[0], "a;Total;100;10", self.ROWS[1], "b Total;;200;20"), PAID)
        assert found.table["row"].to_list() == [2, 4]
        assert told(found) == {"total_rows_left_out": ("assumption", {"rows": "3, 5"})}

    def test_a_total_that_is_not_the_sum_shows_a_lost_row(self, read):
        found = read(paid(*self.ROWS, "Total;;450;30"), PAID)
        assert told(found)["total_is_not_the_sum"] == (
            "data",
            {"row": 4, "total": 450, "header": "employer", "sum": 300},
        )

    def test_a_row_with_all_its_labels_is_data_whatever_its_name(self, read):
        assert len(read(paid(*self.ROWS, "Total;2024-01-31;5;5"), PAID).table) == 3

    @pytest.mark.parametrize("last", [";;310;30", "\nA17", "Note: late;;5;5", "*c;2024-01-31;;"])
    def test_what_may_be_a_damaged_row_is_not_passed_over(self, read, last):
        assert "empty; fill it in" in refusal(read, paid(*self.ROWS, last), PAID)

    def test_a_total_that_sums_the_ages_too(self, read):
        text = "sex,age,qx\nm,100,0.4\nm,101,0.5\nTotal,1201,0.9"
        assert len(read(text, life_tables.READER).table) == 2

    def test_a_total_by_age_is_not_one_more_age(self, read):
        text = "Jahr;Alter;Versicherter Lohn\n2024;30;5\n2024;Total;5"
        found = read(text, fund.READERS["members"])
        assert len(found.table) == 1
        assert told(found) == {"totals_by_sex_or_age": ("assumption", {"rows": "3"})}


SECOND = date(2024, 1, 2)
OPEN = {
    "thousands": (paid("a;2024-01-31;1.234;0"), "decimal", "comma", "employer", 1234),
    "decimals": (paid("a;2024-01-31;1.234;0"), "decimal", "point", "employer", 1.234),
    "century": (by_date("31/01/24"), "earliest_year", 1950, "date", DAY),
    "month first": (by_date("1/2/2024", "1/31/2024"), "dates", "month_first", "date", SECOND),
    "firsts": (by_date("2/1/2024", "3/1/2024"), "dates", "day_first", "date", SECOND),
    "unpadded": (by_date("1/2/2024", "1/3/2024"), "dates", "month_first", "date", SECOND),
    "day numbers": (by_date("45322"), "dates", "excel_numbers", "date", DAY),
    "code page": (
        paid("Липов;2024-01-31;1;1").encode("cp1251"),
        *("encoding", "cp1251", "member_id", "Липов"),
    ),
    "sheets": (
        workbook(old=[HEAD, ["a", DAY, 1, 1]], new=[HEAD, ["a", DAY, 2, 1]]),
        *("sheet", "New", "employer", 2),
    ),
    "unknown header": (
        paid("a;2024-01-31;7;1").replace("employer", "Prime (kEUR)"),
        *("columns", {"employer": "prime (keur)"}, "employer", 7),
    ),
    "two headers": (
        "ID;Matricule;Date;Employeur;Travailleur\n1;a;2024-01-31;1;1",
        *("columns", {"member_id": "Matricule"}, "member_id", "a"),
    ),
}


@pytest.mark.parametrize(("content", "key", "value", "column", "first"), OPEN.values(), ids=OPEN)
def test_what_is_open_names_the_setting_that_settles_it(read, content, key, value, column, first):
    assert f"files.x.{key}" in refusal(read, content, PAID)
    assert read(content, PAID, **{key: value}).table[column][0] == first


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"columns": {"member_risk": "Risque"}}, "no header 'Risque'"),
        ({"columns": {"employeur": "x"}}, "did you mean 'employer'?"),
        ({"select": {"member_id": "b"}}, "holds 'a', not 'b'"),
        ({"select": {"plan": "b"}}, "no column 'plan'"),
        ({"decimal": "comma"}, "(the comma) as files.x.decimal says"),
    ],
)
def test_a_setting_that_does_not_fit_the_file_is_refused(read, settings, message):
    assert message in refusal(partial(read, **settings), paid("a;2024-01-31;1.5;1"), PAID)


def test_dates_that_prove_no_order_are_day_first_and_say_so(read):
    found = read(by_date("02/03/2024", "04/05/2024"), PAID)
    assert found.table["date"][0] == date(2024, 3, 2)
    assert told(found) == {"day_first_unproven": ("data", {"key": "files.x.dates"})}
    assert read(by_date("02/03/2024", "14/05/2024"), PAID).notes == []


def test_the_scenario_carries_the_settings_to_its_input(work):
    work.write("m.csv", PLAIN.replace("1975-03-15", "15/03/75"))
    plan = ("guarantee-plan", "members=m.csv", "market=null", "turnover=null", "mortality=null")
    plan += ("plan.credited_rate=2%", "legal_rate.fixed=2%")
    assert "set files.members.earliest_year" in refusal(checked, *plan)
    table = checked(*plan, "files.members.earliest_year=1940").inputs["members"].table
    assert table["birth_date"][0] == date(1975, 3, 15)
    assert "did you mean 'members'?" in refusal(checked, *plan, "files.member.sheet=a")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (paid("a;2024-01-31;1;1", '";2024-01-31;1;1', '";2024-02-29;1;1'), "row 3: a quote"),
        (paid("é;2024-01-31;1;1").encode() + b"\n\xe9;2024-01-31;1;1", "line 3: a character"),
        (paid(";;kEUR;kEUR", "a;2024-01-31;1;1"), "row 2: no figure, so perhaps units"),
        (paid("a;2024-01-31;1;1").replace("employer", "employer (%)"), "no column for 'employer'"),
        (paid("a;2024-01-31;-;1"), "for a dash, write 0"),
        (paid("a;2024-01-31;5 €;1", "b;2024-01-31;CHF 5;1"), "in one currency"),
        (",".join(HEAD) + ",note\na,2024-01-31,1,1,\nb,2024-01-31,100,50,20,", "row 3: more cells"),
        (paid("1,23457E+11;2024-01-31;1;1"), "Excel has rounded this identifier"),
        (workbook(data=[[",".join(HEAD)], ["a,2024-01-31,1,1"]]), "each row is in a single cell"),
        ("<html><table>", "XML, a web page or a PDF"),
    ],
    ids=range(10),
)
def test_what_would_be_misread_is_refused(read, content, message):
    assert message in refusal(read, content, PAID)


class TestWorkbooks:
    def book(self, *amounts, risk=None):
        rows = [[f"a{n}", DAY, amount, 1, risk] for n, amount in enumerate(amounts)]
        return workbook(data=[[*HEAD, "member_risk"], *rows])

    def test_a_true_number_is_never_ambiguous_and_settles_no_text(self, read):
        mixed = self.book(1.234, "1.234,50", 1 / 3)
        assert read(mixed, PAID).table["employer"].to_list() == [1.234, 1234.5, 1 / 3]
        assert "row 3, column 'employer'" in refusal(read, self.book(2.5, "1.234"), PAID)

    @pytest.mark.parametrize("header", ["yield", "Taux (%)"])
    def test_a_percent_cell_means_what_it_shows(self, read, header):
        rows = [["Mois", header], [DAY, Shown(0.0175, "0.00%")]]
        assert read(workbook(olo=rows), YIELDS).table.rows() == [(DAY, 0.0175)]

    def test_a_sign_that_is_only_shown_does_not_scale(self, read):
        rows = [["Mois", "Taux (%)"], [DAY, Shown(1.75, '0.00" %"')]]
        assert read(workbook(olo=rows), YIELDS).table.rows() == [(DAY, 0.0175)]

    def test_an_error_or_an_unsaved_result_is_no_empty_cell(self, read):
        assert "found '#N/A'" in refusal(read, self.book(1, risk=Formula("#N/A")), PAID)
        unsaved = edited(self.book(1, risk=Formula(0.5)), b"<v>0.5</v>", b"<v></v>")
        assert "never calculated" in refusal(read, unsaved, PAID)

    def test_dates_that_excel_swapped_are_noticed(self, read):
        days = [date(2024, 2, 3), date(2024, 4, 5), date(2024, 6, 7), "31/01/2024"]
        book = workbook(data=[HEAD, *([f"a{n}", day, 1, 1] for n, day in enumerate(days))])
        assert "swapped day and month" in refusal(read, book, PAID)

    def test_notes_an_empty_template_and_a_remark_beside_the_table_are_passed_over(self, read):
        rows = [[], [None, *HEAD], [None, "a", DAY, 1, 1, None, "to check"]]
        found = read(workbook(notes=[["Read me"]], template=[HEAD], data=rows), PAID)
        assert found.table["row"].to_list() == [3]
        assert told(found) == {"cells_beyond_headers": ("unused", {"rows": "3"})}


def test_the_header_gives_a_probability_its_unit(read):
    table = read("Âge;qx (‰)\n60;0,5\n61;0,6", life_tables.READER).table
    assert table["qx"].to_list() == [0.0005, 0.0006]


def test_a_grid_is_survivors_only_if_it_cannot_be_life_expectancies(read):
    found = read("Alter;Männer\n60;1000\n61;990", life_tables.READER)
    assert found.table["qx"][0] == pytest.approx(0.01)
    assert "taken_for_survivors" in told(found)
    assert "life expectancies" in refusal(read, "age,men\n60,24.1\n61,23.3", life_tables.READER)


def test_a_column_that_is_not_read_is_named_unless_it_may_be_personal(read):
    scales = "Ab Alter;to_age;Altersgutschrift;Sparbeitrag;Risikobeitrag\n25;34;7%;7%;1%"
    assert told(read(scales, fund.READERS["scales"])) == {
        "columns_not_read": ("unused", {"headers": "'to_age'"})
    }
    found = read("Statut;Sexe;Âge;Nb;Nombre de points\nRetraitée;F;70;3;1 200", points.READER)
    assert found.table.select("status", "points").rows() == [("pensioner", 1200)]
    assert list(told(found)) == ["no_count_column"]
