"""The old-age pensions paid to each group of pensioners, from its retirement on (section 4.2).

A group is the part of a cohort with one legal age and one choice. Arrays are by [group].
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tasks.engines.arrays import Array
from tasks.engines.avs import civil_status, months
from tasks.engines.avs.civil_status import AGE_GAPS, MARRIED, CivilStatus, Spouses
from tasks.engines.avs.entitlements import Entitlements
from tasks.engines.avs.formula import Formula, Incomes, weighted_factors
from tasks.engines.avs.retirement import BEFORE_JANUARY, Cohort
from tasks.engines.population.balance import AGES, OPEN_AGE

GroupIndices = NDArray[np.int64]
# Cohorts stay apart beyond the open age, under its mortality, until next to nobody is left.
_OLDEST = 120


class PensionYear(NamedTuple):
    """The legal rules that set the amount of a pension in one year.

    The minimum pension is in francs a month, and the extra pensions are due in December.
    """

    minimum_pension: float
    formula: Formula
    couple_cap: float
    extra_pensions: float


class Households(NamedTuple):
    """The civil status of new pensioners, their spouses' ages, and mortality by status.

    Each year's shares are by [sex, age, marital status], and spouses by [sex, age, gap]. The
    mortality of the unmarried over that of the married is by [sex, age].
    """

    marital_statuses: Mapping[int, Array]
    spouse_ages: Array
    mortality_ratio: Array

    def marital_status(self, year: int) -> Array:
        """New pensioners' shares by marital status, in the nearest year that has any."""
        return self.marital_statuses[min(self.marital_statuses, key=lambda y: abs(y - year))]


class Pensions(NamedTuple):
    """One year's pensioners in December and pensions in francs.

    The arrays are by [sex, age, civil status, home or abroad]. `ordinary` is the part of `francs`
    without the 13th and without `supplement`, which is women's and is not indexed.
    """

    pensioners: Array
    francs: Array
    ordinary: Array
    supplement: Array


class Groups:
    """Every group of pensioners, as arrays of its sex, birth year, size and terms of retirement."""

    def __init__(self, cohorts: Mapping[tuple[int, int], Cohort]) -> None:
        parts = [
            (cohort, branch, k, choice)
            for cohort in cohorts.values()
            for branch in cohort.branches()
            for k, choice in cohort.choices.items()
            if choice.probability > 0
        ]
        self.sex = np.array([cohort.sex for cohort, *_ in parts])
        self.birth_year = np.array([cohort.birth_year for cohort, *_ in parts])
        self.share = np.array([branch.share * choice.probability for _, branch, _, choice in parts])
        legal_year = self.birth_year + [branch.legal_age for _, branch, *_ in parts]
        self.first_year = legal_year + [k for *_, k, _ in parts]
        # Deferring adds no years of contribution.
        self.entitled_in = np.minimum(self.first_year, legal_year)
        self.from_january = np.array([branch.window == BEFORE_JANUARY for _, branch, *_ in parts])
        self.first_months = np.array([months.expected_months(b.window) for _, b, *_ in parts])
        self.adjustment = np.array([choice.adjustment for *_, choice in parts])
        self.supplement = np.array([choice.supplement for *_, choice in parts])

    def by_age(self, year: int, values: Array, which: GroupIndices) -> Array:
        """The sums by [sex, age, ...] of `values`, which belong to the groups `which`."""
        sums = np.zeros((2, len(AGES), *values.shape[1:]))
        np.add.at(
            sums, (self.sex[which], (year - self.birth_year[which]).clip(0, OPEN_AGE)), values
        )
        return sums

    def situation(self, year: int) -> tuple[Array, Array]:
        """The shares who are retired on 1 January, and who retire in the year, by [sex, age].

        They are φ(a, 0) and φ(a, 1) of section 4.2.2.
        """
        starts = self.first_year == year
        retired = (self.first_year < year) | (starts & self.from_january)
        which = np.flatnonzero(np.isin(year - self.birth_year, AGES))
        flags = np.stack([retired, starts & ~retired], axis=-1)
        shares = self.by_age(year, (self.share[:, None] * flags)[which], which)
        return shares[..., 0], shares[..., 1]


