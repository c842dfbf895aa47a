"""The layouts in which a life table is read, and those that are refused."""

import io

import numpy as np
import pytest
import xlsxwriter

from tasks.engines.life_table import life_expectancy
from tests.support import refusal
from tests.tasks.models.shared.life_tables.tables import DE_MOIVRE, lines, load


def test_every_layout_gives_de_moivres_expectancy(work):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Age", "Hommes", "Femmes"])
        for age, q in enumerate(DE_MOIVRE):
            sheet.write_row(age + 1, 0, [age, q, q])
    files = {
        "q.csv": lines("age,qx", enumerate(DE_MOIVRE)),
        "l.csv": lines("age,lx", ((age, 1000 * (100 - age)) for age in range(101))),
        "all.csv": lines("x,lx,Lx,qx", ((age, 1, 1, q) for age, q in enumerate(DE_MOIVRE))),
        "wide.xlsx": buffer.getvalue(),
    }
    for name, content in files.items():
        table = load(work.write(name, content)).table
        assert life_expectancy(table.q, 60) == pytest.approx(20), name


def test_years_across_the_top_must_be_explained(work):
    rows = ((age, q, q / 2 if age < 99 else 1) for age, q in enumerate(DE_MOIVRE))
    file = work.write("q.csv", lines("age,1960,1961", rows))
    assert "set mortality.years_are" in refusal(load, file)
    by_birth, by_year = (
        load({"file": file, "years_are": meaning}).table.cohorts(np.array([1960]))[0, 0, 60]
        for meaning in ("birth_years", "calendar_years")
    )
    assert (by_birth, by_year) == (1 / 40, 1 / 80)


def test_survivors_that_all_start_in_one_year_are_generations_whatever_the_header(work):
    rows = [(y, age, 100 - age) for y in (1960, 1961, 1962) for age in range(1996 - y, 101)]
    assert load(work.write("l.csv", lines("year,age,lx", rows))).table.by_birth


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (lines("age,qx", enumerate(DE_MOIVRE[:70])), "stops while 86% of those aged 65"),
        (lines("age,qx", [r for r in enumerate(DE_MOIVRE) if r[0] != 70]), "no qx for ages 70"),
        ("age,qx\n60,8.5\n61,9", "row 2, column 'qx': found '8.5'; write a probability"),
        ("age,qx\n0,1\n1,0.99", "head the column lx"),
        ("age,lx\n0,100\n1,90\n2,95", "row 4, column 'lx': found '95'; more survivors"),
        ("age,lx\n0,100\n1,90\n3,80", "the age before this one is missing"),
        ("age,sex,qx\n99,m,1", "no rates for women"),
        ("age,year,qx\n99,2000,1\n99,2002,1", "no table for 2001"),
        ("<XTbML><ContentType>Projection Scale</ContentType></XTbML>", "not mortality"),
        ("<XTbML><Table>", "not readable XML"),
    ],
    ids=range(10),
)
def test_a_faulty_table_is_refused(work, text, message):
    assert message in refusal(load, work.write("table.csv", text))
