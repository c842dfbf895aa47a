import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import TypeAdapter, ValidationError

from schemas.errors import spans
from schemas.scenarios.fields import Rate, RateSchedule, Share, in_force

RATE, SHARE, SCHEDULE = TypeAdapter(Rate), TypeAdapter(Share), TypeAdapter(RateSchedule)


@pytest.mark.parametrize(
    "written", [0.0175, "0.0175", "1.75%", "1,75 %", "1,75\u202f%", " +1.75 %"]
)
def test_every_spelling_of_a_rate_is_the_same_float(written):
    assert RATE.validate_python(written) == 0.0175


@pytest.mark.parametrize("bare", [1.75, "1,75", 0.25, 1, -0.5])
def test_a_forgotten_percent_sign_is_refused_with_a_hint(bare):
    with pytest.raises(ValidationError, match=r"that would mean .*%; write .*% or"):
        RATE.validate_python(bare)


@pytest.mark.parametrize("nonsense", [True, float("nan"), float("inf"), "", "1.7.5%", "175%", [1]])
def test_nonsense_is_no_rate(nonsense):
    with pytest.raises(ValidationError):
        RATE.validate_python(nonsense)


def test_a_share_may_be_a_large_fraction_but_not_a_bare_percentage():
    assert SHARE.validate_python(0.85) == SHARE.validate_python("85%")
    with pytest.raises(ValidationError, match="write 85% or"):
        SHARE.validate_python(85)


def test_each_entry_of_a_schedule_holds_until_the_next():
    schedule = SCHEDULE.validate_python({"2005": "1.5%", 2003: "0%"})
    assert [in_force(schedule, year) for year in range(2002, 2007)] == [None, 0, 0, 0.015, 0.015]
    assert in_force(SCHEDULE.validate_python("2%"), 1900) == 0.02


@given(st.integers(-9_999, 10_000), st.booleans())
def test_a_stored_rate_reads_back_the_same(basis_points, by_year):
    written = f"{basis_points / 100:.2f}%"
    schedule = SCHEDULE.validate_python({2020: written} if by_year else written)
    assert SCHEDULE.validate_python(SCHEDULE.dump_python(schedule, mode="json")) == schedule


def test_spans():
    assert spans([7, 1, 2, 3, 3, 9, 10]) == "1-3, 7, 9-10"
