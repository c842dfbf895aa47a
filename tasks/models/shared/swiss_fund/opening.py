"""A fund's actuarial balance sheet on a 31 December, from its members and pensioners.

The valuation reports it, and the projection opens on it, so the two agree.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from schemas.errors import InputError
from schemas.notes import Kind, Note, note
from schemas.scenarios.fields import required
from schemas.scenarios.mortality import Mortality, SpousePension
from schemas.scenarios.swiss_fund import Provisions, SwissFund
from tasks.engines.arrays import Array
from tasks.engines.valuation.actives import LppRules
from tasks.engines.valuation.balance_sheet import (
    Conversion,
    ProvisionRules,
    RateCut,
    balance_sheet,
    vested_benefits,
)
from tasks.engines.valuation.pensioners import Portfolio
from tasks.engines.valuation.people import Actives, Pensioners, PensionKind
from tasks.engines.valuation.runoff import Bases
from tasks.models.base import Inputs
from tasks.models.shared.swiss_fund import checks, people
from tasks.models.shared.swiss_fund.bases import read_bases
from tasks.models.shared.swiss_fund.law import lpp_rules

_CONVERSION_RATES = (0.02, 0.12)


@dataclass(frozen=True)
class Census:
    """A fund's checked people and technical bases on 31 December of `year`, not yet valued."""

    year: int
    actives: Actives
    pensioners: Pensioners
    bases: Bases
    lpp: LppRules
    notes: list[Note]


@dataclass(frozen=True)
class Opening(Census):
    """A census with its liabilities.

    Attributes:
        vested: Each member's vested benefit, by [member].
        provisions: The technical provisions by name.
        rules: How those are computed, for later years.
    """

    portfolio: Portfolio
    vested: Array
    active_capital: float
    pensioner_capital: float
    provisions: dict[str, float]
    rules: ProvisionRules

    @property
    def liabilities(self) -> float:
        """The sum of both capitals and the technical provisions (art. 44 OPP 2)."""
        return self.active_capital + self.pensioner_capital + sum(self.provisions.values())


def open_fund(
    fund: SwissFund,
    provisions: Provisions,
    *,
    mortality: Mortality | None,
    survivor_pension: SpousePension | None,
    inputs: Inputs,
    year: int,
    has_members: bool,
    has_pensioners: bool,
) -> Opening:
    """The balance sheet on 31 December of `year`, with the notes on everything that it reads."""
    census = take_census(
        mortality=mortality,
        survivor_pension=survivor_pension,
        inputs=inputs,
        year=year,
        retirement_age=fund.retirement_age,
        has_members=has_members,
        has_pensioners=has_pensioners,
    )
    rules, notes = provision_rules(provisions, census.bases, year)
    portfolio = Portfolio(census.bases, census.pensioners, year)
    converts = has_members and rules.retirement_losses_from is not None
    sheet = balance_sheet(
        rules,
        year=year,
        actives=census.actives,
        pensions=portfolio.total,
        bases=census.bases,
        rate=fund.technical_rate,
        conversion=conversion(fund, census, rules.retirement_losses_from) if converts else None,
    )
    return Opening(
        **vars(replace(census, notes=census.notes + notes)),
        portfolio=portfolio,
        vested=vested_benefits(census.actives),
        active_capital=sheet.active_capital,
        pensioner_capital=sheet.pensioner_capital,
        provisions=dict(sheet.provisions),
        rules=rules,
    )


def take_census(
    *,
    mortality: Mortality | None,
    survivor_pension: SpousePension | None,
    inputs: Inputs,
    year: int,
    retirement_age: int,
    has_members: bool,
    has_pensioners: bool,
) -> Census:
    """The people and the bases of a run's inputs. The faults of both files come in one error."""
    lpp = lpp_rules(inputs, year)
    members = inputs["members"] if has_members else None
    retired = inputs["pensioners"] if has_pensioners else None
    actives = people.actives(members.table if members else people.NO_MEMBERS, year, lpp)
    pensioners = people.pensioners(retired.table if retired else people.NO_PENSIONERS, year, lpp)
    faults = checks.member_faults(members, actives, year) if members else []
    faults += checks.pensioner_faults(retired, pensioners, year) if retired else []
    if faults:
        raise InputError("\n".join(faults))

    ages = np.append(pensioners.age[pensioners.kind != PensionKind.CHILD], retirement_age)
    births = range(year - int(ages.max()), year - int(ages.min()) + 1)
    bases, notes = read_bases(mortality, survivor_pension, inputs, births)
    if not bases.covers(year=year, age=retirement_age):
        raise InputError(f"mortality: no qx at age {retirement_age}, when members retire; add it")
    if members:
        notes += checks.member_notes(members, actives)
    if retired:
        checks.require_in_table(retired, pensioners, bases, year)
        notes += checks.pensioner_notes(retired, pensioners, bases)
    return Census(year, actives, pensioners, bases, lpp, notes)


