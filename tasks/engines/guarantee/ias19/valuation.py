"""Each member's obligation and assets, today and as expected a year later.

Arrays are by [member] or by [member, year], from the valuation year on.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.curve import Curve
from tasks.engines.guarantee.growth import World
from tasks.engines.guarantee.ias19.payments import Benefits, Exits, Payments, expected_payments
from tasks.engines.guarantee.members import EMPLOYER, MEMBER, Indices, Members
from tasks.engines.guarantee.plan import Plan
from tasks.engines.guarantee.projection import Projection, project

# The move of the discount rate either way by which a duration is measured.
DURATION_STEP = 0.005


@dataclass(frozen=True, kw_only=True)
class Basis:
    """A plan with the assumptions and the methods of its valuation.

    `alive` gives members' chances of being alive on each 1 January, by [member, year]. `turnover`
    is by [age], and `born` by [member]. If `insured`, assets are valued under paragraph 115, and
    otherwise at the reserves.
    """

    plan: Plan
    world: World
    curve: Curve
    straight_line: bool
    insured: bool
    born: Array
    alive: Callable[[Indices], Array]
    turnover: Array
    transfer_share: float


class Flows(NamedTuple):
    """Amounts that change hands within the first year, by [flow]. `time` is from the valuation."""

    member: Indices
    time: Array
    amount: Array

    def summed(self, members: int, rate: float = 0.0) -> Array:
        """Each member's sum, with interest at `rate` to the end of the year."""
        grown = self.amount * (1 + rate) ** (1 - self.time)
        return np.bincount(self.member, grown, members).astype(float)


class Values(NamedTuple):
    """Members' figures that need no single rate of interest, each by [member].

    `accrual` is today's value of one more year of service. The closing figures are those expected
    a year later, on the same curve. Those `if_staying` are for a member who neither dies nor leaves
    in that year, and `reserves_at_year_end` is what a death in it pays.
    """

    obligation: Array
    at_lower_rate: Array
    at_higher_rate: Array
    reserves: Array
    assets: Array
    accrual: Array
    closing_obligation: Array
    closing_assets: Array
    obligation_if_staying: Array
    assets_if_staying: Array
    reserves_at_year_end: Array
    death_probability: Array
    leaving_probability: Array


class FirstYear(NamedTuple):
    """The first year's expected flows. `shortfalls` are top-ups, and what benefits lack."""

    employer_premiums: Flows
    member_premiums: Flows
    shortfalls: Flows
    benefits: Flows


