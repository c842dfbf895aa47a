"""The input tables of article 24: the FSMA's published rates, and the law's dated figures."""

from schemas.checks import number, table, text, unique, whole
from schemas.inputs.common import YEAR

PUBLISHED_RATES = table(
    {
        "year": whole(1900, 2200, "the year in which the rate applies,"),
        "rate": number(0, 0.1, "write a rate such as 2.75% or 0.0275"),
    },
    unique("year"),
)

_legal_rate = number(0, 0.1, "write a rate from 0% to 10%", nullable=True)
ARTICLE_24 = table(
    {
        "year": YEAR,
        "employer_rate": _legal_rate,
        "member_rate": _legal_rate,
        "share": number(0, 1, "write a share from 0% to 100%", nullable=True),
        "floor": _legal_rate,
        "cap": _legal_rate,
        "step": _legal_rate,
        "source": text(),
        "caution": text(nullable=True),
    },
    unique("year"),
)
