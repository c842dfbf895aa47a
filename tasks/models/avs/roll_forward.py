"""From one closed account of the AVS to the next."""

from schemas.metrics import Headline, Series
from schemas.scenarios.avs import AvsScenario
from tasks.models.avs.central import deflator
from tasks.models.avs.prepare import AvsJob
from tasks.models.roll_forward import RollForward, Split, Step, Valued


def _split(step: Step[AvsScenario, AvsJob]) -> Split:
    """The lines of the fund on one path, as far as each run has the accounts of the years."""
    if (step.start.metric, step.start.statistic, step.end.statistic) != ("fund", "value", "value"):
        return Split()
    years = range(step.start.year + 1, step.end.year + 1)
    expected, found = _flows(step.before, years), _flows(step.after, years)
    if not (expected and found):
        return Split(time=expected)
    actual = zip(("balance", "return", "inflation"), found.values(), expected.values(), strict=True)
    return Split(time=expected, experience={code: now - then for code, now, then in actual})


def _flows(run: Valued[AvsScenario, AvsJob], years: range) -> dict[str, float]:
    """What moves the fund in these years, or nothing if the run lacks an account.

    At constant prices, each year's inflation takes a part of the opening fund.
    """
    balance = income = inflation = 0.0
    for year in years:
        net, earned = (run.figure(Headline(m, year)) for m in ("balance", "investment_income"))
        opening = run.figure(Headline("fund", year - 1))
        if net is None or earned is None or opening is None:
            return {}
        balance, income = balance + net, income + earned
        inflation += opening * (deflator(run.job, year) / deflator(run.job, year - 1) - 1)
    return {"balance": balance, "expected_return": income, "inflation": inflation} if years else {}


ROLL_FORWARD = RollForward(
    date="account.year",
    is_year_end=True,
    data=(
        *("account.fund", "account.receivables", "account.vat_base", "account.other_revenue"),
        *("account.published", "account.spending", "economy.indices"),
        *("population.observed", "population.births", "population.deaths"),
    ),
    history=(
        *("economy.wage_growth", "economy.inflation", "labour.wage_drift"),
        *("account.ai_debt", "account.ai_interest", "account.asset_return", "account.fund_return"),
    ),
    demographic=(
        *("population", "migration", "pensioners", "labour.participation_drift"),
        *(f"retirement.{sex}.{key}" for sex in ("men", "women") for key in ("early", "deferred")),
    ),
    financial=(
        *("economy", "labour.wages", "labour.wage_level", "labour.wage_drift"),
        *("account.ai_interest", "account.asset_return", "account.debt_interest"),
        "account.fund_return",
    ),
    split=_split,
    reported=(Series("fund"),),
)
