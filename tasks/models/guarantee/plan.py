"""From a scenario with members to the job of valuing its plan."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import polars as pl

from schemas.errors import InputError, spans
from schemas.scenarios.base import Simulation
from schemas.scenarios.fields import required
from schemas.scenarios.guarantee import GuaranteeScenario
from tasks.engines.arrays import Array
from tasks.engines.guarantee.ledger import World
from tasks.engines.guarantee.plan import Plan, continuous
from tasks.engines.guarantee.risk import PlanRisk, Turnover
from tasks.models.base import Inputs
from tasks.models.guarantee import assembly, common
from tasks.models.guarantee.doubts import doubts
from tasks.models.guarantee.roll import roll
from tasks.models.shared.article_24.history import history
from tasks.models.shared.article_24.law import Law
from tasks.models.shared.article_24.simulated import market_start, rate_paths
from tasks.models.shared.article_24.yields import MonthlyYields

# Each path keeps a dozen figures for each year.
_MOST_PATHS = 200_000
# Members times paths beyond which yearly balances take minutes, and are left out unless asked for.
_LARGE_PLAN = 3e7


@dataclass(frozen=True)
class Job:
    """`ledger` is the plan on its assumed future or, with a `risk`, up to the valuation.

    `rates` are the ledger's as stated, by [account, year]. `years` are those of the results.
    """

    roll: pl.DataFrame
    ledger: Plan
    world: World
    rates: Array
    years: range
    risk: PlanRisk | None
    simulation: Simulation | None
    notes: list[str]


def prepare(scenario: GuaranteeScenario, inputs: Inputs) -> Job:
    law, market, rules = Law(scenario.legal_rate, inputs), scenario.market, scenario.plan
    members = roll(scenario, date(law.first_year, 1, 1), inputs)
    starts = assembly.times(
        members.select(pl.max_horizontal("affiliation_date", "opens")).to_series()
    )
    paid = assembly.times(members["paid"])
    valuation = _valuation_year(
        scenario, members, range(int(starts.min()), int(paid.max()) + 1), inputs
    )
    first, last = min(int(starts.min()), valuation), int(paid.max())
    if scenario.years and not market:
        last = min(last, max(scenario.years.last, valuation))
    known = range(first, valuation + 1 if market else last + 1)
    index = assembly.salary_index(scenario, members, range(first, last + 1), valuation)
    engine_members = assembly.members(members, index)
    pivot, warnings = assembly.pivot_index(scenario, _last_indexed(members, last), inputs)
    rates, notes = _known_rates(scenario, law, known[:-1] if market else known, inputs)
    horizontal = common.method(rules) == "horizontal"

    def plan(years: range) -> Plan:
        return Plan(
            engine_members,
            assembly.premiums(scenario, members, years, index, inputs),
            first,
            continuous(rates[:, : valuation - first], rules.compounding),
            (rules.vehicle == "branch21", horizontal, horizontal),
            rules.compounding,
            pivot,
            rules.free_reserve.share if rules.free_reserve else None,
            rules.free_reserve.opening if rules.free_reserve else 0,
        )

    ledger, risk = plan(known), None
    if market:
        risk, more = _risk(scenario, plan(range(first, last + 1)), members, law, last, inputs)
        # The valuation year's growth is not known, and enters no figure of its 1 January.
        today = risk.rates.opening(1).rate[0]
        rates, notes = np.column_stack([rates, [0, today, today]]), notes + more
    future = continuous(rates[:, valuation - first :, None], rules.compounding)
    world = ledger.world(future[0], future[1], future[2], certain=True)
    years = _reported_years(
        scenario, members, range(valuation if market else first, last + 1), valuation
    )
    warnings += [*notes, *doubts(scenario, members, valuation, inputs)]
    return Job(members, ledger, world, rates, years, risk, scenario.simulation, warnings)


def _valuation_year(
    scenario: GuaranteeScenario, members: pl.DataFrame, lifetime: range, inputs: Inputs
) -> int:
    opened = assembly.times(members["opens"]).max()
    if scenario.market:
        year = market_start(scenario.valuation_year, scenario.market, inputs)
    else:
        dated = max(
            np.floor(assembly.times(members["salary_date"]).max()), np.ceil(opened), lifetime[0]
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
        assembly.times(members[n]) for n in ("stops", "vested", "affiliation_date")
    )
    last_new_year = np.minimum(np.ceil(vested) - 1, last_year)
    latest = np.where((stops < vested) & (stops < last_year + 1), stops, last_new_year)
    return float(latest[latest >= joined].max(initial=-np.inf))


def _known_rates(
    scenario: GuaranteeScenario, law: Law, years: range, inputs: Inputs
) -> tuple[Array, list[str]]:
    """The credited rate, and the legal rate of each payer."""
    if not years:
        return np.zeros((3, 0)), []
    if scenario.plan.credited_rate is None:
        raise InputError(
            f"plan.credited_rate: missing; state what the reserves earn in {spans(years)}"
        )
    steps, notes = history(law, MonthlyYields(inputs["legal_rate.yields"]), years)
    rates = [
        [required("plan.credited_rate", scenario.plan.credited_rate, year) for year in years],
        *(
            [steps[year].rate if year in steps else law.rule(year, payer).imposed for year in years]
            for payer in ("employer", "member")
        ),
    ]
    return np.array(rates, float), law.warnings(years) + notes


def _risk(
    scenario: GuaranteeScenario,
    plan: Plan,
    members: pl.DataFrame,
    law: Law,
    last: int,
    inputs: Inputs,
) -> tuple[PlanRisk, list[str]]:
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
    rates, warnings = rate_paths(market, law, range(start, last + 2), inputs)
    turnover = Turnover(**dict(scenario.turnover)) if scenario.turnover else None
    yearly = scenario.yearly_balances
    if yearly is None:
        yearly = len(members) * simulation.paths * (40 if turnover else 1) <= _LARGE_PLAN
        if not yearly and not scenario.plan.free_reserve:
            warnings.append(
                "The plan is large, so only payments are simulated. Set yearly_balances to true "
                "for each year's reserves, guarantee and deficit, which takes many times as long."
            )
    survival = assembly.survival(scenario, members, range(start, last + 1), inputs)
    yearly = yearly or bool(scenario.plan.free_reserve)
    risk = PlanRisk(plan, rates, common.fund(scenario.plan), turnover, survival, yearly)
    return risk, [*warnings, common.measure(scenario.plan, market)]


def _reported_years(
    scenario: GuaranteeScenario, members: pl.DataFrame, held: range, valuation: int
) -> range:
    """Before the last opening balance, the plan's totals would lack some members."""
    first = int(max(held[0], np.ceil(assembly.times(members["opens"]).max())))
    wanted = scenario.years.range if scenario.years else held
    if valuation not in wanted:
        raise InputError(f"years: they must include the valuation year, {valuation}")
    return range(max(first, wanted[0]), min(held.stop, wanted.stop))
