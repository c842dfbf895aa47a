"""The notes of a valuation: what its scenario leaves out, and each limit that the fund passes."""

from collections.abc import Iterator
from typing import NamedTuple

from schemas.errors import InputError
from schemas.notes import Kind, Note, note
from schemas.scenarios.valuation import ValuedFund
from tasks.engines.valuation.balance_sheet import vested_benefits
from tasks.models.shared.swiss_fund.opening import Census
from tasks.models.valuation.limits import RateLimits

_PLAUSIBLE_COVERAGE = (0.5, 2.0)


class Improvements(NamedTuple):
    """What art. 46 OPP 2 is checked on. `is_bound` is None if the scenario does not say."""

    is_bound: bool | None
    credited_rate: float | None
    surplus: float | None


def require_liabilities(census: Census) -> None:
    """Refuse a fund that owes nothing, and so has no coverage ratio."""
    actives, pensioners = census.actives, census.pensioners
    running = pensioners.count * pensioners.pension * (pensioners.age < pensioners.end_age)
    if not running.any() and not (actives.count * vested_benefits(actives)).any():
        raise InputError("members, pensioners: all savings and pensions are 0; check the files")


def missing_parts(*, members: bool, pensioners: bool, reserve: bool) -> Iterator[Note]:
    """Notes on a file that is not stated, and on a reserve that cannot be sized."""
    for key, is_stated in (("members", members), ("pensioners", pensioners)):
        if not is_stated:
            yield note(
                Kind.ASSUMPTION,
                "fund_without_file",
                key,
                "There is no `{key}`, so the fund is valued as having none.",
                key=key,
            )
    if not reserve:
        yield note(
            Kind.LIMIT,
            "no_target_reserve",
            "fluctuation_reserve",
            "There is no target reserve, so no free funds and no check of art. 46 OPP 2. State "
            "`fluctuation_reserve.target`, or `expected_return` and `volatility`.",
        )


def next_year_notes(fund: ValuedFund, *, has_actives: bool) -> Iterator[Note]:
    """Notes on what the target return and next year's figures take for granted."""
    rates: dict[str, object] = {"cost_rate": fund.cost_rate}
    if has_actives:
        rates |= {
            "wage_growth": fund.wage_growth,
            "lump_sum_share": fund.lump_sum_share,
            "risk_contribution_rate": fund.risk_contribution_rate,
            "risk_cost_rate": fund.risk_cost_rate,
        }
        yield note(
            Kind.LIMIT,
            "next_year_closed_fund",
            "members",
            "Next year's figures and cash flow have no entrants, and no active member leaves or "
            "dies. Where the minimum of art. 17 LFLP is given, members pay half of the credits.",
        )
    if keys := [f"fund.{key}" for key, rate in rates.items() if rate is None]:
        yield note(
            Kind.ASSUMPTION,
            "rates_taken_as_zero",
            "fund",
            "These are not stated, and count as 0 in the target return: {keys}.",
            keys=", ".join(keys),
        )
    if has_actives and fund.credited_rate is None:
        yield note(
            Kind.ASSUMPTION,
            "technical_rate_credited",
            "fund.credited_rate",
            "`fund.credited_rate` is not stated, so savings earn the technical rate next year.",
        )


def coverage(*, available: float, liabilities: float) -> Iterator[Note]:
    """A note if the fund is underfunded, and one if its ratio suggests two units of money."""
    ratio, (low, high) = available / liabilities, _PLAUSIBLE_COVERAGE
    if not low <= ratio <= high:
        yield note(
            Kind.DATA,
            "coverage_implausible",
            "fund.assets",
            "The coverage ratio is {ratio:.1%}. Are the assets and both files in francs, the "
            "pensions yearly, and everybody in the files?",
            ratio=ratio,
        )
    if ratio < 1:
        yield note(
            Kind.LAW,
            "fund_is_underfunded",
            "fund.assets",
            "The fund is {ratio:.2%} covered, and lacks {deficit:,.0f}. It must tell its "
            "supervisor, employers and members, and take measures (art. 44 OPP 2).",
            ratio=ratio,
            deficit=liabilities - available,
        )


