from datetime import date

import pytest

from tasks.ingest.publishers.population_tables import READERS
from tasks.ingest.publishers.yield_tables import YIELDS
from tests.cubes import px
from tests.support import refusal
from tests.tasks.ingest.notes import told
from tests.workbooks import workbook

LONG = "year,sex,age,population\n2024,m,0,10\n2024,f,0,11\n2024,m,1,12\n2024,f,1,13\n"
BY_NATION = "Nationalité,year,sex,age,value\n"
PEOPLE = [("men", 0, 10), ("men", 1, 12), ("women", 0, 11), ("women", 1, 13)]


def people(checked):
    return sorted(checked.table.select("sex", "age", "population").rows())


@pytest.mark.parametrize(
    "content",
    [
        LONG,
        LONG + "Source: OFS,2025",
        LONG.encode("utf-16"),
        LONG.replace("\n", "\r\n").encode("utf-8-sig"),
        LONG.replace(",", "\t"),
        "sep=|\n" + LONG.replace(",", "|"),
        "Titel\n\n" + LONG.replace("2024,m,1", ",,,\n2024,m,1") + "\nQuelle: BFS\n20250827\n",
        "Année; SEXE ;Âge;Effectif\n2024;H;0;10\n2024;F;0;11\n2024;H;1;12\n2024;F;1;13".encode(
            "cp1252"
        ),
        "Geschlecht,Alter,2024\nMann,0 Jahre,10\nFrau,0 Jahre,11\nMann,1 Jahr,12\nFrau,1 Jahr,13",
        "year,age,Total,men,women\n2024,0,21,10,11\n2024,1,25,12,13\n2024,Total,46,22,24",
        workbook(notes=[["Read me"]], data=[line.split(",") for line in LONG.split()]),
    ],
    ids=range(11),
)
def test_one_table_saved_in_many_ways(read, content):
    assert people(read(content)) == PEOPLE


def test_every_faulty_row_is_named_in_one_message(read):
    faulty = [
        "2024,x,2,5",
        "2024,m,3,-1",
        "2024,m,4,",
        "2024,m,5.5,1",
        "2024,m,6,inf",
        "2024,m,0,9",
    ]
    found = refusal(read, "Title\n" + LONG + "\n".join(faulty))
    for line in [
        "row 7, column 'sex': found 'x'; write m or f",
        "row 8, column 'population': found '-1'; write a number of persons, zero or more",
        "row 9, column 'population': empty; fill it in",
        "row 10, column 'age': found '5.5'; write a single year of age",
        "row 11, column 'population': found 'inf'",
        "row 3: another row has the same",
        "row 12: another row has the same",
    ]:
        assert line in found
    assert len(found.splitlines()) == 8


def test_many_faults_of_one_kind_are_listed_by_row_number(read):
    found = refusal(read, LONG + "".join(f"2023,m,{age},-1\n" for age in range(100)))
    assert "row 25, column" in found
    assert "likewise in rows 26-105" in found


def test_pandera_cannot_be_switched_off(read):
    from pandera.config import config_context

    with config_context(validation_enabled=False):
        assert "zero or more" in refusal(read, LONG.replace("13", "-13"))


def test_a_fault_in_a_workbook_has_its_sheet_row_and_column(read):
    rows = [[], [], [None, "sex", "age", 2023, 2024], [None, "m", 0, 1, "n/k"]]
    found = refusal(read, workbook(Bilanz=rows))
    assert "sheet 'Bilanz'" in found
    assert "row 4, column '2024': found 'n/k'" in found


