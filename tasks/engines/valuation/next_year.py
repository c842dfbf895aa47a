"""The year after a valuation, as it is expected: by member, and for the fund by cause.

Nobody joins, and no active member leaves or dies, since a vested benefit comes and goes at its
book value. Those of the plan's age retire on 31 December. Every cash flow counts on that day,
pensions with the technical interest since their payment.
"""

from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.valuation import actives as law
from tasks.engines.valuation.balance_sheet import (
    BalanceSheet,
    Conversion,
    ProvisionRules,
    balance_sheet,
    retirements,
    selected,
    vested_benefits,
)
from tasks.engines.valuation.people import Actives
from tasks.engines.valuation.runoff import Bases, Runoff


class Assumptions(NamedTuple):
    """The rates of the year after the valuation. Contributions are shares of insured salaries.

    Attributes:
        credit_rates: The plan's savings credits by [age].
        savings_contribution_rate: None if the contributions equal the credits.
        cost_rate: The cost of administration, as a share of the opening liabilities.
        law: The legal minimum in that year.
        underfunded: Whether the fund opens the year so, which is known once it is valued.
    """

    credited_rate: float
    credit_rates: Array
    wage_growth: float
    indexation: float
    savings_contribution_rate: float | None
    risk_contribution_rate: float
    risk_cost_rate: float
    cost_rate: float
    retirement_age: int
    law: law.LppRules
    underfunded: bool = False


class MemberYear(NamedTuple):
    """Each active member's expected year, by [member] and for one head.

    Attributes:
        closing: The members on 31 December, before anybody retires.
        interest: The interest credited to the savings account.
        credit: The savings credit.
        legal_minimum: The rise of the vested benefit beyond those two, owed to a legal floor.
        retires: 1 for those who retire, else 0.
        retirement_loss: What their new pension is worth beyond the capital that buys it.
        lump_sum: The capital that they take out.
        new_pension: The yearly pension that the rest buys.
        capital: The closing vested benefit, or the value of the new pension.
    """

    closing: Actives
    interest: Array
    credit: Array
    legal_minimum: Array
    retires: Array
    retirement_loss: Array
    lump_sum: Array
    new_pension: Array
    capital: Array


class LiabilityChange(NamedTuple):
    """The expected rise of the liabilities by cause. The parts sum to it exactly."""

    active_interest: float
    pensioner_interest: float
    savings_credits: float
    legal_minimum: float
    pensions: float
    lump_sums: float
    retirement_losses: float
    indexation: float
    rate_cut: float
    provisions: float


class CashFlow(NamedTuple):
    """The expected flows into the assets, or out of them if negative."""

    savings_contributions: float
    risk_contributions: float
    risk_costs: float
    admin_costs: float
    pensions: float
    lump_sums: float


class NextYear(NamedTuple):
    """The expected year: by member, its closing liabilities and technical rate, and its causes."""

    members: MemberYear
    sheet: BalanceSheet
    technical_rate: float
    change: LiabilityChange
    cash_flow: CashFlow


def accounts_a_year_on(actives: Actives, rates: Assumptions, year: int) -> tuple[Actives, Array]:
    """The members at the end of the year after `year`, and the savings credit of each."""
    age, raised = year + 1 - actives.birth_year, 1 + rates.wage_growth
    salary, avs_salary = actives.salary * raised, actives.avs_salary * raised
    credit = salary * rates.credit_rates[age]
    # A file that gives no LPP savings has no shadow accounts to carry on.
    lpp_savings = actives.lpp_savings.any() * law.next_lpp_savings(
        actives.lpp_savings, avs_salary=avs_salary, age=age, law=rates.law
    )
    on_minimum = law.minimum_benefit_rate(
        minimum_rate=rates.law.minimum_rate,
        credited_rate=rates.credited_rate,
        underfunded=rates.underfunded,
    )
    closing = actives._replace(
        salary=salary,
        avs_salary=avs_salary,
        savings=actives.savings * (1 + rates.credited_rate) + credit,
        lpp_savings=lpp_savings,
        minimum_benefit=law.next_minimum_benefit(
            actives, credit=credit, age=age, rate=float(on_minimum), law=rates.law
        ),
    )
    return closing, credit


