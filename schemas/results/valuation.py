"""The detail table of a Swiss fund's valuation."""

from schemas.checks import table, text
from schemas.results.common import INTEGER, RUN, figure

_OF_SOME_ROWS = (
    *("insured_salary", "savings", "lpp_savings", "minimum_benefit"),
    *("pension", "annuity_factor", "reversion_factor", "death_probability"),
    *("expected_interest", "expected_credit", "expected_payments", "expected_retirement_loss"),
    *("expected_other", "expected_capital"),
)

TABLES = {
    "valuation_by_member": table(
        {
            **RUN,
            "year": INTEGER,
            "kind": text(),
            "row": INTEGER,
            "member_id": text(nullable=True),
            "sex": text(nullable=True),
            "age": figure(),
            "count": figure(),
            "capital": figure(),
            "basis": text(nullable=True),
            **{name: figure(nullable=True) for name in _OF_SOME_ROWS},
        }
    )
}
