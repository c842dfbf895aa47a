"""Wages, civil status and income classes as arrays: a user's tables, else built-in curves."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from itertools import product

import numpy as np
import polars as pl

from schemas.errors import InputError
from schemas.inputs.avs import CIVIL_STATUSES, MARITAL_STATUSES
from schemas.inputs.common import SEXES
from schemas.run import Input
from schemas.scenarios.avs import Labour, Pensioners
from tasks.engines.arrays import Array
from tasks.engines.avs import assumptions, months
from tasks.engines.avs.civil_status import AGE_GAPS
from tasks.engines.avs.formula import CLASSES, Incomes
from tasks.engines.avs.pensions import Households
from tasks.engines.population.balance import AGES
from tasks.models.base import Inputs

Axes = Mapping[str, Sequence[object]]
_BY_AGE = {"sex": SEXES, "age": AGES.tolist()}


class Parameters:
    """A built-in table of named figures. A figure without a sex holds for both."""

    def __init__(self, source: Input) -> None:
        self._rows = source.table.partition_by("name", as_dict=True)

    def _knots(self, name: str) -> list[pl.DataFrame]:
        """The rows of a name, for men and for women."""
        return [self._rows[name,].filter(pl.col("sex").fill_null(s) == s) for s in SEXES]

    def one(self, name: str) -> float:
        """The value of a name that has a single row."""
        return float(self._rows[name,]["value"].item())

    def values(self, name: str) -> Array:
        """The values of a name, by [sex, row]."""
        return np.array([rows["value"].to_numpy() for rows in self._knots(name)])

    def curve(self, name: str, at: Iterable[int]) -> Array:
        """A name's curve by [sex, point]: linear between its knots, and constant beyond them."""
        return np.array([np.interp(list(at), k["at"], k["value"]) for k in self._knots(name)])


def _dense(table: pl.DataFrame, axes: Axes, column: str) -> Array:
    """A table's column as an array over `axes`, with NaN where there is no row.

    Rows outside the axes are left out.
    """
    table = table.filter(pl.col(name).is_in(labels) for name, labels in axes.items())
    cells = tuple(
        table[name].replace_strict(labels, range(len(labels)), return_dtype=pl.Int64).to_numpy()
        for name, labels in axes.items()
    )
    dense = np.full([len(labels) for labels in axes.values()], np.nan)
    dense[cells] = table[column].to_numpy()
    return dense


def _refuse_holes(origin: str, holes: np.ndarray, axes: Axes) -> None:
    """Refuse a table that lacks the cells marked in `holes`, naming the first few."""
    keys = [key for key, hole in zip(product(*axes.values()), holes.ravel(), strict=True) if hole]
    if keys:
        named = "; ".join(
            ", ".join(f"{a} {k}" for a, k in zip(axes, key, strict=True)) for key in keys[:6]
        )
        more = f" and {len(keys) - 6} more" if len(keys) > 6 else ""
        raise InputError(f"{origin}: no figures for {named}{more}; add them")


def _shares(
    source: Input, table: pl.DataFrame, axes: Axes, needed: np.ndarray | bool = True
) -> Array:
    """Weights as shares along the last axis, in which an absent row weighs nothing."""
    weights = np.nan_to_num(_dense(table, axes, "weight"))
    totals = weights.sum(axis=-1, keepdims=True)
    _refuse_holes(source.origin, (totals[..., 0] == 0) & needed, dict(list(axes.items())[:-1]))
    shares: Array = weights / np.where(totals > 0, totals, 1)
    return shares


def _by_age(source: Input, column: str, needed: range) -> Array:
    """A table's column by [sex, age]. Beyond the needed ages, the nearest given one holds."""
    dense = _dense(source.table, _BY_AGE, column)
    _refuse_holes(source.origin, np.isnan(dense) & np.isin(AGES, needed), _BY_AGE)
    return np.array([np.interp(AGES, AGES[~np.isnan(row)], row[~np.isnan(row)]) for row in dense])


