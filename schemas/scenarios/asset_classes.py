"""The `allocation` and `market` of a fund that holds more than cash, bonds and equity."""

import math
from typing import Literal, Self, get_args

from pydantic import Field, model_validator

from schemas.scenarios.base import Section
from schemas.scenarios.fields import Correlation, Rate, Share, Year
from schemas.scenarios.market import Allocation, Market

# A class's place in this list chooses its random draws, so a new one goes last.
FurtherClass = Literal["real_estate", "mortgages", "infrastructure", "alternatives", "other"]
FURTHER_CLASSES: tuple[FurtherClass, ...] = get_args(FurtherClass)
RiskFactor = Literal["short_rate", "equity", FurtherClass]
AnyClass = Literal["cash", "bonds", "equity", FurtherClass]


class AssetClass(Section):
    """The return of a further class of assets, which is lognormal around cash plus a premium."""

    premium: Rate = Field(description="The expected yearly return of the class over cash.")
    volatility: Share = Field(description="The yearly volatility of the class.")
    correlations: dict[RiskFactor, Correlation] = Field(
        default_factory=dict,
        description="The correlations of its yearly shock with those of short_rate, equity and "
        "other classes. Each is 0 unless stated.",
    )


class WideAllocation(Allocation):
    """The shares of a fund's assets in each class, which sum to 100%."""

    real_estate: Share | None = Field(None, description="The share held in real estate.")
    mortgages: Share | None = Field(None, description="The share held in mortgages.")
    infrastructure: Share | None = Field(None, description="The share held in infrastructure.")
    alternatives: Share | None = Field(
        None, description="The share held in alternative investments."
    )
    other: Share | None = Field(None, description="The share held in any other class.")

    @property
    def further(self) -> dict[FurtherClass, float]:
        """The shares of those further classes that are held, by name."""
        return {name: share for name in FURTHER_CLASSES if (share := getattr(self, name))}

    @model_validator(mode="after")
    def _whole(self) -> Self:
        total = self.cash + self.bonds + self.equity + sum(self.further.values())
        if not math.isclose(total, 1, abs_tol=1e-9):
            raise ValueError(f"the shares sum to {total * 100:g}%; make them 100%")
        return self


class WideMarket(Market):
    """The market to simulate: a short rate, an equity index, further classes and stated shocks."""

    classes: dict[FurtherClass, AssetClass] | None = Field(
        None, description="The further classes that `allocation` holds, such as real_estate."
    )
    shocks: dict[AnyClass, dict[Year, Rate]] | None = Field(
        None,
        description="One-off changes in the value of a class, on top of its return in that year, "
        "such as {equity: {2027: -30%}}.",
    )

    @model_validator(mode="after")
    def _each_correlation_is_stated_once(self) -> Self:
        classes = self.classes or {}
        for name, each in classes.items():
            for other, correlation in each.correlations.items():
                key = f"classes.{name}.correlations.{other}"
                if other == name:
                    raise ValueError(f"{key} is always 1; remove it")
                if other in ("short_rate", "equity"):
                    continue
                if other not in classes:
                    raise ValueError(f"{key} names a class that `classes` lacks; add it")
                if classes[other].correlations.get(name, correlation) != correlation:
                    raise ValueError(f"{key} differs from that under {other}; keep one")
        return self