def _member_year(
    actives: Actives,
    rates: Assumptions,
    *,
    year: int,
    bases: Bases,
    rate: float,
    conversion: Conversion | None,
) -> tuple[MemberYear, Runoff | None]:
    """Each member's expected year, and the run-off of the pensions that start at its end."""
    closing, credit = accounts_a_year_on(actives, rates, year)
    interest, vested = actives.savings * rates.credited_rate, vested_benefits(closing)
    retires = year + 1 - actives.birth_year >= rates.retirement_age
    loss, lump_sum, pension = np.zeros((3, len(vested)))
    runoff = None
    if conversion and retires.any():
        leaving = selected(closing, retires)
        new = retirements(leaving, conversion, first_year=year + 1, bases=bases, rate=rate)
        loss[retires], runoff = new.loss, new.runoff
        lump_sum[retires] = conversion.lump_sum_share * new.capital
        pension[retires] = (1 - conversion.lump_sum_share) * new.pension
    members = MemberYear(
        closing=closing,
        interest=interest,
        credit=credit,
        legal_minimum=(vested - closing.savings) - (vested_benefits(actives) - actives.savings),
        retires=retires.astype(float),
        retirement_loss=loss,
        lump_sum=lump_sum,
        new_pension=pension,
        capital=vested + loss - lump_sum,
    )
    return members, runoff


def next_year(
    opening: BalanceSheet,
    rates: Assumptions,
    rules: ProvisionRules,
    *,
    year: int,
    actives: Actives,
    pensions: Runoff,
    bases: Bases,
    rate: float,
    conversion: Conversion | None,
) -> NextYear:
    """The year after the valuation of `year`. `conversion` is needed if anybody retires.

    A planned cut of the technical rate that is due takes effect on its first day.
    """
    if rules.rate_cut and rules.rate_cut.year == year + 1:
        rate = rules.rate_cut.rate
    members, new_pensions = _member_year(
        actives, rates, year=year, bases=bases, rate=rate, conversion=conversion
    )
    remaining = pensions.after(1).raised(rates.indexation)
    closing = balance_sheet(
        rules,
        year=year + 1,
        actives=selected(members.closing, members.retires == 0),
        pensions=remaining + new_pensions if new_pensions else remaining,
        bases=bases,
        rate=rate,
        conversion=conversion,
    )

    def total(each: Array) -> float:
        return float((actives.count * each).sum())

    revalued, salaries = float(pensions.value(rate)), total(members.closing.salary)
    change = LiabilityChange(
        active_interest=total(members.interest),
        pensioner_interest=rate * revalued,
        savings_credits=total(members.credit),
        legal_minimum=total(members.legal_minimum),
        pensions=-float(pensions.paid_at_year_end(rate)[0]),
        lump_sums=-total(members.lump_sum),
        retirement_losses=total(members.retirement_loss),
        indexation=rates.indexation * float(pensions.value(rate, after=1)),
        rate_cut=revalued - opening.pensioner_capital,
        provisions=sum(closing.provisions.values()) - sum(opening.provisions.values()),
    )
    paid_in = rates.savings_contribution_rate
    cash_flow = CashFlow(
        savings_contributions=change.savings_credits if paid_in is None else paid_in * salaries,
        risk_contributions=rates.risk_contribution_rate * salaries,
        risk_costs=-rates.risk_cost_rate * salaries,
        admin_costs=-rates.cost_rate * opening.liabilities,
        pensions=change.pensions,
        lump_sums=change.lump_sums,
    )
    return NextYear(members, closing, rate, change, cash_flow)


def target_return_by_cause(
    year: NextYear, *, liabilities: float, assets: float
) -> dict[str, float]:
    """The Sollrendite by cause. The parts sum to L1 / L0 - 1 - CF / A0.

    Each cause is what it adds to the liabilities beyond the cash that it brings, over L0. The
    rest is `cash_flow`: money that comes in at 100% dilutes a surplus, and eases a deficit.
    """
    change, cash = year.change, year.cash_flow
    needs = {
        "active_interest": change.active_interest,
        "pensioner_interest": change.pensioner_interest,
        "legal_minimum": change.legal_minimum,
        "retirement_losses": change.retirement_losses,
        "indexation": change.indexation,
        "provisions": change.provisions + change.rate_cut,
        "savings_margin": change.savings_credits - cash.savings_contributions,
        "risk_margin": -(cash.risk_contributions + cash.risk_costs),
        "admin_costs": -cash.admin_costs,
    }
    causes = {cause: need / liabilities for cause, need in needs.items()}
    return causes | {"cash_flow": sum(cash) * (assets / liabilities - 1) / assets}


def saved_by_less_interest(actives: Actives, closing: Actives, cut: float) -> float:
    """What a `cut` of the credited rate saves in a year, as far as the shadow accounts allow."""
    room = np.maximum(closing.savings - closing.lpp_savings, 0)
    return float((actives.count * np.minimum(cut * actives.savings, room)).sum())
