"""The book of a fund that is projected from its totals, stated or summed from its files."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from schemas.errors import InputError
from schemas.notes import Kind, Note, note
from schemas.scenarios.recovery import RecoveryScenario
from schemas.scenarios.recovery_fund import Fund
from tasks.engines.arrays import Array
from tasks.engines.recovery.cohorts import ENTRANTS, age_groups
from tasks.engines.recovery.totals import AgeShares, Mandatory, Shadow, Totals, TotalsYear
from tasks.engines.valuation.runoff import Bases, retiring
from tasks.models.base import Inputs
from tasks.models.recovery.inputs import needs_life_table
from tasks.models.recovery.opening import OpeningTotals, Projected
from tasks.models.recovery.rates import (
    NEUTRAL_CONVERSION_RATE,
    Basics,
    ByYear,
    fund_rate,
    moving_rate,
    not_negative,
    plausible_conversion,
    stated_or,
)
from tasks.models.shared.swiss_fund.bases import read_bases
from tasks.models.shared.swiss_fund.law import Law, LegalFigure
from tasks.models.shared.swiss_fund.opening import Opening

# Furrer, section 3: half a point less costs about 5% of the pensioners' capital.
_USUAL_DURATION = 10


@dataclass(frozen=True)
class _Actuarial:
    """Each year's actuarial conversion rate, whether its table is generational, and its notes."""

    rates: ByYear
    generational: bool
    notes: list[Note]


def project_totals(
    scenario: RecoveryScenario, opening: OpeningTotals, technical: ByYear, inputs: Inputs
) -> Projected:
    """The book of a fund's totals, for the years of the `technical` rates."""
    fund, valued = scenario.fund, opening.valued
    actuarial = _actuarial_rates(scenario, technical, inputs, valued.bases if valued else None)
    duration, duration_notes = _pensioner_duration(fund, technical, opening)
    salaries, by_year = opening.salaries, {}
    for year in technical:
        salaries *= 1 + moving_rate(fund, "wage_growth", year)
        salaries *= 1 + moving_rate(fund, "membership_growth", year)
        by_year[year] = salaries
    longevity_rate = fund.longevity_rate or 0.0
    spares_new = actuarial.generational and longevity_rate > 0 and fund.evolution == "dynamic"
    mandatory = _mandatory(fund, opening, Law.read(inputs), min(technical))
    book = Totals(
        years=list(_years(fund, opening, technical, actuarial.rates, duration)),
        longevity_rate=longevity_rate,
        unstrengthened=0.0 if spares_new else None,
        unnamed_share=opening.unnamed_share,
        mandatory=mandatory,
        age_shares=_age_shares(valued) if valued else None,
    )
    notes = [*actuarial.notes, *duration_notes, *_limits(opening, mandatory)]
    if spares_new:
        notes.append(
            note(
                Kind.DATA,
                "longevity_on_generations",
                "fund.longevity_rate",
                "New pensions are valued on a generational table, which already holds the future "
                "fall in mortality, so fund.longevity_rate strengthens only those of the opening "
                "balance. If they are on such a table too, remove it. For a period table, state "
                "`mortality.year`.",
            )
        )
    basics = Basics(technical, by_year, actuarial.rates, keeps_shadow=mandatory is not None)
    return Projected(book, basics, notes)


def _actuarial_rates(
    scenario: RecoveryScenario, technical: ByYear, inputs: Inputs, bases: Bases | None
) -> _Actuarial:
    """Each year's actuarial conversion rate, as it is stated or from the life table."""
    key, notes = "actuarial_conversion_rate", list[Note]()
    if not needs_life_table(scenario):
        stated = scenario.fund.actuarial_conversion_rate
        rates = {
            year: fund_rate(key, stated, year, plausible_conversion, NEUTRAL_CONVERSION_RATE)
            for year in technical
        }
        return _Actuarial(rates, generational=False, notes=notes)
    age, rates = scenario.fund.retirement_age, {}
    births = range(min(technical) - age, max(technical) - age + 1)
    if bases is None:
        bases, notes = read_bases(scenario.mortality, scenario.survivor_pension, inputs, births)
    if not bases.covers(year=min(technical), age=age):
        raise InputError(f"mortality: no qx at age {age}, when members retire; add it")
    pensions = retiring(bases, generation=births, age=age)
    values = {rate: pensions.value(rate).mean(axis=0) for rate in set(technical.values())}
    for number, (year, rate) in enumerate(technical.items()):
        found = 1 / float(values[rate][number])
        rates[year] = plausible_conversion(f"the life table's {key}", found, year)
    first, last = scenario.years.first, scenario.years.last
    computed = note(
        Kind.ASSUMPTION,
        "actuarial_conversion_rate_computed",
        f"fund.{key}",
        "The actuarial conversion rate is {first_rate:.2%} in {first} and {last_rate:.2%} in "
        "{last}, at {age} and for as many men as women.",
        first_rate=rates[first],
        first=first,
        last_rate=rates[last],
        last=last,
        age=age,
    )
    return _Actuarial(rates, bases.is_generational(first - 1), [*notes, computed])


