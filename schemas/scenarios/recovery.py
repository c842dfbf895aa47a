"""The `recovery` scenario: a Swiss fund and its recovery plan."""

from itertools import pairwise
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import BeforeValidator, Field, model_validator

from schemas.scenarios.base import Section, Years
from schemas.scenarios.fields import Number, Rate, RateSchedule, Ratio, Share, Whole, Year
from schemas.scenarios.mortality import Mortality, SurvivorPension
from schemas.scenarios.returns import InvestingScenario

_LONGEST_PLAN = 100


def _by_year(value: object) -> object:
    """Return a mapping of years to amounts as it is, and refuse anything else."""
    if not isinstance(value, dict) or None in value.values():
        raise ValueError("write amounts by year, such as {2027: 50}")
    return value


Amounts = Annotated[dict[Year, Annotated[Number, Field(ge=0)]], BeforeValidator(_by_year)]


class EmployerReserve(Section):
    """The contributions that the employer has paid in advance, which are part of the assets."""

    without_waiver: Number = Field(
        0.0, ge=0, description="The employer's ordinary contribution reserve."
    )
    with_waiver: Number = Field(
        0.0, ge=0, description="The reserve whose use the employer has waived (art. 65e LPP)."
    )


class Fund(Section):
    """A Swiss fund: its balance sheet on the 31 December before the first year, and its rates."""

    assets: Number = Field(
        gt=0, description="The assets at market value, less debts, and including employer_reserve."
    )
    employer_reserve: EmployerReserve = Field(
        default_factory=EmployerReserve, description="The employer's contribution reserves."
    )
    active_capital: Number = Field(ge=0, description="The actives' savings or vested benefits.")
    pensioner_capital: Number = Field(ge=0, description="The value of the pensions in payment.")
    provisions: Number = Field(ge=0, description="The technical provisions.")
    insured_salaries: Number = Field(
        ge=0, description="The sum of insured salaries in the year before the first."
    )
    technical_rate: Rate = Field(
        description="The interest rate at which the pensioners' capital is valued."
    )
    evolution: Literal["static", "dynamic"] = Field(
        description="Whether liabilities and salaries stay as they are (static), or roll on "
        "(dynamic)."
    )
    plan: Literal["defined_contribution", "defined_benefit"] = Field(
        "defined_contribution",
        description="The type of plan: whether it defines contributions or benefits.",
    )
    credited_rate: RateSchedule | None = Field(
        None,
        description="The interest on savings with no measure in force. By default the technical "
        "rate.",
    )
    accrual_rate: Rate | None = Field(
        None,
        gt=0,
        description="The pension earned in a year of a defined-benefit plan, as a share of salary.",
    )
    pensions: Number | None = Field(None, ge=0, description="The pensions paid in the first year.")
    voluntary_increases: Share = Field(
        0.0,
        description="The share of pensions that comes from voluntary increases of the last ten "
        "years.",
    )
    indexation: RateSchedule | None = Field(
        None, description="The yearly increase of pensions in payment."
    )
    longevity_rate: Rate | None = Field(
        None,
        ge=0,
        description="The yearly cost of longer lives, as a share of the pensioners' capital.",
    )
    cost_rate: Rate | None = Field(
        None, ge=0, description="The yearly cost of administration, as a share of the liabilities."
    )
    savings_credit_rate: Share | None = Field(
        None, description="The savings credited to the actives, as a share of salaries."
    )
    savings_contribution_rate: Share | None = Field(
        None,
        description="The savings contributions, as a share of salaries. By default "
        "savings_credit_rate.",
    )
    risk_contribution_rate: Rate | None = Field(
        None, ge=0, description="The contributions for risks and costs, as a share of salaries."
    )
    risk_cost_rate: Rate | None = Field(
        None, ge=0, description="The cost of deaths and disability, as a share of salaries."
    )
    employer_share: Share = Field(
        0.5, description="The employer's share of a measure's further risk premium."
    )
    retirement_rate: RateSchedule | None = Field(
        None, description="The share of the actives' capital that retires each year."
    )
    lump_sum_share: Share | None = Field(
        None, description="The share of the retiring capital that is taken as a lump sum."
    )
    conversion_rate: RateSchedule | None = Field(
        None,
        description="The yearly pension per unit of retiring capital, with no measure in force.",
    )
    actuarial_conversion_rate: RateSchedule | None = Field(
        None,
        description="The conversion rate that causes no loss. By default the life table's, for "
        "as many men as women.",
    )
    retirement_age: Whole = Field(
        65,
        ge=55,
        le=75,
        description="The age at which the life table gives the actuarial conversion rate.",
    )
    exit_rate: RateSchedule | None = Field(
        None, description="The share of the actives' capital that leavers take out each year."
    )
    entry_rate: RateSchedule | None = Field(
        None,
        description="The capital that new members bring each year, as a share of the actives'.",
    )
    membership_growth: RateSchedule | None = Field(
        None, description="The yearly growth of the number of actives."
    )
    wage_growth: RateSchedule | None = Field(
        None, description="The yearly growth of each member's salary."
    )
    inflation: RateSchedule | None = Field(
        None,
        description="The yearly rise of prices, used only for the transfers between generations.",
    )
    pensioner_duration: Number | None = Field(
        None,
        ge=0,
        le=40,
        description="The duration of the pensioners' capital in years, for a new technical rate. "
        "By default 10.",
    )
    active_duration: Number | None = Field(
        None,
        ge=0,
        le=60,
        description="The duration of the actives' capital in years, in a defined-benefit plan.",
    )

    @property
    def has_retirements(self) -> bool:
        """Whether members retire in any year."""
        return any((self.retirement_rate or {}).values())

    @property
    def liabilities(self) -> float:
        """The sum of both capitals and the technical provisions."""
        return self.active_capital + self.pensioner_capital + self.provisions

    @model_validator(mode="after")
    def _is_a_balance_sheet(self) -> Self:
        """Refuse amounts that contradict each other, and a dynamic fund that lacks a rate."""
        if not self.active_capital + self.pensioner_capital:
            raise ValueError("active_capital and pensioner_capital are both 0; state them")
        if sum(dict(self.employer_reserve).values()) >= self.assets:
            raise ValueError("employer_reserve takes all the assets, which must include it")
        if self.pensions is not None and self.pensions > self.pensioner_capital / 2:
            raise ValueError("pensions are over half of pensioner_capital; check their units")
        needed = {
            "pensions": self.pensions,
            "savings_credit_rate": self.savings_credit_rate,
            "exit_rate": self.exit_rate,
            "entry_rate": self.entry_rate,
            "retirement_rate": self.retirement_rate,
            "wage_growth": self.wage_growth,
            "inflation": self.inflation,
        }
        missing = [key for key, value in needed.items() if value is None]
        if self.evolution == "dynamic" and missing:
            raise ValueError(f"a dynamic fund needs {', '.join(missing)}; add it, even if 0")
        if self.pensions == 0 < self.pensioner_capital:
            raise ValueError("pensions are 0 beside a pensioner_capital; state a year's pensions")
        return self


