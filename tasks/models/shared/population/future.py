"""The future years of a population, projected from OFS's cube, from rates or from totals."""

from dataclasses import dataclass, field

import numpy as np
import polars as pl

from schemas.errors import InputError, spans
from schemas.inputs.population import CUBE_SIGNS
from schemas.notes import Kind, Note, note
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
    """The projected years of a population. `basis` names the kind of their source."""

    basis: str
    balances: dict[int, Balance]
    notes: list[Note] = field(default_factory=list)


def cube_start(population: Population, years: range, inputs: Inputs) -> Past:
    """The starting point of a projection with no observed past: the cube's own first stock."""
    source = inputs["population.projected"]
    _, table = tables.choose_scenario(source, population.scenario)
    tables.require_years(source.origin, tables.years_of(table), years)
    opening = _cube_by_year(source.origin, table, range(years[0], years[0] + 1))[years[0]][
        "opening"
    ]
    stock = fold(np.pad(opening[:, 1:], ((0, 0), (0, 1))))
    return Past(basis="projected", balances={}, last_year=years[0] - 1, last_stock=stock)


def projected(population: Population, past: Past, years: range, inputs: Inputs) -> Future:
    """The future under the flows by age of OFS's scenario cube, `population.projected`."""
    source = inputs["population.projected"]
    name, table = tables.choose_scenario(source, population.scenario)
    _require_continuity(source.origin, table, years)
    cube = _cube_by_year(source.origin, table, years)
    notes = _check_gap(source.origin, name, past, float(cube[years[0]]["opening"].sum()))
    balances, dropped, stock = {}, {}, past.last_stock
    for year in years:
        cells = {measure: fold(persons) for measure, persons in cube[year].items()}
        other = cells["other_arrivals"] - cells["other_departures"]
        flows = future.Flows(
            births=cells["births"],
            deaths=cells["deaths"],
            immigration=cells["immigration"],
            emigration=cells["emigration"],
            other_net_migrants=other,
        )
        balances[year], dropped[year] = future.apply_flows(stock, flows)
        stock = balances[year].closing
    ours, theirs = stock[:, OPEN_AGE].sum(), cells["population"][:, OPEN_AGE].sum()
    if abs(ours - theirs) > 0.1 * theirs:
        notes.append(
            note(
                Kind.LIMIT,
                "gaps_gather_at_open_age",
                "population.projected",
                "Each cohort keeps its gap to the scenario, and the gaps gather at {age}+: "
                "{ours:,.0f} persons in {year}, against the scenario's {theirs:,.0f}.",
                age=OPEN_AGE,
                ours=float(ours),
                year=years[-1],
                theirs=float(theirs),
            )
        )
    return Future("projected", balances, notes + _dropped_exits("population.projected", dropped))


def rates(population: Population, past: Past, years: range, inputs: Inputs) -> Future:
    """The future under the rates of death, fertility and migration of `population.rates`."""
    source = inputs["population.rates"]
    _, table = tables.choose_scenario(source, population.scenario)
    _require_continuity(source.origin, table, years)
    arrays = tables.by_sex_and_age(source.origin, table, future.Rates._fields, years)
    balances, dropped, stock = {}, {}, past.last_stock
    for year in years:
        balance, dropped[year] = future.apply_rates(stock, future.Rates(*arrays[year]))
        balances[year], stock = balance.folded(), balance.closing
    notes = _dropped_exits("population.rates", dropped)
    if stock.shape[1] > OPEN_AGE + 2:
        notes.append(
            note(
                Kind.ASSUMPTION,
                "open_age_class_not_split",
                "population.rates",
                "The observed class {age}+ starts as if all were {age}.",
                age=OPEN_AGE,
            )
        )
    return Future("rates", balances, notes)


def totals(population: Population, past: Past, years: range, inputs: Inputs) -> Future:
    """The future under a scenario's yearly totals, shared out by the built-in age patterns."""
    source = inputs["population.totals"]
    wanted = population.scenario or (None if population.totals else REFERENCE_SCENARIO)
    name, table = tables.choose_scenario(source, wanted)
    _require_continuity(source.origin, table, years)
    rows = table.rows_by_key("year", named=True, unique=True)
    notes = [
        note(
            Kind.ASSUMPTION,
            "ages_reconstructed",
            "population.totals",
            "The age structure from {year} on is reconstructed: built-in age patterns are scaled "
            "to the totals of scenario {scenario}. Give population.projected for OFS's own ages.",
            year=years[0],
            scenario=name,
        ),
        *_check_gap(source.origin, name, past, rows[years[0]]["opening"]),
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
    return Future("totals", balances, notes)


def _require_continuity(origin: str, table: pl.DataFrame, years: range) -> None:
    """Refuse a scenario's table that does not cover every year after the past."""
    held = tables.years_of(table)
    if min(held) > years[0]:
        raise InputError(
            f"{origin}: it starts in {min(held)}, but the past ends in {years[0] - 1}; "
            f"give population.observed up to {min(held) - 1}"
        )
    tables.require_years(origin, held, years)


def _cube_by_year(origin: str, table: pl.DataFrame, years: range) -> dict[int, dict[str, Array]]:
    """The cube's stocks and flows as arrays by [sex, age], for each year and measure."""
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


def _check_gap(origin: str, name: str, past: Past, scenario_stock: float) -> list[Note]:
    """A note of the gap between the last past stock and the scenario's. A wide gap is refused."""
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
        note(
            Kind.ASSUMPTION,
            "gap_to_population_scenario",
            "population.scenario",
            "At the end of {year} the population differs from scenario {scenario} by "
            "{gap:+,.0f} persons. Its flows apply, so this gap stays.",
            year=past.last_year,
            scenario=name,
            gap=stock - scenario_stock,
        )
    ]


def _dropped_exits(key: str, exits: dict[int, float]) -> list[Note]:
    """A note of the deaths and departures that were left out since a cohort had too few persons."""
    if not (years := [year for year, persons in exits.items() if persons > 1e-6]):
        return []
    return [
        note(
            Kind.DATA,
            "exits_exceed_cohort",
            key,
            "In {years} the scenario takes more persons from a cohort than it holds. "
            "{persons:,.1f} deaths or departures are left out, so no stock is negative.",
            years=spans(years),
            persons=sum(exits.values()),
        )
    ]
