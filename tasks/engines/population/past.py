"""The flows of an observed year. Arrays are by [sex, age]."""

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.population.balance import Balance, at_age_zero, opening_stock
from tasks.engines.population.mortality import scaled_deaths


def observed_year(
    previous: Array,
    closing: Array,
    death_probability: Array,
    total_births: float | None = None,
    total_deaths: float | None = None,
) -> Balance:
    """The balance of a past year, inferred from two observed stocks (section 1.1).

    Deaths follow the rates, births are those that leave the observed infants, and net migration is
    the residual. Totals, if given, scale births and deaths.
    """
    opening = opening_stock(previous)
    born = closing[:, 0] / (1 - death_probability[:, 0])
    if total_births is not None and born.sum():
        born *= total_births / born.sum()
    births = at_age_zero(born)
    exposed = opening + births
    if total_deaths is None:
        deaths = exposed * death_probability
    else:
        deaths = scaled_deaths(exposed, death_probability, total_deaths)
    # Stocks show only the difference between arrivals and departures.
    missing = np.full_like(closing, np.nan)
    return Balance(
        opening=opening,
        births=births,
        deaths=deaths,
        immigration=missing,
        emigration=missing,
        net_migration=closing - exposed + deaths,
        closing=closing,
    )
