"""The `recovery` scenario: a Swiss fund and its recovery plan."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from schemas.scenarios.base import Section, Years
from schemas.scenarios.fields import Number, Rate, RateSchedule, Ratio, Share, Whole, Year
from schemas.scenarios.mortality import Mortality, SurvivorPension
from schemas.scenarios.returns import InvestingScenario

_LONGEST_PLAN = 100
_DYNAMIC_NEEDS = (
    *("pensions", "savings_credit_rate", "exit_rate", "entry_rate", "retirement_rate"),
    *("wage_growth", "inflation"),
)


def _by_year(value: object) -> object:
    if not isinstance(value, dict) or None in value.values():
        raise ValueError("write amounts by year, such as {2027: 50}")
    return value


Amounts = Annotated[dict[Year, Annotated[Number, Field(ge=0)]], BeforeValidator(_by_year)]


class EmployerReserve(Section):
    without_waiver: Number = Field(0.0, ge=0, description="The ordinary contribution reserve.")
    with_waiver: Number = Field(0.0, ge=0, description="That of art. 65e LPP.")


class Fund(Section):
    """The balance sheet on the 31 December before the first year, and how it moves."""

    assets: Number = Field(gt=0, description="At market value, less debts; with employer_reserve.")
    employer_reserve: EmployerReserve = Field(
        default_factory=EmployerReserve, description="The employer's contribution reserves."
    )
    active_capital: Number = Field(ge=0, description="The actives' savings or vested benefits.")
    pensioner_capital: Number = Field(ge=0, description="The value of the pensions in payment.")
    provisions: Number = Field(ge=0, description="Technical provisions.")
    insured_salaries: Number = Field(ge=0, description="Of the year before the first.")
    technical_rate: Rate = Field(description="At which the pensioners' capital is valued.")
    evolution: Literal["static", "dynamic"] = Field(
        description="Liabilities and salaries stay as they are, or roll on."
    )
    plan: Literal["defined_contribution", "defined_benefit"] = Field(
        "defined_contribution", description="What the plan promises."
    )
    credited_rate: RateSchedule | None = Field(
        None, description="With no measure in force. By default the technical rate."
    )
    accrual_rate: Rate | None = Field(None, gt=0, description="Defined benefits: pension a year.")
    pensions: Number | None = Field(None, ge=0, description="Paid in the first year.")
    voluntary_increases: Share = Field(0.0, description="Of pensions, from the last ten years.")
    indexation: RateSchedule | None = Field(None, description="Of pensions in payment.")
    longevity_rate: Rate | None = Field(None, ge=0, description="Of the pensioners' capital.")
    cost_rate: Rate | None = Field(None, ge=0, description="Administration, of the liabilities.")
    savings_credit_rate: Share | None = Field(None, description="Credited, of salaries.")
    savings_contribution_rate: Share | None = Field(None, description="Paid; by default the same.")
    risk_contribution_rate: Rate | None = Field(None, ge=0, description="For risks and costs.")
    risk_cost_rate: Rate | None = Field(None, ge=0, description="Death, disability; of salaries.")
    employer_share: Share = Field(0.5, description="Of a higher risk premium.")
    retirement_rate: RateSchedule | None = Field(None, description="Of the actives' capital.")
    lump_sum_share: Share | None = Field(None, description="Of the retiring capital.")
    conversion_rate: RateSchedule | None = Field(None, description="With no measure in force.")
    actuarial_conversion_rate: RateSchedule | None = Field(
        None, description="By default from the life table, for as many men as women."
    )
    retirement_age: Whole = Field(65, ge=55, le=75, description="For that default.")
    exit_rate: RateSchedule | None = Field(None, description="Leavers' share of that capital.")
    entry_rate: RateSchedule | None = Field(None, description="What their successors bring.")
    membership_growth: RateSchedule | None = Field(None, description="Of the actives' number.")
    wage_growth: RateSchedule | None = Field(None, description="Of each member's salary.")
    inflation: RateSchedule | None = Field(None, description="For the transfers.")
    pensioner_duration: Number | None = Field(None, ge=0, le=40, description="By default 10.")
    active_duration: Number | None = Field(None, ge=0, le=60, description="Defined benefits.")

    @property
    def liabilities(self) -> float:
        return self.active_capital + self.pensioner_capital + self.provisions

    @model_validator(mode="after")
    def _is_a_balance_sheet(self) -> Self:
        if not self.active_capital + self.pensioner_capital:
            raise ValueError("active_capital and pensioner_capital are both 0; state them")
        if sum(dict(self.employer_reserve).values()) >= self.assets:
            raise ValueError("employer_reserve takes all the assets, which must include it")
        if self.pensions is not None and self.pensions > self.pensioner_capital / 2:
            raise ValueError("pensions are over half of pensioner_capital; check their units")
        missing = [key for key in _DYNAMIC_NEEDS if getattr(self, key) is None]
        if self.evolution == "dynamic" and missing:
            raise ValueError(f"a dynamic fund needs {', '.join(missing)}; add it, even if 0")
        if self.pensions == 0 < self.pensioner_capital:
            raise ValueError("pensions are 0 beside a pensioner_capital; state a year's pensions")
        return self


class Terms(Section):
    """Measures that may be switched. Before a schedule's first year, its measure is off."""

    employer_contribution: RateSchedule | None = Field(None, description="Of insured salaries.")
    member_contribution: RateSchedule | None = Field(None, description="Of insured salaries.")
    pensioner_contribution: RateSchedule | None = Field(None, description="Of pensions.")
    credited_rate: RateSchedule | None = Field(None, description="On the actives' savings.")
    conversion_rate: RateSchedule | None = Field(None, description="For new pensions.")
    risk_premium: RateSchedule | None = Field(None, description="A further share of salaries.")
    risk_benefit_cut: RateSchedule | None = Field(None, description="Of the cost of risks.")
    accrual_rate: RateSchedule | None = Field(None, description="In a defined-benefit plan.")
    indexation: RateSchedule | None = Field(None, description="Of pensions in payment.")


