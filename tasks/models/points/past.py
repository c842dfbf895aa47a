"""The terms that held before the year weighed, from the scheme's history or as stated."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import polars as pl

from schemas.errors import InputError, spans
from schemas.notes import Kind, Note, note
from schemas.run import Input
from schemas.scenarios.fields import ALWAYS, in_force
from schemas.scenarios.points import PointsScenario
from schemas.scenarios.points_steering import Past
from tasks.engines.arrays import Array
from tasks.engines.life_table import AGES
from tasks.models.points.groups import Whole

# No board has moved a point's price or value by this factor in one year.
_JUMP = 1.5


class PastTerms(NamedTuple):
    """A scheme's terms in each of the years before the first that anybody alive may have lived.

    Prices and values are net of wages: in the money of the year weighed. `wages` is 1 in that year.
    """

    purchase_prices: Array
    service_values: Array
    call_rates: Array
    free_points: Array
    wages: Array


def past_terms(
    scenario: PointsScenario, stated: Past | None, history: Input | None, *, first_entry: int
) -> tuple[PastTerms, list[Note]]:
    """The past, and notes on what is assumed of it. The oldest member entered in `first_entry`.

    The history comes first, then `projection.past`, then a lever's own earlier entries.
    """
    scheme, year, stated = scenario.scheme, scenario.year, stated or Past()
    years = np.arange(year - len(AGES), year)

    def held(value: float | None, schedule: Mapping[int, float]) -> Array:
        if value is not None:
            return np.full(len(years), value)
        return np.array([in_force(schedule, max(y, min(schedule))) for y in years.tolist()], float)

    growth = scenario.economy.wage_growth if scenario.economy else {ALWAYS: 0.0}
    rises = 1 + np.append(held(None, growth)[1:], in_force(growth, max(year, min(growth))) or 0)
    wages = 1 / rises[::-1].cumprod()[::-1]
    # A scheme that starts to grant free points in some year granted none before.
    free_points = held(stated.free_points, {ALWAYS: 0.0, **(scheme.free_points or {})})

    if history:
        terms, notes = _from_history(history, years, wages, first_entry=first_entry)
        terms = terms._replace(free_points=free_points)
        if history.table["call_rate"].has_nulls():
            call_rates = held(stated.call_rate, scheme.call_rate)
            terms = terms._replace(call_rates=call_rates)
            notes.append(_call_rate_note(float(call_rates[-1])))
    else:
        terms = PastTerms(
            purchase_prices=held(stated.purchase_price, scheme.purchase_price),
            service_values=held(stated.service_value, {ALWAYS: scheme.service_value}),
            call_rates=held(stated.call_rate, scheme.call_rate),
            free_points=free_points,
            wages=wages,
        )
        notes = [_assumed_note(terms, year)]
        if scenario.economy and stated.purchase_price is None:
            notes += _earlier_prices(scheme.purchase_price, year)
    return terms, [*notes, *_jumps(terms, scenario, "history" if history else "projection.past")]


def _from_history(
    history: Input, years: Whole, assumed_wages: Array, *, first_entry: int
) -> tuple[PastTerms, list[Note]]:
    """The terms in a history's file. Before its first year, those of that year follow wages."""
    year = int(years[-1]) + 1
    rows = history.table.filter(pl.col("year") <= year).sort("year")
    first = min(rows["year"].to_list(), default=year - 1)
    if missing := spans(set(range(min(first, year - 1), year)) - set(rows["year"])):
        raise InputError(f"{history.origin}: no row for {missing}; give every year to {year - 1}")
    has_wages = not rows["wage_index"].has_nulls()
    index = rows["wage_index" if has_wages else "purchase_price"].to_numpy()
    # Today's own price may be a reform, so it does not tell how wages rose.
    index = index / index[-1] * (1 if rows["year"][-1] == year else assumed_wages[-1])
    at = (years - first).clip(0).astype(int)
    earlier = assumed_wages / assumed_wages[max(first - int(years[0]), 0)]
    terms = PastTerms(
        purchase_prices=(rows["purchase_price"].to_numpy() / index)[at],
        service_values=(rows["service_value"].to_numpy() / index)[at],
        call_rates=rows["call_rate"].to_numpy()[at],
        free_points=np.zeros(len(years)),
        wages=index[at] * np.where(years < first, earlier, 1),
    )
    notes = []
    if not has_wages:
        notes.append(
            note(
                Kind.ASSUMPTION,
                "history_without_wages",
                "history",
                "history has no wage_index, so past wages are taken to have followed its purchase "
                "price.",
            )
        )
    if first_entry < first:
        notes.append(
            note(
                Kind.ASSUMPTION,
                "history_starts_late",
                "history",
                "history starts in {first}, and the oldest members entered in {entry}. The yield "
                "of {first} is assumed for the years between.",
                first=first,
                entry=first_entry,
            )
        )
    return terms, notes


def _call_rate_note(rate: float) -> Note:
    return note(
        Kind.ASSUMPTION,
        "history_without_call_rate",
        "history",
        "history has no call_rate, so {rate:.0%} is assumed. State projection.past.call_rate.",
        rate=rate,
    )


def _assumed_note(terms: PastTerms, year: int) -> Note:
    return note(
        Kind.ASSUMPTION,
        "past_terms_assumed",
        "projection.past",
        "The generations' returns assume a yield of {rate:.2%} and a call rate of {call_rate:.0%} "
        "before {year}. A lever that is given as one value counts for the past too, unless "
        "projection.past or history states it.",
        rate=float(terms.service_values[-1] / terms.purchase_prices[-1]),
        call_rate=float(terms.call_rates[-1]),
        year=year,
    )


def _earlier_prices(schedule: Mapping[int, float], year: int) -> Iterator[Note]:
    """Yield a note if a schedule in current money has past entries, which are not read so."""
    *replaced, _ = sorted(since for since in schedule if since <= year)
    if set(replaced) - {ALWAYS}:
        yield note(
            Kind.DATA,
            "past_prices_in_todays_money",
            "scheme.purchase_price",
            "The entries of scheme.purchase_price before {year} are read in the money of {year}. "
            "If they are the prices of their own years, the generations' returns are too high: "
            "give them as history.",
            year=year,
        )


def _jumps(terms: PastTerms, scenario: PointsScenario, subject: str) -> Iterator[Note]:
    """Yield a note if the past's last values are far from today's, as another scheme's would be."""
    scheme = scenario.scheme
    price = in_force(scheme.purchase_price, scenario.year) or 0.0
    ratios = (terms.purchase_prices[-1] / price, terms.service_values[-1] / scheme.service_value)
    if not all(1 / _JUMP < ratio < _JUMP for ratio in ratios):
        yield note(
            Kind.DATA,
            "past_far_from_today",
            subject,
            "By {key} a point cost {price:.4g} and paid {value:.4g} last year, far from today's "
            "values. If that is another scheme's past, the generations' returns are wrong.",
            key=subject,
            price=float(terms.purchase_prices[-1]),
            value=float(terms.service_values[-1]),
        )
