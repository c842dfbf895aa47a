"""Section 4.2.2: after retirement, civil status changes by death alone.

Arrays are by [group], [group, status] or [group, age gap]. A gap is the spouse's age less
one's own.
"""

from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.avs import months

SINGLE, MARRIED, WIDOWED, DIVORCED = range(4)
AGE_GAPS = np.arange(-40, 41)


class CivilStatus(NamedTuple):
    """p(e | a) and p(b | a) on 1 January."""

    shares: Array
    spouse_ages: Array


class Spouses(NamedTuple):
    """φ(b, 0), φ(b, 1) and the death probability of the married, by [group, age gap]."""

    retired: Array
    retiring: Array
    death: Array


def death_by_status(death: Array, married: Array, ratio: Array) -> tuple[Array, Array]:
    """Of the married and of the others, in a given ratio, scaled to average to `death`."""
    others = np.minimum(ratio * death / (married + ratio * (1 - married)), 1)
    of_married = (death - (1 - married) * others) / np.maximum(married, 1e-300)
    return np.where(others < 1, others / ratio, of_married), others


def event_probabilities(
    status: CivilStatus, of_married: Array, of_others: Array, spouses: Spouses
) -> Array:
    """p(e₀) × p(Ad, Arc, Adc | e₀), by [group, opening status, Ad, Arc, Adc]."""
    events = np.zeros((len(of_married), len(months.STATUSES), 2, 2, 2))
    for opening, marital in (
        (months.SINGLE, SINGLE),
        (months.WIDOWED, WIDOWED),
        (months.DIVORCED, DIVORCED),
    ):
        events[:, opening, :, 0, 0] = status.shares[:, [marital]] * _or_not(of_others)
    own = status.shares[:, [MARRIED]] * _or_not(of_married)
    for opening, retires, situation in (
        (months.ONE_PENSION, 0, 1 - spouses.retired - spouses.retiring),
        (months.ONE_PENSION, 1, spouses.retiring),
        (months.TWO_PENSIONS, 0, spouses.retired),
    ):
        spouse = np.einsum("gb,gbd->gd", status.spouse_ages * situation, _or_not(spouses.death))
        events[:, opening, :, retires] = own[:, :, None] * spouse[:, None]
    return events


def _or_not(probability: Array) -> Array:
    return np.stack([1 - probability, probability], axis=-1)


def a_year_older(
    status: CivilStatus, of_married: Array, of_others: Array, spouse_death: Array
) -> CivilStatus:
    """Recurrences a) to d)."""
    spouses_left = status.spouse_ages * (1 - spouse_death)
    keeps_spouse = spouses_left.sum(axis=1)
    survivors = status.shares * (1 - of_others[:, None])
    married = status.shares[:, MARRIED] * (1 - of_married)
    survivors[:, MARRIED] = married * keeps_spouse
    survivors[:, WIDOWED] += married * (1 - keeps_spouse)
    return CivilStatus(_shares(survivors), _shares(spouses_left))


def _shares(parts: Array) -> Array:
    shares: Array = parts / np.maximum(parts.sum(axis=1, keepdims=True), 1e-300)
    return shares
