"""The `population` section of a scenario, for every model that needs a population."""

from dataclasses import dataclass

from schemas.notes import Note
from schemas.scenarios.demography import Population
from tasks.engines.population.balance import Balance
from tasks.ingest.publishers.population_tables import READERS, SWISS_TOTALS
from tasks.ingest.sources import Source
from tasks.models.base import Inputs
from tasks.models.shared.population import future, past
from tasks.models.shared.population.inputs import SWISS_COEFFICIENTS


@dataclass(frozen=True)
class PopulationSeries:
    """A population's stocks and flows by year, with the source of each year and the notes."""

    balances: dict[int, Balance]
    basis: dict[int, str]
    notes: list[Note]


def sources(population: Population) -> dict[str, Source]:
    """The files that a `population` section reads, by input name: its own, else built-in ones."""
    stated = {
        f"population.{key}": Source(path, reader)
        for key, reader in READERS.items()
        if (path := getattr(population, key))
    }
    return {"population.built_in": SWISS_COEFFICIENTS, "population.totals": SWISS_TOTALS} | stated


def build(population: Population, years: range, inputs: Inputs) -> PopulationSeries:
    """The population in each of `years`: its past, then its projection."""
    if population.observed:
        before = past.observed(population, years, inputs)
    elif population.projected:
        before = future.cube_start(population, years, inputs)
    else:
        before = past.built_in(years, inputs)
    parts: list[past.Past | future.Future] = [before]
    if ahead := range(before.last_year + 1, years.stop):
        project = future.rates if population.rates else future.totals
        project = future.projected if population.projected else project
        parts.append(project(population, before, ahead, inputs))
    return PopulationSeries(
        {year: part.balances[year] for part in parts for year in part.balances if year in years},
        {year: part.basis for part in parts for year in part.balances if year in years},
        [each for part in parts for each in part.notes],
    )
