"""The table of a run's sensitivities: each headline figure under each shift, and its change."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import polars as pl

from schemas import figures
from schemas.errors import InputError
from schemas.metrics import Headline
from schemas.noise import error_of_difference
from schemas.notes import Kind, Note, note
from schemas.results import column_types
from schemas.run import Results
from tasks.analysis.lookup import Figure, figures_of
from tasks.analysis.sensitivities.prepare import Sensitivity
from tasks.analysis.solve import NoSolutionError, model_for
from tasks.engines.monte_carlo import Progress
from tasks.models.currency import in_currency
from tasks.models.execution import Execution
from tasks.models.shared.results import distributions_of


def share_of(progress: Progress, position: int, sensitivities: Sequence[Sensitivity]) -> Progress:
    """The progress of one computation among those of a run, whose own has the position 0."""
    return lambda done: progress((position + done) / (len(sensitivities) + 1))


def with_sensitivities(
    results: Results, sensitivities: Sequence[Sensitivity], execution: Execution
) -> Results:
    """A run's results with the detail table `sensitivities`, and the notes on its rows."""
    if not sensitivities:
        return results
    own, notes = figures_of(results.table, results.headlines), list(results.notes)
    rows: list[dict[str, Any]] = []
    for position, each in enumerate(sensitivities, 1):
        progress = share_of(execution.progress, position, sensitivities)
        try:
            found = _headlines_under(each, results, execution._replace(progress=progress))
        except NoSolutionError:
            found = {}
            notes.append(_unsolved_note(each))
        else:
            notes += _notes(each, own, found)
        shift = {name: getattr(each, name) for name in ("key", "kind", "shift", "written")}
        rows += [
            {"position": position, **shift, **row._asdict()}
            | {"headline": results.headlines.index(row) + 1}
            | {"unit": results.metrics[row.metric].stored_unit}
            | _change(figure, found.get(row), each.scenario.seed)
            for row, figure in own.items()
        ]
    types = column_types("sensitivities")
    table = pl.DataFrame(rows, schema=types).drop("run_id", "scenario")
    return replace(results, notes=notes, details={**results.details, "sensitivities": table})


def _headlines_under(
    sensitivity: Sensitivity, base: Results, execution: Execution
) -> dict[Headline, Figure]:
    """Those of the run's headline figures that exist under a shift, in the same unit."""
    try:
        with distributions_of({(row.metric, row.year) for row in base.headlines}):
            results = model_for(sensitivity.scenario).compute(sensitivity.job, execution)
    except NoSolutionError:
        raise
    except InputError as error:
        raise InputError(f"sensitivities: {sensitivity.name}: {error}") from None
    metrics = in_currency(results, sensitivity.scenario).metrics
    return {
        row: figure
        for row, figure in figures_of(results.table, base.headlines).items()
        if math.isfinite(figure.value)
        and metrics[row.metric].full_unit == base.metrics[row.metric].full_unit
    }


def _change(before: Figure, after: Figure | None, seed: int | None) -> dict[str, float | None]:
    """The columns of a figure under a shift. They are left out if it then has no value."""
    if after is None:
        return {}
    return {
        "value": after.value,
        "difference": after.value - before.value,
        "std_error": error_of_difference(before.noise(seed), after.noise(seed)),
    }


def _notes(
    sensitivity: Sensitivity, own: dict[Headline, Figure], found: dict[Headline, Figure]
) -> Iterator[Note]:
    """Yield the notes on the figures that a shift leaves without a value, or all unchanged."""
    if missing := [row for row in own if row not in found]:
        yield note(
            Kind.LIMIT,
            "no_figure_under_shift",
            "sensitivities",
            "With {shift}, the run gives no value of {figures} to compare with its own.",
            shift=sensitivity.name,
            figures=", ".join(f"{figures.title(row._asdict())} ({row.year})" for row in missing),
        )
    elif not sensitivity.is_idle and all(found[row].value == own[row].value for row in own):
        yield note(
            Kind.UNUSED,
            "shift_without_effect",
            "sensitivities",
            "No headline figure changes with {shift}.",
            shift=sensitivity.name,
        )


def _unsolved_note(sensitivity: Sensitivity) -> Note:
    """The note that `solve` finds no value under a shift."""
    return note(
        Kind.DATA,
        "no_solution_under_shift",
        "sensitivities",
        "With {shift}, `solve` finds no single value within solve.between, so that sensitivity "
        "has no figures.",
        shift=sensitivity.name,
    )
