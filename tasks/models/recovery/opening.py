"""The opening balance sheet of a projection: stated as totals, or valued from the fund's files."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from schemas.errors import InputError
from schemas.notes import Note
from schemas.scenarios.recovery import RecoveryScenario
from schemas.scenarios.swiss_fund import Provisions
from tasks.engines.recovery.plan import Book
from tasks.engines.recovery.provisions import UNNAMED
from tasks.models.base import Inputs
from tasks.models.recovery.rates import Basics
from tasks.models.shared.swiss_fund.opening import Opening, open_fund


@dataclass(frozen=True, kw_only=True)
class OpeningTotals:
    """A fund's totals on the 31 December before the first year.

    Attributes:
        pensions: Those of the first year.
        credit_rate: The savings credits, as a share of all salaries.
        valued: The valuation from which the totals come, if there are files.
    """

    active_capital: float
    pensioner_capital: float
    provisions: dict[str, float]
    salaries: float
    pensions: float
    credit_rate: float
    valued: Opening | None

    @property
    def liabilities(self) -> float:
        """The sum of both capitals and the technical provisions."""
        return self.active_capital + self.pensioner_capital + sum(self.provisions.values())

    @property
    def unnamed_share(self) -> float:
        """The provisions with no purpose, as a share of both capitals."""
        return self.provisions.get(UNNAMED, 0.0) / (self.active_capital + self.pensioner_capital)


class Projected(NamedTuple):
    """A fund's opening book, what it decides of the plan's years, and the notes on it."""

    book: Book
    basics: Basics
    notes: list[Note]


def opening_totals(scenario: RecoveryScenario, inputs: Inputs) -> OpeningTotals:
    """The opening totals. Those of files are the `valuation` model's, by the same function."""
    fund = scenario.fund
    named = fund.provisions if isinstance(fund.provisions, Provisions) else Provisions()
    unnamed = {UNNAMED: fund.provisions} if isinstance(fund.provisions, float) else {}
    if not scenario.pensioners and not scenario.projects_people:
        _require_amounts(named)
    if not scenario.members:
        return OpeningTotals(
            active_capital=fund.active_capital or 0.0,
            pensioner_capital=fund.pensioner_capital or 0.0,
            provisions=named.stated() | unnamed,
            salaries=fund.insured_salaries or 0.0,
            pensions=fund.pensions or 0.0,
            credit_rate=fund.savings_credit_rate or 0.0,
            valued=None,
        )
    valued = open_fund(
        fund,
        named,
        mortality=scenario.mortality,
        survivor_pension=scenario.survivor_pension,
        inputs=inputs,
        year=scenario.years.first - 1,
        has_members=True,
        has_pensioners=scenario.pensioners is not None,
    )
    if scenario.pensioners:
        capital, pensions = valued.pensioner_capital, float(valued.portfolio.total.paid[0])
    else:
        capital, pensions = fund.pensioner_capital or 0.0, fund.pensions or 0.0
    if not valued.active_capital + capital:
        raise InputError("members: the fund has no savings and no pensions; check the file")
    salaries = valued.actives.count * valued.actives.salary
    rates = np.array(fund.credit_rates())[scenario.years.first - valued.actives.birth_year]
    return OpeningTotals(
        active_capital=valued.active_capital,
        pensioner_capital=capital,
        provisions=valued.provisions | unnamed,
        salaries=float(salaries.sum()),
        pensions=pensions,
        credit_rate=float((salaries * rates).sum() / (salaries.sum() or 1)),
        valued=valued,
    )


def _require_amounts(provisions: Provisions) -> None:
    """Refuse a provision's rule where there are no people to whom it could be applied."""
    names = ("longevity", "retirement_losses", "rate_cut", "few_pensioners")
    stated = provisions.stated()
    if faults := [
        f"fund.provisions.{name}: its rule needs `members` and `pensioners`; write its amount"
        for name in names
        if getattr(provisions, name) and name not in stated
    ]:
        raise InputError("\n".join(faults))
