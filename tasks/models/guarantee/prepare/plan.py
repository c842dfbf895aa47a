"""Preparing the valuation of a plan with members, deterministic or simulated."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import polars as pl

from schemas.errors import InputError, spans
from schemas.notes import Kind, Note, note
from schemas.scenarios.base import Simulation
from schemas.scenarios.fields import required
from schemas.scenarios.guarantee import GuaranteeScenario
from tasks.engines.arrays import Array
from tasks.engines.guarantee.ledger import World
from tasks.engines.guarantee.plan import Plan, continuous
from tasks.engines.guarantee.risk import PlanRisk, Turnover
from tasks.models.base import Inputs, beyond_verified
from tasks.models.guarantee.checks import census_notes
from tasks.models.guarantee.prepare import arrays, design
from tasks.models.guarantee.prepare.census import census
from tasks.models.shared.article_24.history import history
from tasks.models.shared.article_24.law import PAYERS, Law
from tasks.models.shared.article_24.simulated import market_start, rate_paths
from tasks.models.shared.article_24.yields import MonthlyYields

# Each path keeps a dozen figures for each year.
_MOST_PATHS = 200_000
# Members times paths beyond which yearly balances take minutes, and are left out unless asked for.
_LARGE_PLAN = 3e7
# Turnover values each way of leaving, which is about this many times the work.
_TURNOVER_COST = 40


@dataclass(frozen=True, kw_only=True)
class PlanJob:
    """A plan that is ready to value, with the years to report and the notes.

    `ledger` is the plan on its assumed future or, with a `risk` to simulate, up to the valuation.
    `rates` are the ledger's as stated, by [account, year].
    """

    census: pl.DataFrame
    ledger: Plan
    world: World
    rates: Array
    years: range
    risk: PlanRisk | None
    simulation: Simulation | None
    notes: list[Note]


def prepare_plan(scenario: GuaranteeScenario, inputs: Inputs) -> PlanJob:
    """Build a plan's valuation from its scenario and files, or refuse what cannot be valued."""
    law, market, rules = Law(scenario.legal_rate, inputs), scenario.market, scenario.plan
    members = census(scenario, date(law.first_year, 1, 1), inputs)
    starts = arrays.times(
        members.select(pl.max_horizontal("affiliation_date", "opens")).to_series()
    )
    paid = arrays.times(members["paid"])
    valuation = _valuation_year(
        scenario, members, range(int(starts.min()), int(paid.max()) + 1), inputs
    )
    first, last = min(int(starts.min()), valuation), int(paid.max())
    if scenario.years and not market:
        last = min(last, max(scenario.years.last, valuation))
    known = range(first, valuation + 1 if market else last + 1)
    index = arrays.salary_index(scenario, members, range(first, last + 1), valuation)
    engine_members = arrays.members(members, index)
    pivot, pivot_notes = arrays.pivot_index(scenario, _last_indexed(members, last), inputs)
    rates, notes = _known_rates(scenario, law, known[:-1] if market else known, inputs)
    horizontal = design.method(rules) == "horizontal"

    def plan(years: range) -> Plan:
        """The engine's plan, with the premiums of these years."""
        return Plan(
            members=engine_members,
            premiums=arrays.premiums(scenario, members, years, index, inputs),
            first_year=first,
            past=continuous(rates[:, : valuation - first], rules.compounding),
            horizontal=(rules.vehicle == "branch21", horizontal, horizontal),
            compounding=rules.compounding,
            pivot_index=pivot,
            free_reserve_share=rules.free_reserve.share if rules.free_reserve else None,
            opening_free_reserve=rules.free_reserve.opening if rules.free_reserve else 0,
        )

    ledger, risk = plan(known), None
    if market:
        risk, more = _risk(scenario, plan(range(first, last + 1)), members, law, last, inputs)
        # The valuation year's growth is not known, and enters no figure of its 1 January.
        today = risk.rates.opening(1).rate[0]
        rates, notes = np.column_stack([rates, [0, today, today]]), notes + more
    future = continuous(rates[:, valuation - first :, None], rules.compounding)
    world = ledger.world(future[0], future[1], future[2], deterministic=True)
    years = _reported_years(
        scenario, members, range(valuation if market else first, last + 1), valuation
    )
    notes += [
        *pivot_notes,
        # The table of the other rules is verified together with that of the rates.
        *beyond_verified("plan.law", law.verified_through, last),
        *census_notes(scenario, members, valuation, inputs),
        *design.unused_fund_keys(rules),
    ]
    return PlanJob(
        census=members,
        ledger=ledger,
        world=world,
        rates=rates,
        years=years,
        risk=risk,
        simulation=scenario.simulation,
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


def _last_indexed(members: pl.DataFrame, last_year: int) -> float:
    """The last time at which a guarantee within its first five years is valued."""
    stops, vested, joined = (
        arrays.times(members[n]) for n in ("stops", "vested", "affiliation_date")
    )
    last_new_year = np.minimum(np.ceil(vested) - 1, last_year)
    latest = np.where((stops < vested) & (stops < last_year + 1), stops, last_new_year)
    return float(latest[latest >= joined].max(initial=-np.inf))


def _known_rates(
    scenario: GuaranteeScenario, law: Law, years: range, inputs: Inputs
) -> tuple[Array, list[Note]]:
    """The rates of the years that are not simulated, by [account, year], and their notes.

    The accounts earn the credited rate, the employer's legal rate and the member's.
    """
    if not years:
        return np.zeros((3, 0)), []
    if scenario.plan.credited_rate is None:
        raise InputError(
            f"plan.credited_rate: missing; state what the reserves earn in {spans(years)}"
        )
    by_year, notes = history(law, MonthlyYields(inputs["legal_rate.yields"]), years)
    rates = [
        [required("plan.credited_rate", scenario.plan.credited_rate, year) for year in years],
        *(
            [
                by_year[year].rate if year in by_year else law.rule(year, payer).imposed
                for year in years
            ]
            for payer in PAYERS
        ),
    ]
    return np.array(rates, float), law.notes(years) + notes


def _risk(
    scenario: GuaranteeScenario,
    plan: Plan,
    members: pl.DataFrame,
    law: Law,
    last: int,
    inputs: Inputs,
) -> tuple[PlanRisk, list[Note]]:
    """The Monte Carlo model of the plan from the valuation to the year `last`, and its notes."""
    market, simulation, start = scenario.market, scenario.simulation, plan.valuation_year
    assert market and simulation  # noqa: PT018
    if start < law.first_formula_year:
        raise InputError(
            f"valuation_year: found {start}; simulate a plan from {law.first_formula_year} on"
        )
    if simulation.paths > _MOST_PATHS:
        raise InputError(
            f"simulation.paths: found {simulation.paths}; keep a plan to {_MOST_PATHS:,}"
        )
    rates, notes = rate_paths(market, law, range(start, last + 2), inputs)
    turnover = Turnover(**dict(scenario.turnover)) if scenario.turnover else None
    yearly = scenario.yearly_balances
    if yearly is None:
        yearly = (
            len(members) * simulation.paths * (_TURNOVER_COST if turnover else 1) <= _LARGE_PLAN
        )
        if not yearly and not scenario.plan.free_reserve:
            notes.append(
                note(
                    Kind.LIMIT,
                    "yearly_balances_left_out",
                    "yearly_balances",
                    "The plan is large, so only payments are simulated. Set yearly_balances to "
                    "true for each year's reserves, guarantee and deficit, which takes many "
                    "times as long.",
                )
            )
    survival, table_notes = arrays.survival(scenario, members, range(start, last + 1), inputs)
    yearly = yearly or bool(scenario.plan.free_reserve)
    risk = PlanRisk(
        plan=plan,
        rates=rates,
        fund=design.fund(scenario.plan),
        turnover=turnover,
        survival=survival,
        yearly_balances=yearly,
    )
    return risk, [*notes, *table_notes, design.measure_note(scenario.plan, market)]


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
