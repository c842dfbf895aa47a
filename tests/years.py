"""Explaining the change between two landed runs, `a` and `b`, of consecutive years."""

import pytest

from tasks.analysis.explain import explain


def explained(work, metric, year, to_year=None, **more):
    """The explanation from `year` to the next, whose parts must sum to the difference."""
    warehouse = work.folder / "pensionflow-data"
    found = explain(warehouse, "a", "b", metric, year, to_year=to_year or year + 1, **more)
    size = max(abs(found.value_a), abs(found.value_b), *(abs(p.effect) for p in found.parts))
    assert sum(p.effect for p in found.parts) == pytest.approx(found.difference, abs=1e-11 * size)
    return found


def effects(found, *kinds, least=0.0):
    """The effects of these kinds by cause, without those under `least`."""
    return {p.cause: p.effect for p in found.parts if p.kind in kinds and abs(p.effect) >= least}


def headcounts(found, group):
    """A group's head counts that are not zero, which must lead from the opening to the closing."""
    lines = {line.movement: line.persons for line in found.headcounts if line.group == group}
    assert sum(lines.values()) == pytest.approx(2 * lines["closing"])
    return {movement: persons for movement, persons in lines.items() if persons}
