"""A model's own checks on the sound rows of faulty files, so that one message has all faults."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import polars as pl

from schemas.errors import InputError
from schemas.run import Input
from tasks.ingest.check import FaultyRowsError


def further_faults(
    outcomes: Mapping[str, Input | InputError], prepare: Callable[[dict[str, Input]], object]
) -> list[str]:
    """What `prepare` refuses once the faulty rows are left out, if that can be told.

    It can for records, which stand each for itself, and not for a life table or a population.
    """
    faulty = {name: each for name, each in outcomes.items() if isinstance(each, FaultyRowsError)}
    inputs = {name: each for name, each in outcomes.items() if isinstance(each, Input)}
    inputs |= {name: Input(each.sound, "", each.origin) for name, each in faulty.items()}
    if len(inputs) < len(outcomes) or any("row" not in e.sound.columns for e in faulty.values()):
        return []
    for error in faulty.values():
        inputs = _without_related(inputs, error)
    if any(each.table.is_empty() and "row" in each.table.columns for each in inputs.values()):
        return []
    try:
        prepare(inputs)
    except InputError as error:
        return [f"Among the other rows: {error}"]
    except Exception:
        # No model is written for a table with rows missing. The faults found must still be told.
        return []
    return []


def _without_related(inputs: Mapping[str, Input], error: FaultyRowsError) -> dict[str, Input]:
    """The inputs without the members and years of faulty rows, which would seem to be missing."""
    related = dict(inputs)
    for key in {"member_id", "year"}.intersection(error.faulty.columns):
        lost, kept = error.faulty[key], error.sound[key]
        if key == "year":
            lost = lost.filter(~lost.is_in(kept.implode()).fill_null(False))
        # Where the key itself is unreadable, only those of sound rows are known to be there.
        is_kept = pl.col(key).is_in(kept.implode()) | (not lost.has_nulls())
        is_kept &= ~pl.col(key).is_in(lost.drop_nulls().implode()).fill_null(False)
        related |= {
            name: replace(each, table=each.table.filter(is_kept))
            for name, each in related.items()
            if {key, "row"} <= set(each.table.columns)
        }
    return related
