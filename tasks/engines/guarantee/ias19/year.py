"""A plan's IAS 19 figures, and how they are expected to move in the year after the valuation."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.curve import Curve
from tasks.engines.guarantee.ias19.payments import Payments
from tasks.engines.guarantee.ias19.valuation import (
    DURATION_STEP,
    Basis,
    FirstYear,
    Group,
    Values,
)
from tasks.engines.guarantee.members import Indices

# Members are valued in groups of this size, which bounds the memory of their projections.
_GROUP = 4_000


class Changes(NamedTuple):
    """The causes of the year's expected change, by [member]. Benefits are positive here.

    The obligation grows by `service_cost`, `service_cost_interest`, `interest_cost`,
    `member_contributions` and `curve_effect`. The assets grow by `interest_income`, both
    contributions and `return_beyond_interest`. Both fall by `benefits`.

    `curve_effect` is what a sloping curve adds as the payments draw nearer. `shortfalls` are the
    part of `employer_contributions` that is no premium.
    """

    service_cost: Array
    service_cost_interest: Array
    interest_cost: Array
    interest_income: Array
    employer_contributions: Array
    member_contributions: Array
    benefits: Array
    curve_effect: Array
    return_beyond_interest: Array
    shortfalls: Array
    shortfalls_interest: Array


class MemberFigures(NamedTuple):
    """The figures of the members at `rows`, who are those not yet paid.

    `payments` are by [member, year]. `rate` is the one rate that gives the plan's obligation.
    """

    rows: Indices
    values: Values
    changes: Changes
    payments: Array
    rate: float


class Collective(NamedTuple):
    """The assets beyond the members' own, and the most of a surplus that the employer may show.

    `total_assets` is a stated market value, which then sets them in place of `reserve`. With no
    `ceiling`, they are also the ceiling: a member's own reserves never come back to the employer.
    """

    reserve: float
    total_assets: float | None
    ceiling: float | None


class Position(NamedTuple):
    """A plan's balance sheet on one day (paragraph 64)."""

    obligation: float
    members_assets: float
    collective_assets: float
    stated_ceiling: float | None

    @property
    def assets(self) -> float:
        """All the plan's assets."""
        return self.members_assets + self.collective_assets

    @property
    def ceiling(self) -> float:
        """The most of a surplus that may be shown as an asset."""
        stated = self.stated_ceiling
        return max(self.collective_assets, 0) if stated is None else stated

    @property
    def ceiling_effect(self) -> float:
        """The part of the surplus that is above the ceiling."""
        return max(self.assets - self.obligation - self.ceiling, 0)

    @property
    def net_liability(self) -> float:
        """The obligation less the assets that may be shown. Below zero it is a net asset."""
        return max(self.obligation - self.assets, -self.ceiling)


class PlanFigures(NamedTuple):
    """A plan's opening position, its expected closing one, and the sums of `Changes` between."""

    opening: Position
    closing: Position
    changes: dict[str, float]
    rate: float

    @property
    def net_interest(self) -> float:
        """The interest on the obligation and the ceiling's effect, less that on assets (124)."""
        on_ceiling = self.rate * self.opening.ceiling_effect
        return self.changes["interest_cost"] - self.changes["interest_income"] + on_ceiling

    @property
    def ceiling_change(self) -> float:
        """The expected change in the ceiling's effect, beyond its interest (paragraph 141)."""
        return self.closing.ceiling_effect - (1 + self.rate) * self.opening.ceiling_effect


def value_members(basis: Basis) -> MemberFigures:
    """Value every member who is not paid before the valuation. There must be one."""
    rows = np.flatnonzero(basis.plan.members.paid >= basis.plan.valuation_year)
    values, payments, years = [], [], []
    for start in range(0, len(rows), _GROUP):
        group = Group(basis, rows[start : start + _GROUP])
        values.append(group.values())
        payments.append(group.payments)
        years.append(group.first_year())
    expected = Payments._make(map(np.concatenate, zip(*payments, strict=True)))
    rate = single_rate(expected, basis.curve)
    changes = [_changes(*each, rate) for each in zip(values, years, strict=True)]
    return MemberFigures(
        rows=rows,
        values=Values._make(_joined(values)),
        changes=Changes._make(_joined(changes)),
        payments=expected.by_calendar_year(),
        rate=rate,
    )


