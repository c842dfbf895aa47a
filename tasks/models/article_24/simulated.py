"""The legal rate on a simulated market: its rules, and the yields from before the start."""

from typing import NamedTuple

import numpy as np

from schemas.errors import spans
from tasks.engines.arrays import Array
from tasks.engines.legal_rate import Rule, averaged_months
from tasks.models.article_24.history import history
from tasks.models.article_24.law import Law
from tasks.models.article_24.yields import MonthlyYields
from tasks.models.base import Inputs

_PAST_MONTHS = 36
_NOTABLE_JUMP = 0.005


class SimulatedLaw(NamedTuple):
    rules: list[Rule]
    past_yields: Array
    warnings: list[str]


def simulated_law(law: Law, years: range, opening_yield: float, inputs: Inputs) -> SimulatedLaw:
    """`opening_yield` is the market's own 10-year yield on the first day."""
    section, start = law.section, years[0]
    rules = {year: law.rule(year) for year in years}
    warnings = law.warnings(years)
    simulated = any(rule.imposed is None for rule in rules.values())
    past = np.full(_PAST_MONTHS, opening_yield)
    if section.yields:
        yields = MonthlyYields(inputs["legal_rate.yields"])
        needed = range(averaged_months(start, section.average_until).start, 12 * start)
        real = yields.require(needed, f"a market that starts in {start}")
        past[-len(real) :] = real
        steps, notes = history(law, yields, years[:1])
        rules |= {year: rules[year]._replace(imposed=step.rate) for year, step in steps.items()}
        warnings += notes
        if abs(real[-1] - opening_yield) > _NOTABLE_JUMP:
            warnings.append(
                f"The 10-year yield jumps from {real[-1]:.2%} in December {start - 1} to the "
                f"market's {opening_yield:.2%}. Check market.short_rate."
            )
    elif simulated:
        warnings.append(
            f"No legal_rate.yields: before {start} the 10-year yield is assumed flat at "
            f"{opening_yield:.2%}, the market's own at the start."
        )
    if published := law.published_years(years):
        # The clause must see the result behind the published rate, or it would hold that rate
        # on paths that never came near it. If the yields do not reach, it holds nothing.
        last = published[-1]
        months = averaged_months(last, section.average_until)
        result = rules[last].share * MonthlyYields(inputs["legal_rate.yields"]).average(months)
        rules[last] = rules[last]._replace(real_result=result)
        warnings.append(
            f"The rates of {spans(published)} are the published ones on every path, although the "
            f"market is simulated from {start}."
        )
    if simulated and section.change_test == "previous_result":
        warnings.append(
            "Under change_test: previous_result, only a move of 25 bp within one year changes the "
            "rate. It follows neither a slow drift nor a lower floor, which can halve or double "
            "the cost. Compare with rate_in_force."
        )
    return SimulatedLaw(list(rules.values()), past.reshape(-1, 12), warnings)
