"""Files in the words of payroll offices and insurers give the table of the same plain file."""

import pytest

from tests.support import checked, noted
from tests.swiss_people import SCENARIO as FUND
from tests.tasks.ingest.test_cases import PLAN

EXTRACT = (
    "member_id;birth_date;affiliation_date;salary;salary_date;date;reserves;guarantee;{}\n"
    "1;15/03/1975;01/01/2021;42000;01/01/2026;31/12/2026;9000;9100;{}\n"
)


@pytest.fixture
def read(work):
    """The checked scenario of a model whose `keys` all name a file with this text."""

    def read(model, text, *keys):
        work.write("f.csv", text)
        lines = ["name: s", model, *(f"{key}: f.csv" for key in keys)]
        return checked(work.write("s.yaml", "\n".join(lines)))

    return read


def extract(read, header, cell):
    plan = PLAN.replace("first: 2026", "first: 2027")
    return read(plan, EXTRACT.format(header, cell), "members", "opening_balances")


def test_profit_sharing_under_its_short_name_is_added_to_the_reserves(read):
    balances = extract(read, "Réserve PB", "300").inputs["opening_balances"].table
    assert balances.filter(account="reserves")["amount"].sum() == 9300


@pytest.mark.parametrize(
    ("header", "cell", "is_named"),
    [("Toegekende winst", "300", True), ("Début de participation", "01/01/2021", False)],
)
def test_unread_figures_that_may_be_profit_sharing_are_named(read, header, cell, is_named):
    assert bool(noted(extract(read, header, cell), "columns_not_read")) == is_named


@pytest.mark.parametrize(("sex", "lpp"), [("m/w", "davon obligatorisch"), ("Sesso", "di cui LPP")])
def test_a_swiss_members_sex_and_mandatory_savings(read, sex, lpp):
    text = f"ID;birth_date;{sex};salary;savings;{lpp}\n1;31.12.1991;F;80000;110000;90000\n"
    table = read(FUND, text, "members").inputs["members"].table
    assert table.select("sex", "lpp_savings").rows() == [("women", 90000)]


def test_the_line_that_closes_a_printed_list_is_no_member(read):
    text = (
        "Matricule;Né le;Affiliation;Salaire;Date du salaire\n"
        "1;15/03/1975;01/01/2021;42000;01/01/2026\n"
        "2;21/07/1984;01/01/2021;48000;01/01/2026\n"
        "Total général;;;90000;\nFin de liste\n"
    )
    assert read(PLAN, text, "members").inputs["members"].table["salary"].to_list() == [42000, 48000]
