"""Where a scenario's future comes from: OFS's cube, rates, or totals."""

from dataclasses import dataclass, field

import numpy as np
import polars as pl

from schemas.errors import InputError, spans
from schemas.inputs.population import CUBE_SIGNS
from schemas.scenarios.demography import Population
from tasks.engines.arrays import Array
from tasks.engines.population import future, switzerland
from tasks.engines.population.balance import OPEN_AGE, Balance, fold
from tasks.models.base import Inputs
from tasks.models.shared.population import tables
from tasks.models.shared.population.past import Past

REFERENCE_SCENARIO = "A"
# Scenarios drift from the observed stock by well under 1% a year.
_LARGEST_GAP = 0.05


@dataclass(frozen=True)
class Future:
    basis: str
    balances: dict[int, Balance]
    notes: list[str] = field(default_factory=list)


def cube_start(population: Population, years: range, inputs: Inputs) -> Past:
    """With nothing observed, the cube's own first stock stands for the past."""
    source = inputs["population.projected"]
    _, table = tables.choose_scenario(source, population.scenario)
    tables.require_years(source.origin, tables.years_of(table), years)
    opening = _cube(source.origin, table, range(years[0], years[0] + 1))[years[0]]["opening"]
    stock = fold(np.pad(opening[:, 1:], ((0, 0), (0, 1))))
    return Past("projected", {}, years[0] - 1, stock)


def projected(population: Population, past: Past, years: range, inputs: Inputs) -> Future:
    source = inputs["population.projected"]
    name, table = tables.choose_scenario(source, population.scenario)
    _require_continuity(source.origin, table, years)
    cube = _cube(source.origin, table, years)
    warnings = _join(source.origin, name, past, float(cube[years[0]]["opening"].sum()))
    balances, dropped, stock = {}, {}, past.last_stock
    for year in years:
        cells = {measure: fold(persons) for measure, persons in cube[year].items()}
        other = cells["other_arrivals"] - cells["other_departures"]
        flows = future.Flows(
            cells["births"], cells["deaths"], cells["immigration"], cells["emigration"], other
        )
        balances[year], dropped[year] = future.apply_flows(stock, flows)
        stock = balances[year].closing
    ours, theirs = stock[:, OPEN_AGE].sum(), cells["population"][:, OPEN_AGE].sum()
    if abs(ours - theirs) > 0.1 * theirs:
        warnings.append(
            f"Each cohort keeps its gap to the scenario, and the gaps gather at {OPEN_AGE}+: "
            f"{ours:,.0f} persons in {years[-1]}, against the scenario's {theirs:,.0f}."
        )
    return Future("projected", balances, warnings + _dropped(dropped))


def rates(population: Population, past: Past, years: range, inputs: Inputs) -> Future:
    source = inputs["population.rates"]
    _, table = tables.choose_scenario(source, population.scenario)
    _require_continuity(source.origin, table, years)
    arrays = tables.by_sex_and_age(source.origin, table, future.Rates._fields, years)
    balances, dropped, stock = {}, {}, past.last_stock
    for year in years:
        balance, dropped[year] = future.apply_rates(stock, future.Rates(*arrays[year]))
        balances[year], stock = balance.folded(), balance.closing
    warnings = _dropped(dropped)
    if stock.shape[1] > OPEN_AGE + 2:
        warnings.append(f"The observed class {OPEN_AGE}+ starts as if all were {OPEN_AGE}.")
    return Future("rates", balances, warnings)


def totals(population: Population, past: Past, years: range, inputs: Inputs) -> Future:
    source = inputs["population.totals"]
    wanted = population.scenario or (None if population.totals else REFERENCE_SCENARIO)
    name, table = tables.choose_scenario(source, wanted)
    _require_continuity(source.origin, table, years)
    rows = table.rows_by_key("year", named=True, unique=True)
    warnings = [
        f"The age structure from {years[0]} on is reconstructed: built-in age patterns are scaled "
        f"to the totals of scenario {name}. Give population.projected for OFS's own ages.",
        *_join(source.origin, name, past, rows[years[0]]["opening"]),
    ]
    curves = tables.curves(inputs["population.built_in"].table)
    balances, stock = {}, past.last_stock
    for year in years:
        flows = future.Totals(*(rows[year][flow] for flow in future.Totals._fields))
        try:
            balances[year] = future.apply_totals(stock, flows, switzerland.patterns(curves, year))
        except ValueError as error:
            raise InputError(f"{source.origin}, year {year}: {error}; check the totals") from None
        stock = balances[year].closing
    return Future("totals", balances, warnings)


def _require_continuity(origin: str, table: pl.DataFrame, years: range) -> None:
    held = tables.years_of(table)
    if min(held) > years[0]:
        raise InputError(
            f"{origin}: it starts in {min(held)}, but the past ends in {years[0] - 1}; "
            f"give population.observed up to {min(held) - 1}"
        )
    tables.require_years(origin, held, years)


def _cube(origin: str, table: pl.DataFrame, years: range) -> dict[int, dict[str, Array]]:
    held = {
        measure: tables.by_sex_and_age(f"{origin}, {measure}", rows, ["value"], years)
        for (measure,), rows in table.partition_by("measure", as_dict=True).items()
    }
    cube = {}
    for year in years:
        # Only a canton has moves between cantons; the balance check has shown none is lost.
        nobody = np.zeros_like(held["opening"][year][0])
        cube[year] = {m: held[m][year][0] if m in held else nobody for m in CUBE_SIGNS}
    return cube


def _join(origin: str, name: str, past: Past, scenario_stock: float) -> list[str]:
    stock = float(past.last_stock.sum())
    if abs(stock - scenario_stock) > _LARGEST_GAP * scenario_stock:
        raise InputError(
            f"{origin}: the scenario has {scenario_stock:,.0f} persons at the end of "
            f"{past.last_year}, but the past ends with {stock:,.0f}; give a scenario of this "
            "population as population.projected, rates or totals"
        )
    if abs(stock - scenario_stock) < 0.5:
        return []
    return [
        f"At the end of {past.last_year} the population differs from scenario {name} by "
        f"{stock - scenario_stock:+,.0f} persons. Its flows apply, so this gap stays."
    ]


def _dropped(exits: dict[int, float]) -> list[str]:
    if not (years := [year for year, persons in exits.items() if persons > 1e-6]):
        return []
    return [
        f"In {spans(years)} the scenario takes more persons from a cohort than it holds. "
        f"{sum(exits.values()):,.1f} deaths or departures are left out, so no stock is negative."
    ]
