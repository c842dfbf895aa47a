"""A member file's points, summed by age and year of birth."""

import math
from typing import NamedTuple, Self

import numpy as np
import polars as pl
from numpy.typing import NDArray

from schemas.inputs.common import SEXES
from schemas.inputs.points import STATUSES
from tasks.engines.arrays import Array
from tasks.engines.life_table import AGES
from tasks.engines.points.membership import Points

Whole = NDArray[np.int64]


class Groups(NamedTuple):
    """The members who share an age on 1 January and a year of birth.

    Attributes:
        lags: The years by which a group's birth comes before the year weighed less its age.
        held: The points held, by [status, sex, group].
        buying: The points bought in the year, by [sex, group].
    """

    ages: Whole
    lags: Whole
    held: Array
    buying: Array

    def with_all(self, ages: range) -> Self:
        """These groups and empty ones, so that each of `ages` has one with no lag, oldest first."""
        more = np.setdiff1d(ages, self.ages[self.lags == 0])
        all_ages, lags = np.append(self.ages, more), np.append(self.lags, np.zeros_like(more))
        order, empty = np.lexsort((lags, -all_ages)), (0, len(more))
        return self._replace(
            ages=all_ages[order],
            lags=lags[order],
            held=np.pad(self.held, ((0, 0), (0, 0), empty))[..., order],
            buying=np.pad(self.buying, ((0, 0), empty))[..., order],
        )

    def points(self, group: Whole, shares: Array) -> tuple[Points, Array]:
        """The points held and bought by cohorts that each have a share of a group."""
        held = dict(zip(STATUSES, self.held[..., group] * shares, strict=True))
        points = Points(
            deferred=held["active"] + held["deferred"],
            pensioner=held["pensioner"],
            spouse=np.zeros_like(held["pensioner"]),
            survivor=held["survivor"],
        )
        return points, self.buying[:, group] * shares


def grouped(census: pl.DataFrame) -> Groups:
    """The groups of a census, whose rows have an `age`, a `lag` and a `weight`."""
    status = census["status"].cast(pl.Enum(STATUSES)).to_physical().to_numpy().astype(int)
    sex = (census["sex"] == SEXES[1]).to_numpy().astype(int)
    age, lag = census["age"].to_numpy(), census["lag"].to_numpy()
    least = int(lag.min())
    shape = (len(STATUSES), len(SEXES), len(AGES), int(lag.max()) - least + 1)
    cell = np.ravel_multi_index((status, sex, age, lag - least), shape)

    def summed(weights: Array | None) -> Array:
        return np.bincount(cell, weights, math.prod(shape)).reshape(shape).astype(float)

    ages, lags = np.nonzero(summed(None).any(axis=(0, 1)))
    held, bought = (
        summed((census[name].fill_null(0) * census["weight"]).to_numpy())[..., ages, lags]
        for name in ("points", "points_bought")
    )
    return Groups(ages=ages, lags=lags + least, held=held, buying=bought[STATUSES.index("active")])
