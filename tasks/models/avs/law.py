"""The AVS's dated law, with a scenario's changes to it."""

import numpy as np
import polars as pl

from schemas.errors import InputError, spans
from schemas.scenarios import avs
from schemas.scenarios.fields import in_force
from tasks.engines.avs.contributions import Tariff
from tasks.engines.avs.formula import Formula
from tasks.engines.avs.indexation import MixedIndex
from tasks.engines.avs.pensions import PensionYear
from tasks.models.base import Inputs


class Law:
    def __init__(self, section: avs.Law, inputs: Inputs) -> None:
        self.section = section
        self._values: dict[str, dict[int, float]] = {}
        parameters = inputs["law.parameters"].table
        for name, year, value in parameters.select("parameter", "year", "value").iter_rows():
            self._values.setdefault(name, {})[year] = value
        self._verified_through = int(parameters["verified_through"].to_numpy().min())
        self._scale = inputs["law.sliding_scale"].table
        self._pensions = inputs["law.minimum_pensions"].table

    def known(self, table: pl.DataFrame, column: str) -> pl.DataFrame:
        """The rows that were law in the year `as_of`."""
        return table.filter(pl.col(column) <= (self.section.as_of or 9999))

    def value(self, name: str, year: int) -> float:
        changed: float | None = in_force(getattr(self.section, name, None), year)
        enacted = in_force(self._values[name], min(year, self.section.as_of or year))
        if (value := enacted if changed is None else changed) is None:
            raise InputError(f"law.{name}: the law table has none for {year}; state it")
        return value

    @property
    def published_pensions(self) -> dict[int, float]:
        return dict(self.known(self._pensions, "year").select("year", "pension").iter_rows())

    def mixed_index(self, year: int) -> MixedIndex:
        return MixedIndex(*(self.value(name, year) for name in MixedIndex._fields))

    def pension_year(self, year: int, minimum_pension: float) -> PensionYear:
        formula = Formula(*(self.value(name, year) for name in Formula._fields))
        cap, extra = self.value("couple_cap", year), self.value("extra_pensions", year)
        return PensionYear(minimum_pension, formula, cap, extra)

    def tariff(self, year: int, minimum_pension: float) -> Tariff:
        """The scale and the minimum move with the minimum pension and the contribution rate."""
        rate, base_year = self.value("contribution_rate", year), self._scale["year"][0]
        if rate < 0:
            raise InputError(f"law.contribution_rate: found {rate:.2%}; write zero or more")
        rates = self._values["contribution_rate"]
        rate_factor = rate / rates[max(since for since in rates if since <= base_year)]
        index: float = minimum_pension / self._pensions.filter(year=base_year)["pension"].item()
        return Tariff(
            rate,
            self.value("minimum_contribution", year) * index * rate_factor,
            self.value("allowance", year),
            np.asarray(self._scale["income_from"]) * index,
            np.asarray(self._scale["rate"]) * rate_factor,
            int(self.value("first_age_if_working", year)),
            int(self.value("first_age", year)),
        )

    def warnings(self, years: range) -> list[str]:
        doubtful = (
            self.known(self._pensions, "year").drop_nulls().filter(pl.col("year") <= years[-1])
        )
        warnings = [
            f"The minimum pension of {year} {caution}." for year, _, caution in doubtful.rows()
        ]
        as_of, verified = self.section.as_of, self._verified_through
        if as_of and as_of < min(verified, years[-1]):
            warnings.append(f"The law is taken as it stood in {as_of}, and is not today's.")
        elif later := [year for year in years if year > verified]:
            warnings.append(
                f"The AVS law is verified through {verified}, and assumed unchanged "
                f"in {spans(later)}."
            )
        return warnings