class SwitchableMeasures(Section):
    """The recovery measures that a stage can switch. Each is off before its first year."""

    employer_contribution: RateSchedule | None = Field(
        None, description="The employer's recovery contribution, as a share of insured salaries."
    )
    member_contribution: RateSchedule | None = Field(
        None, description="The members' recovery contribution, as a share of insured salaries."
    )
    pensioner_contribution: RateSchedule | None = Field(
        None, description="The pensioners' recovery contribution, as a share of pensions."
    )
    credited_rate: RateSchedule | None = Field(
        None, description="The interest on the actives' savings, in place of the fund's."
    )
    conversion_rate: RateSchedule | None = Field(
        None, description="The conversion rate of new pensions, in place of the fund's."
    )
    risk_premium: RateSchedule | None = Field(
        None, description="A further contribution for risks, as a share of salaries."
    )
    risk_benefit_cut: RateSchedule | None = Field(
        None, description="The cut in death and disability benefits, as a share of their cost."
    )
    accrual_rate: RateSchedule | None = Field(
        None, description="The accrual rate of a defined-benefit plan, in place of the fund's."
    )
    indexation: RateSchedule | None = Field(
        None, description="The yearly change of pensions in payment, in place of the fund's."
    )

    @property
    def schedules(self) -> dict[str, dict[int, float]]:
        """The switchable measures that are stated, each as its rates by first year."""
        switchable = SwitchableMeasures.model_fields
        return {key: rates for key, rates in self if key in switchable and rates is not None}


