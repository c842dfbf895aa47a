"""What is kept of an error that quotes a member's cells."""

import pytest

from flows.orchestration import batch, without_cells
from schemas.errors import InputError
from tests.support import checked

HEADER = "member_id,birth_date,affiliation_date,salary,salary_date"


@pytest.mark.parametrize(
    ("rows", "kept"),
    [
        (f"{HEADER}\n1,1980-01-01,2010-01-01,Peeters,2026-01-01", "row 2, column 'salary'"),
        ("Peeters,Anna,F\nMaes,Luc,M", "no column for"),
    ],
)
def test_an_error_keeps_its_place_and_loses_its_cells(work, rows, kept):
    file = work.write("members.csv", rows)
    with pytest.raises(InputError) as caught:
        checked("guarantee-plan", f"members={file}")
    assert "Peeters" in str(caught.value)
    message = without_cells.with_traceback(caught.value)
    assert ("Peeters" in message, kept in message, str(file) in message) == (False, True, True)


def test_any_other_error_in_reading_records_is_withheld_whole(work):
    rows = (batch.SHIPPED / "guarantee-plan-members.csv").read_text("utf-8").splitlines()[:4]
    file = work.write("members.csv", "\n".join(rows))
    with pytest.raises(InputError) as caught:
        checked("guarantee-plan", f"members={file}", "files.members.select={birth_date: x}")
    assert rows[-1].split(",")[1] in str(caught.value)
    assert without_cells.message(caught.value).startswith(f"{file}: it cannot be read as members\n")


def test_a_fault_of_ours_keeps_its_lines_and_loses_its_message():
    cell = "Peeters"
    with pytest.raises(ValueError, match=cell) as caught:
        float(cell)
    message = without_cells.with_traceback(caught.value)
    assert (cell in message, "ValueError" in message, "float(cell)" in message) == (
        False,
        True,
        True,
    )
