"""Notes on a points scheme's keys, members and results that look wrong or have no effect."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from schemas.errors import spans
from schemas.notes import Kind, Note, note
from schemas.scenarios.fields import required
from schemas.scenarios.points import PointsScenario
from tasks.engines.points.membership import Membership
from tasks.models.base import stated_keys, unused_with, unused_without
from tasks.models.shared.markets import RETURN_KEYS

# Wide around the 5% and 17% of Wetzel's section 3.
_PLAUSIBLE_YIELDS = (0.01, 0.3)
_LOW_CALL_RATE = 0.5
_LOW_INTEREST = 0.0025
_ORPHANS_AGE = 25
_NOTABLE_DRIFT = 0.25
_RULES_OF_KEY = {"fixed_yield": ["fixed_yield"], "max_cut": ["converging", "reserve_floor"]}


def implausible_keys(scenario: PointsScenario) -> Iterator[Note]:
    """Notes on stated figures that are allowed, but are more likely a slip."""
    scheme, (low, high) = scenario.scheme, _PLAUSIBLE_YIELDS
    price = required("scheme.purchase_price", scheme.purchase_price, scenario.year)
    if not low <= (current := scheme.service_value / price) <= high:
        yield note(
            Kind.DATA,
            "current_yield_implausible",
            "scheme.service_value",
            "The current yield is {rate:.1%}. Are the point's price and value swapped?",
            rate=current,
        )
    if (call_rate := min(scheme.call_rate.values())) < _LOW_CALL_RATE:
        yield note(
            Kind.DATA,
            "call_rate_low",
            "scheme.call_rate",
            "The call rate is {rate:.0%}. A surcharge of 27% is written 127%.",
            rate=call_rate,
        )
    if scheme.interest < 0:
        yield note(
            Kind.DATA,
            "weighing_interest_negative",
            "scheme.interest",
            "At an interest of {rate:.2%} a deficit earns money in the weighing, and reserves cost "
            "money. The actuarial yield then rises with the deficit: do not steer by it alone.",
            rate=scheme.interest,
        )
    elif scheme.interest < _LOW_INTEREST:
        yield note(
            Kind.DATA,
            "weighing_interest_low",
            "scheme.interest",
            "At an interest of {rate:.2%} a deficit costs next to nothing, so the weighing all "
            "but ignores the reserves and the past.",
            rate=scheme.interest,
        )
    if (stated := scenario.valuation) and stated.past_liabilities < stated.points_in_payment:
        yield note(
            Kind.DATA,
            "past_liabilities_low",
            "valuation.past_liabilities",
            "past_liabilities are under one year's points_in_payment. Are both in points?",
        )


def unused_keys(scenario: PointsScenario) -> Iterator[Note]:
    """A note for each stated key that has no effect in this scenario."""
    if scenario.valuation:
        of_members = stated_keys(scenario, ["mortality", "survivor_pension"])
        of_members += stated_keys(
            scenario.scheme, ["retirement_age", "retirement_spread", "free_points"], "scheme."
        )
        yield from unused_without("members", of_members)
    if (projection := scenario.projection) is None:
        yield from unused_without(
            "projection", stated_keys(scenario, [*RETURN_KEYS, "economy", "prices"])
        )
        return
    of_other_rules = [key for key, rules in _RULES_OF_KEY.items() if projection.rule not in rules]
    yield from unused_with(
        "projection.rule", projection.rule, stated_keys(projection, of_other_rules, "projection.")
    )
    if scenario.economy:
        yield from unused_with(
            "economy", None, stated_keys(projection, ["revaluation"], "projection.")
        )
        return
    yield from unused_without("economy", stated_keys(scenario, ["prices"]))
    if not (scenario.market and scenario.simulation):
        yield from unused_without(
            "simulation" if scenario.market else "market",
            stated_keys(projection, ["revaluation"], "projection."),
        )


def census_notes(census: pl.DataFrame, membership: Membership) -> Iterator[Note]:
    """Notes on how the member file is read, and on members whom the model values roughly."""
    held = float(np.sum(membership.points))
    if not census["count"].has_nulls():
        yield note(
            Kind.ASSUMPTION,
            "points_times_count",
            "members",
            "members: points are each member's, times `count`: {held:,.0f} are held and "
            "{bought:,.0f} bought in the year.",
            held=held,
            bought=float(membership.buying.sum()),
        )
    if young := len(census.filter(pl.col("age") < _ORPHANS_AGE, status="survivor")):
        yield note(
            Kind.DATA,
            "survivors_may_be_orphans",
            "members",
            "members: {rows:,} rows are survivors under {age}. They are valued for life, which "
            "is far too long for an orphan.",
            rows=young,
            age=_ORPHANS_AGE,
        )
    past_retirement = membership.cohorts.ages >= membership.cohorts.retirement_ages
    if late := float(membership.points.deferred[:, past_retirement].sum()):
        yield note(
            Kind.ASSUMPTION,
            "points_past_retirement_age",
            "members",
            "Actives and deferred members at or past the retirement age hold {share:.1%} of the "
            "points. They are paid from 1 January, with no increase for the years since then.",
            share=late / held,
        )


def entrant_drift(entering: float, membership: Membership) -> Iterator[Note]:
    """A note if entrants who buy `entering` points a year would change the scheme's size much."""
    careers, today = membership.careers, float(membership.buying.sum())
    yearly = (1 + careers.growth) * (1 - careers.exit_rate)
    # What a scheme buys once all its actives have entered so, before growth and deaths.
    cohorts = membership.cohorts
    last = cohorts.ages == cohorts.ages.min()
    lengths = cohorts.retirement_ages[last] - careers.entry_age
    settled = entering * sum(
        share * (yearly ** np.arange(length)).sum()
        for share, length in zip(cohorts.entry_shares[last], lengths, strict=True)
    )
    if entering and today and abs(settled / today - 1) > _NOTABLE_DRIFT:
        yield note(
            Kind.DATA,
            "entrants_change_scheme_size",
            "projection.entrant_points",
            "Entrants who buy {points:,.0f} points a year would in time take the points bought "
            "to {share:.0%} of today's, before any growth. Check projection.entrant_points, "
            "career_growth and exit_rate.",
            points=entering,
            share=float(settled / today),
        )


def implausible_yields(results: pl.DataFrame, first_debt: int | None) -> Iterator[Note]:
    """A note of the years in which a computed yield lies far outside those of real schemes.

    If all come after `first_debt`, the year in which the reserves run out, no input is in doubt.
    """
    low, high = _PLAUSIBLE_YIELDS
    outside = results.filter(
        pl.col("statistic").is_in(["value", "p50"]),
        ~pl.col("value").is_between(low, high),
        segment="all",
    )
    for metric in ("actuarial_yield", "steered_yield"):
        found = outside.filter(metric=metric)["year"].to_list()
        if found and first_debt and min(found) > first_debt:
            yield note(
                Kind.LIMIT,
                "yield_unworkable_in_debt",
                "scheme.reserves",
                "{metric} is not within {low:.0%} and {high:.0%} in {years}, when the scheme is "
                "in debt.",
                metric=metric,
                low=low,
                high=high,
                years=spans(found),
            )
        elif found:
            yield note(
                Kind.DATA,
                "computed_yield_implausible",
                "scheme",
                "{metric} is not within {low:.0%} and {high:.0%} in {years}. Either a debt or too "
                "few members leave no workable yield, or a figure is in the wrong unit.",
                metric=metric,
                low=low,
                high=high,
                years=spans(found),
            )
