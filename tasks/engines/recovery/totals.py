"""A year of a fund that is known by its totals alone (Furrer, section 8)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from tasks.engines import transfers
from tasks.engines.arrays import Array, Figure, total
from tasks.engines.recovery import provisions
from tasks.engines.recovery.plan import (
    AgeGroups,
    Liabilities,
    Movements,
    Regime,
    Retirements,
    YearStart,
)
from tasks.engines.recovery.shadow import forgone_interest
from tasks.engines.valuation.actives import retirement_pension


@dataclass(frozen=True, kw_only=True)
class TotalsYear:
    """The rates at which a fund's totals move in one year.

    Attributes:
        pensioner_revaluation: The factor on the pensioners' opening capital, from this year's
            change of technical rate (section 3).
        active_revaluation: The same on the actives', which is 1 unless benefits are defined.
        credit_rate: The savings credits, or the cost of accrued benefits, over the salaries.
        exit_rate: The share of the actives' capital that leaves; likewise the next two.
        payout_rate: The year's pensions over the revalued capital of pensions that have never
            been strengthened.
        strengthening: The factor by which longer lives have raised a capital since the opening.
    """

    actuarial_conversion_rate: float
    pensioner_revaluation: float
    active_revaluation: float
    credit_rate: float
    exit_rate: float
    entry_rate: float
    retirement_rate: float
    payout_rate: float
    strengthening: float


class Shadow(NamedTuple):
    """The actives' accounts and their LPP savings, each pooled into one amount."""

    savings: Figure
    lpp_savings: Figure

    @property
    def top_up(self) -> Figure:
        """What the LPP savings exceed the accounts by, and so add to the vested benefits."""
        excess: Figure = np.maximum(self.lpp_savings - self.savings, 0)
        return excess

    def credited(self, regime: Regime, credits: float, mandatory_share: float) -> "Shadow":
        """Both amounts after a year's interest and credits (art. 11 OPP 2)."""
        return Shadow(
            savings=self.savings * (1 + regime.credited_rate) + credits,
            lpp_savings=self.lpp_savings * (1 + regime.minimum_rate) + mandatory_share * credits,
        )

    def scaled(self, factor: Figure) -> "Shadow":
        """Both amounts after members have come and gone."""
        return Shadow(self.savings * factor, self.lpp_savings * factor)


class Mandatory(NamedTuple):
    """The mandatory part of a fund's totals.

    Attributes:
        share: The LPP credits, as a share of the plan's.
        conversion_rate: The least pension for each franc of LPP savings (art. 14 LPP).
        held: The accounts under the plan.
        usual: The accounts as they would be with no measure.
    """

    share: float
    conversion_rate: float
    held: Shadow
    usual: Shadow


class AgeShares(NamedTuple):
    """The age groups' shares of a static fund's salaries, savings and retirements: [group, 1]."""

    salaries: Array
    savings: Array
    retirements: Array


class _ActivesYear(NamedTuple):
    """The actives after a year's interest and credits, before any entry, exit or retirement.

    The two conversion rates are those of the vested benefits, once the legal minimum is applied.
    """

    capital: Figure
    lpp_minimum: Figure
    forgone_interest: Figure
    conversion_rate: Figure
    usual_conversion_rate: Figure
    mandatory: Mandatory | None


