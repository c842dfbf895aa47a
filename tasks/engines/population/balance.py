"""The demographic balance of section 1.1.

Arrays are persons by [sex, age]: men, then women. Age is the age reached in the year, 0 to 99+.
"""

from dataclasses import astuple, dataclass

import numpy as np

from tasks.engines.arrays import Array

OPEN_AGE = 99
AGES = np.arange(OPEN_AGE + 1)
MEN, WOMEN = 0, 1
# 105 boys are born for 100 girls.
SEX_SHARES_AT_BIRTH = np.array([105, 100]) / 205


@dataclass(frozen=True)
class Balance:
    """One year's population stocks and flows, by [sex, age] (section 1.1).

    opening + births - deaths + net_migration = closing. What is not known is NaN.
    """

    opening: Array
    births: Array
    deaths: Array
    immigration: Array
    emigration: Array
    net_migration: Array
    closing: Array

    def folded(self) -> "Balance":
        """This balance with the oldest ages gathered into the open class."""
        return Balance(*map(fold, astuple(self)))


def opening_stock(closing: Array, top_age: int = OPEN_AGE) -> Array:
    """The population on 1 January, from that of the day before: E(a) of section 1.1.

    Everyone moves to the age that they reach in the new year.
    """
    aged = np.pad(closing, ((0, 0), (1, max(top_age - closing.shape[1], 0))))
    return fold(aged, top_age)


def fold(persons: Array, top_age: int = OPEN_AGE) -> Array:
    """Gather the ages from `top_age` on into one open class. Age is the last axis."""
    oldest = persons[..., top_age:].sum(axis=-1, keepdims=True)
    return np.concatenate([persons[..., :top_age], oldest], axis=-1)


def at_age_zero(by_sex: Array, ages: int = len(AGES)) -> Array:
    """An array by [sex, age] that holds `by_sex` at age 0, and zero elsewhere."""
    return np.pad(by_sex[:, None], ((0, 0), (0, ages - 1)))


def close_year(
    opening: Array,
    births: Array,
    deaths: Array,
    immigration: Array,
    emigration: Array,
    other_net_migrants: Array | float = 0.0,
) -> Balance:
    """A year's balance, from its opening stock and its flows (the recurrence of section 1.1)."""
    net_migration = immigration - emigration + other_net_migrants
    closing = opening + births - deaths + net_migration
    # An emptied cohort may miss zero by a rounding error.
    closing[np.abs(closing) < 1e-9] = 0
    return Balance(
        opening=opening,
        births=births,
        deaths=deaths,
        immigration=immigration,
        emigration=emigration,
        net_migration=net_migration,
        closing=closing,
    )


def stock_only(closing: Array) -> Balance:
    """The balance of a year of which only the closing stock is known."""
    missing = np.full_like(closing, np.nan)
    return Balance(
        opening=missing,
        births=missing,
        deaths=missing,
        immigration=missing,
        emigration=missing,
        net_migration=missing,
        closing=closing,
    )
