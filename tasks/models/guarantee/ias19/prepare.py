"""Preparing a plan's IAS 19 valuation from the `ias19` section of its scenario."""

from datetime import date, timedelta
from typing import NamedTuple

import numpy as np
import polars as pl

from schemas.errors import InputError
from schemas.notes import Note
from schemas.scenarios.guarantee import GuaranteeScenario
from schemas.scenarios.ias19 import OLDEST_AGE, Ias19
from schemas.scenarios.reads import unrecorded
from tasks.engines.arrays import Array
from tasks.engines.guarantee.ias19.valuation import Basis
from tasks.engines.guarantee.ias19.year import Collective
from tasks.engines.guarantee.members import Members
from tasks.models.base import Inputs, stated_keys, unused_without
from tasks.models.guarantee.ias19 import checks
from tasks.models.guarantee.prepare import arrays
from tasks.models.guarantee.prepare.census import census
from tasks.models.guarantee.prepare.future import assumed_future
from tasks.models.shared.article_24.law import Law
from tasks.models.shared.curves import curve_of

_c = pl.col
_CURVE = "ias19.discount_rate"


class Ias19Job(NamedTuple):
    """An IAS 19 valuation that is ready to compute. `members` has each id, status and exit."""

    basis: Basis
    collective: Collective
    members: pl.DataFrame
    notes: list[Note]


def prepare_ias19(
    scenario: GuaranteeScenario, section: Ias19, ledger: pl.DataFrame, year: int, inputs: Inputs
) -> Ias19Job:
    """The valuation on 1 January of `year` of the plan whose census is `ledger`."""
    members, notes = _census(scenario, section, ledger, date(year, 1, 1), inputs)
    future = assumed_future(scenario, members, year, inputs)
    years, born = range(year, future.world.years.stop), arrays.times(members["birth_date"])
    curve, curve_notes = curve_of(_CURVE, section.discount_rate, years, inputs, "EUR")
    alive, table_notes = arrays.survival(scenario, members, range(year, years.stop + 1), inputs)
    turnover, transfer_share = _turnover(scenario, section, future.plan.members, year - born, year)
    stated = unrecorded(scenario)
    attribution = section.attribution or checks.usual_attribution(stated.plan)
    assets = _assets(section, stated.plan.vehicle)
    at_tariffs = future.world.at_tariffs()
    basis = Basis(
        plan=future.plan,
        world=future.world if section.profit_sharing else at_tariffs,
        curve=curve.shifted(section.discount_spread or 0.0),
        straight_line=attribution == "straight_line",
        insured=assets == "paragraph_115",
        born=born,
        alive=alive,
        turnover=turnover,
        transfer_share=transfer_share,
    )
    reserve = future.plan.free_reserve
    collective = Collective(
        reserve=reserve.opening if reserve else 0.0,
        total_assets=None if isinstance(assets, str) else assets,
        ceiling=section.asset_ceiling,
    )
    if section.profit_sharing and not stated.plan.profit_sharing:
        keys = stated_keys(section, ["profit_sharing"], "ias19.")
        notes += unused_without("plan.profit_sharing", keys)
    notes += [*future.notes, *curve_notes, *table_notes, *checks.assumption_notes(stated, inputs)]
    status = (
        pl.when(_c("affiliation_date") > date(year, 1, 1))
        .then(pl.lit("future"))
        .when(_c("exit_date") <= date(year, 1, 1), _c("exit_type") == "dormant")
        .then(pl.lit("dormant"))
        .otherwise(pl.lit("active"))
    )
    return Ias19Job(basis, collective, members.select("member_id", "ends_by", status=status), notes)


def _census(
    scenario: GuaranteeScenario, section: Ias19, ledger: pl.DataFrame, today: date, inputs: Inputs
) -> tuple[pl.DataFrame, list[Note]]:
    """The census at the assumed retirement age, with exactly the members who hold a balance today.

    An assumption cannot change the past, so it moves no date to or from before today.
    """
    members, notes = ledger, []
    if age := section.retirement_age:
        first_day = date(Law(scenario.legal_rate, inputs).first_year, 1, 1)
        assumed = census(scenario, first_day, inputs, age)
        is_held = _c("paid") >= today
        so_far = _c("stops").clip(upper_bound=today)
        members = ledger.with_columns(
            stops=pl.when(is_held)
            .then(pl.max_horizontal(so_far, assumed["stops"]))
            .otherwise("stops"),
            paid=pl.when(is_held).then(assumed["paid"].clip(today)).otherwise("paid"),
        )
        is_past = (assumed["paid"] <= today) | (assumed["works_on"] & ~ledger["works_on"])
        notes = checks.past_the_age(int((is_past & (ledger["paid"] > today)).sum()), age)
    # A balance that is due, but still in the extract of 31 December, is in the accounts too.
    unclaimed = (_c("paid") == _c("opens")) & (_c("paid") == today - timedelta(days=1))
    members = members.with_columns(paid=pl.when(unclaimed).then(today).otherwise("paid"))
    if not (members["paid"] >= today).any():
        raise InputError(f"ias19: every member is paid before {today}; check valuation_year")
    return members, notes


def _assets(section: Ias19, vehicle: str) -> str | float:
    """The stated or usual method for the assets, or their stated market value."""
    if section.assets is None:
        return "paragraph_115" if vehicle == "branch21" else "reserves"
    if section.assets == "paragraph_115" and vehicle != "branch21":
        raise InputError(
            f"ias19.assets: paragraph_115 values a capital that is insured at a tariff, and "
            f"plan.vehicle is {vehicle}; write reserves, or the assets' market value"
        )
    return section.assets


def _turnover(
    scenario: GuaranteeScenario, section: Ias19, members: Members, ages: Array, year: int
) -> tuple[Array, float]:
    """The chance of leaving by [age], and the share of leavers who transfer their reserves."""
    rates = np.zeros(OLDEST_AGE)
    if section.turnover is None:
        common = scenario.turnover
        return (rates + common.rate, common.transfer_share) if common else (rates, 0.0)
    for age, rate in section.turnover.rate.items():
        rates[age:] = rate
    first = min(section.turnover.rate)
    # Who joins later is first exposed in the year of joining.
    exposed_from = (ages + (np.floor(members.joined) - year).clip(0))[members.may_leave]
    if (youngest := int(exposed_from.min(initial=OLDEST_AGE))) < first:
        raise InputError(
            f"ias19.turnover.rate: it starts at the age of {first}; give a share from {youngest}, "
            "the age of the youngest active member"
        )
    return rates, section.turnover.transfer_share
