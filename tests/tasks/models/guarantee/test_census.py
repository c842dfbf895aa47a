"""A plan's faulty files and keys are refused, and names are never kept."""

import polars as pl
import pytest

from tests.belgian_plan import HEADER, THESIS, write_plan
from tests.support import checked, refusal


@pytest.fixture(autouse=True)
def _plan(work):
    write_plan(work)


def test_every_faulty_member_is_named_with_its_row(work):
    rows = [
        THESIS + ",",
        THESIS + ",",
        "b,1980-01-01,2014-01-01,1,2014-01-01,2013-01-01,transfer",
        "c,1980-01-01,2014-01-01,-1,2014-01-01,2020-01-01,",
        "d,2010-01-01,2014-01-01,1,2014-01-01,2020-01-01,fired",
        "e,1980-01,2014-01-01,1,2014-01-01,,",
    ]
    work.write("members.csv", HEADER + "\n".join(rows))
    found = refusal(checked, "s.yaml")
    for line in [
        "row 2: another row has the same member_id",
        "row 3: another row has the same member_id",
        "row 4: exit_date is not after affiliation_date",
        "row 5, column 'salary': found '-1'",
        "row 5: give both exit_date and exit_type",
        "row 6, column 'exit_type': found 'fired'",
        "row 6: affiliation_date is not at an age",
        "row 7, column 'birth_date': found '1980-01'",
    ]:
        assert line in found


def test_faults_between_the_files_are_named_with_their_rows(work):
    others = ["b,1960-01-01,2000-01-01,1,2014-01-01,,", "c,1980-01-01,2014-01-01,,,,"]
    work.write("members.csv", HEADER + "\n".join([THESIS + "2020-01-01,transfer", *others]))
    paid = ["1,2015-01-01", "0001,2013-01-01", "0001,2020-01-01", "0001,2015-01-01"]
    work.write("paid.csv", "member_id,date,employer,member\n" + ",1,1\n".join([*paid, ""]))
    work.write("opening.csv", "member_id,date,account,amount\n0001,2016-01-01,employer,5")
    found = refusal(checked, "s.yaml", "contributions=paid.csv", "opening_balances=opening.csv")
    for line in [
        "row 3: affiliated before 2004-01-01",
        "row 4: no salary",
        "row 2: this member_id is not in the member file",
        "row 3: the date is before the member's affiliation_date",
        "row 4: the date is on or after the member's exit",
        "rows 3, 5: the date is before the member's opening balance",
        "row 2: this balance keeps the rate of its generation",
        "row 2: this member has no row for `reserves`",
        "row 2: the plan has member contributions, but this member has no row for `member`",
    ]:
        assert line in found


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("plan.credited_rate={2020: 1%}", "plan.credited_rate: the schedule starts in 2020"),
        ("salary_growth=null", "members need"),
        ("career={start: 2020, years: 5}", "either `members` or `career`"),
        ("turnover={rate: 5%, transfer_share: 1}", "add `market`"),
        ("valuation_year=2050", "name a year from 2014 to 2034"),
        ("plan.tariff={margin: 1%}", "follows the yield needs `market`"),
        ("plan.tariff={margin: 1%, floor: 2%, cap: 1%}", "floor is above cap"),
        ("plan.tariff={margn: 1%}", "plan.tariff.margn"),
        ("plan.tariff=1.75", "write 1.75%"),
        ("plan.profit_sharing={}", "state `total_return`"),
        ("plan.formulas={a: {from_age: 40}}", "state a rate"),
        ("plan.formulas={a: {employer_rate: 4%}}", "state category, from_age"),
        ("plan.formulas={a: {from_age: 40, member_rate_above: 4%}}", "needs `salary_ceiling`"),
        (
            "plan.formulas={a: {from_age: 40, member_rate: 4%}, b: {from_age: 40, member_rate: 0}}",
            "a and b apply alike",
        ),
        ("plan.end_date=2030", "write a day"),
    ],
)
def test_impossible_scenarios(override, message):
    assert message in refusal(checked, "s.yaml", override)


def test_identifiers_keep_their_zeros_and_names_reach_nothing(work):
    work.write("members.csv", "name," + HEADER + "Zzyzx," + THESIS + ",")
    replies = [work.run("s.yaml")]
    assert work.sql("SELECT DISTINCT member_id FROM guarantee_by_member") == [("0001",)]
    assert work.sql("SELECT count(*), min(rate) FROM guarantee_statement") == [(40, 0.0175)]
    for file in work.folder.glob("pensionflow-data/runs/2*/**/*.parquet"):
        assert "Zzyzx" not in str(pl.read_parquet(file).rows())
    for faulty in (
        "name," + HEADER + "Zzyzx," + THESIS + "soon,",
        "Zzyzx," + THESIS + ",",
        HEADER.replace(",", ",name,", 1) + THESIS.replace(",", ",A, Zzyzx,", 1) + ",",
    ):
        work.write("members.csv", faulty)
        replies.append(work.command("check", "s.yaml"))
        assert replies[-1].status == 2
    assert "Zzyzx" not in str(replies)