class Stage(SwitchableMeasures):
    """Recovery measures that are in force only while the coverage ratio is low."""

    below: Ratio | None = Field(
        None, description="The closing coverage ratio under which the stage goes on."
    )
    until: Ratio | None = Field(
        None, description="The coverage ratio at which the stage goes off. By default `below`."
    )


class ResolvedStage(NamedTuple):
    """A stage with its dotted key, and its two coverage ratios once the defaults are applied."""

    key: str
    measures: Stage
    below: float
    until: float


class Measures(SwitchableMeasures):
    """A recovery plan: the measures that hold whatever the coverage, and up to two stages."""

    one_off_payment: Amounts | None = Field(
        None, description="The employer's single payments, by year, such as {2027: 10}."
    )
    waiver: Amounts | None = Field(
        None, description="The amounts that the employer puts in the reserve with waiver, by year."
    )
    technical_rate: RateSchedule | None = Field(
        None, description="A new technical rate, which holds from 1 January of its year."
    )
    underfunded: Stage | None = Field(
        None,
        description="The measures in force while coverage is under 100%, or under their `below`.",
    )
    severely_underfunded: Stage | None = Field(
        None,
        description="The further measures in force while coverage is under 90%, or under their "
        "`below`.",
    )

    @property
    def stages(self) -> list[ResolvedStage]:
        """The stated stages, mildest first, with the ratios at which each goes on and off."""
        defaults = (
            ("measures.underfunded", self.underfunded, 1.0),
            ("measures.severely_underfunded", self.severely_underfunded, 0.9),
        )
        return [
            ResolvedStage(key, stage, stage.below or below, stage.until or stage.below or below)
            for key, stage, below in defaults
            if stage
        ]

    @property
    def by_key(self) -> dict[str, SwitchableMeasures]:
        """The measures that need no stage, then those of each stage, by their dotted key."""
        return {"measures": self, **{stage.key: stage.measures for stage in self.stages}}

    @model_validator(mode="after")
    def _stages_nest(self) -> Self:
        """Refuse a stage that ends below its start, and a severe one that outlasts the mild one."""
        if any(stage.until < stage.below for stage in self.stages):
            raise ValueError("a stage's `until` is under its `below`; raise it")
        for mild, severe in pairwise(self.stages):
            if mild.below < severe.below or mild.until < severe.until:
                raise ValueError(
                    "severely_underfunded has higher ratios than underfunded; lower them"
                )
        return self


class FluctuationReserve(Section):
    """The confidence and horizon that size the reserve against swings in the assets' value."""

    confidence: Share = Field(
        0.975,
        ge=0.5,
        le=0.999,
        description="The probability with which the reserve keeps the fund covered.",
    )
    years: Whole = Field(
        1,
        ge=1,
        le=10,
        description="The number of years for which the reserve must keep the fund covered.",
    )


class RecoveryScenario(InvestingScenario):
    """The projection of a Swiss fund under a recovery plan."""

    model: Literal["recovery"]
    years: Years = Field(description="The years of the results.")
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
        None, description="The life table that gives the actuarial conversion rate."
    )
    survivor_pension: SurvivorPension | None = Field(
        None,
        description="The pension of a surviving spouse. If none is stated, pensions end with the "
        "member.",
    )

    @model_validator(mode="after")
    def _fits_the_years(self) -> Self:
        """Refuse too long a run, a recovery period beyond it, and payments before it."""
        years = self.years.range
        if len(years) > _LONGEST_PLAN:
            raise ValueError(f"years: {len(years)} of them; keep to {_LONGEST_PLAN}")
        if (self.recovery_period or 0) > len(years):
            raise ValueError("recovery_period ends after years.last; extend the years")
        paid = {"one_off_payment": self.measures.one_off_payment, "waiver": self.measures.waiver}
        for key, amounts in paid.items():
            if early := [year for year in amounts or {} if year < years[0]]:
                raise ValueError(f"measures.{key}: {early[0]} is before years.first; remove it")
        return self