def _joined(groups: Sequence[tuple[Array, ...]]) -> list[Array]:
    """Each figure of all the groups' members."""
    return [np.concatenate(each) for each in zip(*groups, strict=True)]


def single_rate(payments: Payments, curve: Curve) -> float:
    """The one rate at which the payments are worth what they are on the curve.

    With no payment after today, it is the curve's rate for a year.
    """
    if (curve.rates == curve.rates[0]).all():
        return float(curve.rates[0])
    times = np.append(np.arange(1.0, payments.yearly.shape[1] + 1), payments.paid)
    amounts = np.append(payments.yearly.sum(axis=0), payments.final)
    if not (amounts * times).any():
        return curve.rate(1)
    # The value falls and is convex in the rate, so Newton's steps rise to it from below.
    target, force = (amounts * curve.discount(times)).sum(), np.log1p(curve.rates.min())
    for _ in range(30):
        worth = amounts * np.exp(-force * times)
        force += (worth.sum() - target) / (worth * times).sum()
    return float(np.expm1(force))


def duration(at_lower_rate: Array, at_higher_rate: Array) -> Array:
    """The relative fall of an obligation for a rise in its rate. NaN where there is none."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.log(at_lower_rate / at_higher_rate) / (2 * DURATION_STEP)


def _changes(values: Values, year: FirstYear, rate: float) -> Changes:
    """The causes of a group's change, with interest from the day of each flow (paragraph 123)."""
    size = len(values.obligation)
    premiums, own, shortfalls, benefits = (flows.summed(size) for flows in year)
    on_premiums, on_own, on_shortfalls, on_benefits = (
        flows.summed(size, rate) - flows.summed(size) for flows in year
    )
    service_cost = values.accrual - (own + on_own) / (1 + rate)
    interest_cost = rate * values.obligation + on_own - on_benefits
    interest_income = rate * values.assets + on_premiums + on_shortfalls + on_own - on_benefits
    obligation = values.obligation + (1 + rate) * service_cost + interest_cost + own - benefits
    assets = values.assets + interest_income + premiums + shortfalls + own - benefits
    return Changes(
        service_cost=service_cost,
        service_cost_interest=rate * service_cost,
        interest_cost=interest_cost,
        interest_income=interest_income,
        employer_contributions=premiums + shortfalls,
        member_contributions=own,
        benefits=benefits,
        curve_effect=values.closing_obligation - obligation,
        return_beyond_interest=values.closing_assets - assets,
        shortfalls=shortfalls,
        shortfalls_interest=on_shortfalls,
    )


def value_plan(members: MemberFigures, collective: Collective) -> PlanFigures:
    """The plan's figures: its members' sums, with the collective assets and the ceiling.

    The collective assets earn the discount rate, and meet the year's shortfalls as far as they go.
    """
    values, rate = members.values, members.rate
    changes = {cause: float(each.sum()) for cause, each in members.changes._asdict().items()}
    own = float(values.assets.sum())
    held = collective.reserve if collective.total_assets is None else collective.total_assets - own
    needed = changes["shortfalls"]
    met = min(max(held, 0) / needed, 1) if needed > 0 else 0.0
    interest = rate * held - met * changes["shortfalls_interest"]
    changes["interest_income"] += interest
    changes["employer_contributions"] -= met * needed
    closing = Position(
        obligation=float(values.closing_obligation.sum()),
        members_assets=float(values.closing_assets.sum()),
        collective_assets=held + interest - met * needed,
        stated_ceiling=collective.ceiling,
    )
    opening = Position(float(values.obligation.sum()), own, held, collective.ceiling)
    return PlanFigures(opening, closing, changes, rate)
