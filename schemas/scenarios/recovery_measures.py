"""The `measures` section of a `recovery` scenario: the recovery plan."""

from itertools import pairwise
from typing import Annotated, NamedTuple, Self

from pydantic import BeforeValidator, Field, model_validator

from schemas.scenarios.base import Section
from schemas.scenarios.fields import Amount, RateSchedule, Ratio, Year


def _by_year(value: object) -> object:
    """Return a mapping of years to amounts as it is, and refuse anything else."""
    if not isinstance(value, dict) or None in value.values():
        raise ValueError("write amounts by year, such as {2027: 50}")
    return value


Amounts = Annotated[dict[Year, Annotated[Amount, Field(ge=0)]], BeforeValidator(_by_year)]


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
    minimum_rate_cut: RateSchedule | None = Field(
        None,
        description="The points by which the interest on LPP savings is below the minimum rate "
        "(art. 65d para. 4 LPP).",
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
        description="The measures in force while coverage is under 90%, or under their `below`. "
        "Each replaces the one of the same name under `underfunded`, and is not added to it.",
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
