"""Legal checks of the benefits that a plan cuts: pensions, interest and the conversion rate."""

from collections.abc import Iterator

from schemas.errors import spans
from schemas.notes import Kind, Note, note
from tasks.engines.recovery.plan import Regime
from tasks.models.recovery.legal_checks.review import TIE, Review, levies_contributions, number
from tasks.models.shared.swiss_fund.law import LegalFigure


def pension_cuts(review: Review, increases: float) -> Iterator[Note]:
    """A note if pensions lose more than their voluntary increases (art. 65d para. 3 let. b LPP).

    A negative indexation is a contribution that lasts, so it adds up over the years.
    """
    left, years = 1.0, []
    for year, each in review.plan_years.items():
        left *= 1 + min(0, *(number(regime.indexation) for regime in each.regimes))
        levied = max(number(regime.pensioner_contribution) for regime in each.regimes)
        if 1 - left * (1 - levied) > increases + TIE:
            years.append(year)
    if years:
        yield note(
            Kind.LAW,
            "pensions_cut_beyond_increases",
            "fund.voluntary_increases",
            "Art. 65d para. 3 let. b LPP: pensions can be cut only by the voluntary increases of "
            "the last {period:g} years, which fund.voluntary_increases puts at {increases:.1%}. "
            "The plan can take more in {years}.",
            period=review.at_start(LegalFigure.VOLUNTARY_INCREASE_YEARS),
            increases=increases,
            years=spans(years),
        )


def interest(review: Review) -> Iterator[Note]:
    """Notes on interest below the minimum rate that art. 65d para. 4 LPP does not allow."""
    if not review.credits_interest:
        return
    largest = review.at_start(LegalFigure.LARGEST_SHORTFALL)
    longest = review.at_start(LegalFigure.SHORTFALL_YEARS)

    def is_short(year: int, regime: Regime, by: float = 0.0) -> bool:
        """Whether the mandatory savings earn less than the minimum rate by more than `by`."""
        earned = regime.minimum_rate if review.keeps_shadow else regime.credited_rate
        return number(earned) < review.minimum_rate(year) - by - TIE

    if years := review.years_in_any_stage(lambda year, regime: is_short(year, regime, largest)):
        yield note(
            Kind.LAW,
            "interest_too_far_below_minimum",
            "measures",
            "Art. 65d para. 4 LPP: interest may be at most {points:g} point below the minimum "
            "rate. The plan provides for less in {years}, which is unlawful for "
            "mandatory savings.",
            points=largest * 100,
            years=spans(years),
        )
    if years := review.years_in_any_stage(
        lambda year, regime: is_short(year, regime) and not levies_contributions(regime)
    ):
        yield note(
            Kind.LAW,
            "low_interest_without_contributions",
            "measures",
            "Art. 65d para. 4 LPP: interest below the minimum rate comes after recovery "
            "contributions. In {years} the plan provides for it without them, which is unlawful "
            "for mandatory savings.",
            years=spans(years),
        )
    if len(years := review.years_at_expected_return(is_short, covered=False)) > longest:
        yield note(
            Kind.LAW,
            "low_interest_for_too_long",
            "measures",
            "Art. 65d para. 4 LPP: interest may be below the minimum rate for {longest:g} years. "
            "At the expected return it is so in {years}, which is unlawful for "
            "mandatory savings.",
            longest=longest,
            years=spans(years),
        )
    if years := review.years_at_expected_return(is_short, covered=True):
        yield note(
            Kind.LAW,
            "low_interest_while_covered",
            "measures",
            "Art. 65d para. 4 LPP: interest may be below the minimum rate only while the fund is "
            "underfunded. At the expected return it no longer is in {years}, counting any waiver.",
            years=spans(years),
        )


def conversion(review: Review) -> Iterator[Note]:
    """A note if a measure cuts the conversion rate below the legal one (art. 14 para. 2 LPP)."""
    if review.keeps_shadow:
        return
    legal, plan_years = review.at_start(LegalFigure.MINIMUM_CONVERSION_RATE), review.plan_years
    if years := review.years_in_any_stage(
        lambda year, regime: (
            regime.conversion_rate < min(legal, number(plan_years[year].usual.conversion_rate))
        )
    ):
        yield note(
            Kind.LAW,
            "conversion_rate_below_minimum",
            "measures",
            "Art. 14 para. 2 LPP: mandatory savings convert at {legal:.1%} or more. The plan "
            "provides for a cut below that in {years}, which is unlawful for "
            "mandatory savings.",
            legal=legal,
            years=spans(years),
        )
