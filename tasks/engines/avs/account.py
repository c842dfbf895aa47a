"""The AVS account of one year, in francs of that year."""

import math
from typing import NamedTuple


class Terms(NamedTuple):
    federal_share: float
    other_expenditure: float
    vat_rate: float
    fund_return: float


class Bases(NamedTuple):
    """`ordinary_pensions` leave out the 13th and the supplement, which other benefits lack."""

    contributions: float
    pensions: float
    ordinary_pensions: float
    vat_base: float
    other_revenue: float


class Account(NamedTuple):
    expenditure: float
    federal_contribution: float
    vat: float
    other_revenue: float
    balance: float
    investment_income: float
    fund: float


def account(opening_fund: float, bases: Bases, terms: Terms) -> Account:
    """The pay-as-you-go balance leaves out investment income, and falls at mid-year."""
    expenditure = bases.pensions + terms.other_expenditure * bases.ordinary_pensions
    federal, vat = terms.federal_share * expenditure, terms.vat_rate * bases.vat_base
    balance = bases.contributions + federal + vat + bases.other_revenue - expenditure
    income = opening_fund * terms.fund_return + balance * (math.sqrt(1 + terms.fund_return) - 1)
    fund = opening_fund + balance + income
    return Account(expenditure, federal, vat, bases.other_revenue, balance, income, fund)
