"""The payments that members are expected to get, over their ways out of the plan.

Arrays are by [member] or by [member, year], and time is in years from the valuation. Members die
and leave at the end of a year, in that order. Who is still there is paid at the time `paid`.
"""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from tasks.engines.arrays import Array
from tasks.engines.curve import Curve

# Below this amount, a ratio of two balances is rounding noise.
_NOTHING = 1e-6


class Exits(NamedTuple):
    """The chances of dying and of leaving at the end of each year, for who is there by then.

    `transfer_share` of the leavers take their reserves along, and the others become dormant.
    """

    dying: Array
    leaving: Array
    transfer_share: float
    paid: Array

    def after_a_year_in_place(self) -> Self:
        """These chances for members who neither die nor leave in the first year."""
        later = np.arange(self.dying.shape[1]) > 0
        return self._replace(dying=self.dying * later, leaving=self.leaving * later)

    @property
    def in_plan_next_year(self) -> Array:
        """The chance of being in the plan a year from now, active or dormant."""
        stays = (1 - self.dying[:, 0]) * (1 - self.leaving[:, 0] * self.transfer_share)
        chance: Array = stays * (self.paid >= 1)
        return chance


class Benefits(NamedTuple):
    """What a member has on stopping at the end of each year. The last year's is at `paid`.

    `paid_up` is what the reserves then grow to by `paid`. `common_reserves` is the part of the
    reserves that comes from premiums which everyone pays, however early they leave. `attributed`
    is the share of the benefit that is put down to the service counted (paragraph 70).
    """

    guarantee: Array
    reserves: Array
    paid_up: Array
    common_reserves: Array
    attributed: Array


class Payments(NamedTuple):
    """Expected payments: `yearly` ones at the end of each year, and a `final` one at `paid`."""

    yearly: Array
    final: Array
    paid: Array

    def value(self, curve: Curve) -> Array:
        """Each member's present value."""
        ends = np.arange(1.0, self.yearly.shape[1] + 1)
        value: Array = (self.yearly * curve.discount(ends)).sum(axis=1)
        return value + self.final * curve.discount(self.paid)

    def next_year(self) -> "Payments":
        """The payments after the first year, with time counted from its end."""
        return Payments(self.yearly[:, 1:], self.final * (self.paid >= 1), (self.paid - 1).clip(0))

    def by_calendar_year(self) -> Array:
        """The payments of each year, by [member, year]."""
        total = self.yearly.copy()
        total[np.arange(len(total)), self.paid.astype(int)] += self.final
        return total


def expected_payments(
    benefits: Benefits, exits: Exits, *, guaranteed: NDArray[np.bool]
) -> Payments:
    """Each way out's benefit times its chance and its attributed share (paragraph 68).

    A transfer or a retirement gets the higher of guarantee and reserves, and a death the reserves
    alone. A dormant member's guarantee is frozen. `guaranteed` is false for a known death.
    """
    alive, active = (np.cumprod(1 - q, axis=1, dtype=float) for q in (exits.dying, exits.leaving))
    dies, was_active = _before(alive) - alive, _before(active)
    leaves = (was_active - active) * benefits.attributed
    dormant = leaves * (1 - exits.transfer_share)

    on_death = was_active * benefits.attributed * benefits.reserves
    if dormant.any() and dies.any():
        on_death += _reserves_of_dormant(benefits, dormant, exits.paid)
    on_transfer = leaves * exits.transfer_share * np.maximum(benefits.guarantee, benefits.reserves)
    at_the_end = np.maximum(benefits.guarantee[:, -1] * guaranteed, benefits.reserves[:, -1])
    final = active[:, -1] * benefits.attributed[:, -1] * at_the_end
    final += (dormant * np.maximum(benefits.guarantee, benefits.paid_up)).sum(axis=1)
    return Payments(dies * on_death + alive * on_transfer, alive[:, -1] * final, exits.paid)


def _before(chance: Array) -> Array:
    """A cumulative chance at the start of each year, from that at its end."""
    return np.pad(chance[:, :-1], ((0, 0), (1, 0)), constant_values=1)


def _reserves_of_dormant(benefits: Benefits, dormant: Array, paid: Array) -> Array:
    """The expected reserves, at each year's end, of those who became dormant in earlier years.

    The reserves that leavers do not have in common are taken to grow evenly to their paid-up
    value. That is exact unless they earn several rates.
    """
    common = benefits.common_reserves
    total: Array = (np.cumsum(dormant, axis=1) - dormant) * common
    own, own_paid_up = benefits.reserves - common, benefits.paid_up - common[:, -1:]
    years_left = paid[:, None] - np.arange(1, common.shape[1] + 1)
    grows = (own > _NOTHING) & (own_paid_up > _NOTHING) & (years_left >= 1)
    if not grows.any():
        return total
    growth = np.ones_like(own)
    growth[grows] = (own_paid_up[grows] / own[grows]) ** (1 / years_left[grows])
    held = dormant * own
    for year in range(1, common.shape[1]):
        held[:, :year] *= growth[:, :year]
        total[:, year] += held[:, :year].sum(axis=1)
    return total