def _pensioner_duration(
    fund: Fund, technical: ByYear, opening: OpeningTotals
) -> tuple[float, list[Note]]:
    """The duration by which a new technical rate revalues the pensions, and a note if assumed."""
    if set(technical.values()) == {fund.technical_rate}:
        return 0.0, []
    if fund.pensioner_duration is not None:
        return fund.pensioner_duration, []
    if opening.valued and opening.valued.pensioner_capital:
        return opening.valued.portfolio.total.duration(fund.technical_rate), []
    return _USUAL_DURATION, [
        note(
            Kind.ASSUMPTION,
            "pensioner_duration_assumed",
            "fund.pensioner_duration",
            "fund.pensioner_duration is assumed to be {years} years, which is Furrer's rule of "
            "thumb: half a point less on the technical rate costs about 5%.",
            years=_USUAL_DURATION,
        )
    ]


def _years(
    fund: Fund, opening: OpeningTotals, technical: ByYear, actuarial: ByYear, duration: float
) -> Iterator[TotalsYear]:
    """The rates at which the totals move in each year."""
    previous_rate, credit_rate, strengthening = fund.technical_rate, opening.credit_rate, 1.0
    # In a fund with no pensioner yet, the first are all new ones.
    payout = actuarial[min(actuarial)]
    if opening.pensioner_capital:
        payout = opening.pensions / opening.pensioner_capital
    for year, rate in technical.items():
        # What the change of technical rate does to the value of a payment due in a year.
        dearer, previous_rate = (1 + previous_rate) / (1 + rate), rate
        active_revaluation = 1.0 if dearer == 1 else dearer ** (fund.active_duration or 0)
        payout /= dearer**duration
        credit_rate *= active_revaluation
        yield TotalsYear(
            actuarial_conversion_rate=actuarial[year],
            pensioner_revaluation=dearer**duration,
            active_revaluation=active_revaluation,
            credit_rate=credit_rate,
            payout_rate=payout,
            strengthening=strengthening,
            **_turnover(fund, year),
        )
        if fund.evolution == "dynamic":
            strengthening *= 1 + (fund.longevity_rate or 0)


def _turnover(fund: Fund, year: int) -> Mapping[str, float]:
    """A year's rates of exit, entry and retirement, by their names in `TotalsYear`."""
    exits = entries = 0.0
    if fund.evolution == "dynamic":
        # Those who make the fund grow or shrink come and go with an average capital.
        growth = moving_rate(fund, "membership_growth", year)
        exits = fund_rate("exit_rate", fund.exit_rate, year, not_negative) - min(growth, 0)
        entries = fund_rate("entry_rate", fund.entry_rate, year, not_negative) + max(growth, 0)
    retire = fund_rate("retirement_rate", fund.retirement_rate, year, not_negative)
    if exits + retire >= 1:
        raise InputError(
            f"fund: exits, retirements and shrinking take all the actives' capital in {year}; "
            "lower them"
        )
    return {"exit_rate": exits, "entry_rate": entries, "retirement_rate": retire}


def _mandatory(fund: Fund, opening: OpeningTotals, law: Law, year: int) -> Mandatory | None:
    """The pooled LPP savings, if their share of the actives' capital is known."""
    if not (capital := opening.active_capital):
        return None
    if valued := opening.valued:
        share = float((valued.actives.count * valued.actives.lpp_savings).sum()) / capital
    else:
        share = stated_or(fund.mandatory_share, 0.0)
    if not share:
        return None
    accounts = Shadow(savings=capital, lpp_savings=share * capital)
    legal = law.value(LegalFigure.MINIMUM_CONVERSION_RATE, year)
    return Mandatory(share=share, conversion_rate=legal, held=accounts, usual=accounts)


def _age_shares(valued: Opening) -> AgeShares:
    """The age groups' shares of a static fund, in which only the oldest group retires."""
    actives = valued.actives
    group = age_groups(actives.birth_year, valued.year + 1)

    def shares(amounts: Array) -> Array:
        sums = np.bincount(group, actives.count * amounts, ENTRANTS + 1)
        found: Array = sums[:, None] / (sums.sum() or 1)
        return found

    return AgeShares(
        salaries=shares(actives.salary),
        savings=shares(valued.vested),
        retirements=shares((group == group.max()) * 1.0),
    )


def _limits(opening: OpeningTotals, mandatory: Mandatory | None) -> Iterator[Note]:
    """Notes on what totals hide."""
    if mandatory and mandatory.share < 1:
        yield note(
            Kind.LIMIT,
            "lpp_savings_pooled",
            "fund.mandatory_share",
            "The LPP savings are pooled, at {share:.0%} of the actives' capital. Members who are "
            "nearer to the legal minimum reach it sooner, so the measures may save less than "
            "this run shows. A dynamic fund with `members` keeps each one's account.",
            share=mandatory.share,
        )
    if not opening.valued and opening.active_capital:
        yield note(
            Kind.LIMIT,
            "no_ages",
            "members",
            "Totals have no ages, so this run cannot say whether the young and the old among the "
            "actives bear the plan evenly. A file of `members` shows it.",
        )
