"""Notes on an IAS 19 valuation: the methods that were assumed, and figures to look at twice."""

from collections.abc import Iterator
from pathlib import Path

from schemas.notes import Kind, Note, note
from schemas.scenarios.guarantee import GuaranteeScenario
from schemas.scenarios.guarantee_plan import Plan
from tasks.engines.guarantee.ias19.year import Collective, MemberFigures, PlanFigures
from tasks.models.base import Inputs

_HALF_A_CENT = 0.005
# A market value this many times the reserves, or this fraction of them, is likelier a slip.
_FAR_FROM_RESERVES = 2


def usual_attribution(plan: Plan) -> str:
    """`straight_line` if the employer's rate rises with age or service, and else `formula`."""
    formulas = list((plan.formulas or {}).values())
    for step in (each for each in formulas if each.from_age or each.from_service):
        earlier = [
            each
            for each in formulas
            if each.category in (None, step.category)
            and (each.from_age or 0) <= (step.from_age or 0)
            and (each.from_service or 0) <= (step.from_service or 0)
        ]
        for key in ("employer_rate", "employer_rate_above"):
            before = [rate for each in (plan, *earlier) if (rate := getattr(each, key)) is not None]
            if (getattr(step, key) or 0) > min(before):
                return "straight_line"
    return "formula"


def assumption_notes(scenario: GuaranteeScenario, inputs: Inputs) -> Iterator[Note]:
    """Yield a note on each method and assumption that the scenario leaves open, or that is odd."""
    section, plan = scenario.ias19, scenario.plan
    assert section
    usual = usual_attribution(plan)
    if section.attribution is None:
        yield note(
            Kind.ASSUMPTION,
            "ias19_attribution_assumed",
            "ias19.attribution",
            "ias19.attribution is taken as {attribution}. The straight line is usual only where "
            "the employer's rate rises with age or service.",
            attribution=usual,
        )
    elif section.attribution == "formula" and usual != "formula":
        yield note(
            Kind.LAW,
            "ias19_rates_rise",
            "ias19.attribution",
            "The employer's rate rises with age or service. If later service earns materially "
            "more, paragraph 70 of IAS 19 asks for ias19.attribution: straight_line.",
        )
    if not (section.turnover or scenario.turnover):
        yield note(
            Kind.ASSUMPTION,
            "ias19_nobody_leaves",
            "ias19.turnover",
            "No ias19.turnover is stated, so nobody leaves before retirement.",
        )
    if not scenario.mortality:
        yield note(
            Kind.ASSUMPTION,
            "ias19_nobody_dies",
            "mortality",
            "No mortality is stated, so nobody dies before retirement.",
        )
    if plan.profit_sharing and not section.profit_sharing:
        yield note(
            Kind.ASSUMPTION,
            "ias19_no_profit_sharing",
            "ias19.profit_sharing",
            "The IAS 19 figures count on no future profit sharing. Set ias19.profit_sharing to "
            "true to include it.",
        )
    # Only a publisher's risk-free curve is read with its currency.
    if isinstance(section.discount_rate, Path) and not section.discount_spread:
        table = inputs["ias19.discount_rate"].table
        if table["currency"][0] is not None:
            yield note(
                Kind.LAW,
                "ias19_risk_free_curve",
                "ias19.discount_rate",
                "ias19.discount_rate is a risk-free curve, but IAS 19 discounts at the yield of "
                "high-quality corporate bonds. Add their spread as ias19.discount_spread.",
            )
    yield note(
        Kind.LIMIT,
        "ias19_one_future",
        "ias19",
        "The IAS 19 figures rest on one assumed future, so they hold no time value of the "
        "guarantee. They leave out risk cover, taxes and social charges.",
    )


def past_the_age(count: int, age: int) -> list[Note]:
    """A note if `count` members are already past the assumed retirement age."""
    if not count:
        return []
    return [
        note(
            Kind.ASSUMPTION,
            "ias19_past_retirement_age",
            "ias19.retirement_age",
            "Members who are already past {age} are taken to retire at once, or if known to be at "
            "work after their next birthday: {count}.",
            age=age,
            count=count,
        )
    ]


def result_notes(
    members: MemberFigures, plan: PlanFigures, collective: Collective, *, insured: bool
) -> Iterator[Note]:
    """Yield the notes on how the assets' method, the ceiling and offsetting shape the result."""
    opening, values = plan.opening, members.values
    reserves = float(values.reserves.sum())
    if insured:
        yield note(
            Kind.ASSUMPTION,
            "ias19_assets_under_115",
            "ias19.assets",
            "Under paragraph 115 the members' assets are {assets:,.2f}. Practice is split: at "
            "their reserves they would be {reserves:,.2f}.",
            assets=opening.members_assets,
            reserves=reserves,
        )
    elif collective.total_assets is None:
        yield note(
            Kind.ASSUMPTION,
            "ias19_assets_at_reserves",
            "ias19.assets",
            "The members' reserves of {reserves:,.2f} stand for the fair value of their assets.",
            reserves=reserves,
        )
    elif not reserves / _FAR_FROM_RESERVES <= opening.assets <= reserves * _FAR_FROM_RESERVES:
        yield note(
            Kind.DATA,
            "ias19_assets_far_from_reserves",
            "ias19.assets",
            "ias19.assets is {assets:,.2f}, but the members' reserves are {reserves:,.2f}. Check "
            "its unit and its date.",
            assets=opening.assets,
            reserves=reserves,
        )
    if opening.ceiling_effect > _HALF_A_CENT and collective.ceiling is None:
        yield note(
            Kind.ASSUMPTION,
            "ias19_surplus_limited",
            "ias19.asset_ceiling",
            "Of a surplus of {surplus:,.2f}, {ceiling:,.2f} is shown as an asset, since members' "
            "own reserves never come back to the employer. State ias19.asset_ceiling otherwise.",
            surplus=opening.assets - opening.obligation,
            ceiling=opening.ceiling,
        )
    net = values.obligation - values.assets
    deficits, surpluses = float(net.clip(0).sum()), -float(net.clip(max=0).sum())
    if min(deficits, surpluses) > _HALF_A_CENT:
        yield note(
            Kind.LIMIT,
            "ias19_members_offset",
            "ias19",
            "The net liability sets some members' surpluses of {surpluses:,.2f} against others' "
            "deficits of {deficits:,.2f}, although one member's reserves never pay for another.",
            surpluses=surpluses,
            deficits=deficits,
        )
