"""The dated law, with a scenario's changes to it."""

import math
from typing import Any

from schemas.errors import InputError, spans
from schemas.run import Input
from schemas.scenarios.fields import in_force
from schemas.scenarios.legal_rate import LegalRate
from tasks.engines.legal_rate import Rule
from tasks.models.base import Inputs


class Law:
    def __init__(self, section: LegalRate, inputs: Inputs) -> None:
        self.section = section
        table = inputs["legal_rate.law"].table
        self._rows: dict[int, dict[str, Any]] = table.rows_by_key("year", named=True, unique=True)
        self.first_year, self.verified_through = min(self._rows), max(self._rows)
        self.first_formula_year = min(y for y, row in self._rows.items() if row["share"])
        self._typed = self._possible(inputs["legal_rate.published"]) if section.published else {}

    def _possible(self, typed: Input) -> dict[int, float]:
        """A slip of the finger must not pass for the published rate."""
        rates: dict[int, float] = dict(typed.table.iter_rows())
        for year, rate in rates.items():
            floor, cap, step = (self._enacted(name, year) for name in ("floor", "cap", "step"))
            if not floor <= rate <= cap or abs(math.remainder(rate, step)) > 1e-9:
                raise InputError(
                    f"{typed.origin}, year {year}: found {rate * 100:g}%; the law's rates go from "
                    f"{floor:.2%} to {cap:.2%} in steps of {step:.2%}; mend it, or state another "
                    "rate in legal_rate.fixed"
                )
        if skipped := set(range(self.verified_through + 1, max(rates))) - rates.keys():
            raise InputError(f"{typed.origin}: no rate for {spans(skipped)}; add each year's")
        return rates

    def require_in_force(self, key: str, year: int) -> None:
        if year < (first := self.first_year):
            raise InputError(
                f"{key}: found {year}; article 24 applies from {first}, so start there"
            )

    def published(self, year: int, payer: str = "employer") -> float | None:
        return self._typed.get(year, self._built_in(year, payer))

    def _built_in(self, year: int, payer: str = "employer") -> float | None:
        return self._rows[year][f"{payer}_rate"] if year in self._rows else None

    def fixed(self, year: int) -> float | None:
        return in_force(self.section.fixed, year)

    def published_years(self, years: range) -> list[int]:
        """Those in which a published rate stands in for the formula."""
        formula = range(self.first_formula_year, max([self.verified_through, *self._typed]) + 1)
        by_law = [year for year in years if year in formula and self.fixed(year) is None]
        return by_law if self.section.use_published else []

    def rule(self, year: int, payer: str = "employer") -> Rule:
        imposed = self.fixed(year)
        has_formula = year >= self.first_formula_year
        if imposed is None and (self.section.use_published or not has_formula):
            imposed = self.published(year, payer)
        if not has_formula:
            return Rule(math.nan, math.nan, math.nan, math.nan, None, imposed)
        share, floor, cap = (self._figure(name, year) for name in ("share", "floor", "cap"))
        if floor > cap:
            raise InputError(
                f"legal_rate: in {year} the floor ({floor:.2%}) is above the cap ({cap:.2%}); "
                "lower the floor or raise the cap"
            )
        test = self.section.change_test if year > self.first_formula_year else None
        return Rule(share, floor, cap, self._figure("step", year), test, imposed)

    def _figure(self, name: str, year: int) -> float:
        changed = in_force(getattr(self.section, name, None), year)
        return self._enacted(name, year) if changed is None else changed

    def _enacted(self, name: str, year: int) -> float:
        enacted: float = self._rows[min(year, self.verified_through)][name]
        return enacted

    def _caution(self, year: int) -> str | None:
        typed, built_in = self._typed.get(year), self._built_in(year)
        if typed is None:
            return self._rows[year]["caution"] if year in self._rows else None
        if typed == built_in:
            return None
        instead = "" if built_in is None else f", in place of the built-in {built_in:.2%}"
        return f"is {typed:.2%} as typed in legal_rate.published{instead}"

    def warnings(self, years: range) -> list[str]:
        by_law = [year for year in years if self.fixed(year) is None]
        warnings = [
            f"The published rate of {year} {caution}."
            for year in by_law
            if self.section.use_published and (caution := self._caution(year))
        ]
        if early := [y for y in years if y < self.first_formula_year and y not in by_law]:
            warnings.append(
                f"legal_rate.fixed also replaces the law's own rates of {spans(early)}. To leave "
                f"the past alone, write a schedule such as {{{self.verified_through + 1}: 2.5%}}."
            )
        for key in ("share", "floor", "cap"):
            schedule, published = getattr(self.section, key), self.published_years(years)
            changed = [
                y for y in published if in_force(schedule, y) not in (None, self._enacted(key, y))
            ]
            if changed:
                warnings.append(
                    f"legal_rate.{key} has no effect in {spans(changed)}, whose rates are the "
                    "published ones. Set legal_rate.use_published to false to apply it."
                )
        if later := [year for year in by_law if year > self.verified_through]:
            warnings.append(
                f"Article 24 is verified through {self.verified_through}, and assumed unchanged "
                f"in {spans(later)}."
            )
        return warnings
