"""A fund's liabilities: both capitals, the losses on retirements, and the provisions."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tasks.engines.arrays import Array
from tasks.engines.valuation import provisions
from tasks.engines.valuation.actives import LppRules, retirement_pension, vested_benefit
from tasks.engines.valuation.people import Actives, Whole
from tasks.engines.valuation.runoff import Bases, Runoff, new_pensions


class Conversion(NamedTuple):
    """The terms on which savings become a pension.

    Attributes:
        rates: The plan's conversion rate at `retirement_age`, by year of retirement.
        step: Its rise for each year of age later, and its fall for each year earlier. The legal
            rate moves alike from the reference age.
    """

    rates: Mapping[int, float]
    retirement_age: int
    step: float
    lump_sum_share: float
    law: LppRules


class Retirements(NamedTuple):
    """What each member's present account would become at retirement, by [member].

    Attributes:
        capital: The vested benefit that is given up.
        pension: The yearly pension, if no lump sum is taken.
        factor: The value of a pension of 1.
        loss: What the part that is taken as a pension is worth beyond its capital.
        runoff: The payments of all the new pensions by [year], each counted from its start.
    """

    capital: Array
    pension: Array
    factor: Array
    loss: Array
    runoff: Runoff


def retirements(
    actives: Actives, conversion: Conversion, *, first_year: int, bases: Bases, rate: float
) -> Retirements:
    """The members' retirements at the plan's age, on 31 December of `first_year` at the earliest.

    Accounts are taken as they stand, with no further credits or interest.
    """
    oldest = int(actives.birth_year.min(initial=first_year - conversion.retirement_age))
    births: Whole = np.arange(oldest, actives.birth_year.max(initial=oldest) + 1)
    years = np.maximum(births + conversion.retirement_age, first_year)
    ages, law, at = years - births, conversion.law, actives.birth_year - oldest
    plan_rates = np.array([conversion.rates[min(y, max(conversion.rates))] for y in years])
    plan_rates += conversion.step * (ages - conversion.retirement_age)
    legal_rates = law.conversion_rate + conversion.step * (ages - law.reference_age)
    unit = new_pensions(bases, year=years, age=ages)
    men, women = unit.value(rate)
    capital = vested_benefits(actives)
    pension = retirement_pension(
        savings=actives.savings,
        conversion_rate=plan_rates[at],
        lpp_savings=actives.lpp_savings,
        lpp_conversion_rate=legal_rates[at],
    )
    factor = men[at] + actives.female * (women - men)[at]
    loss = provisions.retirement_loss(
        capital=capital, pension=pension, factor=factor, lump_sum_share=conversion.lump_sum_share
    )

    def by_sex_and_birth(amounts: Array) -> Array:
        shares = (1 - actives.female, actives.female)
        return np.concatenate([np.bincount(at, amounts * s, len(births)) for s in shares]) + 0.0

    taken = actives.count * (1 - conversion.lump_sum_share)
    runoff = unit.map(lambda each: each.reshape(2 * len(births), -1)).total(
        pensions=by_sex_and_birth(taken * pension), counts=by_sex_and_birth(taken)
    )
    return Retirements(capital, pension, factor, np.asarray(loss), runoff)


class RateCut(NamedTuple):
    """A technical rate from 1 January of `year`, provided for from the closing of `since`."""

    rate: float
    year: int
    since: int | None


class ProvisionRules(NamedTuple):
    """How a fund sets its technical provisions. A rule that is None does not apply.

    Attributes:
        stated: The provisions that are amounts, by name.
        retirement_losses_from: The LPP age from which a member's loss is provided for.
        few_pensioners: The factor over the square root of the pensioners' number.
    """

    stated: Mapping[str, float]
    longevity_rate: float | None
    longevity_since: int
    retirement_losses_from: int | None
    rate_cut: RateCut | None
    few_pensioners: float | None


def technical_provisions(
    rules: ProvisionRules,
    *,
    year: int,
    actives: Actives,
    pensions: Runoff,
    bases: Bases,
    rate: float,
    conversion: Conversion | None,
) -> dict[str, float]:
    """The provisions by name on 31 December of `year`, when `pensions` are still to be paid.

    `conversion` is needed only for retirement losses.
    """
    capital = float(pensions.value(rate))
    found = {}
    if rules.longevity_rate is not None:
        years = year - rules.longevity_since
        found["longevity"] = provisions.longevity(capital, rate=rules.longevity_rate, years=years)
    if rules.retirement_losses_from is not None and conversion:
        near = selected(actives, year - actives.birth_year >= rules.retirement_losses_from)
        losses = retirements(near, conversion, first_year=year + 1, bases=bases, rate=rate).loss
        found["retirement_losses"] = (near.count * np.maximum(losses, 0)).sum()
    if cut := rules.rate_cut:
        cost = float(pensions.value(cut.rate)) - capital
        found["rate_cut"] = provisions.rate_cut(cost, year=year, cut_year=cut.year, since=cut.since)
    if rules.few_pensioners is not None:
        found["few_pensioners"] = provisions.few_pensioners(
            capital, heads=float(pensions.heads[0]), factor=rules.few_pensioners
        )
    return {name: float(amount) for name, amount in found.items()} | dict(rules.stated)


class BalanceSheet(NamedTuple):
    """The liabilities of a fund: its two capitals, and its technical provisions by name."""

    active_capital: float
    pensioner_capital: float
    provisions: Mapping[str, float]

    @property
    def liabilities(self) -> float:
        """Their sum, which the assets must cover (art. 44 OPP 2)."""
        return self.active_capital + self.pensioner_capital + sum(self.provisions.values())


def vested_benefits(actives: Actives) -> Array:
    """Each member's vested benefit, by [member]."""
    return vested_benefit(
        savings=actives.savings,
        minimum_benefit=actives.minimum_benefit,
        lpp_savings=actives.lpp_savings,
    )


def balance_sheet(
    rules: ProvisionRules,
    *,
    year: int,
    actives: Actives,
    pensions: Runoff,
    bases: Bases,
    rate: float,
    conversion: Conversion | None,
) -> BalanceSheet:
    """The liabilities on 31 December of `year`, at the technical rate `rate`."""
    return BalanceSheet(
        active_capital=float((actives.count * vested_benefits(actives)).sum()),
        pensioner_capital=float(pensions.value(rate)),
        provisions=technical_provisions(
            rules,
            year=year,
            actives=actives,
            pensions=pensions,
            bases=bases,
            rate=rate,
            conversion=conversion,
        ),
    )


def selected(actives: Actives, which: NDArray[np.bool_]) -> Actives:
    """The members for whom `which` is true."""
    rows = np.flatnonzero(which)
    return Actives._make(column[rows] for column in actives)
