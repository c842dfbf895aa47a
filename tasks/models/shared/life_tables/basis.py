"""A scenario's life table, for every model that values lives."""

from typing import NamedTuple

import numpy as np
import polars as pl

from schemas.errors import InputError, spans
from schemas.inputs.common import SEXES
from schemas.run import Input
from schemas.scenarios.mortality import Mortality, SurvivorPension
from tasks.engines.annuities import Reversion
from tasks.engines.arrays import Array
from tasks.engines.life_table import AGES, LifeTable, Makeham, life_expectancy, parametric
from tasks.ingest.sources import Source
from tasks.models.base import Inputs
from tasks.models.shared.life_tables.inputs import BUILT_IN_TABLE, READER

_PENSION_AGE = 65
_MOST_OUTLIVING = 0.1
_PLAUSIBLE_EXPECTANCY = (12, 36)


class Basis(NamedTuple):
    table: LifeTable
    origin: str
    by_sex: bool
    notes: list[str]


def sources(section: Mortality) -> dict[str, Source]:
    paths = {key: getattr(section, key) for key in ("file", *SEXES)}
    stated = {f"mortality.{key}": Source(path, READER) for key, path in paths.items() if path}
    return stated or {"mortality": BUILT_IN_TABLE}


def basis(section: Mortality, inputs: Inputs) -> Basis:
    """The table as it is given, with its gaps."""
    if section.file or section.men:
        files = [inputs["mortality.file" if section.file else f"mortality.{s}"] for s in SEXES]
        table = _from_files(files, section)
        origin = " and ".join(dict.fromkeys(file.origin for file in files))
        by_sex = not section.file or not files[0].table["sex"].has_nulls()
    else:
        rows = inputs["mortality"].table
        laws = (dict(rows.filter(sex=sex).select("coefficient", "value").rows()) for sex in SEXES)
        table, origin, by_sex = parametric(*(Makeham(**law) for law in laws)), "built-in", True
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
    return Basis(table, origin, by_sex, [] if by_sex else [f"{origin} serves for both sexes."])


def _from_files(files: list[Input], section: Mortality) -> LifeTable:
    parts = [_rows_of(sex, file) for sex, file in zip(SEXES, files, strict=True)]
    years = [sorted(part["year"].unique()) for part in parts]
    meanings = {part["years_are"][0] or section.years_are for part in parts}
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
    rows = file.table.filter(pl.col("sex").fill_null(sex) == sex)
    if rows.is_empty():
        raise InputError(
            f"{file.origin}: no rates for {sex}; add them, or state mortality.men and "
            "mortality.women"
        )
    return rows.with_columns(pl.col("year").fill_null(0))


def for_annuities(section: Mortality, inputs: Inputs, births: range) -> Basis:
    """The table closed at its end, once it is known to reach old age for these generations."""
    given, origin, by_sex, warnings = basis(section, inputs)
    table = given.closed()
    holes = np.isnan(table.q) & np.logical_or.accumulate(~np.isnan(given.q), axis=-1)
    if ages := spans(AGES[holes.any(axis=(0, 1))].tolist()):
        raise InputError(f"{origin}: no qx for ages {ages}; add them for each sex")
    generations = np.array(births, float)
    if (outliving := _outliving(given.cohorts(generations))) > _MOST_OUTLIVING:
        raise InputError(
            f"{origin}: the table stops while {outliving:.0%} of those aged {_PENSION_AGE} are "
            "alive; a pension needs it up to the last age, so extend it"
        )
    if outliving:
        warnings.append(
            f"{origin} does not end at qx = 1. Those who outlive it, at most "
            f"{max(outliving, 1e-4):.2%} of those aged {_PENSION_AGE}, die in the next year."
        )
    if given.by_birth and (beyond := spans(set(births) - set(given.years))):
        warnings.append(f"{origin} has no generations {beyond}; the nearest one stands in.")
    if (section.file or section.men) and not given.by_birth:
        last = f"the rates of {given.years[-1]} hold after it" if len(given.years) > 1 else ""
        warnings.append(
            f"{origin}: {last or 'a period table'}, so lives do not lengthen any further."
        )
    men, women = life_expectancy(table.cohorts(generations[-1:])[:, 0], _PENSION_AGE)
    if (
        not _PLAUSIBLE_EXPECTANCY[0]
        <= min(men, women)
        <= max(men, women)
        <= _PLAUSIBLE_EXPECTANCY[1]
    ):
        warnings.append(
            f"In {origin} life expectancy at {_PENSION_AGE} is {men:.1f} years for men and "
            f"{women:.1f} for women. Are these yearly death probabilities?"
        )
    elif men > women:
        warnings.append(f"In {origin} men outlive women. Are the sexes swapped?")
    return Basis(table, origin, by_sex, warnings)


def _outliving(q: Array) -> float:
    """The largest share of pensioners who are alive where their table stops."""
    return float(np.prod(1 - np.nan_to_num(q[..., _PENSION_AGE:]), axis=-1).max())


def reversion(section: SurvivorPension | None) -> tuple[Reversion, list[str]]:
    if section is None:
        return Reversion(), ["No survivor_pension is stated, so pensions end with the member."]
    return Reversion(**dict(section)), []
