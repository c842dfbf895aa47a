"""A plan against today's Swiss law. Limits are checked in every stage, durations on one path."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np
import polars as pl

from schemas.errors import spans
from schemas.scenarios.recovery import RecoveryScenario
from tasks.engines.arrays import Figure
from tasks.engines.recovery.plan import Plan, Terms
from tasks.engines.recovery.projection import Close, coverage_ratio, project
from tasks.models.shared.markets import Investment

_TIE = 1e-9
_SHADOW = "unless extra-mandatory savings keep every member above the legal minimum"


def _number(figure: Figure) -> float:
    return float(np.ravel(figure)[0])


def _levies(terms: Terms) -> bool:
    levied = terms.employer_contribution + terms.member_contribution + terms.pensioner_contribution
    return _number(levied) > 0


@dataclass(frozen=True)
class Review:
    scenario: RecoveryScenario
    plan: Plan
    investment: Investment
    rules: pl.DataFrame

    def warnings(self) -> list[str]:
        return [
            *self._contributions(),
            *self._pensions(),
            *self._interest(),
            *self._conversion(),
            *self._waiver(),
            *self._period(),
        ]

    @cached_property
    def _years(self) -> range:
        return self.scenario.years.range

    @cached_property
    def _closes(self) -> list[Close]:
        """At the expected return."""
        return list(islice(project(self.plan, self.investment.central()), len(self._years) + 1))

    @cached_property
    def _table(self) -> dict[str, dict[int, float]]:
        groups = self.rules.sort("from_year").group_by("name")
        return {name: dict(rows.select("from_year", "value").rows()) for (name,), rows in groups}

    @cached_property
    def _waived(self) -> bool:
        return any(_number(close.sheet.waived_reserve) for close in self._closes)

    @property
    def _counting(self) -> str:
        return ", counting the employer's waiver" * self._waived

    def _rule(self, name: str, year: int) -> float:
        values = self._table[name]
        return values[max((first for first in values if first <= year), default=min(values))]

    def _in_any_stage(self, holds: Callable[[int, Terms], object]) -> str:
        dated = zip(self._years, self.plan.years, strict=False)
        found = {year: [bool(holds(year, t)) for t in each.regimes] for year, each in dated}
        years = [year for year, stages in found.items() if any(stages)]
        always = all(all(found[year]) for year in years)
        return spans(years) if always else f"those years of {spans(years)} when that stage is on"

    def _on_the_path(self, holds: Callable[[int, Terms], object], *, covered: bool) -> list[int]:
        """Among the years that open covered, or among those that open underfunded."""
        return [
            year
            for year, close in zip(self._years, self._closes, strict=False)
            if (_number(coverage_ratio(close.sheet)) >= 1 - _TIE) == covered
            and holds(year, close.coming.terms)
        ]

    def _contributions(self) -> Iterator[str]:
        rule = "Art. 65d para. 3"
        if years := self._in_any_stage(
            lambda _, t: t.member_contribution > t.employer_contribution
        ):
            yield (
                f"{rule} let. a LPP: the employer's recovery contribution must be at least the "
                f"members', and is not in {years}."
            )
        if self.plan.rates.employer_share < 0.5 and self._in_any_stage(lambda _, t: t.risk_premium):
            yield (
                "Art. 66 para. 1 LPP: the employer pays at least half of all contributions, and "
                "pays less of the higher risk premium. Check the total."
            )
        if years := spans(self._on_the_path(lambda _, t: _levies(t), covered=True)):
            yield (
                f"{rule} LPP: recovery contributions are allowed only while the fund is "
                f"underfunded. At the expected return it no longer is in {years}{self._counting}."
            )
        elif self.scenario.simulation and (years := self._levied_when_covered()):
            yield (
                f"{rule} LPP: on good paths, the recovery contributions of {years} go on once the "
                "fund is covered. Put them under measures.underfunded, to stop at 100%."
            )
        if self._credits_interest and (
            years := self._in_any_stage(
                lambda y, t: _levies(t) and t.credited_rate > self._rule("minimum_rate", y) + _TIE
            )
        ):
            yield (
                f"{rule} LPP: other measures come before recovery contributions, but in {years} "
                "they are levied while more than the minimum rate is credited."
            )

    def _pensions(self) -> Iterator[str]:
        """A negative indexation is a contribution that lasts, so it adds up."""
        increases, left, beyond = self.scenario.fund.voluntary_increases, 1.0, []
        for year, each in zip(self._years, self.plan.years, strict=False):
            left *= 1 + min(0, *(_number(terms.indexation) for terms in each.regimes))
            levied = max(_number(terms.pensioner_contribution) for terms in each.regimes)
            if 1 - left * (1 - levied) > increases + _TIE:
                beyond.append(year)
        if beyond:
            yield (
                "Art. 65d para. 3 let. b LPP: pensions can be cut only by the voluntary increases "
                f"of the last ten years, which fund.voluntary_increases puts at {increases:.1%}. "
                f"The plan can take more in {spans(beyond)}."
            )

    def _levied_when_covered(self) -> str:
        regimes = 1 + sum(until > 1 for _, until in self.plan.stages)
        dated = zip(self._years[1:], self.plan.years[1:], strict=False)
        return spans(year for year, each in dated if any(map(_levies, each.regimes[:regimes])))

    @property
    def _credits_interest(self) -> bool:
        fund = self.scenario.fund
        return fund.plan == "defined_contribution" and fund.active_capital > 0

    def _interest(self) -> Iterator[str]:
        if not self._credits_interest:
            return
        rule, first = "Art. 65d para. 4 LPP", self._years[0]
        largest, longest = (self._rule(n, first) for n in ("largest_shortfall", "shortfall_years"))

        def short(year: int, terms: Terms, by: float = 0.0) -> bool:
            return _number(terms.credited_rate) < self._rule("minimum_rate", year) - by - _TIE

        if years := self._in_any_stage(lambda y, t: short(y, t, largest)):
            yield (
                f"{rule}: interest may be at most {largest * 100:g} point below the minimum rate. "
                f"It is lower in {years}, which is unlawful {_SHADOW}."
            )
        if years := self._in_any_stage(lambda y, t: short(y, t) and not _levies(t)):
            yield (
                f"{rule}: interest below the minimum rate comes after recovery contributions. "
                f"In {years} it comes without them, which is unlawful {_SHADOW}."
            )
        if len(lowered := self._on_the_path(short, covered=False)) > longest:
            yield (
                f"{rule}: interest may be below the minimum rate for {longest:g} years. At the "
                f"expected return it is so in {spans(lowered)}, which is unlawful {_SHADOW}."
            )
        if years := spans(self._on_the_path(short, covered=True)):
            yield (
                f"{rule}: interest may be below the minimum rate only while the fund is "
                f"underfunded. At the expected return it no longer is in {years}{self._counting}."
            )
        verified = self.rules.filter(name="minimum_rate")["verified_through"].to_list()[-1]
        if self._years[-1] > verified:
            yield (
                f"The minimum rate is known through {verified}. The legal checks hold it at "
                f"{self._rule('minimum_rate', verified):.2%} after that."
            )

    def _conversion(self) -> Iterator[str]:
        usual = {year: each.usual for year, each in zip(self._years, self.plan.years, strict=False)}
        legal = self._rule("minimum_conversion_rate", self._years[0])
        if years := self._in_any_stage(
            lambda y, t: t.conversion_rate < min(legal, _number(usual[y].conversion_rate))
        ):
            yield (
                f"Art. 14 para. 2 LPP: mandatory savings convert at {legal:.1%} or more. The plan "
                f"cuts the rate below that in {years}, which is unlawful {_SHADOW}."
            )

    def _waiver(self) -> Iterator[str]:
        opening = self.plan.opening
        if opening.waived_reserve and opening.available > opening.liabilities:
            yield (
                "Art. 65e para. 2 LPP: the opening waiver exceeds the deficit. That is lawful only "
                "if the deficit was larger when it was made."
            )
        if self.plan.stages and self._waived:
            yield (
                "The stages follow the coverage ratio with the employer's waiver, which can switch "
                "them off before the fund has recovered. Raise their `until` to keep them on."
            )
        closes = zip(self._years, self._closes[1:], strict=True)
        if years := spans(
            year
            for year, close in closes
            if close.ended
            and _number(close.sheet.waived_reserve - close.ended.opening.waived_reserve)
            < close.ended.year.waiver * (1 - _TIE)
            and close.ended.year.waiver
        ):
            yield (
                "Art. 65e para. 2 LPP: a waiver may not exceed the deficit. At the expected "
                f"return, that of {years} is cut to it."
            )

    def _period(self) -> Iterator[str]:
        usual, longest = (self._rule(n, self._years[0]) for n in ("usual_period", "longest_period"))
        stated, seen = self.scenario.recovery_period, len(self._years)
        rule = (
            f"Art. 65d para. 2 LPP: the supervisor expects recovery within {usual:g} years, and "
            f"{longest:g} at most."
        )
        fund = "At the expected return the fund" + ", without the waiver," * self._waived
        taken = next((n for n, close in enumerate(self._closes) if close.recovered[0]), None)
        if stated and stated > longest:
            yield f"{rule} recovery_period is {stated}."
        if taken is None and seen < usual:
            yield f"{fund} is still underfunded after {seen} years, too few to judge its period."
        elif taken is None:
            yield f"{rule} {fund} is still underfunded after {seen} years."
        elif taken > usual:
            yield f"{rule} {fund} takes {taken}."
        elif stated and taken > stated:
            yield f"{fund} takes {taken} years to recover, and recovery_period is {stated}."
        ratios = [_number(coverage_ratio(close.sheet)) for close in self._closes]
        if taken is not None and (
            years := spans(
                self._years[0] + n - 1 for n, r in enumerate(ratios) if n > taken and r < 1 - _TIE
            )
        ):
            yield f"At the expected return the fund is covered, then underfunded again in {years}."