def conversion(fund: SwissFund, census: Census, from_age: int | None = None) -> Conversion:
    """The plan's terms of retirement, for members who are `from_age` or older, or else for all."""
    if (schedule := fund.conversion_rate) is None:
        raise InputError("fund.conversion_rate: missing; the members' new pensions need it")
    low, high = _CONVERSION_RATES
    years = range(census.year + 1, census.year + max(fund.retirement_age - (from_age or 0), 1) + 1)
    rates = {year: required("fund.conversion_rate", schedule, year) for year in years}
    if wrong := [rate for rate in rates.values() if not low <= rate <= high]:
        raise InputError(
            f"fund.conversion_rate: found {wrong[0]:.2%}; write one from {low:.0%} to {high:.0%}"
        )
    return Conversion(
        rates=rates,
        retirement_age=fund.retirement_age,
        step=fund.conversion_step or 0.0,
        lump_sum_share=fund.lump_sum_share or 0.0,
        law=census.lpp,
    )


def provision_rules(
    section: Provisions, bases: Bases, year: int
) -> tuple[ProvisionRules, list[Note]]:
    """The rules of a scenario's provisions. A stated amount takes the place of its rule."""
    stated = section.stated()
    longevity = None if "longevity" in stated else section.longevity
    losses = None if "retirement_losses" in stated else section.retirement_losses
    cut = None if "rate_cut" in stated else section.rate_cut
    few = None if "few_pensioners" in stated else section.few_pensioners
    since = (longevity and longevity.since) or year
    if since > year:
        raise InputError(
            f"fund.provisions.longevity.since: found {since}, after the closing of {year}; give "
            "the year of the life table"
        )
    if cut and cut.year and cut.year <= year:
        raise InputError(
            f"fund.provisions.rate_cut.year: found {cut.year}, so the cut has come; remove the "
            "provision, and state the new fund.technical_rate"
        )
    generational = bases.is_generational(year)
    rules = ProvisionRules(
        stated=stated,
        longevity_rate=(0.0 if generational else longevity.rate) if longevity else None,
        longevity_since=since,
        retirement_losses_from=losses.from_age if losses else None,
        rate_cut=RateCut(cut.technical_rate, cut.year, cut.since)
        if cut and cut.technical_rate is not None and cut.year
        else None,
        few_pensioners=few.factor if few else None,
    )
    return rules, list(_longevity_notes(section, generational=generational))


def _longevity_notes(section: Provisions, *, generational: bool) -> Iterator[Note]:
    """A note if longer lives are provided for twice, or not at all."""
    if generational and section.longevity and section.longevity.amount:
        yield note(
            Kind.DATA,
            "longevity_amount_on_generations",
            "fund.provisions.longevity",
            "A longevity provision of {amount:,.0f} stands beside a generational table, which "
            "already holds the future fall in mortality. Is it counted twice?",
            amount=section.longevity.amount,
        )
    elif generational and section.longevity and section.longevity.amount is None:
        yield note(
            Kind.UNUSED,
            "longevity_rule_on_generations",
            "fund.provisions.longevity",
            "`fund.provisions.longevity` gives 0, since a generational table already holds the "
            "future fall in mortality. For a period table, state `mortality.year`.",
        )
    elif not generational and not section.longevity:
        yield note(
            Kind.LIMIT,
            "no_longevity_provision",
            "fund.provisions.longevity",
            "The life table is a period table and there is no longevity provision, so nothing "
            "is held for longer lives.",
        )
