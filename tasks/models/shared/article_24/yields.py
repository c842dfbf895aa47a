"""Monthly means of a yield series. Months are numbered 12 × year + month - 1."""

import math
import re
from collections.abc import Iterable

import polars as pl

from schemas.errors import InputError, spans
from schemas.notes import Kind, Note, note
from schemas.run import Input

# A month has 19 to 23 trading days, and no weekend with holidays lasts beyond four days.
_FEWEST_QUOTES = 15
_LONGEST_CLOSURE = 4


class MonthlyYields:
    """The mean 10-year OLO yield of each month, from a table of monthly or daily quotes.

    A month of daily quotes counts only if they cover it from end to end.
    """

    def __init__(self, source: Input) -> None:
        self._origin = source.origin
        day = pl.col("date").dt
        months = (
            source.table.drop_nulls()
            .sort("date")
            .group_by(month=day.year().cast(pl.Int64) * 12 + day.month() - 1)
            .agg(
                quotes="yield",
                covered=(pl.len() >= _FEWEST_QUOTES)
                & (day.day().min() - 1 <= _LONGEST_CLOSURE)
                & ((day.days_in_month() - day.day()).min() <= _LONGEST_CLOSURE),
            )
        )
        self._daily = (months["quotes"].list.len() > 1).any()
        self._means: dict[int, float] = {
            month: math.fsum(quotes) / len(quotes)
            for month, quotes, covered in months.iter_rows()
            if covered or not self._daily
        }

    @property
    def months(self) -> range:
        """The months from the first yield to the last, gaps included."""
        return range(min(self._means, default=0), max(self._means, default=-1) + 1)

    def hold_until(self, stop: int) -> list[Note]:
        """Extend the last yield up to the month `stop`, if that is under a year away.

        Returns a note if it did.
        """
        last = self.months.stop - 1
        if not self._means or not 0 < stop - last - 1 < 12:
            return []
        self._means |= dict.fromkeys(range(last, stop), self._means[last])
        return [
            note(
                Kind.ASSUMPTION,
                "yields_held",
                "legal_rate.yields",
                "The yields end in {month}, at {last_yield:.2%}, and are assumed to stay "
                "there until the market starts.",
                month=_month_name(last),
                last_yield=self._means[last],
            )
        ]

    def average(self, months: range) -> float:
        """The mean yield of these months, or NaN if one is missing."""
        return math.fsum(self._means.get(month, math.nan) for month in months) / len(months)

    def require(self, months: Iterable[int], purpose: str) -> list[float]:
        """The yields of these months, or an error that names the missing ones and `purpose`."""
        months = list(months)
        if missing := [month for month in months if month not in self._means]:
            named = re.sub(
                r"\d+", lambda n: _month_name(int(n[0])), spans(missing).replace("-", " to ")
            )
            what = "full month of daily yields" if self._daily else "yield"
            why = " (some months have several dates, read day first)" if self._daily else ""
            raise InputError(
                f"{self._origin}: no {what} for {named}, which {purpose} needs{why}; "
                "give those months in legal_rate.yields, or legal_rate.fixed, or change the years"
            )
        return [self._means[month] for month in months]


def _month_name(number: int) -> str:
    """A month's number as text, such as 2024-05."""
    year, month = divmod(number, 12)
    return f"{year}-{month + 1:02}"
