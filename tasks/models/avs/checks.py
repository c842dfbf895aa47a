"""Notes on an AVS scenario that may not do what its author meant, and on an exhausted fund."""

from collections.abc import Iterator, Mapping

from schemas.inputs.common import SEXES
from schemas.notes import Kind, Note, note
from schemas.scenarios.avs import LOWEST_REFERENCE_AGE, AvsScenario
from tasks.engines.avs.account import Account
from tasks.models.avs.law import Law
from tasks.models.base import stated_keys, unused_with


def keys_without_effect(scenario: AvsScenario) -> Iterator[Note]:
    """Notes on keys that a user's own table overrides, and on years that have no account."""
    if scenario.labour.wages and scenario.labour.wage_level != 1:
        yield note(
            Kind.UNUSED,
            "wage_level_self_employed_only",
            "labour.wage_level",
            "With labour.wages, labour.wage_level scales only the self-employed.",
        )
    if scenario.pensioners.income_classes:
        levels = ["pensioners.income_level"] if scenario.pensioners.income_level != 1 else []
        levels += stated_keys(scenario.pensioners, ["couple_income_level"], "pensioners.")
        yield from unused_with("pensioners.income_classes", None, levels)
    if scenario.account and scenario.years.first <= scenario.account.year:
        yield note(
            Kind.LIMIT,
            "avs_account_opens_later",
            "account.year",
            "No account up to {year}: it opens after that year.",
            year=scenario.account.year,
        )


def retirement_schedules(scenario: AvsScenario, law: Law) -> Iterator[Note]:
    """Notes on schedules by birth year that start too late to do what they seem to."""
    last_year = scenario.years.last
    for sex in SEXES:
        for name, schedule in getattr(scenario.retirement, sex):
            if not isinstance(schedule, dict):
                continue
            key, first = f"retirement.{sex}.{name}", min(schedule)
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
            elif name == "early" and first > law.value("first_early_cohort", last_year):
                yield note(
                    Kind.DATA,
                    "early_retirement_starts_late",
                    key,
                    "{key} replaces any base scenario's schedule, so nobody born before "
                    "{birth_year} draws early.",
                    key=key,
                    birth_year=first,
                )


def exhausted_fund(accounts: Mapping[int, Account]) -> list[Note]:
    """A note of the first year in which the fund is negative, if there is one.

    Its kind is `law`: as a rule, art. 107 para. 3 LAVS keeps the fund above a year's expenditure.
    """
    if not (years := [year for year, account in accounts.items() if account.fund < 0]):
        return []
    return [
        note(
            Kind.LAW,
            "avs_fund_exhausted",
            "account.fund",
            "The fund is empty in {year}. From then on it is a debt, at the fund's own rate of "
            "return.",
            year=years[0],
        )
    ]
