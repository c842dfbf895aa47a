"""A year of a fund that is projected from its members and pensioners."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Array, Figure, total
from tasks.engines.recovery import provisions
from tasks.engines.recovery.accumulation import Balances, Cohorts, Indices, Interest, weighed
from tasks.engines.recovery.cohorts import ENTRANTS
from tasks.engines.recovery.pensions import (
    CAPITAL,
    CAPITAL_AFTER_CUT,
    PAID,
    PensionsYear,
    Retiring,
)
from tasks.engines.recovery.plan import (
    AgeGroups,
    Liabilities,
    Movements,
    Regime,
    Retirements,
    YearStart,
)
from tasks.engines.recovery.shadow import forgone_interest
from tasks.engines.valuation import provisions as formulas
from tasks.engines.valuation.actives import minimum_benefit_rate
from tasks.engines.valuation.balance_sheet import ProvisionRules

_GROUPS = np.arange(ENTRANTS + 1)[:, None]


class _NewPensions(NamedTuple):
    """The pensions that start at a year's end.

    Attributes:
        outlook: Theirs, by [row, year, path].
        forgone: What a lower conversion rate takes from their value, by [age group, path].
    """

    retirements: Retirements
    outlook: Array
    forgone: Array


@dataclass(frozen=True, kw_only=True)
class People:
    """The book of a fund's members and pensioners on 31 December of `year`.

    Attributes:
        years: The retirements of the years that are still to come.
        wages: The wage level of each year, over that of the opening.
        interest: What the accounts have earned under the plan.
        usual_interest: What they would have earned with no measure.
        savings: The accounts, by [age group, path].
        caused_top_ups: The top-ups to a legal minimum that the measures have caused, likewise.
        outlook: What the pensions in payment need and pay, by [row, year, path].
        unnamed_share: The provisions with no purpose, as a share of both opening capitals.
    """

    year: int
    cohorts: Cohorts
    years: Sequence[PensionsYear]
    wages: Array
    rules: ProvisionRules
    unnamed_share: float
    interest: Interest
    usual_interest: Interest
    savings: Array
    caused_top_ups: Figure
    outlook: Array

    def roll(self, start: YearStart) -> Movements:
        """The movements of the year that starts."""
        cohorts, sheet, time = self.cohorts, start.opening, len(self.interest.savings)
        live = np.flatnonzero(cohorts.present[:, time - 1] + cohorts.present[:, time])
        before, after = cohorts.present[live, time - 1], cohorts.present[live, time]
        held = Balances(cohorts, live, _earned(self.interest, start, start.regime))
        usual = Balances(cohorts, live, _earned(self.usual_interest, start, start.usual))
        same = all(map(np.array_equal, held.interest, usual.interest))
        caused = np.zeros((len(live), 1)) if same else held.top_ups - usual.top_ups
        shares = [before, after, cohorts.joined[live] == time]
        shares += [gone[live, time] for gone in (cohorts.leaving, cohorts.dying, cohorts.retiring)]
        credited, actives, entries, exits, deaths, retired = weighed(
            np.array(shares), held.savings + held.top_ups
        )
        credits = float((before * cohorts.salaries[live] * cohorts.credits[live, time]).sum())
        lpp_minimum: Figure = 0.0
        if cohorts.has_minimums:
            lpp_minimum = (
                credited - sheet.active_capital * (1 + start.regime.credited_rate) - credits
            )

        new = self._new_pensions(start, held, retired, self.years[0].retiring)
        capital, paid = self.outlook[CAPITAL, 0], self.outlook[PAID, 0]
        remaining, raised = (
            capital * (1 + start.year.technical_rate) - paid,
            start.regime.indexation,
        )
        value = new.retirements.converted + new.retirements.conversion_loss
        pensioners = remaining * (1 + raised) + value
        outlook = self.outlook[:, 1:] * (1 + raised) + new.outlook
        # At an unchanged rate the two differ by rounding alone, which is no revaluation.
        gap = capital - sheet.pensioner_capital
        revaluation = np.where(np.abs(gap) > 1e-9 * capital, gap, 0.0)

        left = provisions.used_up(
            sheet.provisions_by_name,
            revaluation=revaluation,
            conversion_loss=new.retirements.conversion_loss,
        )
        left = provisions.carried(
            left, unnamed_share=self.unnamed_share, capitals=actives + pensioners
        )
        left |= self._provisions(start, held, pensioners, outlook[CAPITAL_AFTER_CUT, 0])
        closing = Liabilities(actives, pensioners, total(left.values()))

        in_group = self._in_group(live)
        interest = forgone_interest(
            savings=self.savings,
            start=start,
            caused_before=self.caused_top_ups,
            caused_after=weighed(in_group * before, caused),
        )
        salaries = self.wages[time] * weighed(in_group * before, cohorts.salaries[live, None])
        return Movements(
            active_capital=sheet.active_capital,
            pensioner_capital=sheet.pensioner_capital + revaluation,
            revaluation=revaluation,
            lpp_minimum=lpp_minimum,
            usual_credits=credits,
            entries=entries,
            exits=exits,
            deaths=deaths,
            retirements=new.retirements,
            pensions=paid,
            longevity=0.0,
            indexed_capital=remaining,
            rolled=closing,
            closing=closing,
            provisions=left,
            book=replace(
                self,
                year=self.year + 1,
                years=self.years[1:],
                interest=held.interest,
                usual_interest=usual.interest,
                savings=weighed(in_group * after, held.savings),
                caused_top_ups=weighed(in_group * after, caused),
                outlook=outlook,
            ),
            forgone_interest=np.sum(interest, axis=0),
            forgone_conversion=new.forgone.sum(axis=0),
            by_age=AgeGroups(salaries=salaries, forgone=interest + new.forgone),
        )

    def _in_group(self, which: Indices) -> Array:
        """Whether each of these cohorts is in each age group, as 1 or 0 by [group, cohort]."""
        inside: Array = (self.cohorts.group[which] == _GROUPS) * 1.0
        return inside

    def _new_pensions(
        self, start: YearStart, held: Balances, retired: Figure, terms: Retiring
    ) -> _NewPensions:
        """The pensions that the `retired` capital buys, and the lump sums."""
        lump_sum_share, balances = start.plan.rates.lump_sum_share, held.among(terms.cohorts)
        share = self.cohorts.retiring[terms.cohorts, len(self.interest.savings)]
        share = share * (1 - lump_sum_share)

        def at(rate: Figure) -> Array:
            return balances.pensions(terms.plan_steps[:, None] + rate, terms.legal_rates)

        pensions = usual = at(start.regime.conversion_rate)
        if np.any(start.regime.conversion_rate != start.usual.conversion_rate):
            usual = at(start.usual.conversion_rate)
        converted = retired * (1 - lump_sum_share)
        return _NewPensions(
            retirements=Retirements(
                lump_sums=retired * lump_sum_share,
                converted=converted,
                conversion_loss=weighed(share * terms.values, pensions) - converted,
            ),
            outlook=weighed(terms.outlook * share, pensions),
            forgone=weighed(self._in_group(terms.cohorts) * share * terms.values, usual - pensions),
        )

    def _provisions(
        self, start: YearStart, held: Balances, capital: Figure, capital_after_cut: Figure
    ) -> dict[str, Figure]:
        """The closing provisions that follow a rule, given the pensioners' closing `capital`."""
        rules, terms, year = self.rules, self.years[0], self.year + 1
        found: dict[str, Figure] = {}
        if rules.longevity_rate is not None:
            found["longevity"] = formulas.longevity(
                capital, rate=rules.longevity_rate, years=year - rules.longevity_since
            )
        if rules.retirement_losses_from is not None:
            near = terms.near
            losses = held.among(near.cohorts).retirement_losses(
                plan=near.planned if start.plan.has_measures else near.usual, legal=near.legal
            )
            present = self.cohorts.present[near.cohorts, len(self.interest.savings)]
            as_pensions = 1 - start.plan.rates.lump_sum_share
            found[provisions.RETIREMENT_LOSSES] = weighed(present * as_pensions, losses)
        if cut := rules.rate_cut:
            found[provisions.RATE_CUT] = formulas.rate_cut(
                capital_after_cut - capital, year=year, cut_year=cut.year, since=cut.since
            )
        if rules.few_pensioners is not None:
            found["few_pensioners"] = formulas.few_pensioners(
                capital, heads=terms.heads, factor=rules.few_pensioners
            )
        return found


def _earned(interest: Interest, start: YearStart, regime: Regime) -> Interest:
    """The interest after a year at these rates."""
    return interest.after(
        savings=regime.credited_rate,
        lpp_savings=regime.minimum_rate,
        minimum_benefit=minimum_benefit_rate(
            minimum_rate=regime.minimum_rate,
            credited_rate=regime.credited_rate,
            underfunded=start.opening.available < start.opening.liabilities,
        ),
    )
