"""From one recovery plan of a Swiss fund to that of a later opening."""

from schemas.metrics import Series
from tasks.models.roll_forward import RollForward

ROLL_FORWARD = RollForward(
    date="years.first",
    data=(
        *("members", "pensioners", "fund.assets", "fund.employer_reserve", "fund.pensions"),
        *("fund.active_capital", "fund.pensioner_capital", "fund.insured_salaries"),
        "fund.mandatory_share",
    ),
    history=(
        *("fund.credited_rate", "fund.indexation", "fund.wage_growth", "fund.conversion_rate"),
        "expected_return",
    ),
    demographic=(
        *("mortality", "survivor_pension", "fund.lump_sum_share", "fund.longevity_rate"),
        *("fund.retirement_rate", "fund.retirement_rates", "fund.exit_rate", "fund.exit_rates"),
        *("fund.active_mortality", "fund.entry_rate", "fund.entrants", "fund.membership_growth"),
    ),
    financial=(
        *("fund.technical_rate", "fund.credited_rate", "fund.indexation", "fund.wage_growth"),
        *("fund.inflation", "fund.minimum_rate", "fund.cost_rate", "expected_return"),
        *("volatility", "market", "allocation", "bond_maturity"),
    ),
    reported=(Series("coverage_ratio"),),
)
