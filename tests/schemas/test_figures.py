"""Figures as the terminal prints them."""

from schemas.figures import change, with_error


def test_an_error_is_in_millions_when_its_value_is():
    fund = {"metric": "fund", "statistic": "mean", "unit": "CHF", "std_error": 44_792_588.0}
    assert with_error(fund | {"value": 58_629e6}) == "58,629 million CHF (s.e. 44.8 million)"
    assert change(2e9, 44_792_588.0, "CHF", "mean") == "+2,000 million (s.e. 44.8 million)"
