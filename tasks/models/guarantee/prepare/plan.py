"""Preparing the valuation of a plan with members, deterministic or simulated."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import polars as pl

from schemas.errors import InputError
from schemas.notes import Note
from schemas.scenarios.base import Simulation
from schemas.scenarios.guarantee import GuaranteeScenario
from schemas.scenarios.reads import unrecorded
from tasks.engines.guarantee.growth import Rates, World, continuous
from tasks.engines.guarantee.plan import Plan
from tasks.engines.guarantee.simulation.book import Turnover
from tasks.engines.guarantee.simulation.risk import PlanRisk
from tasks.engines.monte_carlo import Draws
from tasks.models.base import Inputs, beyond_verified
from tasks.models.guarantee.checks import census_notes
from tasks.models.guarantee.ias19.prepare import Ias19Job, prepare_ias19
from tasks.models.guarantee.metrics import Measure
from tasks.models.guarantee.prepare import arrays, crediting, design
from tasks.models.guarantee.prepare.census import census
from tasks.models.guarantee.prepare.future import (
    AssumedFuture,
    assumed_future,
    engine_plan,
    lifetime,
)
from tasks.models.shared.article_24.law import Law
from tasks.models.shared.article_24.simulated import market_start, rate_paths

# Each path keeps a dozen figures for each year.
_MOST_PATHS = 200_000


@dataclass(frozen=True, kw_only=True)
class PlanJob:
    """A plan that is ready to value, with the years to report and the notes.

    `ledger` is the plan on its assumed future or, with a `risk` to simulate, up to the valuation.
    `rates` are the ledger's as stated, and `measure` says what a simulation's means are.
    """

    census: pl.DataFrame
    ledger: Plan
    world: World
    rates: Rates
    years: range
    risk: PlanRisk | None
    measure: Measure | None
    simulation: Simulation | None
    ias19: Ias19Job | None
    notes: list[Note]


def prepare_plan(scenario: GuaranteeScenario, inputs: Inputs) -> PlanJob:
    """Build a plan's valuation from its scenario and files, or refuse what cannot be valued."""
    law, market = Law(scenario.legal_rate, inputs), scenario.market
    members = census(scenario, date(law.first_year, 1, 1), inputs)
    valuation, risk = _valuation_year(scenario, members, lifetime(members), inputs), None
    if market:
        risk, ledger = _simulated(scenario, members, law, valuation, inputs)
    else:
        last_year = scenario.years.last if scenario.years else None
        ledger = assumed_future(scenario, members, valuation, inputs, last_year)
    held = risk.years if risk else ledger.world.years
    section = scenario.ias19
    ias19 = prepare_ias19(scenario, section, members, valuation, inputs) if section else None
    notes = [
        *ledger.notes,
        *(ias19.notes if ias19 else ()),
        # The table of the other rules is verified together with that of the rates.
        *beyond_verified("plan.law", law.verified_through, held[-1]),
        *census_notes(unrecorded(scenario), members, valuation, inputs),
        *design.unused_fund_keys(scenario.plan),
    ]
    return PlanJob(
        census=members,
        ledger=ledger.plan,
        world=ledger.world,
        rates=ledger.rates,
        years=_reported_years(scenario, members, held, valuation),
        risk=risk,
        measure=design.measure(scenario.plan, market) if market else None,
        simulation=scenario.simulation if market else None,
        ias19=ias19,
        # The known years and the simulated ones can give the same note.
        notes=list(dict.fromkeys(notes)),
    )


def _valuation_year(
    scenario: GuaranteeScenario, members: pl.DataFrame, lifetime: range, inputs: Inputs
) -> int:
    """The stated or default valuation year, which must lie within the plan's `lifetime`."""
    opened = arrays.times(members["opens"]).max()
    if scenario.market:
        year = market_start(scenario.valuation_year, scenario.market, inputs)
    else:
        dated = max(
            np.floor(arrays.times(members["salary_date"]).max()), np.ceil(opened), lifetime[0]
        )
        year = scenario.valuation_year or min(int(dated), lifetime[-1])
    if not max(lifetime[0] - 1, opened) <= year <= lifetime[-1]:
        raise InputError(
            f"valuation_year: found {year}; name a year from "
            f"{int(max(lifetime[0], np.ceil(opened)))} to {lifetime[-1]}, after any opening balance"
        )
    return year


def _simulated(
    scenario: GuaranteeScenario, members: pl.DataFrame, law: Law, start: int, inputs: Inputs
) -> tuple[PlanRisk, AssumedFuture]:
    """The Monte Carlo model of the plan from the valuation on, and the ledger of its past."""
    market, simulation, rules = scenario.market, scenario.simulation, scenario.plan
    assert market and simulation  # noqa: PT018
    if start < law.first_formula_year:
        raise InputError(
            f"valuation_year: found {start}; simulate a plan from {law.first_formula_year} on"
        )
    if simulation.paths > _MOST_PATHS:
        raise InputError(
            f"simulation.paths: found {simulation.paths}; keep a plan to {_MOST_PATHS:,}"
        )
    held = lifetime(members)
    first, years = min(held[0], start), range(start, held.stop)
    known, notes = crediting.known_rates(rules, law, range(first, start), start, inputs)
    past = Rates._make(continuous(each, rules.compounding) for each in known)
    plan, plan_notes = engine_plan(scenario, members, range(first, years.stop), past, inputs)
    rates, rate_notes = rate_paths(
        market, law, range(start, years.stop + 1), inputs, equity=design.holds_equity(rules)
    )
    survival, table_notes = arrays.survival(scenario, members, years, inputs)
    turnover = scenario.turnover
    risk = PlanRisk(
        plan=plan,
        rates=rates,
        fund=design.fund(rules),
        tariff=crediting.simulated_tariff(rules, years),
        total_return=crediting.simulated_total_return(rules, years),
        turnover=Turnover(turnover.rate, turnover.transfer_share) if turnover else Turnover(),
        survival=survival,
    )
    notes += [*plan_notes, *rate_notes, *table_notes, design.measure_note(rules, market)]
    if risk.fund is None and risk.tariff is None:
        opening = float(risk.future(Draws(simulation.seed, 1)).rates.credited[0, 0])
        stated = opening if rules.compounding == "continuous" else float(np.expm1(opening))
        notes += crediting.unstated_tariff_notes(unrecorded(scenario).plan, stated, start)
    # The valuation year's growth is not known, and enters no figure of its 1 January.
    legal = rates.opening(1).rate[0]
    today = Rates(*np.array([0, np.nan, legal, legal])[:, None, None])
    ledger = replace(plan, premiums=plan.premiums.until(start))
    world = ledger.world(Rates._make(continuous(each, rules.compounding) for each in today))
    with_today = Rates._make(map(np.vstack, zip(known, today, strict=True)))
    return risk, AssumedFuture(ledger, world, with_today, notes)


def _reported_years(
    scenario: GuaranteeScenario, members: pl.DataFrame, held: range, valuation: int
) -> range:
    """The years of the results: those of `held` that the scenario asks for.

    They start after the last opening balance, since earlier totals would lack some members.
    """
    first = int(max(held[0], np.ceil(arrays.times(members["opens"]).max())))
    wanted = scenario.years.range if scenario.years else held
    if valuation not in wanted:
        raise InputError(f"years: they must include the valuation year, {valuation}")
    return range(max(first, wanted[0]), min(held.stop, wanted.stop))