def technical_rate(rate: float, *, limit: float | None, expected: float | None) -> Iterator[Note]:
    """Notes on a technical rate above FRP 4's limit, or not below the expected return."""
    # A limit is published to a hundredth of a point.
    if limit is not None and rate > round(limit, 4) + 1e-12:
        yield note(
            Kind.LAW,
            "technical_rate_above_limit",
            "fund.technical_rate",
            "The technical rate of {rate:.2%} is above the FRP 4 limit of {limit:.2%}. The expert "
            "must give reasons for it.",
            rate=rate,
            limit=limit,
        )
    if expected is not None and rate >= expected:
        yield note(
            Kind.LAW,
            "technical_rate_above_return",
            "fund.technical_rate",
            "The technical rate of {rate:.2%} is not below the expected return of {expected:.2%}, "
            "as FRP 4 asks.",
            rate=rate,
            expected=expected,
        )


def target_return(target: float, expected: float | None) -> Iterator[Note]:
    """A note if the fund needs a higher return than it expects."""
    if expected is not None and target > expected + 1e-9:
        yield note(
            Kind.LAW,
            "target_above_expected_return",
            "expected_return",
            "The fund needs {target:.2%} to hold its coverage ratio, and expects {expected:.2%}. "
            "So the ratio is expected to fall.",
            target=target,
            expected=expected,
        )


def conversion_rate(plan: float, actuarial: float, *, is_provided_for: bool) -> Iterator[Note]:
    """A note if the plan converts savings at a loss for which it holds no provision."""
    if round(plan, 4) > round(actuarial, 4) and not is_provided_for:
        yield note(
            Kind.LAW,
            "retirement_losses_not_provided",
            "fund.conversion_rate",
            "The conversion rate of {plan:.2%} is above the actuarial one of {actuarial:.2%}, and "
            "there is no `fund.provisions.retirement_losses`.",
            plan=plan,
            actuarial=actuarial,
        )


def improvements(
    fund: Improvements, limits: RateLimits, *, filled: float, savings: float
) -> Iterator[Note]:
    """A note if interest is an improvement that art. 46 OPP 2 forbids, or may forbid.

    `filled` is the reserve that is held, over its target.
    """
    rate, limit = fund.credited_rate, limits.interest
    if rate is None or limit is None or rate <= limit or filled >= 1 or fund.is_bound is False:
        return
    cost = (rate - limit) * savings
    if fund.is_bound is None:
        yield note(
            Kind.LAW,
            "improvement_if_collective",
            "fund.institution",
            "Interest of {rate:.2%} is above the limit of {limit:.2%}, and the reserve is at "
            "{filled:.0%} of its target. Art. 46 OPP 2 restricts that in a collective or common "
            "fund: state `fund.institution`.",
            rate=rate,
            limit=limit,
            filled=filled,
        )
    elif filled < limits.least_reserve:
        yield note(
            Kind.LAW,
            "improvement_forbidden",
            "fund.credited_rate",
            "Interest of {rate:.2%} is above the limit of {limit:.2%}. Art. 46 OPP 2 forbids that "
            "while the reserve is under {least:.0%} of its target, and it is at {filled:.1%}.",
            rate=rate,
            limit=limit,
            least=limits.least_reserve,
            filled=filled,
        )
    elif fund.surplus is None or cost > limits.largest_improvement * fund.surplus:
        yield note(
            Kind.LAW,
            "improvement_needs_surplus",
            "fund.surplus",
            "Interest above the limit of {limit:.2%} costs {cost:,.0f}. Until the reserve is full, "
            "art. 46 OPP 2 allows that only if `fund.surplus` is at least {needed:,.0f}.",
            limit=limit,
            cost=cost,
            needed=cost / limits.largest_improvement,
        )
