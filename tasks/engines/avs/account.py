"""The AVS account of one year, in francs of that year. Amounts are arrays by [path]."""

from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Array

# A year's accounts close in the next spring, so a rate can change only in the year after that.
STABILISER_DELAY = 2


class AccountRates(NamedTuple):
    """The rates that drive one year of the AVS account, and the AI's debt at both its ends.

    `federal_share` is a share of expenditure. `vat_rate` is what the year collects, after the lag
    of a change. With `whole_fund`, all of the capital earns `asset_return`.
    """

    contribution_rate: float
    federal_share: float
    vat_rate: float
    asset_return: float
    debt_interest: float
    ai_interest: float
    opening_ai_debt: float
    ai_debt: float
    whole_fund: bool


def collected_vat_rate(rate: Array | float, last_rate: Array | float, first_year: float) -> Array:
    """The rate of VAT that a year collects: firms pay in arrears, so a change comes in part."""
    return np.asarray(last_rate + first_year * (rate - last_rate))


def investment_income(
    *, fund: Array, receivables: Array, balance: Array, asset_return: Array, rates: AccountRates
) -> Array:
    """The year's income on the opening `fund`, and on the balance, which falls at mid-year.

    The AI's debt pays its own interest, and receivables pay none. Once the invested assets are
    gone, what takes their place is a loan at `debt_interest`.
    """
    invested, from_ai = fund, 0.0
    if not rates.whole_fund:
        invested = fund - rates.opening_ai_debt - receivables
        from_ai = rates.opening_ai_debt * rates.ai_interest
    rate = np.where(invested < 0, rates.debt_interest, asset_return)
    return np.asarray(from_ai + invested * rate + balance * (np.sqrt(1 + rate) - 1))


class Stabiliser(NamedTuple):
    """A rule that adds steps to the contribution rate and to VAT while the fund ratio is low."""

    first_year: int
    below: float
    lifted_above: float
    steps: int
    contribution_rate: float
    vat_rate: float

    def next_steps(self, last: Array, at_the_time: Array, fund_ratio: Array) -> Array:
        """The steps in force in a year, from last year's and the last fund ratio that is known.

        The rule waits until that ratio shows its last move: until `at_the_time`, the steps in
        force in the ratio's year, are still those of last year.
        """
        move = (fund_ratio < self.below).astype(float) - (fund_ratio > self.lifted_above)
        return np.asarray((last + move * (last == at_the_time)).clip(0, self.steps))
