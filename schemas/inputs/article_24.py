"""The legal rates that a user types in once the FSMA has published them."""

from schemas.checks import number, table, unique, whole

PUBLISHED_RATES = table(
    {
        "year": whole(2016, 2200, "the year in which the rate applies,"),
        "rate": number(0, 0.1, "write a rate such as 2.75% or 0.0275"),
    },
    unique("year"),
)
