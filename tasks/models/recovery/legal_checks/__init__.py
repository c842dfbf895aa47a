"""Checks of a recovery plan against today's Swiss law. Each breach is a `law` note.

Limits are checked in every stage of the plan, and durations at the expected return.
"""

from collections.abc import Iterator
from itertools import islice

from schemas.notes import Kind, Note, note
from schemas.scenarios.recovery import RecoveryScenario
from tasks.engines.recovery.plan import Plan
from tasks.engines.recovery.projection import project
from tasks.models.recovery.legal_checks import benefits, contributions, period
from tasks.models.recovery.legal_checks.review import Review
from tasks.models.shared.markets import Investment
from tasks.models.shared.swiss_fund.law import Law, LegalFigure


def legal_notes(
    scenario: RecoveryScenario,
    plan: Plan,
    investment: Investment,
    law: Law,
    *,
    keeps_shadow: bool,
    voluntary_increases: float,
) -> list[Note]:
    """The rules that a plan may break, and the legal figures that are assumed for its years."""
    year_ends = islice(project(plan, investment.central()), len(scenario.years.range) + 1)
    review = Review(
        scenario=scenario, plan=plan, law=law, year_ends=list(year_ends), keeps_shadow=keeps_shadow
    )
    return [
        *contributions.employer_share(review),
        *contributions.timing(review),
        *benefits.pension_cuts(review, voluntary_increases),
        *benefits.interest(review),
        *benefits.conversion(review),
        *contributions.waiver(review),
        *period.length(review),
        *period.relapse(review),
        *_unverified(review),
    ]


def _unverified(review: Review) -> Iterator[Note]:
    """Notes on the legal figures that the checks carry past their last verified year."""
    law, last, rate = review.law, review.years[-1], LegalFigure.MINIMUM_RATE
    # The minimum rate changes often, so its note gives the value that is held.
    verified = law.histories[rate].verified_through
    is_stated = review.keeps_shadow and review.scenario.fund.minimum_rate
    if review.credits_interest and last > verified and not is_stated:
        yield note(
            Kind.ASSUMPTION,
            "lpp_minimum_rate_held",
            "law",
            "The minimum rate is known through {year}. It is held at {rate:.2%} after that.",
            year=verified,
            rate=law.value(rate, verified),
        )
    yield from law.unverified([figure for figure in LegalFigure if figure is not rate], last)
