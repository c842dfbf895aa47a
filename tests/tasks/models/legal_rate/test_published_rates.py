"""A rate that the FSMA published after this release, typed into the workspace."""

import pytest

from tests.support import FEW_PATHS, compute, noted, refusal, series

TYPED = "legal_rate.published=fsma.csv"


def test_a_typed_rate_holds_for_its_year_alone_and_is_named(work):
    work.write("fsma.csv", 'year;rate\n2027;2,5 %\n2028;"2,75 %"\n')
    results = compute("belgian-legal-rate-forecast", TYPED, FEW_PATHS)
    low, high = (series(results, "legal_rate", statistic=s) for s in ("p1", "p99"))
    assert (low[2028], high[2028]) == (0.0275, 0.0275)
    assert low[2029] < high[2029]
    assert noted(results, "published_rate_typed")[0].arguments == {"year": 2028, "rate": 0.0275}
    assert not noted(results, "published_rate_unofficial")


def test_a_typed_rate_that_contradicts_the_built_in_one_says_so(work):
    work.write("fsma.csv", "year,rate\n2027,2.75%\n")
    results = compute("belgian-legal-rate", TYPED, "legal_rate.use_published=true")
    assert series(results, "legal_rate")[2027] == 0.0275
    assert noted(results, "typed_rate_differs")[0].arguments["built_in"] == 0.025


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("2028,2.75", "write a rate such as 2.75%"),
        ("2028,2.57%", "in steps of 0.25%"),
        ("2028,0.25%", "from 1.75% to 3.75%"),
        ("2015,3.25%", "rates are published from 2016 on"),
        ("2082,2.75%", "no rate for 2028-2081"),
    ],
)
def test_a_slip_of_the_finger_is_refused(work, row, message):
    work.write("fsma.csv", f"year,rate\n{row}\n")
    assert message in refusal(compute, "belgian-legal-rate", TYPED)
