"""The AVS account of one year, in francs of that year."""

import math
from typing import NamedTuple


class AccountRates(NamedTuple):
    """The rates that drive one year of the AVS account.

    `federal_share` is a share of expenditure, and `other_expenditure` one of ordinary pensions.
    """

    federal_share: float
    other_expenditure: float
    vat_rate: float
    fund_return: float


class AccountBases(NamedTuple):
    """The amounts from which one year of the AVS account is computed.

    `ordinary_pensions` leave out the 13th and the supplement, which other benefits lack.
    """

    contributions: float
    pensions: float
    ordinary_pensions: float
    vat_base: float
    other_revenue: float


class Account(NamedTuple):
    """The lines of the AVS account for one year, and the fund on 31 December."""

    expenditure: float
    federal_contribution: float
    vat: float
    other_revenue: float
    balance: float
    investment_income: float
    fund: float


def account(opening_fund: float, bases: AccountBases, rates: AccountRates) -> Account:
    """One year's AVS account, from the opening fund and the year's amounts and rates.

    The Confederation pays a share of expenditure (art. 103 LAVS). The pay-as-you-go balance leaves
    out investment income, and falls at mid-year.
    """
    expenditure = bases.pensions + rates.other_expenditure * bases.ordinary_pensions
    federal, vat = rates.federal_share * expenditure, rates.vat_rate * bases.vat_base
    balance = bases.contributions + federal + vat + bases.other_revenue - expenditure
    income = opening_fund * rates.fund_return + balance * (math.sqrt(1 + rates.fund_return) - 1)
    fund = opening_fund + balance + income
    return Account(
        expenditure=expenditure,
        federal_contribution=federal,
        vat=vat,
        other_revenue=bases.other_revenue,
        balance=balance,
        investment_income=income,
        fund=fund,
    )
