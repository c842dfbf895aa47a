"""A change in a fund's balance sheet, and its effect on each figure that follows from it."""

from collections.abc import Mapping
from dataclasses import astuple, dataclass
from typing import Self

from schemas.metrics import Headline
from tasks.engines.valuation.balance_sheet import BalanceSheet


@dataclass(frozen=True, kw_only=True)
class Movement:
    """Amounts of a balance sheet, or their changes. `waived` is the employer's part of `assets`."""

    active_capital: float = 0.0
    pensioner_capital: float = 0.0
    provisions: float = 0.0
    assets: float = 0.0
    waived: float = 0.0

    @classmethod
    def of_sheet(cls, sheet: BalanceSheet, *, assets: float, waived: float) -> Self:
        """A whole balance sheet."""
        return cls(
            active_capital=sheet.active_capital,
            pensioner_capital=sheet.pensioner_capital,
            provisions=sum(sheet.provisions.values()),
            assets=assets,
            waived=waived,
        )

    @property
    def liabilities(self) -> float:
        """Both capitals and the provisions."""
        return self.active_capital + self.pensioner_capital + self.provisions

    def amount(self, row: Headline) -> float:
        """The part in a figure that `is_split`. In the coverage ratio it is the assets counted."""
        counted = self.assets - self.waived * (row.segment == "without_waiver")
        if row.metric == "deficit":
            return self.liabilities - counted
        return counted if row.metric == "coverage_ratio" else float(getattr(self, row.metric))

    def figure(self, row: Headline) -> float:
        """A figure of a whole balance sheet."""
        return self.amount(row) / (self.liabilities if row.metric == "coverage_ratio" else 1)


def is_split(row: Headline) -> bool:
    """Whether a figure follows from the totals of the balance sheet."""
    if row.metric in ("coverage_ratio", "deficit"):
        return True
    totals = ("active_capital", "pensioner_capital", "provisions", "liabilities", "assets")
    return row.metric in totals and row.segment == "all"


def effects(
    lines: Mapping[str, Movement], row: Headline, *, opening: Movement, closing: Movement
) -> dict[str, float]:
    """Each line's effect on a figure, for the lines that move anything.

    A1/L1 - A0/L0 = (dA - dL A0/L0) / L1 is linear in dA and dL, so the effects on the coverage
    ratio sum exactly, and do not depend on the lines' order.
    """
    moving = {code: line for code, line in lines.items() if any(astuple(line))}
    if row.metric != "coverage_ratio":
        return {code: line.amount(row) for code, line in moving.items()}
    return {
        code: (line.amount(row) - opening.figure(row) * line.liabilities) / closing.liabilities
        for code, line in moving.items()
    }
