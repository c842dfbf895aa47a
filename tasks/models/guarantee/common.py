"""What a career and a plan share."""

from typing import Literal

from schemas.metrics import Metric, old_metric
from schemas.scenarios.guarantee import Plan
from schemas.scenarios.market import Market
from tasks.engines.returns import Fund

NEW_YEAR = "1 January, after that day's premium and before that day's payouts"


def metrics(unit: str) -> dict[str, Metric]:
    return {
        "reserves": old_metric("What the premiums have earned", unit, NEW_YEAR),
        "guarantee": old_metric("The premiums compounded at the legal rate", unit, NEW_YEAR),
        "deficit": old_metric(
            "What reserves lack of the guarantee, member by member", unit, NEW_YEAR
        ),
        "funding_level": old_metric(
            "Reserves over the account, so at most 1", "fraction", NEW_YEAR
        ),
        "extra_cost": old_metric(
            "The deficit over the employer's gross premiums", "fraction", NEW_YEAR
        ),
        "account": old_metric("The higher of reserves and guarantee", unit, NEW_YEAR),
        "legal_rate": old_metric(
            "The guaranteed return", "fraction", "the year in which it applies"
        ),
        "employer_payment": old_metric(
            "What the guarantee makes the employer pay", unit, "over the year"
        ),
    }


def method(plan: Plan) -> Literal["horizontal", "vertical"]:
    """§ 4, where the plan's rules are silent."""
    return plan.method or ("horizontal" if plan.vehicle == "branch21" else "vertical")


def fund(plan: Plan) -> Fund | None:
    if plan.vehicle != "fund" or plan.allocation is None:
        return None
    return Fund(**dict(plan.allocation), bond_maturity=plan.bond_maturity)


def measure(plan: Plan, market: Market) -> str:
    held = fund(plan)
    if held and held.equity and market.equity and market.equity.premium:
        return (
            f"The measure is real-world, with an equity premium of {market.equity.premium:.2%}. "
            "A mean present value is then no market price."
        )
    return (
        "The measure is risk-neutral: no asset earns a premium, so probabilities are not forecasts."
    )
