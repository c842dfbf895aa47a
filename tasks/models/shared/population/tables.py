"""The population's checked tables as arrays, refusing any that has a hole."""

import re
from collections.abc import Iterable, Sequence

import numpy as np
import polars as pl

from schemas.errors import InputError, spans
from schemas.inputs.common import SEXES
from schemas.run import Input
from tasks.engines.arrays import Array
from tasks.engines.population.balance import OPEN_AGE
from tasks.engines.population.switzerland import Curve, Curves


def years_of(table: pl.DataFrame) -> set[int]:
    """The years for which a table has rows."""
    return set(table["year"].unique())


def require_years(origin: str, held: set[int], needed: Iterable[int]) -> None:
    """Refuse an input that lacks any of the needed years."""
    if missing := set(needed) - held:
        raise InputError(
            f"{origin}: no figures for {spans(missing)}; it holds {spans(held)}; "
            "add those years, or change `years`"
        )


def by_sex_and_age(
    origin: str, table: pl.DataFrame, columns: Sequence[str], years: Iterable[int]
) -> dict[int, Array]:
    """A table as one array by [column, sex, age] for each year, with nationalities summed."""
    years = sorted(years)
    require_years(origin, years_of(table), years)
    top_age = int(table["age"].to_numpy().max())
    if top_age < OPEN_AGE:
        raise InputError(
            f"{origin}: ages end at {top_age}; give every single age up to {OPEN_AGE}+ or beyond"
        )
    parts = table["nationality"].n_unique() if "nationality" in table.columns else 1
    rows = table.filter(pl.col("year").is_in(years))
    cell = (
        np.searchsorted(years, rows["year"].to_numpy()),
        rows["sex"].replace_strict(SEXES, range(len(SEXES)), return_dtype=pl.Int64).to_numpy(),
        rows["age"].to_numpy(),
    )
    # The last column counts the rows that each cell received.
    sums = np.zeros((len(years), len(SEXES), top_age + 1, len(columns) + 1))
    np.add.at(sums, cell, rows.select(*columns, pl.repeat(1.0, pl.len())).to_numpy())
    if (holes := sums[..., -1] < parts).any():
        raise InputError(f"{origin}: rows are missing; add\n  {_describe(holes, years)}")
    return {year: np.moveaxis(sums[n, ..., :-1], -1, 0) for n, year in enumerate(years)}


def _describe(holes: np.ndarray, years: Sequence[int]) -> str:
    """The missing cells of a table in words, such as "women aged 7 in 2024"."""
    groups: dict[str, list[int]] = {}
    for year, sex in np.argwhere(holes.any(axis=2)):
        ages = spans(np.flatnonzero(holes[year, sex]).tolist())
        groups.setdefault(f"{SEXES[sex]} aged {ages}", []).append(years[year])
    return "\n  ".join(f"{who} in {spans(when)}" for who, when in groups.items())


def choose_scenario(source: Input, wanted: str | None) -> tuple[str, pl.DataFrame]:
    """The label and the rows of the wanted population scenario in an input.

    It is found by its whole label, by a code within it (A-00-2025), or by the code's letter (A).
    """
    labels = source.table["scenario"].unique(maintain_order=True).to_list()
    found = labels
    if wanted is not None:
        code = re.compile(rf"(?<![\w-]){re.escape(wanted)}(-00-\d{{4}})?(?![\w-])")
        found = [wanted] if wanted in labels else list(filter(code.search, labels))
    if len(found) != 1:
        problem = "is missing" if wanted is None else f"{wanted!r} matches {len(found)} of them"
        raise InputError(
            f"{source.origin}: its scenarios are {', '.join(map(repr, labels))}, and "
            f"population.scenario {problem}; name one"
        )
    return found[0], source.table.filter(scenario=found[0])


def curves(table: pl.DataFrame) -> Curves:
    """The fitted curves of the built-in Switzerland by name, from their table of coefficients."""
    fitted = {}
    for (name,), rows in table.fill_null(0).partition_by("curve", as_dict=True).items():
        ages, years = (np.unique(rows[axis].to_numpy()).astype(float) for axis in ("age", "year"))
        values = rows.sort("sex", "age", "year")["value"].to_numpy()
        fitted[name] = Curve(ages, years, values.reshape(-1, len(ages), len(years)))
    return fitted