def wages(labour: Labour, inputs: Inputs) -> tuple[int, Array]:
    """The year of the wage table, and employees' mean income in it by [sex, age]."""
    if labour.wages:
        source = inputs["labour.wages"]
        incomes = _by_age(source, "income", range(18, 71))
        if incomes.max() < 15_000:
            raise InputError(f"{source.origin}: no income reaches 15,000; give francs a year")
        return source.table["year"][0], incomes
    curves = Parameters(inputs["labour.built_in"])
    ratio = curves.curve("women_to_men", AGES)[0]
    men = labour.wage_level * curves.curve("income", AGES)[0] * 2 / (1 + ratio)
    return int(curves.one("year")), np.array([men, men * ratio])


def households(
    section: Pensioners, starting: np.ndarray, years: range, inputs: Inputs
) -> Households:
    """New pensioners' civil status, their spouses' ages, and mortality by status.

    `starting` marks, by [sex, age], the ages at which somebody retires.
    """
    curves = cache(lambda: Parameters(inputs["pensioners.built_in"]))
    if section.spouse_ages:
        source = inputs["pensioners.spouse_ages"]
        gap = (pl.col("spouse_age") - pl.col("age")).clip(AGE_GAPS[0], AGE_GAPS[-1])
        gaps = source.table.group_by("sex", "age", gap=gap).agg(pl.sum("weight"))
        spouse_ages = _shares(source, gaps, _BY_AGE | {"gap": AGE_GAPS.tolist()}, starting)
    else:
        spouse_ages = assumptions.spouse_ages(
            *map(curves().one, ("usual_gap", "scale_younger", "scale_older"))
        )
    if section.mortality_ratios:
        ratios = _by_age(inputs["pensioners.mortality_ratios"], "ratio", range(65, 91))
    else:
        ratios = curves().curve("mortality_ratio", AGES)
    if section.civil_status:
        marital = _marital_statuses(inputs["pensioners.civil_status"], starting)
    else:
        at_65 = np.array(
            [curves().curve(name, years) for name in ("single", "widowed", "divorced")]
        )
        marital = dict(
            zip(
                years,
                assumptions.marital_statuses(at_65, curves().one("widowed_growth")),
                strict=True,
            )
        )
    return Households(marital, spouse_ages, ratios)


def _marital_statuses(source: Input, starting: np.ndarray) -> dict[int, Array]:
    """The user's shares of new pensioners by [sex, age, marital status], for each year given."""
    axes = {"year": source.table["year"].unique().sort().to_list(), **_BY_AGE}
    shares = _shares(source, source.table, axes | {"civil_status": MARITAL_STATUSES}, starting)
    # Spouses of any age need a share of married: the nearest given age's.
    distance = np.where(shares.sum(axis=-1)[:, :, None] > 0, np.abs(AGES[:, None] - AGES), np.inf)
    nearest = np.take_along_axis(shares, distance.argmin(axis=-1)[..., None], axis=2)
    return dict(zip(axes["year"], nearest, strict=True))


def incomes(section: Pensioners, inputs: Inputs) -> Incomes:
    """Pensioners' income classes and their spouses': the user's tables, else assumed curves."""
    curves = cache(lambda: Parameters(inputs["pensioners.built_in"]))

    def by_status(name: str) -> Array:
        return np.column_stack([curves().values(f"{name}_{status}") for status in CIVIL_STATUSES])

    if section.income_classes:
        source = inputs["pensioners.income_classes"]
        axes = {"sex": SEXES, "civil_status": CIVIL_STATUSES, "income_class": CLASSES.tolist()}
        classes = _shares(source, source.table, axes)
    else:
        levels = np.full(len(CIVIL_STATUSES), section.income_level)
        levels[months.TWO_PENSIONS] = section.couple_income_level or section.income_level
        levels[months.WIDOWED] = section.widowed_income_level or section.income_level
        medians = levels * by_status("median")
        classes = assumptions.income_classes(medians, by_status("spread"))
    couples = classes[:, months.TWO_PENSIONS]
    if section.spouse_classes:
        source = inputs["pensioners.spouse_classes"]
        axes = {"sex": SEXES, "income_class": CLASSES.tolist(), "spouse_class": CLASSES.tolist()}
        spouses = _shares(source, source.table, axes, couples > 0)
    else:
        spouses = assumptions.spouse_classes(couples, curves().one("couple_correlation"))
    return Incomes(classes, spouses, section.separated)