@dataclass(frozen=True)
class Group:
    """The valuation of the members at `rows`."""

    basis: Basis
    rows: Indices

    @cached_property
    def payments(self) -> Payments:
        """The expected payments for service up to the valuation."""
        return self._expected(self._benefits(0), self._exits)

    def values(self) -> Values:
        """The members' present values, today and a year later."""
        curve, exits = self.basis.curve, self._exits
        obligation, staying = self.payments.value(curve), exits.after_a_year_in_place()
        reserves = self._projections[0].stated_reserves[:, 0]
        insured = self._expected(self._insured(0), exits) if self.basis.insured else None
        if_staying = self._expected(self._next_benefits, staying)
        return Values(
            obligation=obligation,
            at_lower_rate=self.payments.value(curve.shifted(-DURATION_STEP)),
            at_higher_rate=self.payments.value(curve.shifted(DURATION_STEP)),
            reserves=reserves,
            assets=insured.value(curve) if insured else reserves,
            accrual=self._next_payments.value(curve) - obligation,
            closing_obligation=self._next_payments.next_year().value(curve),
            closing_assets=self._closing_assets(exits),
            obligation_if_staying=if_staying.next_year().value(curve),
            assets_if_staying=self._closing_assets(staying),
            reserves_at_year_end=self._projections[1].reserves[:, 1] * (exits.paid >= 1),
            death_probability=exits.dying[:, 0],
            leaving_probability=(1 - exits.dying[:, 0]) * exits.leaving[:, 0],
        )

    def first_year(self) -> FirstYear:
        """The premiums and benefits that are expected in the first year.

        Risk premiums are left out, since the cover that they buy is not valued.
        """
        plan, everyone = self.basis.plan, np.arange(len(self.rows))
        deposits = plan.premiums.deposits(self._members)
        time = deposits.time - plan.valuation_year
        due = np.flatnonzero(~deposits.is_balance & (time >= 0) & (time < 1))
        deposits, time, charges = deposits.take(due), time[due], plan.premiums.charges
        guaranteed = deposits.amounts[EMPLOYER]
        deducted = (
            min(charges.fees, charges.deductible_fees) * deposits.gross[0] * (guaranteed != 0)
        )
        benefits = _within_the_year(self._next_payments)
        held = _within_the_year(self._expected(self._insured(1), self._exits))
        top_ups = Flows(everyone, np.zeros(len(everyone)), self._projections[1].top_ups[:, 0])
        lacking = benefits._replace(amount=benefits.amount - held.amount)
        return FirstYear(
            employer_premiums=Flows(deposits.member, time, guaranteed + deducted),
            member_premiums=Flows(deposits.member, time, deposits.amounts[MEMBER]),
            shortfalls=Flows._make(map(np.concatenate, zip(top_ups, lacking, strict=True))),
            benefits=benefits,
        )

    @cached_property
    def _members(self) -> Members:
        return self.basis.plan.members.take(self.rows)

    @cached_property
    def _year_ends(self) -> Array:
        """The time at which each year ends, by [year]."""
        return (
            np.arange(self.basis.plan.valuation_year, self.basis.world.years.stop, dtype=float) + 1
        )

    @cached_property
    def _exits(self) -> Exits:
        """The chances of dying and leaving, at the age on each year's first day."""
        basis, members, ends = self.basis, self._members, self._year_ends
        age = np.floor(ends - 1 - basis.born[self.rows, None]).astype(int)
        at_work = (members.joined[:, None] < ends) & (ends < members.stops[:, None])
        alive = basis.alive(self.rows)
        return Exits(
            dying=1 - alive[:, 1:] / np.where(alive[:, :-1] > 0, alive[:, :-1], 1),
            leaving=basis.turnover.take(age, mode="clip") * (at_work & members.may_leave[:, None]),
            transfer_share=basis.transfer_share,
            paid=members.paid - basis.plan.valuation_year,
        )

    def _project(self, *, premiums_for: float, top_ups_for: int) -> Projection:
        """The members' balances with the premiums and top-ups of so many more years."""
        plan, today = self.basis.plan, self.basis.plan.valuation_year
        return project(
            plan,
            self.basis.world,
            self.rows,
            premiums_before=today + premiums_for,
            top_ups_before=today + top_ups_for,
        )

    @cached_property
    def _projections(self) -> list[Projection]:
        """The balances from what is paid in before the valuation, and before the next one."""
        return [self._project(premiums_for=years, top_ups_for=years) for years in (0, 1)]

    @cached_property
    def _whole_career(self) -> Projection:
        """The balances with every premium to come."""
        return self._project(premiums_for=np.inf, top_ups_for=0)

    def _benefits(self, years: int) -> Benefits:
        """The benefits for the service up to `years` from now, which is 0 or 1 (paragraph 70).

        The formula attributes to it what its premiums buy. The straight line attributes a share
        of the whole benefit: that service over the service until the way out.
        """
        if not self.basis.straight_line:
            return _benefits_of(self._projections[years])
        career, joined = self._whole_career, self._members.joined[:, None]
        if self._projections[years].top_ups[:, 0].any():
            career = self._project(premiums_for=np.inf, top_ups_for=years)
        whole = np.minimum(self._year_ends, self._members.stops[:, None]) - joined
        served = self.basis.plan.valuation_year + years - joined
        return _benefits_of(career)._replace(
            common_reserves=self._projections[1].reserves[:, 1:],
            attributed=np.clip(served / np.where(whole > 0, whole, np.inf), 0, 1),
        )

    @cached_property
    def _next_benefits(self) -> Benefits:
        return self._benefits(1)

    @cached_property
    def _next_payments(self) -> Payments:
        return self._expected(self._next_benefits, self._exits)

    def _insured(self, years: int) -> Benefits:
        """What the reserves alone pay, with the premiums of `years` more years (paragraph 115)."""
        benefits = _benefits_of(self._projections[years])
        return benefits._replace(guarantee=np.zeros_like(benefits.guarantee))

    def _expected(self, benefits: Benefits, exits: Exits) -> Payments:
        return expected_payments(benefits, exits, guaranteed=self._members.guaranteed)

    def _closing_assets(self, exits: Exits) -> Array:
        """The assets that are expected a year from now."""
        if self.basis.insured:
            return self._expected(self._insured(1), exits).next_year().value(self.basis.curve)
        return exits.in_plan_next_year * self._projections[1].reserves[:, 1]


def _benefits_of(projection: Projection) -> Benefits:
    """A projection's balances at the end of each year, attributed in full."""
    reserves = projection.reserves[:, 1:]
    return Benefits(
        guarantee=projection.guarantee[:, 1:],
        reserves=reserves,
        paid_up=projection.paid_up[:, 1:],
        common_reserves=reserves,
        attributed=np.ones_like(reserves),
    )


def _within_the_year(payments: Payments) -> Flows:
    """The payments of the first year: those at its end, then the final ones that fall in it."""
    size = len(payments.paid)
    return Flows(
        member=np.tile(np.arange(size), 2),
        time=np.append(np.ones(size), payments.paid.clip(0, 1)),
        amount=np.append(payments.yearly[:, 0], payments.final * (payments.paid < 1)),
    )
