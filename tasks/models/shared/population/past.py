"""The past years of a population, from observed stocks or from the built-in Switzerland."""

from dataclasses import dataclass, field, replace

import numpy as np

from schemas.errors import InputError, spans
from schemas.notes import Kind, Note, note
from schemas.scenarios.demography import Population
from tasks.engines.arrays import Array
from tasks.engines.population import mortality, switzerland
from tasks.engines.population.balance import Balance, fold, stock_only
from tasks.engines.population.past import observed_year
from tasks.models.base import Inputs
from tasks.models.shared.population import tables


@dataclass(frozen=True)
class Past:
    """The past years of a population, and its last stock, from which the future starts."""

    basis: str
    balances: dict[int, Balance]
    last_year: int
    last_stock: Array
    notes: list[Note] = field(default_factory=list)


def built_in(years: range, inputs: Inputs) -> Past:
    """The past of the built-in approximation of Switzerland."""
    history = switzerland.history(tables.curves(inputs["population.built_in"].table))
    if years[0] < min(history):
        raise InputError(
            f"years.first: found {years[0]}; the built-in Switzerland starts in {min(history)}, "
            "so start there or give population.observed"
        )
    # The fit pins down net migration only, so its two sides are not reported.
    missing = np.full_like(history[min(history)].closing, np.nan)
    wanted = {
        year: replace(history[year], immigration=missing, emigration=missing)
        for year in years
        if year in history
    }
    approximated = note(
        Kind.ASSUMPTION,
        "population_built_in",
        "population.observed",
        "No population.observed: the past is the built-in approximation of Switzerland. "
        "Give OFS's stocks by age for figures to publish.",
    )
    return Past(
        basis="built_in",
        balances=wanted,
        last_year=max(history),
        last_stock=history[max(history)].closing,
        notes=[approximated],
    )


def observed(population: Population, years: range, inputs: Inputs) -> Past:
    """The past from the stocks of `population.observed`, with the flows inferred between them."""
    source = inputs["population.observed"]
    held = tables.years_of(source.table)
    last_year = max(held)
    wanted = [year for year in years if year <= last_year]
    with_flows = [year for year in wanted if year - 1 in held]
    needed = {*wanted, *(year - 1 for year in with_flows), last_year}
    arrays = tables.by_sex_and_age(source.origin, source.table, ["population"], needed)
    stocks = {year: fold(persons[0]) for year, persons in arrays.items()}

    notes: list[Note] = []
    if without := set(wanted) - set(with_flows):
        notes.append(
            note(
                Kind.LIMIT,
                "population_flows_missing",
                "population.observed",
                "No flows for {years}: the year before is not observed.",
                years=spans(without),
            )
        )
    persons = {year: float(stocks[year].sum()) for year in with_flows}
    births, deaths = (
        _registered_totals(population, key, persons, inputs) for key in ("births", "deaths")
    )
    rates = _death_probabilities(population, with_flows, inputs, notes)
    if modelled := set(with_flows) - set(births):
        notes.append(
            note(
                Kind.ASSUMPTION,
                "births_inferred",
                "population.births",
                "Births of {years} are inferred from the stock at age 0. "
                "Give population.births for the registered totals.",
                years=spans(modelled),
            )
        )
    if modelled := set(with_flows) - set(deaths):
        notes.append(
            note(
                Kind.ASSUMPTION,
                "deaths_from_rates",
                "population.deaths",
                "Deaths of {years} follow death rates, and net migration is the residual. "
                "Give population.deaths for the registered totals.",
                years=spans(modelled),
            )
        )
    balances = {year: stock_only(stocks[year]) for year in wanted}
    for year in with_flows:
        balances[year] = observed_year(
            stocks[year - 1], stocks[year], rates[year], births.get(year), deaths.get(year)
        )
    return Past(
        basis="observed",
        balances=balances,
        last_year=last_year,
        last_stock=stocks[last_year],
        notes=notes,
    )


def _registered_totals(
    population: Population, key: str, persons: dict[int, float], inputs: Inputs
) -> dict[int, float]:
    """The user's yearly totals of births or deaths, checked against the population's size."""
    if not persons or not getattr(population, key):
        return {}
    source = inputs[f"population.{key}"]
    totals: dict[int, float] = dict(source.table.drop_nulls().iter_rows())
    for year in sorted(persons.keys() & totals.keys()):
        # Outside these crude rates, the totals are another population's, or in thousands.
        if not 0.003 * persons[year] <= totals[year] <= 0.04 * persons[year]:
            raise InputError(
                f"{source.origin}, year {year}: {totals[year]:,.0f} {key} among "
                f"{persons[year]:,.0f} persons; give the totals of the observed population"
            )
    return totals


def _death_probabilities(
    population: Population, years: list[int], inputs: Inputs, notes: list[Note]
) -> dict[int, Array]:
    """Each year's death probabilities: the user's, else the built-in ones, with a note added."""
    rates = {}
    if years and population.mortality:
        source = inputs["population.mortality"]
        covered = tables.years_of(source.table) & set(years)
        central = tables.by_sex_and_age(source.origin, source.table, ["mx"], covered)
        rates = {year: mortality.from_central_rates(mx[0]) for year, mx in central.items()}
    if rest := [year for year in years if year not in rates]:
        curves = tables.curves(inputs["population.built_in"].table)
        if rest[0] < (first := switzerland.fitted_years(curves)[0]):
            raise InputError(
                f"years.first: the built-in death rates start in {first}; start there, or give "
                f"population.mortality from {rest[0]}"
            )
        rates |= {year: switzerland.death_probability(curves, year) for year in rest}
        notes.append(
            note(
                Kind.ASSUMPTION,
                "death_rates_built_in",
                "population.mortality",
                "Death rates of {years} are the built-in Swiss ones.",
                years=spans(rest),
            )
        )
    return rates
