"""A scenario's life table, for every model that values lives."""

from typing import NamedTuple

import numpy as np
import polars as pl

from schemas.errors import InputError, spans
from schemas.inputs.common import SEXES
from schemas.notes import Kind, Note, note
from schemas.run import Input
from schemas.scenarios.mortality import LifeExpectancy, Mortality, SurvivorPension, men_and_women
from tasks.engines.annuities import Reversion
from tasks.engines.life_table import AGES, LifeTable, Makeham, factors_for_expectancy, parametric
from tasks.ingest.sources import Source
from tasks.models.base import Inputs
from tasks.models.shared.life_tables import checks
from tasks.models.shared.life_tables.inputs import BUILT_IN_TABLE, READER
from tasks.models.shared.life_tables.inputs import years as year_meanings


class Basis(NamedTuple):
    """A scenario's life table, with the name of its file and the notes that a run must pass on.

    `by_sex` is false if one set of rates serves for men and women.
    """

    table: LifeTable
    origin: str
    by_sex: bool
    notes: list[Note]


def sources(section: Mortality) -> dict[str, Source]:
    """The files that a `mortality` section names, or else the built-in table, by input name."""
    paths = {key: getattr(section, key) for key in ("file", *SEXES)}
    stated = {f"mortality.{key}": Source(path, READER) for key, path in paths.items() if path}
    return stated or {"mortality": BUILT_IN_TABLE}


def basis(section: Mortality, inputs: Inputs) -> Basis:
    """The life table of a `mortality` section as it is given, with NaN where it has no rate."""
    notes: list[Note] = []
    if section.file or section.men:
        files = [inputs["mortality.file" if section.file else f"mortality.{s}"] for s in SEXES]
        table = _from_files(files, section)
        origin = " and ".join(dict.fromkeys(file.origin for file in files))
        if len(table.years) > 1:
            notes += year_meanings.doubts(files[0].table["years_are"][0], section.years_are, origin)
        by_sex = not section.file or not files[0].table["sex"].has_nulls()
    else:
        rows = inputs["mortality"].table
        laws = (dict(rows.filter(sex=sex).select("coefficient", "value").rows()) for sex in SEXES)
        table, origin, by_sex = parametric(*(Makeham(**law) for law in laws)), "built-in", True
    if section.life_expectancy:
        table, scaled = _scaled_to(section.life_expectancy, table, origin)
        notes += scaled
    if section.age_shift:
        table = table.aged(np.array(men_and_women(section.age_shift)))
    if section.factor:
        table = table.scaled(np.array(men_and_women(section.factor)))
    by_sex = by_sex or not np.array_equal(table.q[0], table.q[1], equal_nan=True)
    if section.year:
        if len(table.years) == 1:
            raise InputError(f"mortality.year: {origin} is a period table already; remove the key")
        if section.year < table.years[0] or (
            not table.by_birth and section.year not in table.years
        ):
            raise InputError(
                f"mortality.year: found {section.year}; the table has {spans(table.years)}"
            )
        table = table.in_year(section.year)
    unisex = note(
        Kind.ASSUMPTION,
        "life_table_unisex",
        "mortality",
        "{origin} serves for both sexes.",
        origin=origin,
    )
    return Basis(table, origin, by_sex, notes if by_sex else [*notes, unisex])


def _scaled_to(
    stated: LifeExpectancy, table: LifeTable, origin: str
) -> tuple[LifeTable, list[Note]]:
    """The table with each sex's rates scaled to give the stated life expectancy, and a note."""
    year = stated.year
    if len(table.years) > 1 and not table.by_birth and year not in table.years:
        raise InputError(
            f"mortality.life_expectancy.year: found {year}; the table has {spans(table.years)}"
        )
    period = table.closed().in_year(year)
    factors = factors_for_expectancy(period, stated.age, np.array([stated.men, stated.women]))
    if np.isnan(factors).any():
        raise InputError(
            f"mortality.life_expectancy: no scaling of {origin} gives these years from the age of "
            f"{stated.age}; check them, and that the table has every age from there"
        )
    scaled = note(
        Kind.ASSUMPTION,
        "life_table_scaled",
        "mortality.life_expectancy",
        "{origin}: the death rates of all ages and years are taken at {men:.1%} for men and "
        "{women:.1%} for women, which gives the stated life expectancies at {age} in {year}.",
        origin=origin,
        men=float(factors[0]),
        women=float(factors[1]),
        age=stated.age,
        year=year,
    )
    return table.scaled(factors), [scaled]


def _from_files(files: list[Input], section: Mortality) -> LifeTable:
    """One life table from the men's file and the women's, which may be the same file."""
    parts = [_rows_of(sex, file) for sex, file in zip(SEXES, files, strict=True)]
    years = [sorted(part["year"].unique()) for part in parts]
    meanings = {year_meanings.settled(part["years_are"][0], section.years_are) for part in parts}
    origin = files[0].origin
    if len(years[0]) > 1 or len(years[1]) > 1:
        if years[0] != years[1] or len(meanings) > 1:
            raise InputError(f"{origin}: men and women differ in their years; give both the same")
        if missing := spans(set(range(years[0][0], years[0][-1])) - set(years[0])):
            raise InputError(f"{origin}: no table for {missing}; give every year, or one alone")
        if meanings == {None}:
            raise InputError(
                f"{origin}: its years could be of birth or of the calendar; "
                "set mortality.years_are to birth_years or calendar_years"
            )
        if section.years_are and meanings != {section.years_are}:
            raise InputError(
                f"mortality.years_are: found {section.years_are}, but {origin} has "
                f"{meanings.pop()}; remove the key, or rename the column"
            )
    q = np.full((len(SEXES), len(years[0]), len(AGES)), np.nan)
    for sex, part in enumerate(parts):
        q[sex, (part["year"] - years[sex][0]).to_numpy(), part["age"].to_numpy()] = part["qx"]
    return LifeTable(q, years[0][0], len(years[0]) > 1 and meanings == {"birth_years"})


def _rows_of(sex: str, file: Input) -> pl.DataFrame:
    """A file's rates for one sex. A table with no years gets the year 0."""
    rows = file.table.filter(pl.col("sex").fill_null(sex) == sex)
    if rows.is_empty():
        raise InputError(
            f"{file.origin}: no rates for {sex}; add them, or state mortality.men and "
            "mortality.women"
        )
    return rows.with_columns(pl.col("year").fill_null(0))


def for_annuities(section: Mortality, inputs: Inputs, births: range) -> Basis:
    """The life table for valuing pensions of the generations `births`, closed at its last age.

    A table that has holes, or stops while many pensioners are alive, is refused.
    """
    given = basis(section, inputs)
    origin, closed = given.origin, given.table.closed()
    checks.require_no_holes(given.table, origin)
    notes = [*given.notes, *checks.early_end(given.table, origin, births)]
    if section.file or section.men:
        notes += checks.stand_in_years(given.table, origin, births)
    notes += checks.life_expectancies(closed, origin, births[-1])
    return given._replace(table=closed, notes=notes)


def reversion(section: SurvivorPension | None) -> tuple[Reversion, list[Note]]:
    """The survivor's pension that a scenario states, or none and a note that says so."""
    if section is not None:
        return Reversion(**dict(section)), []
    return Reversion(), [no_survivor_pension()]


def no_survivor_pension() -> Note:
    """The note of a scenario that values pensions, and states no `survivor_pension`."""
    return note(
        Kind.ASSUMPTION,
        "no_survivor_pension",
        "survivor_pension",
        "No survivor_pension is stated, so pensions end with the member.",
    )