@dataclass(frozen=True, kw_only=True)
class Totals:
    """The book of a fund that is known by its totals.

    Attributes:
        years: The years that are still to come.
        unstrengthened: The part of the pensioners' capital that `longevity_rate` spares: new
            pensions valued on a generational table, which already holds the longer lives. It is
            None if they are strengthened like the others.
        unnamed_share: The provisions with no purpose, as a share of both opening capitals.
    """

    years: Sequence[TotalsYear]
    longevity_rate: float
    unstrengthened: Figure | None
    unnamed_share: float
    mandatory: Mandatory | None
    age_shares: AgeShares | None

    def roll(self, start: YearStart) -> Movements:
        """The movements of the year that starts."""
        sheet, rates, regime = start.opening, self.years[0], start.regime
        active_capital = sheet.active_capital * rates.active_revaluation
        pensioner_capital = sheet.pensioner_capital * rates.pensioner_revaluation
        credits = rates.credit_rate * start.year.salaries
        actives = self._credited(start, active_capital, credits)
        retirements = _retirements(actives, rates, start.plan.rates.lump_sum_share)
        staying = 1 + rates.entry_rate - rates.exit_rate - rates.retirement_rate

        spared = 0.0 if self.unstrengthened is None else self.unstrengthened
        spared = spared * rates.pensioner_revaluation
        strengthened = total([pensioner_capital, -spared])
        # Longer lives raise the capital, and not the pensions that it pays.
        pensions = rates.payout_rate * total([strengthened / rates.strengthening, spared])
        longevity = strengthened * self.longevity_rate
        growth = 1 + start.year.technical_rate + regime.indexation
        new = retirements.converted + retirements.conversion_loss
        capitals = (
            actives.capital * staying,
            pensioner_capital * growth + longevity - pensions + new,
        )

        revaluation = self._revaluation(start)
        left = provisions.used_up(
            sheet.provisions_by_name,
            revaluation=revaluation,
            # Members of a static fund come of age as fast as they retire.
            conversion_loss=retirements.conversion_loss if start.plan.dynamic else 0.0,
        )
        book = replace(self, years=self.years[1:])
        if start.plan.dynamic:
            left = provisions.carried(
                left, unnamed_share=self.unnamed_share, capitals=sum(capitals)
            )
            rolled = closing = Liabilities(*capitals, total(left.values()))
            if self.unstrengthened is not None:
                book = replace(book, unstrengthened=spared * (growth - rates.payout_rate) + new)
        else:
            closing = Liabilities(active_capital, pensioner_capital, total(left.values()))
            rolled = Liabilities(*capitals, closing.provisions * (1 + start.year.technical_rate))
        if mandatory := actives.mandatory:
            scale = closing.active_capital / actives.capital
            held, usual = mandatory.held.scaled(scale), mandatory.usual.scaled(scale)
            book = replace(book, mandatory=mandatory._replace(held=held, usual=usual))

        lower_by = actives.usual_conversion_rate - actives.conversion_rate
        forgone_conversion = retirements.converted * lower_by / rates.actuarial_conversion_rate
        return Movements(
            active_capital=active_capital,
            pensioner_capital=pensioner_capital,
            revaluation=revaluation,
            lpp_minimum=actives.lpp_minimum,
            usual_credits=credits,
            entries=rates.entry_rate * actives.capital,
            exits=rates.exit_rate * actives.capital,
            deaths=0.0,
            retirements=retirements,
            pensions=pensions,
            longevity=longevity,
            indexed_capital=pensioner_capital,
            rolled=rolled,
            closing=closing,
            provisions=left,
            book=book,
            forgone_interest=actives.forgone_interest,
            forgone_conversion=forgone_conversion,
            by_age=self._by_age(start.year.salaries, actives.forgone_interest, forgone_conversion),
        )

    def _revaluation(self, start: YearStart) -> Figure:
        """The rise of both capitals that a lower technical rate causes (section 3)."""
        sheet, rates = start.opening, self.years[0]
        if rates.active_revaluation == rates.pensioner_revaluation == 1:
            return 0.0
        of_actives = sheet.active_capital * (rates.active_revaluation - 1)
        return of_actives + sheet.pensioner_capital * (rates.pensioner_revaluation - 1)

    def _credited(self, start: YearStart, capital: Figure, credits: float) -> _ActivesYear:
        """The actives' vested benefits after interest and credits, and what a measure takes."""
        regime, usual = start.regime, start.usual
        credited = capital * (1 + regime.credited_rate) + credits * regime.accrual
        lower_by = usual.credited_rate - regime.credited_rate
        if (before := self.mandatory) is None:
            return _ActivesYear(
                capital=credited,
                lpp_minimum=0.0,
                forgone_interest=capital * lower_by,
                conversion_rate=regime.conversion_rate,
                usual_conversion_rate=usual.conversion_rate,
                mandatory=None,
            )
        after = before._replace(
            held=before.held.credited(regime, credits, before.share),
            usual=before.usual.credited(usual, credits, before.share),
        )
        held, vested = after.held, after.held.savings + after.held.top_up

        def conversion_rate(of_plan: Figure) -> Figure:
            pension = retirement_pension(
                savings=np.asarray(held.savings),
                conversion_rate=of_plan,
                lpp_savings=held.lpp_savings,
                lpp_conversion_rate=before.conversion_rate,
            )
            return pension / vested

        return _ActivesYear(
            capital=vested,
            lpp_minimum=held.top_up - before.held.top_up * (1 + regime.credited_rate),
            forgone_interest=forgone_interest(
                savings=before.held.savings,
                start=start,
                caused_before=before.held.top_up - before.usual.top_up,
                caused_after=held.top_up - after.usual.top_up,
            ),
            conversion_rate=conversion_rate(regime.conversion_rate),
            usual_conversion_rate=conversion_rate(usual.conversion_rate),
            mandatory=after,
        )

    def _by_age(self, salaries: float, interest: Figure, conversion: Figure) -> AgeGroups | None:
        """The salaries and the forgone benefits by age group, if the members' ages are known."""
        if (shares := self.age_shares) is None:
            return None
        forgone = shares.savings * interest + shares.retirements * conversion
        return AgeGroups(salaries=shares.salaries * salaries, forgone=forgone)


def _retirements(actives: _ActivesYear, rates: TotalsYear, lump_sum_share: float) -> Retirements:
    """The capital that retires, and the loss from too high a conversion rate (section 2)."""
    retiring = rates.retirement_rate * actives.capital
    converted = retiring * (1 - lump_sum_share)
    gap = transfers.conversion_gap(
        converted, actives.conversion_rate, rates.actuarial_conversion_rate
    )
    return Retirements(retiring * lump_sum_share, converted, conversion_loss=-gap)
