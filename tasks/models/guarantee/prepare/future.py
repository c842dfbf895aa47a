"""A plan as the engine takes it, and its one assumed future."""

import math
from typing import NamedTuple

import numpy as np
import polars as pl

from schemas.notes import Note
from schemas.scenarios.guarantee import GuaranteeScenario
from tasks.engines.guarantee.growth import Rates, World, continuous
from tasks.engines.guarantee.plan import FreeReserve, Plan
from tasks.models.base import Inputs
from tasks.models.guarantee.prepare import arrays, design
from tasks.models.guarantee.prepare.crediting import known_rates
from tasks.models.guarantee.prepare.premiums import premiums
from tasks.models.shared.article_24.law import Law


class AssumedFuture(NamedTuple):
    """A plan on one future. `rates` are those of all its years, as they are stated."""

    plan: Plan
    world: World
    rates: Rates
    notes: list[Note]


def lifetime(census: pl.DataFrame) -> range:
    """The years from the first member's first balance to the last member's payment."""
    starts = census.select(pl.max_horizontal("affiliation_date", "opens")).to_series()
    return range(int(arrays.times(starts).min()), int(arrays.times(census["paid"]).max()) + 1)


def assumed_future(
    scenario: GuaranteeScenario,
    census: pl.DataFrame,
    valuation: int,
    inputs: Inputs,
    last_year: int | None = None,
) -> AssumedFuture:
    """The plan at the scenario's stated rates, until `last_year` or the last member's payment."""
    held = lifetime(census)
    last = max(held[-1] if last_year is None else min(held[-1], last_year), valuation)
    years, law = range(min(held[0], valuation), last + 1), Law(scenario.legal_rate, inputs)
    rates, notes = known_rates(scenario.plan, law, years, valuation, inputs)
    past, future = (
        Rates._make(continuous(each[part], scenario.plan.compounding) for each in rates)
        for part in (slice(valuation - years[0]), slice(valuation - years[0], None))
    )
    plan, plan_notes = engine_plan(scenario, census, years, past, inputs)
    return AssumedFuture(plan, plan.world(future), rates, notes + plan_notes)


def engine_plan(
    scenario: GuaranteeScenario, census: pl.DataFrame, years: range, past: Rates, inputs: Inputs
) -> tuple[Plan, list[Note]]:
    """The engine's plan over `years`, whose first have the continuous rates `past`, and notes."""
    rules, valuation = scenario.plan, years[0] + len(past.credited)
    index = arrays.salary_index(scenario, census, years, valuation)
    # The close of the last year needs the index a year longer, and is left out without it.
    needed, wanted = (_last_indexed(census, last) for last in (years[-1], years.stop))
    pivot, pivot_notes = arrays.pivot_index(scenario, inputs, needed=needed, wanted=wanted)
    paid_in, notes = premiums(
        scenario, census, inputs, years=years, valuation=valuation, salary_index=index
    )
    at_tariffs, horizontal = rules.vehicle == "branch21", design.method(rules) == "horizontal"
    reserve = None
    if stated := rules.free_reserve:
        # An insurer's financing fund gets no part of the members' return.
        reserve = FreeReserve(stated.opening, stated.share if rules.vehicle == "fund" else 0)
    plan = Plan(
        members=arrays.members(census, index),
        premiums=paid_in,
        first_year=years[0],
        past=past,
        horizontal=(at_tariffs, horizontal, horizontal),
        compounding=rules.compounding,
        fee=-math.log1p(-rules.fee_on_reserves),
        level_premiums=at_tariffs and rules.level_premiums,
        pivot_index=pivot,
        free_reserve=reserve,
    )
    return plan, notes + pivot_notes


def _last_indexed(members: pl.DataFrame, last_year: int) -> float:
    """The last time at which a guarantee within its first five years is valued."""
    stops, vested, joined = (
        arrays.times(members[n]) for n in ("stops", "vested", "affiliation_date")
    )
    last_new_year = np.minimum(np.ceil(vested) - 1, last_year)
    latest = np.where((stops < vested) & (stops < last_year + 1), stops, last_new_year)
    return float(latest[latest >= joined].max(initial=-np.inf))
