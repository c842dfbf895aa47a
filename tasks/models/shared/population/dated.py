"""The observed population as an input that a scenario's years can follow."""

from schemas.run import Input
from schemas.scenarios.demography import Population
from tasks.ingest.publishers import OBSERVED_FILE
from tasks.ingest.publishers.population_tables import READERS
from tasks.models.dated import DatedInput, News
from tasks.models.shared import population
from tasks.models.shared.population.tables import years_of


def news(observed: Input) -> News:
    """The last observed year, with its population."""
    year = max(years_of(observed.table))
    persons = float(observed.table.filter(year=year)["population"].sum())
    return News(year, persons, f"The observed population reaches {year}: {persons:,.0f} persons.")


DATED_POPULATION = DatedInput(
    name="population.observed",
    section=Population,
    sources=population.sources,
    latest_year=lambda _, observed: max(years_of(observed.table)),
    file=OBSERVED_FILE,
    reader=READERS["observed"],
    news=news,
)
