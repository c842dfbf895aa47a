"""Checks that a life table is fit for valuing pensions. `origin` names the table in messages."""

from collections.abc import Iterator

import numpy as np

from schemas.errors import InputError, spans
from schemas.notes import Kind, Note, note
from tasks.engines.life_table import AGES, LifeTable, life_expectancy

_PENSION_AGE = 65
_MOST_OUTLIVING = 0.1
_PLAUSIBLE_EXPECTANCY = (12, 36)


def require_no_holes(table: LifeTable, origin: str) -> None:
    """Refuse a table that lacks a rate between its first age and its last."""
    holes = np.isnan(table.closed().q) & np.logical_or.accumulate(~np.isnan(table.q), axis=-1)
    if ages := spans(AGES[holes.any(axis=(0, 1))].tolist()):
        raise InputError(f"{origin}: no qx for ages {ages}; add them for each sex")


def early_end(table: LifeTable, origin: str, births: range) -> Iterator[Note]:
    """A note if a few pensioners outlive the table. If many do, it is refused."""
    q = table.cohorts(np.array(births, float))
    outliving = float(np.prod(1 - np.nan_to_num(q[..., _PENSION_AGE:]), axis=-1).max())
    if outliving > _MOST_OUTLIVING:
        raise InputError(
            f"{origin}: the table stops while {outliving:.0%} of those aged {_PENSION_AGE} are "
            "alive; a pension needs it up to the last age, so extend it"
        )
    if outliving:
        yield note(
            Kind.ASSUMPTION,
            "life_table_closed",
            "mortality",
            "{origin} does not end at qx = 1. Those who outlive it, at most {share:.2%} of those "
            "aged {age}, die in the next year.",
            origin=origin,
            share=max(outliving, 1e-4),
            age=_PENSION_AGE,
        )


def stand_in_years(table: LifeTable, origin: str, births: range) -> Iterator[Note]:
    """A note of the rates that stand in for the generations or years that a file lacks."""
    if table.by_birth:
        if beyond := spans(set(births) - set(table.years)):
            yield note(
                Kind.ASSUMPTION,
                "life_table_nearest_generation",
                "mortality",
                "{origin} has no generations {years}; the nearest one stands in.",
                origin=origin,
                years=beyond,
            )
    elif len(table.years) > 1:
        yield note(
            Kind.ASSUMPTION,
            "life_table_last_year_holds",
            "mortality",
            "{origin}: the rates of {year} hold after it, so lives do not lengthen any further.",
            origin=origin,
            year=table.years[-1],
        )
    else:
        yield note(
            Kind.ASSUMPTION,
            "life_table_period",
            "mortality",
            "{origin}: a period table, so lives do not lengthen any further.",
            origin=origin,
        )


def life_expectancies(closed: LifeTable, origin: str, birth_year: int) -> Iterator[Note]:
    """A note if a generation's life expectancies suggest wrong units or swapped sexes."""
    men, women = life_expectancy(closed.cohorts(np.array([birth_year], float))[:, 0], _PENSION_AGE)
    low, high = _PLAUSIBLE_EXPECTANCY
    if not low <= min(men, women) <= max(men, women) <= high:
        yield note(
            Kind.DATA,
            "life_expectancy_implausible",
            "mortality",
            "In {origin} life expectancy at {age} is {men:.1f} years for men and {women:.1f} for "
            "women. Are these yearly death probabilities?",
            origin=origin,
            age=_PENSION_AGE,
            men=float(men),
            women=float(women),
        )
    elif men > women:
        yield note(
            Kind.DATA,
            "men_outlive_women",
            "mortality",
            "In {origin} men outlive women. Are the sexes swapped?",
            origin=origin,
        )