class Stage(Terms):
    below: Ratio | None = Field(None, description="On, after a year that closes below this ratio.")
    until: Ratio | None = Field(None, description="Off, once it is reached. By default `below`.")


class Measures(Terms):
    one_off_payment: Amounts | None = Field(None, description="By the employer: {2027: 10}.")
    waiver: Amounts | None = Field(None, description="Put in the reserve with waiver, by year.")
    technical_rate: RateSchedule | None = Field(None, description="From 1 January of a year.")
    underfunded: Stage | None = Field(None, description="Measures below 100%, or `below`.")
    severely_underfunded: Stage | None = Field(None, description="Further ones below 90%.")

    @property
    def stages(self) -> dict[str, tuple[Stage, float, float]]:
        """Each stated stage, with the ratios at which it goes on and off."""
        usual = {"underfunded": 1.0, "severely_underfunded": 0.9}
        return {
            name: (stage, stage.below or below, stage.until or stage.below or below)
            for name, below in usual.items()
            if (stage := getattr(self, name))
        }

    @model_validator(mode="after")
    def _stages_nest(self) -> Self:
        bounds = [(below, until) for _, below, until in self.stages.values()]
        if any(until < below for below, until in bounds):
            raise ValueError("a stage's `until` is under its `below`; raise it")
        if len(bounds) == 2 and any(mild < severe for mild, severe in zip(*bounds, strict=True)):
            raise ValueError("severely_underfunded has higher ratios than underfunded; lower them")
        return self


class FluctuationReserve(Section):
    confidence: Share = Field(0.975, ge=0.5, le=0.999, description="Of never being underfunded.")
    years: Whole = Field(1, ge=1, le=10, description="Over which it must hold.")


class RecoveryScenario(InvestingScenario):
    model: Literal["recovery"]
    years: Years = Field(description="The years of the results.")
    fund: Fund = Field(description="The Swiss fund.")
    measures: Measures = Field(default_factory=Measures, description="The recovery plan.")
    recovery_period: Whole | None = Field(
        None, ge=1, description="Years allowed. By default 7, or all `years` if they are fewer."
    )
    fluctuation_reserve: FluctuationReserve = Field(
        default_factory=FluctuationReserve, description="How to size it, in a simulation."
    )
    mortality: Mortality | None = Field(None, description="For the actuarial conversion rate.")
    survivor_pension: SurvivorPension | None = Field(
        None, description="If none is stated, pensions end with the member."
    )

    @model_validator(mode="after")
    def _fits_the_years(self) -> Self:
        years = self.years.range
        if len(years) > _LONGEST_PLAN:
            raise ValueError(f"years: {len(years)} of them; keep to {_LONGEST_PLAN}")
        if (self.recovery_period or 0) > len(years):
            raise ValueError("recovery_period ends after years.last; extend the years")
        for key in ("one_off_payment", "waiver"):
            if early := [y for y in getattr(self.measures, key) or {} if y < years[0]]:
                raise ValueError(f"measures.{key}: {early[0]} is before years.first; remove it")
        return self
