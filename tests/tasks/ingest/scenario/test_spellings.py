"""Amounts and dates typed as in a file, and the notes on those with two readings."""

from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import TypeAdapter

from schemas.scenarios.base import Scenario, Simulation
from schemas.scenarios.fields import Amount, Day
from tasks.ingest.scenario.nodes import parse
from tasks.ingest.scenario.validate import validate_scenario
from tests.support import DATA, checked, compute, noted, refusal, scenarios, series


class Books(Scenario):
    amounts: dict[str, Amount] | None = None
    day: Day | None = None
    simulation: Simulation | None = None


def read(text):
    return validate_scenario(parse(f"name: a\nmodel: b\n{text}", "test", DATA), Books)


def amounts(*texts):
    return read("amounts:\n" + "".join(f"  k{n}: {text}\n" for n, text in enumerate(texts)))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *((text, 880_000) for text in ("880'000", "880’000", "880 000", "880\u202f000", "8.8e5")),
        *((text, 880_000) for text in ("CHF 880'000.-", "880 000 €", "880.000,00", "880_000")),
        *((text, 1_250_000.5) for text in ("1.250.000,5", "1,250,000.50", "1 250 000,50")),
        ("1.250.000", 1_250_000),
        ("-1'250.125", -1250.125),
        ("0,125", 0.125),
        ("1234.567", 1234.567),
    ],
)
def test_an_amount_with_one_reading_gets_no_note(text, value):
    books = amounts(text)
    assert (books.amounts["k0"], books.written.notes) == (value, [])


@given(st.integers(0, 10**13), st.sampled_from(["'.", " ,", ".,", ",.", " ."]))
def test_any_amount_with_cents_is_read_back(cents, marks):
    text = f"{cents / 100:,.2f}".translate(str.maketrans(",.", marks))
    assert TypeAdapter(Amount).validate_python(text) == cents / 100


@pytest.mark.parametrize(
    "text", ["45,000", "4'50", "1.25.000", "1'000,000.5", "12 34", "45k", "5%"]
)
def test_an_amount_with_no_sure_reading_is_refused(text):
    assert f"amounts.k0: found {text}" in refusal(amounts, text)


@pytest.mark.parametrize("text", ["{a: 45,000}", "{a: 45,500, b: 1}", "{a: 1.250,50}"])
def test_a_comma_that_yaml_takes_for_a_separator_is_refused(text):
    assert "reads as two values" in refusal(read, f"amounts: {text}")


def test_two_currencies_are_refused():
    assert "in a scenario in EUR" in refusal(amounts, "€ 5", "CHF 5")
    assert "in a scenario in CHF" in refusal(read, "currency: CHF\namounts: {a: 5 €}")


@pytest.mark.parametrize(
    ("texts", "doubted"),
    [
        (["45.000"], ["k0"]),
        (["45.678"], ["k0"]),
        (['"45.000"', "0", "0"], ["k0"]),
        (["20.147", "880", "560", "400"], []),
        (["20.147", "880.312", "560.000", "400.250"], []),
        (["1.147", "88.5", "56", "40"], []),
        (["20.147", "880000", "560000"], ["k0"]),
        (["880.000", "560.000", "400.500"], ["k0", "k1", "k2"]),
        (["880.147", "1.560.000", "400"], ["k0"]),
    ],
)
def test_a_lone_point_is_doubted_unless_the_other_amounts_bear_it_out(texts, doubted):
    notes = amounts(*texts).written.notes
    assert [note.subject for note in notes] == [f"amounts.{key}" for key in doubted]


def test_a_count_takes_thousands_marks_too():
    assert read("simulation: {paths: 10'000}").simulation.paths == 10_000
    [note] = read("simulation: {paths: 100.000}").written.notes
    assert (note.arguments["read"], note.arguments["other"]) == (100, 100_000)


@pytest.mark.parametrize(
    "text", ["2030-12-31", "31/12/2030", "31.12.2030", "31-12-2030", "12/31/2030", "2030/12/31"]
)
def test_a_date_with_one_reading_gets_no_note(text):
    books = read(f"day: {text}")
    assert (books.day, books.written.notes) == (date(2030, 12, 31), [])


def test_the_day_comes_first_and_a_note_says_so_if_the_month_could():
    assert read("day: 1.7.2030").written.notes == []
    books = read("day: 01/07/2030")
    [note] = books.written.notes
    assert (books.day, note.arguments["other"]) == (date(2030, 7, 1), date(2030, 1, 7))


@pytest.mark.parametrize("text", ["31/02/2030", "31/12/30", "2030-31-12", "2030"])
def test_what_is_no_day_is_refused(text):
    assert "write a day of the calendar" in refusal(read, f"day: {text}")


def test_reserves_with_a_swiss_apostrophe_give_the_same_yield():
    typed, plain = (
        compute("points-fixed-yield", "projection=null", f"scheme.reserves={text}")
        for text in ("880'000", "880000")
    )
    assert series(typed, "actuarial_yield") == series(plain, "actuarial_yield")


def test_a_belgian_salary_ceiling_gets_a_note_with_both_readings():
    run = checked("guarantee-plan", "plan.salary_ceiling=45.000")
    [note] = noted(run, "amount_read_as_decimal")
    assert (note.kind, note.subject) == ("data", "plan.salary_ceiling")
    assert (note.arguments["read"], note.arguments["other"]) == (45, 45_000)


@pytest.mark.parametrize("key", ['equals="1,125"', 'step="1,125"', 'between=["1,125", 9]'])
def test_a_lone_comma_in_solve_marks_decimals_and_gets_a_note(key):
    amounts = ("solve.for=fund.assets", "solve.between=[1, 9]", f"solve.{key}")
    [scenario] = scenarios("fund-recovery-in-seven-years", *amounts)
    assert 1.125 in (scenario.solve.equals, scenario.solve.step, scenario.solve.between[0])
    [doubt] = noted(scenario.written, "amount_read_as_decimal")
    assert (doubt.arguments["read"], doubt.arguments["other"]) == (1.125, 1125)
