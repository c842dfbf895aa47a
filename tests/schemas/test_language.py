"""Numbers, dates and stored notes in each language."""

import json
from dataclasses import replace
from datetime import date

import pytest
from markupsafe import Markup

from schemas import language
from schemas.language import filled, note_text, speaking
from schemas.notes import Kind, Quoted, note


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("en", "−1,234.50; 2.5%; 2026; 31 December 2025"),
        ("fr", "−1\u202f234,50; 2,5\xa0%; 2026; 31 décembre 2025"),
        ("de", "−1'234.50; 2.5%; 2026; 31. Dezember 2025"),
        ("nl", "−1.234,50; 2,5%; 2026; 31 december 2025"),
    ],
)
def test_numbers_and_dates_follow_the_locale_and_a_year_is_not_grouped(name, expected):
    figures = {"amount": -1234.5, "rate": 0.025, "year": 2026, "day": date(2025, 12, 31)}
    with speaking(name):
        text = filled("{amount:,.2f}; {rate:.1%}; {year}; {day}", **figures)
    assert text.replace("’", "'") == expected
    assert language.current() == "en"


def test_users_text_stays_text_beside_markup():
    text = filled("{a} < {b}", a=Markup("<b>1</b>"), b="<i>{a}1.5")
    assert text == Markup("<b>1</b> &lt; &lt;i&gt;{a}1.5")


def test_a_stored_note_is_made_again_unless_its_arguments_are_of_another_release(monkeypatch):
    french = {("note:example", ""): ["{rate:.2%} en {month:%Y-%m}, dans {cell!r}."]}
    monkeypatch.setattr(language, "_entries", lambda _: french)
    template = "{rate:.2%} in {month:%Y-%m}, in {cell!r}."
    made = note(Kind.DATA, "example", None, template, rate=0.01, month=date(2024, 5, 1), cell="1.5")
    made = made.in_input("members")
    stored = replace(made, arguments=json.loads(made.arguments_json))
    with speaking("fr"):
        assert note_text(stored) == "members: 1,00\xa0% en mai 2024, dans '1.5'."
        assert note_text(replace(stored, arguments={"rate": 0.01})) == made.text
        assert note_text(replace(stored, code=None)) == made.text


def test_a_note_stored_without_a_member_s_cell_is_translated():
    template = "row {rows}: {header!r} has {found:,.2f}, where the others are near {usual:,.2f}."
    arguments = {"rows": "7", "header": "Lohn", "found": Quoted(9e6), "usual": 8e4}
    stored = note(Kind.DATA, "amounts_far_from_others", None, template, **arguments).without_cells()
    with speaking("de"):
        assert note_text(stored).startswith("Zeile 7: 'Lohn' beträgt …, die anderen liegen bei 80")
