import json
from datetime import date
from decimal import Decimal

from schemas.figures import figure
from tasks.report.text.tables import as_csv, as_json, plain_text


def test_csv_keeps_text_from_running_and_numbers_whole():
    row = ["=1+1", "@x", "-0.5", -0.1 - 0.2, "65+", None]
    assert (
        as_csv(list("abcdef"), [row]).split("\n")[1] == "'=1+1,'@x,-0.5,-0.30000000000000004,65+,"
    )


def test_json_is_valid_and_loses_no_column():
    text = as_json(["a", "a", "d"], [(float("nan"), Decimal("1.5"), date(2026, 1, 1))])
    assert json.loads(text) == [{"a": "nan", "a_1": 1.5, "d": "2026-01-01"}]


def test_a_terminal_obeys_nothing_in_a_name():
    assert plain_text("[red]\x1b[2J").plain == "[red]\ufffd[2J"


def test_figures():
    assert figure(9051029.2, "persons") == "9,051,029"
    assert figure(0.615, "premiums", "prob_above_10%") == "61.50%"
    assert (figure(2049.0, "year"), figure(1.03774, "point_value")) == ("2049", "1.0377")
    assert figure(-1e-9, "fraction", signed=True) == "+0.00 pt"
