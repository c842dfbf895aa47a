"""What a plan's accounts earn: the rates that are known, and an insurer's in a simulation."""

from collections.abc import Iterator

import numpy as np

from schemas.errors import InputError, spans
from schemas.notes import Kind, Note, note
from schemas.scenarios.fields import in_force, required
from schemas.scenarios.guarantee_plan import Plan, YieldTariff
from tasks.engines.arrays import Array
from tasks.engines.guarantee.growth import Rates
from tasks.engines.guarantee.tariffs import InsurerRate, YieldLinked
from tasks.models.base import Inputs
from tasks.models.shared.article_24.history import history
from tasks.models.shared.article_24.law import PAYERS, Law
from tasks.models.shared.article_24.yields import MonthlyYields

_NOTABLE_JUMP = 0.005


def known_rates(
    plan: Plan, law: Law, years: range, valuation: int, inputs: Inputs
) -> tuple[Rates, list[Note]]:
    """The rates of years that are not simulated, as they are stated, and their notes."""
    if not years:
        return Rates(*np.zeros((4, 0, 1))), []
    credited = credited_rates(plan, years, valuation)
    legal, notes = legal_rates(law, years, inputs)
    return Rates(*np.array([credited, _total_returns(plan, years), *legal])[..., None]), notes


def legal_rates(law: Law, years: range, inputs: Inputs) -> tuple[Array, list[Note]]:
    """The legal rates by [payer, year], and their notes."""
    by_year, notes = history(law, MonthlyYields(inputs["legal_rate.yields"]), years)
    rates = [
        [by_year[year].rate if year in by_year else law.rule(year, payer).imposed for year in years]
        for payer in PAYERS
    ]
    return np.array(rates, float), law.notes(years) + notes


def credited_rates(plan: Plan, years: range, valuation: int) -> Array:
    """The fund's return or the insurer's tariff in each year.

    A stated tariff holds from the valuation on, and before it where there is no `credited_rate`.
    """
    tariff = plan.tariff if plan.vehicle == "branch21" else None
    schedule = tariff if isinstance(tariff, dict) else None

    def rate(year: int) -> float | None:
        """The year's rate, from the key that holds for it."""
        if year >= valuation and (stated := in_force(schedule, year)) is not None:
            return stated
        if (stated := in_force(plan.credited_rate, year)) is not None:
            return stated
        return in_force(schedule, year)

    rates = [rate(year) for year in years]
    if lacking := [year for year, found in zip(years, rates, strict=True) if found is None]:
        if plan.credited_rate:
            required("plan.credited_rate", plan.credited_rate, lacking[0])
        raise InputError(
            f"plan.credited_rate: missing; state what the reserves earn in {spans(lacking)}"
        )
    return np.array(rates, float)


def _total_returns(plan: Plan, years: range) -> Array:
    """The stated return with profit sharing in each year, or NaN where there is none."""
    sharing = plan.profit_sharing if plan.vehicle == "branch21" else None
    return np.array([sharing and in_force(sharing.total_return, year) for year in years], float)


def simulated_tariff(plan: Plan, years: range) -> InsurerRate | None:
    """The tariff of the simulated `years`, or None if the plan has none."""
    if plan.vehicle != "branch21" or (tariff := plan.tariff) is None:
        return None
    if isinstance(tariff, YieldTariff):
        return YieldLinked(
            margin=tariff.margin,
            floor=-np.inf if tariff.floor is None else tariff.floor,
            cap=np.inf if tariff.cap is None else tariff.cap,
        )
    return np.array([required("plan.tariff", tariff, year) for year in years])


def simulated_total_return(plan: Plan, years: range) -> InsurerRate | None:
    """The return with profit sharing in the simulated `years`, or None if there is none."""
    if plan.vehicle != "branch21" or (sharing := plan.profit_sharing) is None:
        return None
    return _total_returns(plan, years) if sharing.margin is None else YieldLinked(sharing.margin)


def unstated_tariff_notes(plan: Plan, opening_rate: float, valuation: int) -> Iterator[Note]:
    """Yield what a simulation credits with no `plan.tariff`, and whether that is a jump."""
    yield note(
        Kind.ASSUMPTION,
        "tariff_follows_yield",
        "plan.tariff",
        "There is no plan.tariff, so from {year} on each premium earns for good its year's "
        "10-year yield, rounded down to 25 bp: {rate:.2%} at first.",
        year=valuation,
        rate=opening_rate,
    )
    stated = in_force(plan.credited_rate, valuation)
    if stated is not None and abs(stated - opening_rate) > _NOTABLE_JUMP:
        yield note(
            Kind.DATA,
            "credited_rate_not_simulated",
            "plan.credited_rate",
            "plan.credited_rate of {stated:.2%} does not hold in a simulation, which credits "
            "{rate:.2%} in {year}. State the insurer's rate as plan.tariff.",
            stated=stated,
            rate=opening_rate,
            year=valuation,
        )