@dataclass
class _Pensioners:
    """The size, rights and civil status of every group of pensioners on 1 January.

    `full_pensions` is the number of full pensions that its rights add up to: R × ψ of section
    4.2.1.
    """

    groups: Groups
    households: Households
    incomes: Incomes

    def __post_init__(self) -> None:
        size = len(self.groups.sex)
        self.persons, self.full_pensions, self.supplement = np.zeros((3, size))
        self.status = CivilStatus(np.zeros((size, 4)), np.zeros((size, len(AGE_GAPS))))

    def admit(self, year: int, new: GroupIndices, found: Entitlements, longest: Array) -> None:
        """Set the size, rights and civil status of the groups that become entitled this year.

        See section 4.2.1. `longest` is the longest possible career by age, c_max.
        """
        sex, age, share = (
            self.groups.sex[new],
            year - self.groups.birth_year[new],
            self.groups.share[new],
        )
        self.persons[new] = share * found.persons[sex, age]
        self.full_pensions[new] = share * found.years[sex, age] / longest[age]
        self.status.shares[new] = self.households.marital_status(year)[sex, age]
        self.status.spouse_ages[new] = self.households.spouse_ages[sex, age]

    def advance(self, year: int, living: GroupIndices, survival: Array) -> Array:
        """Age the groups by a year, and return the probabilities of that year's events."""
        groups, ratio = self.groups, self.households.mortality_ratio
        sex, age = groups.sex[living], year - groups.birth_year[living]
        cell = sex, np.minimum(age, OPEN_AGE)
        status = CivilStatus(*(part[living] for part in self.status))
        married = status.shares[:, MARRIED]
        # A spouse's cohort has its own share of married: its pensioners', else a new pensioner's.
        weights = groups.share[living]
        retired = groups.by_age(year, np.column_stack([weights * married, weights]), living)
        rest = np.maximum(1 - retired[..., 1], 0)
        fresh = self.households.marital_status(year)[..., MARRIED]
        all_married = (retired[..., 0] + rest * fresh) / (retired[..., 1] + rest)
        spouse_death, _ = civil_status.death_by_status(1 - survival, all_married, ratio)
        spouse = 1 - sex[:, None], (age[:, None] + AGE_GAPS).clip(0, OPEN_AGE)
        spouses = Spouses(*(by_age[spouse] for by_age in (*groups.situation(year), spouse_death)))

        deaths = civil_status.death_by_status(1 - survival[cell], married, ratio[cell])
        older = civil_status.a_year_older(status, *deaths, spouses.death)
        self.status.shares[living], self.status.spouse_ages[living] = older
        self.persons[living] *= survival[cell]
        self.full_pensions[living] *= survival[cell]
        return civil_status.event_probabilities(status, *deaths, spouses)


def pensions(
    cohorts: Mapping[tuple[int, int], Cohort],
    entitlements: Mapping[int, Entitlements],
    first_age: int,
    households: Households,
    incomes: Incomes,
    years: Mapping[int, PensionYear],
) -> dict[int, Pensions]:
    """The pensioners and pensions of each of `years`: PR(a) of section 4.2.3.

    The groups are followed from the first year of `entitlements`.
    """
    groups, start = Groups(cohorts), min(entitlements)
    pensioners, paid = _Pensioners(groups, households, incomes), {}
    for year in range(start + 1, max(years) + 1):
        found, new = entitlements[year], groups.entitled_in == year
        pensioners.admit(
            year, np.flatnonzero(new), found, np.minimum(AGES - first_age, year - start)
        )
        entitled = (start < groups.entitled_in) & (groups.entitled_in <= year)
        living = np.flatnonzero(entitled & (year - groups.birth_year <= _OLDEST))
        persons, full_pensions = pensioners.persons[living], pensioners.full_pensions[living]
        events = pensioners.advance(year, living, found.survival)
        # Art. 53quater RAVS: the supplement follows the income class at the legal age, for good.
        fresh = new[living]
        classes = np.einsum(
            "gedcw,gek->gk", events[fresh], incomes.classes[groups.sex[living[fresh]]]
        )
        pensioners.supplement[living[fresh]] = (classes * groups.supplement[living[fresh]]).sum(
            axis=1
        )
        if year in years:
            counted = _pension_months(groups, year, living, events)
            ordinary, extra, supplement = (
                _by_residence(
                    groups.by_age(year, full_pensions[:, None] * part, living),
                    found.pensions_abroad,
                )
                for part in _yearly_pension(pensioners, living, counted, years[year])
            )
            in_december = persons[:, None] * counted[:, months.DECEMBER]
            paid[year] = Pensions(
                pensioners=_by_residence(
                    groups.by_age(year, in_december, living), found.persons_abroad
                ),
                francs=ordinary + extra + supplement,
                ordinary=ordinary,
                supplement=supplement,
            )
    return paid


def _pension_months(groups: Groups, year: int, living: GroupIndices, events: Array) -> Array:
    """The mean months of pension by [group, count, status]: N(a, k, e) of section 4.2.2."""
    later = months.expected_months(BEFORE_JANUARY)
    counted: Array = np.tensordot(events, later, axes=([1, 2, 3, 4], [1, 2, 3, 4]))
    first = groups.first_year[living] == year
    counted[first] = np.einsum(
        "gedcw,gnedcws->gns", events[first], groups.first_months[living[first]]
    )
    counted[groups.first_year[living] > year] = 0
    return counted[..., : months.NO_PENSION]


def _yearly_pension(
    pensioners: _Pensioners, living: GroupIndices, counted: Array, law: PensionYear
) -> Array:
    """The francs that one full pension pays in a year (section 4.2.3).

    They are by [part, group, status]. The parts are the ordinary pension, the 13th and women's
    supplement.
    """
    factors = weighted_factors(law.formula, pensioners.incomes, law.couple_cap)[
        pensioners.groups.sex[living]
    ]
    monthly = law.minimum_pension * np.einsum(
        "gek,gk->ge", factors, pensioners.groups.adjustment[living]
    )
    drawn = counted[:, months.ALL_MONTHS]
    extra = law.extra_pensions * counted[:, months.MONTHS_IF_DECEMBER] / 12
    return np.array([monthly * drawn, monthly * extra, pensioners.supplement[living, None] * drawn])


def _by_residence(amounts: Array, abroad: Array) -> Array:
    """Amounts split between Switzerland and abroad, on a new last axis."""
    split: Array = amounts[..., None] * np.stack([1 - abroad, abroad], axis=-1)[:, :, None]
    return split
