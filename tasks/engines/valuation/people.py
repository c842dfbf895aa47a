"""The members and pensioners of a fund, as arrays by [row of their file].

A row stands for `count` people who are alike, and its amounts are those of each one.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tasks.engines.arrays import Array

Whole = NDArray[np.int64]


class Actives(NamedTuple):
    """A fund's active members. An amount that their file does not give is 0.

    Attributes:
        female: 1 for women, 0 for men, and 0.5 where the sex is not known.
        salary: The insured salary, on which the plan's credits and contributions are reckoned.
        avs_salary: The whole salary, from which the law derives its coordinated salary.
        savings: The savings account.
        lpp_savings: The shadow account of the legal minimum (art. 15 LPP).
        minimum_benefit: The least vested benefit of art. 17 LFLP.
        own_contributions: The member's contributions that `minimum_benefit` counts.
    """

    count: Array  # type: ignore[assignment]
    birth_year: Whole
    female: Array
    salary: Array
    avs_salary: Array
    savings: Array
    lpp_savings: Array
    minimum_benefit: Array
    own_contributions: Array


class PensionKind(IntEnum):
    """The kinds of pension in payment. The first two leave a pension to a spouse."""

    OLD_AGE = 0
    DISABILITY = 1
    SPOUSE = 2
    CHILD = 3


class Pensioners(NamedTuple):
    """A fund's pensions in payment.

    Attributes:
        kind: A `PensionKind`.
        sex: 0 for men and 1 for women.
        age: The exact age. Its whole part is the year less the year of birth.
        pension: The yearly pension.
        end_age: The age at which the pension stops, or `FOR_LIFE`.
        married: 1 or 0, or NaN where it is not known.
        spouse_age: The spouse's exact age, or NaN where it is not known.
    """

    count: Array  # type: ignore[assignment]
    kind: Whole
    sex: Whole
    age: Array
    pension: Array
    end_age: Whole
    married: Array
    spouse_age: Array


FOR_LIFE = 200
