"""The book of a fund that is projected from its members and pensioners."""

from collections.abc import Iterator

import numpy as np

from schemas.errors import InputError
from schemas.notes import Kind, Note, note
from schemas.scenarios.fields import in_force
from schemas.scenarios.recovery import RecoveryScenario
from schemas.scenarios.recovery_fund import Fund
from schemas.scenarios.swiss_fund import at_each_age
from tasks.engines.arrays import Array
from tasks.engines.life_table import AGES
from tasks.engines.recovery.accumulation import Cohorts, Interest
from tasks.engines.recovery.cohorts import ENTRANTS, Demography, Entry, cohorts_of
from tasks.engines.recovery.pensions import pensions_years
from tasks.engines.recovery.people import People
from tasks.engines.valuation.actives import LppRules
from tasks.engines.valuation.balance_sheet import Conversion
from tasks.models.base import Inputs
from tasks.models.recovery.opening import OpeningTotals, Projected
from tasks.models.recovery.rates import (
    Basics,
    ByYear,
    fund_rate,
    moving_rate,
    not_negative,
    plausible_conversion,
    stated_or,
)
from tasks.models.shared.swiss_fund.law import lpp_rules
from tasks.models.shared.swiss_fund.opening import Opening

_EARLIEST_RETIREMENT, _LATEST_RETIREMENT = 55, 70


def project_people(
    scenario: RecoveryScenario,
    opening: OpeningTotals,
    valued: Opening,
    technical: ByYear,
    inputs: Inputs,
) -> Projected:
    """The book of a fund's people, for the years of the `technical` rates."""
    fund, years, actives = scenario.fund, list(technical), valued.actives
    law = lpp_rules(inputs, years[0])
    demography = _demography(fund, years, law)
    cohorts = cohorts_of(actives, demography, year=valued.year, bases=valued.bases, law=law)
    for age in np.unique(cohorts.ages[cohorts.retiring > 0]):
        if not valued.bases.covers(year=valued.year, age=int(age)):
            raise InputError(f"mortality: no qx at age {age}, at which members retire; add it")
    conversion, planned_rates = _conversion(scenario, valued, years)
    outlook, by_year = pensions_years(
        cohorts,
        year=valued.year,
        bases=valued.bases,
        pensions=valued.portfolio.total,
        rates=list(technical.values()),
        conversion=conversion,
        planned_rates=planned_rates,
        rules=valued.rules,
        mean_salary=opening.salaries / actives.count.sum() or 1.0,
    )
    wages = np.cumprod([1.0, *(1 + demography.wage_growth)])
    savings = np.bincount(cohorts.group, cohorts.savings * cohorts.present[:, 0], ENTRANTS + 1)
    book = People(
        year=valued.year,
        cohorts=cohorts,
        years=by_year,
        wages=wages,
        rules=valued.rules,
        unnamed_share=opening.unnamed_share,
        interest=Interest.opening(),
        usual_interest=Interest.opening(),
        savings=savings[:, None].astype(float),
        caused_top_ups=0.0,
        outlook=outlook,
    )
    salaries = wages[1:] * (cohorts.salaries[:, None] * cohorts.present[:, :-1]).sum(axis=0)
    basics = Basics(
        technical=technical,
        salaries=dict(zip(years, salaries.tolist(), strict=True)),
        conversion={},
        keeps_shadow=bool(actives.lpp_savings.any()),
    )
    return Projected(book, basics, list(_notes(fund, cohorts, basics, years)))


def _usual_entry(law: LppRules) -> Entry:
    """The entrant of a fund that states none: of the age at which the LPP's savings start."""
    return Entry(age=int(np.flatnonzero(law.credit_rates)[0]), share=1.0, savings=0.0)


def _demography(fund: Fund, years: list[int], law: LppRules) -> Demography:
    """The rates at which the members move in these years."""
    if fund.exit_rates:
        exits = np.tile(at_each_age(fund.exit_rates), (len(years), 1))
    else:
        by_year = [fund_rate("exit_rate", fund.exit_rate, year, not_negative) for year in years]
        exits = np.outer(by_year, np.ones(len(AGES)))
    entries, replacement = [_usual_entry(law)], 1.0
    if entrants := fund.entrants:
        brought, replacement = entrants.savings or {}, entrants.replacement
        entries = [Entry(age, share, brought.get(age, 0.0)) for age, share in entrants.ages.items()]
    elif exits.any():
        # Leavers who are replaced by people with no savings would drain the actives' capital.
        raise InputError(
            "fund.entrants: missing; members leave, so say who joins, such as "
            "{ages: {25: 60%, 40: 40%}, savings: {40: 1.5}}"
        )
    if (oldest := max(entry.age for entry in entries)) >= fund.retirement_age:
        raise InputError(f"fund.entrants.ages: found {oldest}; write ages under retirement_age")
    return Demography(
        credit_rates=np.array(fund.credit_rates()),
        wage_growth=np.array([moving_rate(fund, "wage_growth", year) for year in years]),
        retirement_rates=_retirement_rates(fund),
        exit_rates=exits,
        mortality=stated_or(fund.active_mortality, 1.0),
        entries=entries,
        replacement=replacement,
        growth=np.array([moving_rate(fund, "membership_growth", year) for year in years]),
    )


