"""The dated figures of the Swiss law on occupational pensions (LPP) and its ordinance (OPP 2)."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum, auto
from typing import NamedTuple, Self

import numpy as np

from schemas.inputs.fund_members import DATED_FIGURES
from schemas.inputs.swiss_fund import LAW
from schemas.notes import Note
from schemas.scenarios.swiss_fund import at_each_age
from tasks.engines.valuation.actives import LppRules, Supplement
from tasks.ingest.sources import built_in, plain_reader
from tasks.models.base import Inputs, beyond_verified

# A run is replayed on the tables that it stored, so a new figure goes in a new table.
SOURCES = {
    "law": built_in(__file__, "lpp.csv", plain_reader(LAW)),
    "law_financing": built_in(__file__, "lpp-financing.csv", plain_reader(LAW)),
}
# What a fund with a file of members needs besides.
MINIMUM = {"law_minimum": built_in(__file__, "lpp-minimum.csv", plain_reader(DATED_FIGURES))}
_CREDIT = "credit_"


class LegalFigure(StrEnum):
    """The names of the figures in the law's tables, which give each one's source."""

    MINIMUM_RATE = auto()  # The least interest on mandatory savings.
    MINIMUM_CONVERSION_RATE = auto()
    LARGEST_SHORTFALL = auto()  # How far interest may fall below the minimum rate.
    SHORTFALL_YEARS = auto()  # For how long it may.
    USUAL_PERIOD = auto()  # The years within which a fund should recover.
    LONGEST_PERIOD = auto()  # The years within which it must.
    MINIMUM_EMPLOYER_SHARE = auto()  # Of all contributions.
    VOLUNTARY_INCREASE_YEARS = auto()  # For how long a pension increase can be taken back.


class History(NamedTuple):
    """One figure's values by their first year, its last verified year, and its input's name."""

    values: Mapping[int, float]
    verified_through: int
    input_name: str


@dataclass(frozen=True)
class Law:
    """The figures of the law by name, as a run's built-in tables give them."""

    histories: Mapping[str, History]

    @classmethod
    def read(cls, inputs: Inputs, tables: Iterable[str] = SOURCES) -> Self:
        """The figures in these tables of a run's inputs, by default those of `SOURCES`."""
        return cls(
            {
                name: History(
                    values=dict(rows.select("from_year", "value").rows()),
                    verified_through=rows["verified_through"][-1],
                    input_name=key,
                )
                for key in tables
                for (name,), rows in inputs[key].table.sort("from_year").group_by("name")
            }
        )

    def value(self, figure: str, year: int) -> float:
        """The figure in force in a year. Its first value also holds for earlier years."""
        values = self.histories[figure].values
        return values[max((first for first in values if first <= year), default=min(values))]

    def unverified(self, figures: Iterable[str], last_year: int) -> list[Note]:
        """Notes on the figures that are not verified through `last_year`, by table and date."""
        groups: dict[tuple[str, int], list[str]] = defaultdict(list)
        for figure in figures:
            history = self.histories[figure]
            groups[history.input_name, history.verified_through].append(str(figure))
        return [
            replace(remark, subject=input_name)
            for (input_name, verified), names in groups.items()
            for remark in beyond_verified(f"LPP ({', '.join(names)})", verified, last_year)
        ]


def lpp_rules(inputs: Inputs, year: int) -> LppRules:
    """The legal minimum in a year, from a run whose sources include `SOURCES` and `MINIMUM`."""
    law = Law.read(inputs, [*SOURCES, *MINIMUM])
    credits = {
        int(name.removeprefix(_CREDIT)): law.value(name, year)
        for name in law.histories
        if name.startswith(_CREDIT)
    }
    return LppRules(
        entry_threshold=law.value("entry_threshold", year),
        coordination_deduction=law.value("coordination_deduction", year),
        upper_limit=law.value("upper_limit", year),
        least_coordinated=law.value("least_coordinated", year),
        credit_rates=np.array(at_each_age(credits)),
        minimum_rate=law.value(LegalFigure.MINIMUM_RATE, year),
        conversion_rate=law.value(LegalFigure.MINIMUM_CONVERSION_RATE, year),
        reference_age=int(law.value("reference_age", year)),
        member_share=1 - law.value(LegalFigure.MINIMUM_EMPLOYER_SHARE, year),
        supplement=Supplement(
            from_age=int(law.value("supplement_from_age", year)),
            a_year=law.value("supplement_a_year", year),
            at_most=law.value("largest_supplement", year),
        ),
        child_end_age=int(law.value("child_end_age", year)),
        student_end_age=int(law.value("student_end_age", year)),
    )
