"""The detail tables of a Belgian plan."""

import pandera.polars as pa
import polars as pl

from schemas.checks import table, text, unique
from schemas.results.common import INTEGER, RUN, figure

_MEMBER_FIGURES = (
    *("reserves", "employer_guarantee", "member_guarantee", "guarantee", "deficit"),
    "top_up",
)

TABLES = {
    "guarantee_by_member": table(
        {
            **RUN,
            "member_id": text(),
            "year": INTEGER,
            "status": text(),
            **{name: figure() for name in _MEMBER_FIGURES},
            "settlement": figure(nullable=True),
        },
    ),
    "guarantee_statement": table(
        {
            **RUN,
            "member_id": text(),
            "date": pa.Column(pl.Date),
            "payer": text(),
            "gross": figure(nullable=True),
            "guaranteed": figure(),
            "rate": figure(),
            "value": figure(nullable=True),
            "basis": text(nullable=True),
            "final_value": figure(nullable=True),
            "final_basis": text(nullable=True),
        },
    ),
    "guarantee_member_costs": table(
        {**RUN, "member_id": text(), "expected_cost": figure(), "std_error": figure()},
        unique("member_id"),
    ),
}