def test_a_fault_in_a_cube_is_named_by_its_labels(read):
    cube = px({"Geschlecht": ["Mann"], "Alter": ["0 Jahre"], "Jahr": [2023, 2024]}, [1, '"..."'])
    assert "cell Mann / 0 Jahre / 2024: found '...'" in refusal(read, cube)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the file is empty"),
        ("year,sex,age,population\n", "a header but no rows"),
        (LONG.replace("age", "birth"), "no column for 'age'; found 'year', 'sex', 'birth'"),
        (LONG.replace("population", "Population au 1er janvier"), "not persons on 31 December"),
        (LONG.replace("population", "Population (1000)"), "not persons on 31 December"),
        ('"Aargau" 2024\n' + LONG, "row 1: a quote"),
        (
            BY_NATION + "Schweiz,2024,m,0,1\nAusland,2024,m,0,1\nStaatenlos,2024,m,0,1",
            "not the whole",
        ),
        (
            BY_NATION + "Total,2024,m,0,2\nSchweiz,2025,m,0,1\nAusland,2025,m,0,1",
            "'2025' has no total",
        ),
        (LONG.replace("population", "population,population"), "could each be 'population'"),
        (LONG.replace("13", "1,3"), "row 5: more cells than the header has"),
        (LONG.replace("12", '"12'), "row 4: a quote is not closed"),
        (LONG + "2024,m,Total,99", "this total is not the sum by age"),
        (LONG + "2024\n", "row 6, column 'sex': empty"),
        ("year,sex,age,population\n2024,Total,0,5", "totals only"),
        (
            "Kanton,year,sex,age,value\nZH,2024,m,0,1\nBE,2024,m,0,2",
            "'Kanton' splits the population",
        ),
        ("Nationalité,year,sex,age,value\nSuisse,2024,m,0,1", "not the whole population"),
        (b"PK\x03\x04 cut", "not a readable workbook"),
        (bytes(range(256)), "not text"),
        (workbook(**dict.fromkeys("ab", tuple(r.split(",") for r in LONG.split()))), "each hold"),
    ],
    ids=range(19),
)
def test_a_file_that_cannot_be_read_says_why(read, content, message):
    assert message in refusal(read, content)


def test_an_unknown_breakdown_is_settled_by_its_total(read):
    text = "Zivilstand,year,sex,age,value\nLedig,2024,m,0,4\nZivilstand - Total,2024,m,0,9"
    assert people(read(text)) == [("men", 0, 9)]
    assert told(read(text.rsplit("\n", 1)[0])) == {
        "part_of_population": ("data", {"header": "Zivilstand", "label": "Ledig"})
    }


def test_a_file_says_that_it_is_made_up(read):
    assert told(read("# Made up: a, b\n# Source: nobody\n" + LONG)) == {
        "file_statement": ("assumption", {"text": "Made up: a, b"})
    }


def test_an_edited_file_is_read_anew(read):
    assert read(LONG).sha256 != read(LONG.replace("13", "14")).sha256


@pytest.mark.parametrize(
    "content",
    [
        "month,yield_pct\n2024-05,3.05",
        "month,yield\n2024-05,0.0305",
        "Datum;Rendement\n01/05/2024;3,05 %",
        "Mois;Taux\nmai 2024;3,05",
        "IROLOBE2_MATUR,TIME_PERIOD,OBS_VALUE\n5Y,2024-05,2.7\n10Y,2024-05,3.05",
        workbook(olo=[["date", "yield (%)"], [date(2024, 5, 1), 3.05]]),
    ],
    ids=range(6),
)
def test_the_header_gives_a_yield_its_unit(read, content):
    assert read(content, YIELDS).table.rows() == [(date(2024, 5, 1), 0.0305)]


def test_yields_in_the_wrong_unit_are_refused(read):
    assert "1.75 under `yield_pct`" in refusal(read, "month,yield\n2024-05,3.05", YIELDS)
    months = "".join(f"{2020 + n // 12}-{n % 12 + 1},0.03\n" for n in range(24))
    assert "should be in percent" in refusal(read, "month,yield_pct\n" + months, YIELDS)


def test_a_change_of_unit_within_the_yields_is_refused(read):
    months = "month,yield_pct\n2026-10,0.035\n2026-08,3.7\n2026-09,\n2020-01,0"
    assert "row 2: the yield jumps" in refusal(read, months, YIELDS)


def test_a_part_of_the_deaths_is_not_their_total(read):
    men = "year,sex,deaths\n2024,m,35000\n"
    assert "no total" in refusal(read, men, READERS["deaths"])
    assert read(men + "2024,Total,71942", READERS["deaths"]).table.rows() == [(2024, 71942)]
