"""The `recovery` scenario: a Swiss fund and its recovery plan."""

from typing import Literal, Self

from pydantic import Field, model_validator

from schemas.scenarios.asset_classes import WideAllocation, WideMarket
from schemas.scenarios.base import Years
from schemas.scenarios.fields import InputPath, Whole
from schemas.scenarios.mortality import Mortality, SpousePension
from schemas.scenarios.recovery_fund import Fund
from schemas.scenarios.recovery_measures import Measures
from schemas.scenarios.returns import InvestingScenario
from schemas.scenarios.swiss_fund import FluctuationReserve

_LONGEST_PLAN = 100
# A year of the members holds a few arrays by [cohort, path].
_MOST_PATHS_OF_PEOPLE = 100_000


class RecoveryScenario(InvestingScenario):
    """The projection of a Swiss fund under a recovery plan."""

    model: Literal["recovery"]
    years: Years = Field(description="The years of the results.")
    members: InputPath | None = Field(
        None, description="The file of active members, in place of the fund's totals."
    )
    pensioners: InputPath | None = Field(
        None, description="The file of pensions in payment, with `members`."
    )
    fund: Fund = Field(
        description="The fund's opening balance sheet, and the rates at which it moves."
    )
    measures: Measures = Field(default_factory=Measures, description="The recovery plan.")
    recovery_period: Whole | None = Field(
        None,
        ge=1,
        description="The years allowed for recovery. By default the usual 7, or all `years` if "
        "fewer.",
    )
    fluctuation_reserve: FluctuationReserve = Field(
        default_factory=FluctuationReserve,
        description="The confidence and horizon that size the value fluctuation reserve in a "
        "simulation.",
    )
    mortality: Mortality | None = Field(
        None, description="The life table on which pensions are valued."
    )
    survivor_pension: SpousePension | None = Field(
        None,
        description="The pension of a surviving spouse. If none is stated, pensions end with the "
        "member.",
    )
    market: WideMarket | None = Field(
        None, description="The market to simulate, in place of `expected_return` and `volatility`."
    )
    allocation: WideAllocation | None = Field(
        None, description="The shares of the assets held in each class of `market`."
    )

    @property
    def projects_people(self) -> bool:
        """Whether the members age and retire, rather than the fund's totals rolling on."""
        return self.members is not None and self.fund.evolution == "dynamic"

    @model_validator(mode="after")
    def _describes_the_fund(self) -> Self:
        """Require the totals that no file gives, and the rates at which a dynamic fund moves."""
        fund = self.fund
        if self.pensioners and not self.members:
            raise ValueError("pensioners: needs `members`; add that file too")
        totals = [] if self.members else ["active_capital", "provisions", "insured_salaries"]
        totals += [] if self.pensioners else ["pensioner_capital"]
        if missing := [f"fund.{key}" for key in totals if getattr(fund, key) is None]:
            raise ValueError(
                f"{', '.join(missing)}: missing; add it, or the files `members` and `pensioners`"
            )
        if self.projects_people and not self.pensioners and fund.pensioner_capital:
            raise ValueError("pensioners: missing; a dynamic fund with `members` needs that file")
        needed: dict[str, object] = {
            "savings_credit_rate": fund.savings_credits or fund.savings_credit_rate,
            "exit_rate": fund.exit_rates or fund.exit_rate,
            "wage_growth": fund.wage_growth,
            "inflation": fund.inflation,
        }
        if self.members:
            needed["conversion_rate"] = fund.conversion_rate
        else:
            needed |= {k: getattr(fund, k) for k in ("pensions", "entry_rate", "retirement_rate")}
        missing = [key for key, value in needed.items() if value is None]
        if fund.evolution == "dynamic" and missing:
            raise ValueError(f"fund: a dynamic fund needs {', '.join(missing)}; add it, even if 0")
        return self

    @model_validator(mode="after")
    def _classes_are_described(self) -> Self:
        """Require the market to describe each further class that a simulated fund holds."""
        if self.simulation and self.market and self.allocation:
            for name in self.allocation.further:
                if name not in (self.market.classes or {}):
                    raise ValueError(
                        f"the allocation holds {name}; add `market.classes.{name}`, such as "
                        "{premium: 2%, volatility: 8%}"
                    )
        return self

    @model_validator(mode="after")
    def _fits_the_years(self) -> Self:
        """Refuse too long a run, a recovery period beyond it, and payments before it."""
        years = self.years.range
        if len(years) > _LONGEST_PLAN:
            raise ValueError(f"years: {len(years)} of them; keep to {_LONGEST_PLAN}")
        if (self.recovery_period or 0) > len(years):
            raise ValueError("recovery_period ends after years.last; extend the years")
        paths = self.simulation.paths if self.simulation else 1
        if self.projects_people and paths > _MOST_PATHS_OF_PEOPLE:
            raise ValueError(f"simulation.paths: with `members`, at most {_MOST_PATHS_OF_PEOPLE:,}")
        paid = {"one_off_payment": self.measures.one_off_payment, "waiver": self.measures.waiver}
        for key, amounts in paid.items():
            if early := [year for year in amounts or {} if year < years[0]]:
                raise ValueError(f"measures.{key}: {early[0]} is before years.first; remove it")
        return self
