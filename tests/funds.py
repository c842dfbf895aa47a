"""Furrer's fund, and ways to vary it."""

from schemas.scenarios.recovery import RecoveryScenario
from tasks import steps
from tests.support import series

# Section 8.
FURRER = {
    "name": "furrer",
    "model": "recovery",
    "years": {"first": 2003, "last": 2006},
    "expected_return": "4%",
    "fund": {
        **{"assets": 95, "active_capital": 60, "pensioner_capital": 40, "provisions": 5},
        **{"insured_salaries": 30, "technical_rate": "4%", "evolution": "static"},
    },
}
STILL = dict.fromkeys(
    ("savings_credit_rate", "exit_rate", "entry_rate", "retirement_rate", "wage_growth"), 0
) | {"evolution": "dynamic", "inflation": 0, "pensions": 3}
RETIRING = {"retirement_rate": "5%", "conversion_rate": "6.8%", "actuarial_conversion_rate": "5%"}
DETERMINISTIC = "simulation=null"
BUSY = (
    "measures={one_off_payment: {2028: 10}, waiver: {2027: 30}, technical_rate: {2030: 1.25%}, "
    "conversion_rate: {2029: 5%}, risk_premium: 0.5%, risk_benefit_cut: 10%, "
    "severely_underfunded: {pensioner_contribution: 1%, indexation: -0.5%, until: 95%}}"
)


def run(fund=(), **keys):
    """The results of Furrer's fund, with some of its keys and of the scenario's replaced."""
    scenario = RecoveryScenario.model_validate(
        FURRER | keys | {"fund": FURRER["fund"] | dict(fund)}
    )
    return steps.compute(steps.check(scenario, steps.ingest(scenario)), lambda done: None)


def values(results, metric, segment="all", statistic="value"):
    """A metric's values in order of year."""
    return list(series(results, metric, segment, statistic).values())
