"""A run's valuation date, and how the earlier of two runs is carried to the later one's."""

from collections.abc import Mapping
from typing import Any

from schemas.dotted_keys import FIRST_YEAR, Data, is_section, value_at
from schemas.errors import InputError
from schemas.metrics import Headline
from schemas.scenarios.fields import in_force
from tasks.analysis.causes import NewDate
from tasks.analysis.replay import scenario_of
from tasks.models import MODELS, model_named
from tasks.models.roll_forward import RollForward
from warehouse.stored_run import StoredRun


def declared_for(run: StoredRun) -> RollForward:
    """What a run's model declares about its date, its data and its assumptions."""
    return model_named(run.model).roll_forward if run.model in MODELS else RollForward()


def valuation_year(run: StoredRun) -> int | None:
    """The year of a run's valuation date, or None if it has none."""
    declared = declared_for(run)
    if declared.date and isinstance(stated := value_at(run.resolved, declared.date), int):
        return stated
    ranked = run.table("results").drop_nulls("headline").sort("headline")
    headlines = [Headline(*row) for row in ranked.select(Headline._fields).rows()]
    return declared.default_date(run.resolved, headlines)


def target_year(a: StoredRun, b: StoredRun, row: Headline) -> int | None:
    """The year of b's figure that succeeds a's `row`, or None if b is not valued later than a.

    A figure of the valuation date moves with it. One that lies ahead of both keeps its year.
    """
    first, second = valuation_year(a), valuation_year(b)
    if a.model != b.model or first is None or second is None or second <= first:
        return None
    return row.year + second - first if row.year < second else row.year


def new_date(a: StoredRun, b: StoredRun) -> NewDate | None:
    """What a takes over from b to stand at b's date, or None if their dates are the same."""
    declared, first, second = declared_for(a), valuation_year(a), valuation_year(b)
    if declared.date is None or first is None or second is None or first == second:
        return None
    if second < first:
        raise InputError(
            f"{a.name} is valued in {first}, after {b.name} in {second}; name the earlier run first"
        )
    earlier, later = scenario_of(a).resolved(), scenario_of(b).resolved()
    first_open = second + declared.is_year_end
    keys: Data = {key: value_at(later, key) for key in declared.data}
    for key in declared.history:
        keys[key] = with_history(value_at(earlier, key), value_at(later, key), first_open)
    keys |= declared.carried(earlier, later)
    differing = {key: value for key, value in keys.items() if value != value_at(earlier, key)}
    return NewDate({declared.date: second}, differing, declared.data)


def with_history(earlier: Any, later: Any, first_open: int) -> Any:
    """The earlier schedule from `first_open` on, after the later one's entries for the years gone.

    A single value in the later run is an assumption as a whole, and so changes nothing.
    """
    if not isinstance(later, dict) or is_section(later) or is_section(earlier):
        return earlier
    old, new = _by_year(earlier), _by_year(later)
    if (held := in_force(old, first_open)) is None:
        return earlier
    joined = {year: value for year, value in new.items() if year < first_open}
    joined |= {first_open: held} | {year: value for year, value in old.items() if year > first_open}
    if all(in_force(joined, year) == in_force(new, year) for year in (*joined, *new)):
        return later
    return {str(year): value for year, value in joined.items()}


def _by_year(stored: Any) -> Mapping[int, Any]:
    """A stored schedule or single value, by the year from which each entry holds."""
    if isinstance(stored, dict):
        return {int(year): value for year, value in stored.items()}
    return {FIRST_YEAR: stored}
