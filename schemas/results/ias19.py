"""The detail tables of a Belgian plan's IAS 19 valuation."""

from schemas.checks import table, text, unique
from schemas.results.common import INTEGER, RUN, figure

_FIGURES = (
    *("obligation", "plan_assets", "net_liability", "reserves", "service_cost", "net_interest"),
    *("service_cost_interest", "interest_cost", "interest_income", "employer_contributions"),
    *("member_contributions", "benefits", "curve_effect", "return_beyond_interest"),
    *("expected_obligation", "expected_plan_assets", "death_probability", "leaving_probability"),
    *("obligation_if_staying", "assets_if_staying", "reserves_at_year_end"),
)

TABLES = {
    "ias19_by_member": table(
        {
            **RUN,
            "member_id": text(),
            "year": INTEGER,
            "status": text(),
            "duration": figure(nullable=True),
            **{name: figure() for name in _FIGURES},
        },
        unique("member_id"),
    ),
    "ias19_payments": table({**RUN, "member_id": text(), "year": INTEGER, "payment": figure()}),
}
