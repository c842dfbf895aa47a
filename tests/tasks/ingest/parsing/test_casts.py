from datetime import date

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tasks.ingest.parsing import casts


def read(kind, *cells):
    return kind(pl.Series(cells, dtype=pl.String)).values.to_list()


@given(
    st.lists(st.integers(-(10**10), 10**10), min_size=1, max_size=8),
    st.sampled_from([("", "."), (",", "."), (".", ","), ("'", "."), ("’", "."), ("\u202f", ",")]),
)
def test_amounts_read_back_in_every_locale(cents, marks):
    locale = str.maketrans({",": marks[0], ".": marks[1]})
    written = [f"{amount / 100:,.2f}".translate(locale) for amount in cents]
    assert read(casts.count, *written) == [amount / 100 for amount in cents]


@pytest.mark.parametrize("mark", ".,")
def test_a_lone_group_of_three_digits_is_not_guessed(mark):
    assert read(casts.count, f"3{mark}498", "12") == [None, 12]
    assert read(casts.count, f"3{mark}498", f"9{mark}051{mark}029") == [3498, 9051029]
    assert read(casts.count, f"3{mark}498", f"2{mark}5") == [3.498, 2.5]
    assert read(casts.percent, f"3{mark}498") == [0.03498]


def test_a_column_has_one_decimal_mark():
    assert read(casts.percent, "1,5", "2,25", "3.125", "4.5") == [0.015, 0.0225, None, None]
    assert read(casts.percent, "1.5", "3,125") == [0.015, None]


def test_fractions_and_percentages_agree():
    assert read(casts.fraction, "0,0175", "1,75 %", None, "x") == [0.0175, 0.0175, None, None]
    assert read(casts.percent, "1.75", "1.75%", "−0.37") == [0.0175, 0.0175, -0.0037]


def test_ages_are_single_years():
    assert read(casts.age, "1 Jahr", "99 ans et plus", "100+", "Âge - total") == [1, 99, 100, -1]
    assert read(casts.age, "0-4 Jahre", "1.7", "-3", "3 Monate") == [None] * 4


def test_years_are_not_truncated_and_sexes_not_guessed_from_codes():
    assert read(casts.year, "2024", "2024.5", "24") == [2024, None, None]
    assert read(casts.sex, "H", "Femme", "V", "_T", "1") == ["men", "women", "women", "total", None]


def test_dates():
    may = [date(2024, 5, 1)] * 4
    assert read(casts.day, "2024-05", "01/05/2024", "2024M05", "2024-05-01 00:00:00") == may
    assert read(casts.day, "31.04.2024", "01/05/24", "05/31/2024") == [None] * 3


def test_a_slip_does_not_settle_a_column():
    assert read(casts.count, "41.500", "52.5") == [None, 52.5]
    assert read(casts.count, *["41.537"] * 21, "52.5") == [None] * 21 + [52.5]


def test_an_m_beside_an_h_may_be_a_madame():
    assert read(casts.sex, "H", "M") == ["men", None]
    assert read(casts.sex, "H", "M", "F") == ["men", "men", "women"]


@given(st.lists(st.text("0123456789" * 2 + ".,'’ -+e€%¹٣", min_size=1, max_size=9), max_size=6))
def test_fuzz_a_number_that_is_read_has_the_digits_that_were_written(cells):
    for cell, value in zip(cells, read(casts.count, *cells), strict=True):
        if value is not None and "e" not in cell:
            assert set(cell).isdisjoint("%¹٣")
            written = "".join(filter(str.isdigit, cell)).strip("0")
            assert f"{abs(value):.9f}".replace(".", "").strip("0") == written


FORMATS = ["%d/%m/%Y", "%d.%m.%Y", "%d-%m-%Y 00:00", "%Y-%m-%dT00:00:00Z", "%Y%m%d", "%d %b %Y"]
DAYS = st.lists(st.dates(date(1900, 1, 1), date(2149, 12, 31)), min_size=1, max_size=6)


@given(DAYS, st.sampled_from(FORMATS))
def test_dates_read_back_in_every_format(days, form):
    days = [*days, date(2024, 5, 31)]
    assert read(casts.full_date, *(day.strftime(form) for day in days)) == days


@given(DAYS)
def test_one_date_with_the_month_first_stops_its_whole_column(days):
    cells = [day.strftime("%m/%d/%Y") for day in [*days, date(2024, 5, 31)]]
    assert read(casts.full_date, *cells) == [None] * len(cells)


PIECES = ["0", "1", "13", "31", "99", "2024", "0000", "/", "-", ".", " ", "M", "mai", ":", "²", "٣"]


@given(st.lists(st.lists(st.sampled_from(PIECES), max_size=6).map("".join), max_size=20))
def test_fuzz_a_date_that_is_read_has_its_year_in_full(cells):
    for cell, value in zip(cells, read(casts.day, *cells), strict=True):
        assert value is None or f"{value.year:04}" in cell.replace("٣", "3")
    for kind in (casts.year, casts.age, casts.whole):
        assert len(read(kind, *cells)) == len(cells)
