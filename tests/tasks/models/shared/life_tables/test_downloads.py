"""Statbel's, INSEE's and the Human Mortality Database's tables as downloaded.

Each gives a rate that it prints, and where it prints life expectancies, those come out too.
"""

import numpy as np
import pytest

from tasks.engines.life_table import life_expectancy
from tests.support import refusal
from tests.tasks.models.shared.life_tables.tables import load, read


@pytest.fixture
def folder(shared):
    return shared / "data/files/life-tables"


@pytest.mark.parametrize(
    ("name", "sheet", "qx", "ex", "doubts"),
    [
        ("statbel-2011-2013.xlsx", "Belgique", 0.015918272, 17.251078, {"ages_completed"}),
        (
            "statbel-exact-age-1994-2013.xls",
            "2013",
            0.015237985,
            17.611522,
            {"workbook_hides_errors"},
        ),
        ("insee-t68.xlsx", "2019", 0.01342, 19.4601, set()),
        ("insee-t68.xlsx", "2011", 0.01432, 18.6214, set()),
    ],
)
def test_a_man_of_65_in_a_workbook_of_many_tables(folder, name, sheet, qx, ex, doubts):
    found = read(folder / name, sheet=sheet)
    assert found.table.filter(sex="men", age=65)["qx"].item() == pytest.approx(qx, abs=1e-9)
    assert {each.code for each in found.notes if each.kind == "data"} == doubts
    # INSEE prints no rate for the oldest ages, which its life expectancies count.
    table = load(folder / name, sheet=sheet).table
    assert life_expectancy(table.q[0, 0], 65) == pytest.approx(ex, abs=0.02)


def test_a_workbook_of_many_tables_lists_them(folder):
    message = refusal(read, folder / "statbel-2011-2013.xlsx")
    assert "16 sheets" in message
    assert "'Namur': 2011-2013 Province de Namur" in message
    assert "files: {mortality.file: {sheet: 'Belgique'}}" in message


def test_insees_quotients_with_a_sheet_for_each_sex(folder):
    table = load(folder / "insee-quotients-by-year.xlsx").table
    assert (table.years, table.by_birth) == (range(1994, 2021), False)
    assert table.q[:, -1, 100].tolist() == [0.37256, 0.29795]


def test_the_human_mortality_databases_central_rates(folder):
    table = load(folder / "hmd-uk-Mx_1x1.txt").table
    assert -np.log1p(-table.q[:, 0, 0]) == pytest.approx([0.092574, 0.070053])


def test_the_human_mortality_databases_life_table(folder):
    stated = {"men": folder / "hmd-uk-mltper_1x1.txt", "women": folder / "hmd-uk-Mx_1x1.txt"}
    men = load(stated).table.q[0]
    assert men[0, 0] == 0.08693
    # It prints two decimals, and infants die earlier in their year than others do.
    assert life_expectancy(men[0], 1) == pytest.approx(59.40, abs=0.01)
