"""What a career and a plan read alike: the guarantee method, the fund and the law's rules."""

from typing import Literal

from schemas.notes import Kind, Note, note
from schemas.scenarios.guarantee_plan import Plan
from schemas.scenarios.market import Market
from tasks.engines.returns import Fund
from tasks.models.base import Inputs, stated_keys, unused_with
from tasks.models.guarantee.metrics import Measure
from tasks.models.shared.markets import fund_model


def method(plan: Plan) -> Literal["horizontal", "vertical"]:
    """The plan's guarantee method or, where it states none, the default of article 24 § 4."""
    return plan.method or ("horizontal" if plan.vehicle == "branch21" else "vertical")


def fund(plan: Plan) -> Fund | None:
    """The portfolio in which the reserves are invested, or None if they earn a tariff."""
    if plan.vehicle == "branch21" or plan.allocation is None:
        return None
    return fund_model(plan.allocation, plan.bond_maturity)


def holds_equity(plan: Plan) -> bool:
    """Whether the plan's reserves are partly invested in equity."""
    held = fund(plan)
    return bool(held and held.equity)


def indexed_years(inputs: Inputs) -> int:
    """The years after joining in which the five-year rule applies (article 24 § 2)."""
    return int(inputs["plan.law"].table.filter(name="indexed_years")["value"].item())


def unused_fund_keys(plan: Plan) -> list[Note]:
    """A note for each key of a fund's portfolio that an insured plan states."""
    keys = stated_keys(plan, ("allocation", "bond_maturity"), "plan.")
    return unused_with("plan.vehicle", "branch21", keys) if plan.vehicle == "branch21" else []


def _equity_premium(plan: Plan, market: Market) -> float:
    """The premium of the equity that the plan holds, or 0."""
    held = fund(plan)
    return market.equity.premium if held and held.equity and market.equity else 0.0


def measure(plan: Plan, market: Market) -> Measure:
    """Whether a simulation's means are market values or real-world expectations."""
    if _equity_premium(plan, market) or (market.curve is None and market.short_rate.term_premium):
        return Measure.REAL_WORLD
    return Measure.RISK_NEUTRAL if market.curve is None else Measure.MARKET


def measure_note(plan: Plan, market: Market) -> Note:
    """The note that says whether a simulation is real-world or risk-neutral."""
    if premium := _equity_premium(plan, market):
        return note(
            Kind.ASSUMPTION,
            "real_world_measure",
            "market.equity.premium",
            "The measure is real-world, with an equity premium of {premium:.2%}. A mean "
            "present value is then no market price.",
            premium=premium,
        )
    if measure(plan, market) is Measure.REAL_WORLD:
        return note(
            Kind.ASSUMPTION,
            "real_world_rates",
            "market.short_rate.term_premium",
            "The measure is real-world, since bonds earn a term premium. A mean present value is "
            "then no market price.",
        )
    return note(
        Kind.LIMIT,
        "risk_neutral_measure",
        "market",
        "The measure is risk-neutral: no asset earns a premium, so probabilities "
        "are not forecasts.",
    )
