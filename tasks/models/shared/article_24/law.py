"""The dated figures of article 24 § 3, with a scenario's changes to them."""

import math
from collections.abc import Iterator
from typing import Literal, NamedTuple

from schemas.errors import InputError, spans
from schemas.notes import Kind, Note, note
from schemas.run import Input
from schemas.scenarios.fields import in_force
from schemas.scenarios.legal_rate import LegalRate
from schemas.scenarios.reads import unrecorded
from tasks.engines.legal_rate import AverageUntil, Rule
from tasks.models.base import Inputs, beyond_verified

Payer = Literal["employer", "member"]
PAYERS: tuple[Payer, ...] = ("employer", "member")


class _Enacted(NamedTuple):
    """One year's row of the law table. The formula's figures are empty before it began.

    `caution` is filled where the published rate has no official source.
    """

    year: int
    employer_rate: float
    member_rate: float
    share: float
    floor: float
    cap: float
    step: float
    caution: str | None


class Law:
    """Article 24 § 3 year by year, as the law table and a scenario's `legal_rate` set it.

    A key counts as read only in a year where it can move a figure. With `shows_results`, the
    formula's unrounded result is such a figure, even where another rate is imposed.
    """

    def __init__(self, section: LegalRate, inputs: Inputs, *, shows_results: bool = False) -> None:
        self.section, self._unread = section, unrecorded(section)
        self._shows_results = shows_results
        table = inputs["legal_rate.law"].table.select(_Enacted._fields)
        self._rows = {row.year: row for row in map(_Enacted._make, table.iter_rows())}
        self.first_year, self.verified_through = min(self._rows), max(self._rows)
        self.first_formula_year = min(year for year, row in self._rows.items() if row.share)
        self._typed = self._typed_rates(inputs["legal_rate.published"]) if section.published else {}

    def _typed_rates(self, typed: Input) -> dict[int, float]:
        """The published rates that the user typed in, refusing any that the law cannot give."""
        rates: dict[int, float] = dict(typed.table.iter_rows())
        for year, rate in rates.items():
            if year < self.first_formula_year:
                raise InputError(
                    f"{typed.origin}: found the year {year}; rates are published from "
                    f"{self.first_formula_year} on, so mend it or remove its row"
                )
            law = self._enacted(year)
            if not law.floor <= rate <= law.cap or abs(math.remainder(rate, law.step)) > 1e-9:
                raise InputError(
                    f"{typed.origin}, year {year}: found {rate * 100:g}%; the law's rates go from "
                    f"{law.floor:.2%} to {law.cap:.2%} in steps of {law.step:.2%}; mend it, or "
                    "state another rate in legal_rate.fixed"
                )
        if skipped := set(range(self.verified_through + 1, max(rates))) - rates.keys():
            raise InputError(f"{typed.origin}: no rate for {spans(skipped)}; add each year's")
        return rates

    def require_in_force(self, key: str, year: int) -> None:
        """Refuse the `year` of a scenario key if the guarantee did not exist yet."""
        if year < (first := self.first_year):
            raise InputError(
                f"{key}: found {year}; article 24 applies from {first}, so start there"
            )

    def published(self, year: int, payer: Payer = "employer") -> float | None:
        """The published rate of a year, if any. A typed one comes before the built-in one."""
        return self._typed.get(year, self._built_in(year, payer))

    def _built_in(self, year: int, payer: Payer = "employer") -> float | None:
        """The published rate of a year in the law table, if it has that year."""
        if (row := self._rows.get(year)) is None:
            return None
        return row.employer_rate if payer == "employer" else row.member_rate

    def fixed(self, year: int) -> float | None:
        """The rate that `legal_rate.fixed` imposes in a year, if any."""
        return in_force(self.section.fixed, year)

    def published_years(self, years: range) -> list[int]:
        """Those of `years` in which a published rate replaces the formula."""
        formula = range(self.first_formula_year, max([self.verified_through, *self._typed]) + 1)
        by_law = [year for year in years if year in formula and self.fixed(year) is None]
        return by_law if self._unread.use_published else []

    def _imposed(self, section: LegalRate, year: int, payer: Payer = "employer") -> float | None:
        """The fixed or published rate that replaces the formula in a year, if any."""
        if (fixed := in_force(section.fixed, year)) is not None:
            return fixed
        published = self.published(year, payer)
        if published is None or year < self.first_formula_year:
            return published
        return published if section.use_published else None

    def _for_result(self, *years: int) -> LegalRate:
        """The keys behind these years' unrounded results. Each enters next year's clause too."""
        by_formula = any(self._imposed(self._unread, y) is None for y in (*years, years[-1] + 1))
        return self.section if by_formula or self._shows_results else self._unread

    def average_until(self, *years: int) -> AverageUntil:
        """When the 24 months of yields end that set the rates of these consecutive years."""
        return self._for_result(*years).average_until

    def rule(self, year: int, payer: Payer = "employer") -> Rule:
        """The figures that set a year's rate: the law's, unless the scenario replaces them."""
        imposed = self._imposed(self.section, year, payer)
        if year < self.first_formula_year:
            nan = math.nan
            return Rule(share=nan, floor=nan, cap=nan, step=nan, change_test=None, imposed=imposed)
        law, section = self._enacted(year), self.section if imposed is None else self._unread
        rule = Rule(
            share=_stated_or(in_force(self._for_result(year).share, year), law.share),
            floor=_stated_or(in_force(section.floor, year), law.floor),
            cap=_stated_or(in_force(section.cap, year), law.cap),
            step=law.step,
            change_test=section.change_test if year > self.first_formula_year else None,
            imposed=imposed,
        )
        if rule.floor > rule.cap:
            raise InputError(
                f"legal_rate: in {year} the floor ({rule.floor:.2%}) is above the cap "
                f"({rule.cap:.2%}); lower the floor or raise the cap"
            )
        return rule

    def _enacted(self, year: int) -> _Enacted:
        """The law table's row for a year. Its last row holds for all later years."""
        return self._rows[min(year, self.verified_through)]

    def notes(self, years: range) -> list[Note]:
        """The notes on applying the law in `years`: unconfirmed rates, and the user's changes."""
        by_law = [year for year in years if self.fixed(year) is None]
        notes = [
            n for year in by_law if self._unread.use_published for n in self._source_notes(year)
        ]
        if early := [y for y in years if y < self.first_formula_year and y not in by_law]:
            notes.append(
                note(
                    Kind.LAW,
                    "fixed_rate_replaces_past",
                    "legal_rate.fixed",
                    "legal_rate.fixed also replaces the law's own rates of {years}. To leave "
                    "the past alone, write a schedule such as {{{year}: 2.5%}}.",
                    years=spans(early),
                    year=self.verified_through + 1,
                )
            )
        notes += self._overruled_keys(years)
        last = max(by_law, default=self.first_year)
        return notes + beyond_verified("legal_rate.law", self.verified_through, last)

    def _source_notes(self, year: int) -> Iterator[Note]:
        """Yield a note if a year's published rate is unofficial, or is one that the user typed."""
        typed, built_in = self._typed.get(year), self._built_in(year)
        if typed is None:
            if year in self._rows and self._rows[year].caution:
                yield note(
                    Kind.ASSUMPTION,
                    "published_rate_unofficial",
                    "legal_rate.law",
                    "The published rate of {year} rests on an unofficial source.",
                    year=year,
                )
        elif built_in is None:
            yield note(
                Kind.ASSUMPTION,
                "published_rate_typed",
                "legal_rate.published",
                "The published rate of {year} is {rate:.2%} as typed in legal_rate.published.",
                year=year,
                rate=typed,
            )
        elif typed != built_in:
            yield note(
                Kind.DATA,
                "typed_rate_differs",
                "legal_rate.published",
                "The published rate of {year} is {rate:.2%} as typed in "
                "legal_rate.published, in place of the built-in {built_in:.2%}.",
                year=year,
                rate=typed,
                built_in=built_in,
            )

    def _overruled_keys(self, years: range) -> Iterator[Note]:
        """Yield a note for each change to the formula in years that take their published rate."""
        overruled: dict[str, list[int]] = {}
        for year in self.published_years(years):
            law = self._enacted(year)
            for key, schedule, enacted in (
                ("legal_rate.share", self._unread.share, law.share),
                ("legal_rate.floor", self._unread.floor, law.floor),
                ("legal_rate.cap", self._unread.cap, law.cap),
            ):
                if in_force(schedule, year) not in (None, enacted):
                    overruled.setdefault(key, []).append(year)
        for key, its_years in overruled.items():
            yield note(
                Kind.UNUSED,
                "overruled_by_published_rate",
                key,
                "{key} has no effect in {years}, whose rates are the published ones. Set "
                "legal_rate.use_published to false to apply it.",
                key=key,
                years=spans(its_years),
            )


def _stated_or(stated: float | None, enacted: float) -> float:
    """The scenario's figure if it states one, even zero, and otherwise the law's."""
    return enacted if stated is None else stated
