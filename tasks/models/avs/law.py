"""The AVS's dated law, with a scenario's changes to it."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import polars as pl

from schemas.errors import InputError
from schemas.notes import Kind, Note, note
from schemas.scenarios import avs
from schemas.scenarios.fields import in_force
from tasks.engines.avs.contributions import Tariff
from tasks.engines.avs.formula import Formula
from tasks.engines.avs.indexation import MixedIndex
from tasks.engines.avs.pensions import PensionYear
from tasks.models.base import Inputs, beyond_verified

_PARAMETER_TABLES = ("law.parameters", "law.other_parameters", "law.provisions")


class Law:
    """The AVS's legal figures in each year: the built-in tables, with the scenario's changes."""

    def __init__(self, section: avs.Law, inputs: Inputs) -> None:
        self.section = section
        self._values: dict[str, dict[int, float]] = {}
        for table in _PARAMETER_TABLES:
            for name, year, value in (
                inputs[table].table.select("parameter", "year", "value").rows()
            ):
                self._values.setdefault(name, {})[year] = value
        self._verified_through = _verified_through(inputs)
        self._scale = inputs["law.sliding_scale"].table
        self._pensions = inputs["law.minimum_pensions"].table

    def enacted(self, table: pl.DataFrame, column: str) -> pl.DataFrame:
        """The rows of a law table that were in force by `law.as_of`; `column` says since when."""
        return table.filter(pl.col(column) <= (self.section.as_of or 9999))

    def value(self, name: str, year: int) -> float:
        """A legal parameter in a year: the scenario's value if it states one, else the law's."""
        changed: float | None = in_force(getattr(self.section, name, None), year)
        return self._enacted_value(name, year) if changed is None else changed

    def _enacted_value(self, name: str, year: int) -> float:
        """A legal parameter in a year, as the law tables have it."""
        value = in_force(self._values[name], min(year, self.section.as_of or year))
        if value is None:
            raise InputError(f"law.{name}: the law table has none for {year}; state it")
        return value

    @property
    def published_pensions(self) -> dict[int, float]:
        """The monthly minimum pensions that the Federal Council has set, by year."""
        return dict(self.enacted(self._pensions, "year").select("year", "pension").iter_rows())

    def enacted_index(self, year: int) -> MixedIndex:
        """The law's own rule for adjusting the minimum pension in a year."""
        value = partial(self._enacted_value, year=year)
        return MixedIndex(
            base_pension=value("base_pension"),
            base_wages=value("base_wages"),
            base_prices=value("base_prices"),
            wage_weight=value("wage_weight"),
            interval=value("interval"),
            inflation_trigger=value("inflation_trigger"),
            rounding=value("rounding"),
        )

    def mixed_index(self, year: int) -> MixedIndex:
        """The rule that adjusts the minimum pension in a year, with the scenario's changes."""
        rule = self.enacted_index(year)
        return rule._replace(
            wage_weight=self.value("wage_weight", year),
            interval=in_force(self.section.indexation_interval, year) or rule.interval,
        )

    def pension_year(self, year: int, minimum_pension: float) -> PensionYear:
        """The rules that set the amount of a pension in a year."""
        value = partial(self.value, year=year)
        formula = Formula(
            low_base=value("low_base"),
            low_slope=value("low_slope"),
            bend=value("bend"),
            high_base=value("high_base"),
            high_slope=value("high_slope"),
            maximum=value("maximum"),
            widowed_supplement=value("widowed_supplement"),
        )
        return PensionYear(
            minimum_pension=minimum_pension,
            formula=formula,
            couple_cap=value("couple_cap"),
            extra_pensions=value("extra_pensions"),
        )

    def tariff(self, year: int, minimum_pension: float) -> Tariff:
        """The contribution rules of a year.

        The sliding scale and the minimum contribution move with the minimum pension and with the
        contribution rate.
        """
        value = partial(self.value, year=year)
        rate, base_year = value("contribution_rate"), self._scale["year"][0]
        if rate < 0:
            raise InputError(f"law.contribution_rate: found {rate:.2%}; write zero or more")
        rates = self._values["contribution_rate"]
        rate_factor = rate / rates[max(since for since in rates if since <= base_year)]
        index: float = minimum_pension / self._pensions.filter(year=base_year)["pension"].item()
        return Tariff(
            rate=rate,
            minimum=value("minimum_contribution") * index * rate_factor,
            allowance=value("allowance"),
            scale_incomes=np.asarray(self._scale["income_from"]) * index,
            scale_rates=np.asarray(self._scale["rate"]) * rate_factor,
            first_age_if_working=int(value("first_age_if_working")),
            first_age=int(value("first_age")),
            unemployment_benefit_rate=value("unemployment_benefit_rate"),
        )

    def notes(self, last_year: int) -> Iterator[Note]:
        """Notes on where a run's law is not the verified law of its years."""
        as_of = self.section.as_of or last_year
        law_year = min(as_of, last_year)
        second_hand = self._pensions.filter(
            pl.col("caution").is_not_null(), pl.col("year") <= law_year
        )
        for year, pension in second_hand.select("year", "pension").rows():
            yield note(
                Kind.ASSUMPTION,
                "minimum_pension_second_hand",
                "law.minimum_pensions",
                "The minimum pension of {year}, CHF {pension:,.0f}, is second-hand: it was not "
                "read in an ordinance.",
                year=year,
                pension=pension,
            )
        if as_of < last_year:
            yield note(
                Kind.ASSUMPTION,
                "avs_law_as_of",
                "law.as_of",
                "The law is taken as it stood in {year}, and later changes are left out.",
                year=as_of,
            )
        # Tables that are verified through the same year share one note.
        for year in sorted(set(self._verified_through.values())):
            names = [name for name, through in self._verified_through.items() if through == year]
            for each in beyond_verified(", ".join(names), year, law_year):
                yield replace(each, subject="law")


def _verified_through(inputs: Inputs) -> dict[str, int]:
    """The last verified year of each law table, and of each parameter that lags its table."""
    through: dict[str, int] = {}
    for table in _PARAMETER_TABLES:
        rows = inputs[table].table.select("parameter", "verified_through").rows()
        through[table] = max(year for _, year in rows)
        through |= {f"{table}.{name}": year for name, year in rows if year < through[table]}
    return through | dict(inputs["law.verified"].table.select("table", "verified_through").rows())
