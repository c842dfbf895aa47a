"""The population that the AVS insures, with the past emigration that stocks do not show."""

from dataclasses import replace

import numpy as np

from schemas.errors import InputError, spans
from schemas.notes import Kind, Note, note
from schemas.scenarios.avs import Migration
from schemas.scenarios.demography import Population
from tasks.engines.population import switzerland
from tasks.engines.population.balance import AGES, Balance, fold
from tasks.models.base import Inputs
from tasks.models.shared import population
from tasks.models.shared.population import tables as population_tables

# Assumed: from the start of mass recruitment abroad to the recession of 1975, and its ages.
_GUEST_YEARS = range(1960, 1975)
_GUEST_AGES = (AGES >= 20) & (AGES < 40)


def population_with_emigration(
    section: Population, migration: Migration, years: range, inputs: Inputs
) -> tuple[dict[int, Balance], list[Note]]:
    """The population's balance in each of `years`, with emigration filled in, and its notes.

    Emigrants keep their right to a pension, so every year needs them: the user's, else fitted ones.
    Guest workers came and left so fast that stocks hardly show them, so they are added apart.
    """
    if section.observed:
        source = inputs["population.observed"]
        held = population_tables.years_of(source.table)
        if missing := set(range(years[0] - 1, max(held))) - held:
            raise InputError(
                f"{source.origin}: no stocks for {spans(missing)}; pensions rest on every year "
                f"since {years[0]}, so give OFS's whole series"
            )
    series = population.build(section, years, inputs)
    balances, notes = dict(series.balances), list(series.notes)
    past = [year for year, balance in balances.items() if np.isnan(balance.emigration).any()]
    covered: set[int] = set()
    if migration.emigration:
        source = inputs["migration.emigration"]
        covered = population_tables.years_of(source.table) & set(past)
        given = population_tables.by_sex_and_age(
            source.origin, source.table, ["emigrants"], covered
        )
        balances |= {y: replace(balances[y], emigration=fold(n[0])) for y, n in given.items()}
        past = [year for year in past if year not in covered]
        for year in sorted(covered):
            if (balances[year].emigration > balances[year].opening + balances[year].births).any():
                raise InputError(
                    f"{source.origin}, year {year}: more emigrants than residents; check them"
                )
        if unused := (population_tables.years_of(source.table) & set(years)) - covered:
            notes.append(
                note(
                    Kind.UNUSED,
                    "emigration_not_used",
                    "migration.emigration",
                    "migration.emigration is ignored in {years}: the scenario has its own.",
                    years=spans(unused),
                )
            )
    if past:
        rates = population_tables.curves(inputs["population.built_in"].table)
        for year in past:
            rate = switzerland.patterns(rates, year).emigration_rate
            emigrants = np.maximum(balances[year].opening * rate, -balances[year].net_migration)
            balances[year] = replace(balances[year], emigration=emigrants)
        notes.append(
            note(
                Kind.ASSUMPTION,
                "emigration_fitted",
                "migration.emigration",
                "Emigration of {years} follows fitted rates; see migration.emigration.",
                years=spans(past),
            )
        )
    guest_years = [year for year in _GUEST_YEARS if year not in covered]
    return balances | _with_guest_workers(balances, guest_years, migration), notes


def _with_guest_workers(
    balances: dict[int, Balance], years: list[int], migration: Migration
) -> dict[int, Balance]:
    """The balances of `years`, in which more of the young leave and as many more arrive."""
    rate = (migration.guest_workers or 0) * _GUEST_AGES if years else 0
    return {
        year: replace(balance, emigration=balance.emigration + rate * balance.opening)
        for year, balance in balances.items()
        if year in years
    }
