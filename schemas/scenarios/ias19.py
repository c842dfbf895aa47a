"""The `ias19` section of a `guarantee` scenario: the assumptions of an IAS 19 valuation."""

from contextlib import suppress
from typing import Annotated, Literal

from pydantic import (
    BeforeValidator,
    Field,
    PlainSerializer,
    TypeAdapter,
    ValidationError,
    ValidationInfo,
)

from schemas.scenarios.base import Section
from schemas.scenarios.curve import Curve
from schemas.scenarios.fields import ALWAYS, Amount, Rate, Share, Whole
from schemas.scenarios.written_forms import SINGLE_VALUE, Json, written_as

OLDEST_AGE = 100
_METHODS = ("paragraph_115", "reserves")


def _by_age_form(kept: Json) -> Json:
    share = kept["additionalProperties"]
    ages = {"propertyNames": {"pattern": r"^\d\d?$"}, "additionalProperties": share}
    return {"anyOf": [share, {"type": "object", **ages}]}


@written_as(_by_age_form)
def _by_age(value: object) -> object:
    """Shares by the age from which each holds. A single one holds from the age `ALWAYS`."""
    if not isinstance(value, dict):
        return {ALWAYS: value}
    if not value or not all(str(age).isdecimal() and int(age) < OLDEST_AGE for age in value):
        raise ValueError("write one share, or shares by age such as {18: 10%, 35: 5%, 55: 0%}")
    return {int(age): value[age] for age in sorted(value, key=int)}


def _write_by_age(shares: dict[int, float]) -> object:
    return shares[ALWAYS] if list(shares) == [ALWAYS] else shares


@written_as({**SINGLE_VALUE, "$comment": "`paragraph_115`, `reserves` or an amount"})
def _assets(value: object, info: ValidationInfo) -> object:
    """The name of a method or an amount, with one message for anything else."""
    if value in _METHODS:
        return value
    with suppress(ValidationError):
        amount: float = TypeAdapter(Amount).validate_python(value, context=info.context)
        if amount >= 0:
            return amount
    raise ValueError("write paragraph_115, reserves, or the assets' market value as an amount")


ByAge = Annotated[
    dict[int, Share], BeforeValidator(_by_age), PlainSerializer(_write_by_age, when_used="json")
]
Assets = Annotated[Literal["paragraph_115", "reserves"] | float, BeforeValidator(_assets)]


class TurnoverByAge(Section):
    """The rate at which active members leave at each age, and how they leave."""

    rate: ByAge = Field(
        description="The share of active members who leave in a year: one share, or shares by "
        "age such as `{18: 10%, 35: 5%, 55: 0%}`, each holding until the next."
    )
    transfer_share: Share = Field(
        description="The share of leavers who transfer their reserves. The others become dormant."
    )


class Ias19(Section):
    """The assumptions and methods of a plan's IAS 19 valuation, by projected unit credit."""

    discount_rate: Curve = Field(
        description="The yield of high-quality corporate bonds: one rate, yearly compounded "
        "rates by maturity, or the file of a curve."
    )
    discount_spread: Rate | None = Field(
        None,
        ge=-0.05,
        le=0.05,
        description="A spread that is added to `discount_rate` at every maturity.",
    )
    attribution: Literal["formula", "straight_line"] | None = Field(
        None,
        description="Whether past service earns what its premiums buy (formula), or its share of "
        "the whole benefit (straight_line). By default the latter if rates rise with age or "
        "service.",
    )
    assets: Assets | None = Field(
        None,
        description="The value of the plan's assets: the discounted insured capital "
        "(paragraph_115), the reserves, or an amount at market value. By default paragraph_115 "
        "in Branch 21, and otherwise the reserves.",
    )
    asset_ceiling: Amount | None = Field(
        None,
        ge=0,
        description="The present value of the refunds and lower contributions that a surplus can "
        "give the employer. By default the assets beyond the members' own.",
    )
    profit_sharing: bool = Field(
        False,
        description="Whether the plan's future profit sharing is counted on, in the obligation "
        "and in the insured capital alike.",
    )
    turnover: TurnoverByAge | None = Field(
        None, description="The rate at which members leave, in place of the scenario's `turnover`."
    )
    retirement_age: Whole | None = Field(
        None,
        ge=55,
        le=80,
        description="The age at which members are assumed to retire. By default the plan's.",
    )
