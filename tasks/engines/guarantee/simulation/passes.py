"""Running the kernel on a chunk of members: as Python if the job is small, else compiled."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tasks.engines import lanes
from tasks.engines.arrays import Array
from tasks.engines.compiled import compiled
from tasks.engines.guarantee.simulation import kernel
from tasks.engines.guarantee.simulation.book import Book, Courses
from tasks.engines.guarantee.simulation.tables import Sums

# A member's year in Python takes this long, and as long again for so many paths. A holding or a
# year of dormancy adds a share of it. Loading the compiled kernel takes half a second.
_SECONDS_A_YEAR, _PATHS_AS_LONG, _SHARE_OF_A_STEP = 7e-5, 2_000, 0.15
_SECONDS_TO_LOAD = 0.5
# A member's memory has up to three rows of one kind, however few the years.
_FEWEST_ROWS = 3
# The sums that come before the balances.
_PAYMENTS = Sums._fields.index("reserves")


def pays_to_compile(years: Array, paths: int, inner_loops: int) -> bool:
    """Whether the compiled kernel would finish first, for members who stay so many `years`.

    `inner_loops` counts the horizontal accounts, and dormancy by turnover. Only the job's size
    decides, so that a run gives the same digits wherever it is repeated.
    """
    steps = (years + _SHARE_OF_A_STEP * inner_loops * years**2 / 2).sum()
    return bool(steps * _SECONDS_A_YEAR * (1 + paths / _PATHS_AS_LONG) > _SECONDS_TO_LOAD)


class Part(NamedTuple):
    """What a chunk of members adds: `sums` by [tile, row, path], and `moments` by [2, member]."""

    sums: Array
    moments: Array


@dataclass(frozen=True)
class Pass:
    """The kernel and a block of paths, ready to value chunks of members."""

    run: Callable[..., None]
    market: Array
    paths: int
    with_surplus: bool

    @classmethod
    def over(cls, market: Array, *, with_surplus: bool, native: bool) -> "Pass":
        """A pass over the paths of a `market_table`, by the compiled kernel if `native`."""
        run, paths = kernel.value_members, market.shape[1]
        if not native:
            return cls(run, lanes.tiled(market, paths), paths, with_surplus)
        import tasks.engines.lanes.native  # noqa: F401

        run = compiled(run, *kernel.HELPERS, allocates=False)
        return cls(run, lanes.tiled(market, lanes.WIDTH), paths, with_surplus)

    def value(self, who: Courses, books: tuple[Book, Book, Book], *, past_only: bool) -> Part:
        """Value a chunk of members on every path. With `past_only`, their books have no premium."""
        (tiles, _, width), rows = self.market.shape, who.years.shape[1] + 1
        holdings = max(
            int((book.members["end_holding"] - book.members["first_holding"]).max())
            for book in books
        )
        memory = lanes.blank(
            1, len(kernel.Memory._fields) * max(holdings, rows, _FEWEST_ROWS), width
        )
        sums = lanes.blank(tiles, rows * (_PAYMENTS if past_only else len(Sums._fields)), width)
        moments = np.zeros((2, len(who.members)))
        self.run(who, books, self.market, sums, memory, moments, past_only, self.with_surplus)
        return Part(sums, moments)

    def sums(self, tiles: Array, years: int) -> Sums:
        """The sums of parts by [year, path]. Those that were not made are empty."""
        table = lanes.untiled(tiles, self.paths)
        starts = range(0, len(Sums._fields) * (years + 1), years + 1)
        return Sums._make(table[start : start + years] for start in starts)
