"""Notes on an AVS scenario that may not do what its author meant, and on a fund that runs low."""

from collections.abc import Iterator, Mapping

from schemas.inputs.common import SEXES
from schemas.notes import Kind, Note, note
from schemas.scenarios.avs import LOWEST_REFERENCE_AGE, AvsScenario
from tasks.models.avs.law import Law
from tasks.models.base import stated_keys, unused_with, unused_without


def keys_without_effect(scenario: AvsScenario) -> Iterator[Note]:
    """Notes on keys that a user's own table overrides or another key overrides."""
    if scenario.labour.wages and scenario.labour.wage_level != 1:
        yield note(
            Kind.UNUSED,
            "wage_level_self_employed_only",
            "labour.wage_level",
            "With labour.wages, labour.wage_level scales only the self-employed.",
        )
    if scenario.pensioners.income_classes:
        levels = ["pensioners.income_level"] if scenario.pensioners.income_level != 1 else []
        levels += stated_keys(
            scenario.pensioners, ["couple_income_level", "widowed_income_level"], "pensioners."
        )
        yield from unused_with("pensioners.income_classes", None, levels)
    if scenario.simulation and scenario.simulation.populations:
        replaced = stated_keys(scenario.population, ["scenario"], "population.")
        yield from unused_with("simulation.populations", None, replaced)
    survivors = stated_keys(scenario.law, ["survivor_years"], "law.")
    if not scenario.account:
        yield from unused_without("account", survivors)
    elif scenario.account.other_expenditure is not None:
        yield from unused_with("account.other_expenditure", None, survivors)


def left_out_of_the_fan(scenario: AvsScenario) -> Iterator[Note]:
    """Notes on the risks that a simulation does not draw."""
    if not scenario.simulation:
        return
    yield note(
        Kind.LIMIT,
        "avs_fan_leaves_out",
        "simulation",
        "The fan shows wages, prices and returns around the scenario's assumptions. It leaves out "
        "errors in those assumptions and in the model, employment, the effect of wages on income "
        "classes, and changes of the law, so the true uncertainty is wider.",
    )
    if not scenario.simulation.populations:
        yield note(
            Kind.LIMIT,
            "avs_fan_has_one_population",
            "simulation.populations",
            "Every path has the same population. simulation.populations weighs several scenarios.",
        )


def retirement_schedules(scenario: AvsScenario, law: Law) -> Iterator[Note]:
    """Notes on schedules by birth year that start too late to do what they seem to."""
    last_year = scenario.years.last
    first_birth_years = {
        f"retirement.{sex}.{name}": min(schedule)
        for sex in SEXES
        for name, schedule in getattr(scenario.retirement, sex)
        if isinstance(schedule, dict)
    }
    if link := scenario.retirement.life_expectancy:
        first_birth_years["retirement.life_expectancy"] = link.first_birth_year
    for key, first in first_birth_years.items():
        if first + LOWEST_REFERENCE_AGE > last_year:
            yield note(
                Kind.UNUSED,
                "retirement_schedule_after_last_year",
                key,
                "{key} starts with those born in {birth_year}, who retire after {year}. "
                "Its years are birth years.",
                key=key,
                birth_year=first,
                year=last_year,
            )
        elif key.endswith(".early") and first > law.value("first_early_cohort", last_year):
            yield note(
                Kind.DATA,
                "early_retirement_starts_late",
                key,
                "{key} replaces any base scenario's schedule, so nobody born before "
                "{birth_year} draws early.",
                key=key,
                birth_year=first,
            )


def low_fund(lines: Mapping[int, Mapping[str, float]], floor: float) -> Iterator[Note]:
    """Notes of the first years in which the fund is under its floor, illiquid and empty.

    `lines` are the account's by year and metric. The notes' kind is `law`: as a rule,
    art. 107 para. 3 LAVS keeps the fund above a year's expenditure.
    """

    def first_under(metric: str, level: float) -> int | None:
        return next((year for year, line in lines.items() if line[metric] < level), None)

    if year := first_under("fund_ratio", floor):
        yield note(
            Kind.LAW,
            "avs_fund_under_floor",
            "account.fund",
            "The fund ends {year} under {floor:.0%} of a year's expenditure, the minimum of "
            "art. 107 LAVS, for the first time.",
            year=year,
            floor=floor,
        )
    empty = first_under("fund", 0)
    if (year := first_under("liquid_assets", 0)) and year != empty:
        yield note(
            Kind.LAW,
            "avs_liquid_assets_exhausted",
            "account.ai_debt",
            "The liquid assets are gone in {year}: all that is left of the fund is the AI's debt.",
            year=year,
        )
    if empty:
        yield note(
            Kind.LAW,
            "avs_fund_exhausted",
            "account.fund",
            "The fund is empty in {year}. From then on it is a debt that bears interest.",
            year=empty,
        )


def risk_of_low_fund(*, year: int, floor: float, under: float, empty: float) -> Iterator[Note]:
    """A note of a simulation's chances of a fund under its floor, and empty, by its last year."""
    if under:
        yield note(
            Kind.LAW,
            "avs_fund_at_risk",
            "account.fund",
            "By {year} the fund has been under the {floor:.0%} of art. 107 LAVS on {under:.1%} of "
            "the paths, and empty on {empty:.1%}.",
            year=year,
            floor=floor,
            under=under,
            empty=empty,
        )
