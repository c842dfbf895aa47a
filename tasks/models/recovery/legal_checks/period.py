"""Legal checks of the time that a plan takes to close the deficit (art. 65d para. 2 LPP)."""

from collections.abc import Iterator

from schemas.errors import spans
from schemas.notes import Kind, Note, note
from tasks.models.recovery.legal_checks.review import Review, is_underfunded
from tasks.models.shared.swiss_fund.law import LegalFigure


def _years_to_recovery(review: Review) -> int | None:
    """The years until the fund is first covered at the expected return, or None if it never is."""
    return next((n for n, end in enumerate(review.year_ends) if end.recovered[0]), None)


def length(review: Review) -> Iterator[Note]:
    """Notes if recovery takes longer than the supervisor, or the plan itself, allows."""
    usual = review.at_start(LegalFigure.USUAL_PERIOD)
    longest = review.at_start(LegalFigure.LONGEST_PERIOD)
    stated, projected = review.scenario.recovery_period, len(review.years)
    taken = _years_to_recovery(review)
    if stated and stated > longest:
        yield note(
            Kind.LAW,
            "recovery_period_too_long",
            "recovery_period",
            "Art. 65d para. 2 LPP: the supervisor expects recovery within {usual:g} years, and "
            "{longest:g} at most. recovery_period is {stated}.",
            usual=usual,
            longest=longest,
            stated=stated,
        )
    if taken is None and projected < usual:
        # The plan is not shown to work, and the user can mend that, so the note is printed.
        yield note(
            Kind.LAW,
            "too_few_years_to_judge_recovery",
            "years",
            "At the expected return the fund, not counting any waiver, is still underfunded after "
            "{years} years, too few to judge its period. Extend `years`.",
            years=projected,
        )
    elif taken is None:
        yield note(
            Kind.LAW,
            "fund_does_not_recover",
            "measures",
            "Art. 65d para. 2 LPP: the supervisor expects recovery within {usual:g} years, and "
            "{longest:g} at most. At the expected return the fund, not counting any waiver, is "
            "still underfunded after {years} years.",
            usual=usual,
            longest=longest,
            years=projected,
        )
    elif taken > usual:
        yield note(
            Kind.LAW,
            "recovery_too_slow",
            "measures",
            "Art. 65d para. 2 LPP: the supervisor expects recovery within {usual:g} years, and "
            "{longest:g} at most. At the expected return the fund, not counting any waiver, "
            "takes {taken}.",
            usual=usual,
            longest=longest,
            taken=taken,
        )
    elif stated and taken > stated:
        yield note(
            Kind.LAW,
            "recovery_period_missed",
            "recovery_period",
            "At the expected return the fund, not counting any waiver, takes {taken} years to "
            "recover, and recovery_period is {stated}.",
            taken=taken,
            stated=stated,
        )


def relapse(review: Review) -> Iterator[Note]:
    """A note if the fund is underfunded again after it was covered, at the expected return."""
    if (taken := _years_to_recovery(review)) is None:
        return
    closed = zip(review.years[taken:], review.year_ends[taken + 1 :], strict=True)
    if years := [year for year, end in closed if is_underfunded(end)]:
        yield note(
            Kind.LAW,
            "underfunded_again",
            "measures",
            "At the expected return the fund is covered, then underfunded again in {years}.",
            years=spans(years),
        )
