"""The parts of an explained difference, and the sums of figures that they are made from."""

import math
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, Self

from schemas.noise import Noise, error_of_sum
from tasks.models.roll_forward import LABELS, Category

Kind = Literal["time", "experience", "input", "parameter", "sampling", "software"]


class Part(NamedTuple):
    """The share of a difference that is due to one cause.

    `cause` is a key, an input, or the code of a line of `time` or `experience`. `a` and `b` say
    what it is in each run. Joined causes are listed with ' + '. Only a key or an input has a
    `category`, and only a simulated effect a `std_error`.
    """

    cause: str
    kind: Kind
    a: str
    b: str
    effect: float
    std_error: float | None = None
    category: Category | None = None

    @property
    def label(self) -> str:
        """The cause for a reader: the fixed English label of a code, or else the key itself."""
        labels = LABELS.get(self.kind, {})
        return labels.get(self.cause, self.cause)

    @property
    def is_noise(self) -> bool:
        """Whether the effect is within two of its standard errors."""
        return abs(self.effect) < 2 * (self.std_error or 0)


@dataclass(frozen=True)
class Estimate:
    """An amount, with the weight and the noise of each computed figure that is in it."""

    value: float
    terms: Mapping[Hashable, tuple[float, Noise]] = field(default_factory=dict)

    @classmethod
    def weighted(cls, amounts: Iterable[tuple[float, Self]]) -> Self:
        """The sum of amounts, each with its weight. A figure that is in several counts once."""
        values, terms = [], dict[Hashable, tuple[float, Noise]]()
        for factor, amount in amounts:
            values.append(factor * amount.value)
            for key, (weight, noise) in amount.terms.items():
                terms[key] = (terms.get(key, (0.0, noise))[0] + factor * weight, noise)
        return cls(math.fsum(values), terms)

    def less(self, *others: Self) -> Self:
        """This amount less the others."""
        return self.weighted([(1, self), *((-1, other) for other in others)])

    @property
    def std_error(self) -> float | None:
        """The standard error on the figures' own draws, or None if none is simulated."""
        return error_of_sum(self.terms.values())
