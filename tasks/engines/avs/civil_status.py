"""The civil status of pensioners, which changes by death alone (sections 4.1 and 4.2.2).

Arrays are by [group], [group, status] or [group, age gap]. A gap is the spouse's age less one's
own.
"""

from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.avs import months

SINGLE, MARRIED, WIDOWED, DIVORCED = range(4)
AGE_GAPS = np.arange(-40, 41)


class CivilStatus(NamedTuple):
    """Pensioners' shares by marital status and by spouse's age on 1 January.

    They are p(e | a) and p(b | a) of section 4.2.2.
    """

    shares: Array
    spouse_ages: Array


class Spouses(NamedTuple):
    """The probabilities that a spouse is retired, retires this year, or dies this year.

    Each is by [group, age gap]. The first two are φ(b, 0) and φ(b, 1) of section 4.2.2.
    """

    retired: Array
    retiring: Array
    death: Array


def death_by_status(death: Array, married: Array, ratio: Array) -> tuple[Array, Array]:
    """The death probabilities of the married and of the unmarried.

    They are d(a, 2) and d(a, 1) of section 4.1: in the given ratio, and scaled to average to
    `death`.
    """
    others = np.minimum(ratio * death / (married + ratio * (1 - married)), 1)
    of_married = (death - (1 - married) * others) / np.maximum(married, 1e-300)
    return np.where(others < 1, others / ratio, of_married), others


def event_probabilities(
    status: CivilStatus, of_married: Array, of_others: Array, spouses: Spouses
) -> Array:
    """The joint probability of each opening civil status and the year's events.

    The events are one's death (Ad), and the spouse's retirement (Arc) and death (Adc). This is
    p(e₀) × p(Ad, Arc, Adc | e₀) of section 4.2.2, by [group, opening status, Ad, Arc, Adc].
    """
    events = np.zeros((len(of_married), len(months.STATUSES), 2, 2, 2))
    for opening, marital in (
        (months.SINGLE, SINGLE),
        (months.WIDOWED, WIDOWED),
        (months.DIVORCED, DIVORCED),
    ):
        events[:, opening, :, 0, 0] = status.shares[:, [marital]] * _no_and_yes(of_others)
    own = status.shares[:, [MARRIED]] * _no_and_yes(of_married)
    for opening, retires, situation in (
        (months.ONE_PENSION, 0, 1 - spouses.retired - spouses.retiring),
        (months.ONE_PENSION, 1, spouses.retiring),
        (months.TWO_PENSIONS, 0, spouses.retired),
    ):
        spouse = np.einsum("gb,gbd->gd", status.spouse_ages * situation, _no_and_yes(spouses.death))
        events[:, opening, :, retires] = own[:, :, None] * spouse[:, None]
    return events


def _no_and_yes(probability: Array) -> Array:
    """The probabilities that an event does not happen and that it does, on a new last axis."""
    return np.stack([1 - probability, probability], axis=-1)


def a_year_older(
    status: CivilStatus, of_married: Array, of_others: Array, spouse_death: Array
) -> CivilStatus:
    """The survivors' civil status on the next 1 January (section 4.2.2, recurrences a to d)."""
    spouses_left = status.spouse_ages * (1 - spouse_death)
    keeps_spouse = spouses_left.sum(axis=1)
    survivors = status.shares * (1 - of_others[:, None])
    married = status.shares[:, MARRIED] * (1 - of_married)
    survivors[:, MARRIED] = married * keeps_spouse
    survivors[:, WIDOWED] += married * (1 - keeps_spouse)
    return CivilStatus(_shares(survivors), _shares(spouses_left))


def _shares(parts: Array) -> Array:
    """Each row divided by its sum. A row of zeros stays zero."""
    shares: Array = parts / np.maximum(parts.sum(axis=1, keepdims=True), 1e-300)
    return shares
