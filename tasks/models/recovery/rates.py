"""The rates of each year of a plan: the fund's own, and those under each stage of measures."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from schemas.errors import InputError
from schemas.scenarios.fields import entry_of, in_force, required
from schemas.scenarios.recovery import RecoveryScenario
from schemas.scenarios.recovery_fund import Fund
from schemas.scenarios.swiss_fund import Provisions
from tasks.engines.arrays import Figure
from tasks.engines.recovery.plan import InterestPolicy, PlanYear, Regime
from tasks.models.shared.swiss_fund.law import Law, LegalFigure

# With no retirements, or with defined benefits, the conversion rates cancel out.
NEUTRAL_CONVERSION_RATE = 0.05
_PLAUSIBLE_CONVERSION_RATES = (0.02, 0.12)

ByYear = dict[int, float]
# Takes a rate's key, value and year, and returns the value or refuses it.
RateCheck = Callable[[str, float, int], float]


def stated_or(value: float | None, default: float) -> float:
    """The value if it is stated, even as zero, and else the default."""
    return default if value is None else value


def any_sign(key: str, rate: float, year: int) -> float:
    """Accept a rate that may be negative, such as a growth rate."""
    return rate


def not_negative(key: str, rate: float, year: int) -> float:
    """Return a rate, or refuse it if it is negative."""
    if rate < 0:
        raise InputError(f"{key}: found {rate:.2%} in {year}; write a rate of zero or more")
    return rate


def plausible_conversion(key: str, rate: float, year: int) -> float:
    """Return a conversion rate, or refuse one that no fund could have."""
    low, high = _PLAUSIBLE_CONVERSION_RATES
    if not low <= rate <= high:
        raise InputError(f"{key}: found {rate:.2%} in {year}; it must be {low:.0%} to {high:.0%}")
    return rate


def fund_rate(
    key: str, schedule: ByYear | None, year: int, check: RateCheck, default: float = 0.0
) -> float:
    """A year's value of one of the fund's schedules, or `default` if the key is left out."""
    if schedule is None:
        return default
    return check(f"fund.{key}", required(f"fund.{key}", schedule, year), year)


def moving_rate(fund: Fund, key: str, year: int) -> float:
    """A year's value of a growth rate that only a dynamic fund has."""
    if fund.evolution == "static":
        return 0.0
    return fund_rate(key, getattr(fund, key), year, any_sign)


def technical_rates(scenario: RecoveryScenario, years: range) -> ByYear:
    """Each year's technical rate: the fund's, until a measure or a provided-for cut changes it."""
    fund, schedule = scenario.fund, scenario.measures.technical_rate
    cut = fund.provisions.rate_cut if isinstance(fund.provisions, Provisions) else None
    if cut and cut.amount is None and cut.year and cut.technical_rate is not None:
        if schedule is None:
            schedule = {cut.year: cut.technical_rate}
        elif in_force(schedule, cut.year) != cut.technical_rate:
            raise InputError(
                f"measures.technical_rate: fund.provisions.rate_cut plans {cut.technical_rate:.2%} "
                f"from {cut.year}; give that rate for that year here too"
            )
    return {year: stated_or(in_force(schedule, year), fund.technical_rate) for year in years}


def interest_policy(fund: Fund) -> InterestPolicy | None:
    """The board's rule for the credited rate, if the scenario states one."""
    if (policy := fund.interest_policy) is None:
        return None
    return InterestPolicy(
        grid=sorted((step.coverage, step.rate) for step in policy.grid or []),
        above=policy.above or 0.0,
        participation=policy.participation or 0.0,
    )


class Basics(NamedTuple):
    """What a fund's totals or people decide of a plan's years, each by calendar year.

    `conversion` is the conversion rate where the fund states none.
    """

    technical: ByYear
    salaries: ByYear
    conversion: Mapping[int, float]
    keeps_shadow: bool


def plan_years(scenario: RecoveryScenario, basics: Basics, law: Law) -> Iterator[PlanYear]:
    """Each year's assumptions and measures."""
    fund, measures = scenario.fund, scenario.measures
    for year, rate in basics.technical.items():
        credited = rate if fund.plan == "defined_benefit" else fund.technical_rate
        minimum = law.value(LegalFigure.MINIMUM_RATE, year)
        if basics.keeps_shadow:
            minimum = stated_or(in_force(fund.minimum_rate, year), minimum)
        usual = Regime(
            credited_rate=fund_rate("credited_rate", fund.credited_rate, year, any_sign, credited),
            conversion_rate=fund_rate(
                "conversion_rate",
                fund.conversion_rate,
                year,
                plausible_conversion,
                basics.conversion.get(year, NEUTRAL_CONVERSION_RATE),
            ),
            indexation=fund_rate("indexation", fund.indexation, year, any_sign),
            minimum_rate=minimum,
        )
        regimes, sets_interest = _regimes(scenario, year, usual)
        # A waiver acts at the closing, which the year after the last does not have.
        waiver = entry_of(measures.waiver, year if year <= scenario.years.last else None)
        yield PlanYear(
            usual=usual,
            regimes=regimes,
            sets_interest=sets_interest,
            technical_rate=rate,
            salaries=basics.salaries[year],
            wage_growth=moving_rate(fund, "wage_growth", year),
            inflation=moving_rate(fund, "inflation", year),
            one_off_payment=entry_of(measures.one_off_payment, year) or 0.0,
            waiver=waiver or 0.0,
        )


def _regimes(
    scenario: RecoveryScenario, year: int, usual: Regime
) -> tuple[list[Regime], list[bool]]:
    """A year's rates with no stage on and with each further one, and whether each sets interest.

    Each stage's measures replace those of the same name that were in force before it.
    """
    special: dict[str, RateCheck] = {
        "credited_rate": any_sign,
        "indexation": any_sign,
        "conversion_rate": plausible_conversion,
    }
    regimes, sets_interest = [usual], [False]
    for prefix, measures in scenario.measures.by_key.items():
        rates: dict[str, Figure] = {
            key: special.get(key, not_negative)(f"{prefix}.{key}", rate, year)
            for key, schedule in measures.schedules.items()
            if (rate := in_force(schedule, year)) is not None
        }
        if "accrual_rate" in rates:
            rates["accrual"] = rates.pop("accrual_rate") / (scenario.fund.accrual_rate or 1)
        if "minimum_rate_cut" in rates:
            rates["minimum_rate"] = usual.minimum_rate - rates.pop("minimum_rate_cut")
        regimes.append(regimes[-1]._replace(**rates))
        sets_interest.append(sets_interest[-1] or "credited_rate" in rates)
    return regimes[1:], sets_interest[1:]
