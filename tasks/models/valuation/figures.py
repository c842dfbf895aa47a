"""A valuation's figures as the engine gives them, before they are laid out as results."""

from typing import NamedTuple

from tasks.engines.valuation.balance_sheet import BalanceSheet, balance_sheet
from tasks.engines.valuation.next_year import NextYear, next_year
from tasks.engines.valuation.pensioners import Portfolio
from tasks.models.valuation.prepare import ValuationJob


class Valuation(NamedTuple):
    """A fund's valued pensions, its balance sheet, and its next year if that can be foreseen."""

    portfolio: Portfolio
    sheet: BalanceSheet
    next_year: NextYear | None


def value(job: ValuationJob) -> Valuation:
    """Value the fund on its closing date, and roll it one year on as it is expected to go."""
    census = job.census
    portfolio = Portfolio(census.bases, census.pensioners, census.year)
    sheet = balance_sheet(
        job.rules,
        year=census.year,
        actives=census.actives,
        pensions=portfolio.total,
        bases=census.bases,
        rate=job.technical_rate,
        conversion=job.conversion,
    )
    if job.next_year is None:
        return Valuation(portfolio, sheet, None)
    expected = next_year(
        sheet,
        job.next_year._replace(underfunded=job.assets.available < sheet.liabilities),
        job.rules,
        year=census.year,
        actives=census.actives,
        pensions=portfolio.total,
        bases=census.bases,
        rate=job.technical_rate,
        conversion=job.conversion,
    )
    return Valuation(portfolio, sheet, expected)
