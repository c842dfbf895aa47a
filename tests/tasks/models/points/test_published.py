"""Wetzel's examples and limits, and the yields of French schemes."""

import pytest

from tests.support import DATA, compute
from tests.tasks.models.points.schemes import SCHEME, one, ready


@pytest.mark.parametrize(
    ("actives", "career", "exact", "percent"), [(2, 40, 1 / 20, 5), (5, 30, 1 / 6, 17)]
)
def test_the_examples_of_section_3(work, actives, career, exact, percent):
    """The paper gives each yield as a fraction, and rounds it to a whole percent."""
    found = one(compute(ready(work, actives, career, 1, 1)), "cash_yield")
    assert found == pytest.approx(exact, rel=1e-12)
    assert round(100 * found) == percent


@pytest.mark.parametrize("interest", ["0%", "2%"])
def test_with_no_contributors_the_reserves_are_shared_out(work, interest):
    scenario = ready(work, 0, 50, 0, 800, f"{SCHEME}, reserves: 1000")
    results = compute(scenario, f"scheme.interest={interest}")
    assert one(results, "actuarial_service_value") == 1000 / 800
    assert one(results, "deficit") == one(results, "cash_yield") == 0


def test_a_fully_funded_scheme_pays_only_the_premium(work):
    """A point costs 20 and is worth 16 pensions, so 1.25 needs reserves of 1.25 × 800."""
    results = compute(ready(work, 10, 50, 160, 800, f"{SCHEME}, reserves: 1000"))
    assert one(results, "actuarial_service_value") == pytest.approx(1.25)
    assert one(results, "perpetuity") == pytest.approx(0, abs=1e-12)


def test_the_contract():
    results = compute(DATA / "contract/points.yaml")
    weighed = (50 * 0.98 + 0.02 * 6000 / 20) / (620 + 0.02 * 22_000)
    assert one(results, "actuarial_yield") == pytest.approx(weighed)
    assert one(results, "deficit") == pytest.approx(22e9 * 20 * weighed - 6e9)
    assert one(results, "deficit", "at_current_value") == pytest.approx(22e9 * 1.4 - 6e9)


def current_yields(work, price, value, call="100%"):
    """The yield in percent, before and after the call rate."""
    scheme = f"scheme={{purchase_price: {price}, service_value: {value}, call_rate: {call}}}"
    results = compute(ready(work, 1, 1, 1, 1), scheme)
    return [100 * one(results, "current_yield", segment) for segment in ("all", "after_call")]


def test_agirc_arrco_in_2022(work):
    """The scheme's point values, by way of OpenFisca. The yields hold to their last digit."""
    assert current_yields(work, 17.4316, 1.2841, "127%") == pytest.approx([7.37, 5.80], abs=0.005)


def test_rafp_in_2015(work):
    """ERAFP's annual report for 2015 gives the yield to three decimals."""
    assert current_yields(work, 1.1452, 0.04465)[0] == pytest.approx(3.899, abs=0.0005)