def _retirement_rates(fund: Fund) -> Array:
    """The share of the members who retire at each age, which is 1 from the last age on."""
    scale, last = fund.retirement_rates or {}, fund.retirement_age
    if early := [age for age, rate in scale.items() if rate and age < _EARLIEST_RETIREMENT]:
        raise InputError(
            f"fund.retirement_rates: found age {early[0]}; start at {_EARLIEST_RETIREMENT} or "
            "later, and count earlier departures under exit_rates"
        )
    if max(scale, default=0) >= last:
        last = max(last, _LATEST_RETIREMENT)
    return np.where(last <= AGES, 1.0, at_each_age(scale))


def _conversion(
    scenario: RecoveryScenario, valued: Opening, years: list[int]
) -> tuple[Conversion, list[float]]:
    """The fund's terms of retirement, and each year's conversion rate under the plan.

    They reach as far as the retirements that the last closing provides for.
    """
    fund, from_age = scenario.fund, valued.rules.retirement_losses_from
    ahead = max(fund.retirement_age - from_age, 1) if from_age else 0
    usual = {
        year: fund_rate("conversion_rate", fund.conversion_rate, year, plausible_conversion)
        for year in range(years[0], years[-1] + ahead + 1)
    }
    planned = [
        plausible_conversion(
            "measures.conversion_rate",
            stated_or(in_force(scenario.measures.conversion_rate, year), rate),
            year,
        )
        for year, rate in usual.items()
    ]
    conversion = Conversion(
        rates=usual,
        retirement_age=fund.retirement_age,
        step=fund.conversion_step or 0.0,
        lump_sum_share=fund.lump_sum_share or 0.0,
        law=valued.lpp,
    )
    return conversion, planned


def _notes(fund: Fund, cohorts: Cohorts, basics: Basics, years: list[int]) -> Iterator[Note]:
    """Notes on what the projection of people assumes and leaves out."""
    yield note(
        Kind.LIMIT,
        "expected_decrements",
        "members",
        "Exits, deaths and retirements happen as expected on every path. No member becomes "
        "disabled, and a death pays out the vested benefit: the rest is in fund.risk_cost_rate.",
    )
    if fund.entrants is None:
        yield note(
            Kind.ASSUMPTION,
            "entrants_assumed",
            "fund.entrants",
            "fund.entrants is not stated, so whoever dies or retires is replaced by a "
            "member of {age} with the same salary and no savings.",
            age=_usual_entry(cohorts.law).age,
        )
    if basics.keeps_shadow:
        yield note(
            Kind.ASSUMPTION,
            "lpp_thresholds_follow_wages",
            "fund.wage_growth",
            "After the first year the LPP's salary thresholds are taken to grow with wages. "
            "Entrants bring LPP savings in the fund's own proportion.",
        )
    early = (cohorts.retiring > 0) & (cohorts.ages < fund.retirement_age)
    if early.any() and fund.conversion_step is None:
        yield note(
            Kind.DATA,
            "early_retirement_at_full_rate",
            "fund.conversion_step",
            "Members retire before {age} at the full conversion rate. State fund.conversion_step, "
            "even if it is 0.",
            age=fund.retirement_age,
        )
    hired = [cohorts.salaries[cohorts.joined == time].sum() for time in range(1, len(years))]
    shrinking = [
        year
        for year, new in zip(years, hired, strict=False)
        if not new and moving_rate(fund, "membership_growth", year) < 0
    ]
    if shrinking:
        yield note(
            Kind.DATA,
            "shrinking_needs_exits",
            "fund.membership_growth",
            "In {year} fund.membership_growth asks for more shrinking than the departures give. "
            "Nobody joins, and nobody is dismissed; raise the exit rates for that.",
            year=shrinking[0],
        )
