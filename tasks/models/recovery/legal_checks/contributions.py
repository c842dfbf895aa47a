"""Legal checks of the money that a plan raises: recovery contributions and the waiver."""

from collections.abc import Iterator

from schemas.errors import spans
from schemas.notes import Kind, Note, note
from tasks.models.recovery.legal_checks.review import TIE, Review, levies_contributions, number
from tasks.models.shared.swiss_fund.law import LegalFigure


def employer_share(review: Review) -> Iterator[Note]:
    """Notes if the employer pays less than the members (art. 65d para. 3 let. a, art. 66 LPP)."""
    if years := review.years_in_any_stage(
        lambda _, regime: regime.member_contribution > regime.employer_contribution
    ):
        yield note(
            Kind.LAW,
            "employer_pays_less_than_members",
            "measures",
            "Art. 65d para. 3 let. a LPP: the employer's recovery contribution must be at least "
            "the members'. The plan provides for less in {years}.",
            years=spans(years),
        )
    minimum = review.at_start(LegalFigure.MINIMUM_EMPLOYER_SHARE)
    has_premium = review.years_in_any_stage(lambda _, regime: regime.risk_premium)
    if has_premium and review.plan.rates.employer_share < minimum:
        yield note(
            Kind.LAW,
            "employer_share_of_risk_premium",
            "fund.employer_share",
            "Art. 66 para. 1 LPP: the employer pays at least {minimum:.0%} of all contributions, "
            "and pays less of the higher risk premium. Check the total.",
            minimum=minimum,
        )


def timing(review: Review) -> Iterator[Note]:
    """Notes on contributions levied while covered, or before other measures (art. 65d para. 3)."""
    if years := review.years_at_expected_return(
        lambda _, regime: levies_contributions(regime), covered=True
    ):
        yield note(
            Kind.LAW,
            "contributions_while_covered",
            "measures",
            "Art. 65d para. 3 LPP: recovery contributions are allowed only while the fund is "
            "underfunded. At the expected return it no longer is in {years}, counting any waiver.",
            years=spans(years),
        )
    elif review.scenario.simulation and (years := _years_levied_even_if_covered(review)):
        yield note(
            Kind.LAW,
            "contributions_on_covered_paths",
            "measures",
            "Art. 65d para. 3 LPP: on good paths, the recovery contributions of {years} go on once "
            "the fund is covered. Put them under measures.underfunded, to stop at 100%.",
            years=spans(years),
        )
    years = review.years_in_any_stage(
        lambda year, regime: (
            levies_contributions(regime) and regime.credited_rate > review.minimum_rate(year) + TIE
        )
    )
    if years and review.credits_interest:
        yield note(
            Kind.LAW,
            "contributions_before_other_measures",
            "measures",
            "Art. 65d para. 3 LPP: other measures come before recovery contributions, but in "
            "{years} the plan provides for them while crediting more than the minimum rate.",
            years=spans(years),
        )


def _years_levied_even_if_covered(review: Review) -> list[int]:
    """The years after the first with contributions in a stage that a covered fund can be in."""
    regimes = 1 + sum(stage.until > 1 for stage in review.plan.stages)
    return [
        year
        for year, each in review.plan_years.items()
        if year > review.years[0] and any(map(levies_contributions, each.regimes[:regimes]))
    ]


def waiver(review: Review) -> Iterator[Note]:
    """Notes on a waiver above the deficit (art. 65e para. 2 LPP), or one that stops a stage."""
    opening = review.plan.opening
    if opening.waived_reserve and opening.available > opening.liabilities:
        yield note(
            Kind.LAW,
            "opening_waiver_above_deficit",
            "fund.employer_reserve.with_waiver",
            "Art. 65e para. 2 LPP: the opening waiver exceeds the deficit. That is lawful only if "
            "the deficit was larger when it was made.",
        )
    if review.plan.stages and any(number(end.sheet.waived_reserve) for end in review.year_ends):
        yield note(
            Kind.ASSUMPTION,
            "stages_count_the_waiver",
            "measures",
            "The stages follow the coverage ratio with the employer's waiver, which can switch "
            "them off before the fund has recovered. Raise their `until` to keep them on.",
        )
    if years := [
        year
        for year, end in zip(review.years, review.year_ends[1:], strict=True)
        if end.past_year
        and (offered := end.past_year.year.waiver)
        and number(end.sheet.waived_reserve - end.past_year.opening.waived_reserve)
        < offered * (1 - TIE)
    ]:
        yield note(
            Kind.LAW,
            "waiver_cut_to_deficit",
            "measures.waiver",
            "Art. 65e para. 2 LPP: a waiver may not exceed the deficit. At the expected return, "
            "that of {years} is cut to it.",
            years=spans(years),
        )
