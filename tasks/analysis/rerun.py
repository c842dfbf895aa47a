"""`rerun`: repeat a run from the warehouse alone, and compare every number."""

from dataclasses import dataclass
from pathlib import Path

import polars as pl

from schemas.metrics import Headline
from schemas.noise import STEPS
from schemas.results import column_types
from schemas.run import Results
from schemas.scenarios.base import Scenario
from tasks.analysis.differences import differing_versions
from tasks.analysis.replay import StoredInputs, replay, scenario_of
from tasks.analysis.sensitivities import prepare as sensitivities
from tasks.analysis.sensitivities.results import share_of, with_sensitivities
from tasks.analysis.solve import job_for
from tasks.engines.monte_carlo import Progress
from tasks.models.base import Inputs
from tasks.models.execution import Execution, threads
from warehouse import stored_run
from warehouse.tables import versions

_PROVENANCE = ("run", "parameters", "inputs", "metrics", "notes")
_LABELS = ("run_id", "scenario", "model", "unit", "headline")
_WIDE = pl.List(pl.Int32)
_SERIES = ("metric", "segment", "statistic")
# Another processor or library may round otherwise: by this much of a number, or of the largest
# in its series.
_OF_ITSELF, _OF_THE_LARGEST = 1e-9, 1e-12


@dataclass(frozen=True)
class Rerun:
    """The outcome of repeating a run: the numbers compared by table, and those that differ.

    `differences` has table, row, column, kept, rerun, difference and rounding, worst first.
    """

    run_id: str
    scenario: str
    numbers: dict[str, int]
    differences: pl.DataFrame
    versions: dict[str, tuple[str, str]]
    borrowed: list[str]

    @property
    def same(self) -> bool:
        """Whether every number is the same, up to rounding."""
        return bool(self.differences["rounding"].all())


def rerun(warehouse: Path, reference: str, progress: Progress = lambda _: None) -> Rerun:
    """Compute a stored run again and compare every number. It lands nothing."""
    [run] = stored_run.read(warehouse, reference)
    scenario = scenario_of(run)
    tables = StoredInputs(scenario, run.inputs)
    results = _replayed(scenario, tables, progress)
    computed = {"results": results.table, **results.details}
    numbers, found = {}, []
    for name in sorted(set(run.tables) - set(_PROVENANCE), key=lambda n: (n != "results", n)):
        before = run.table(name).drop(_LABELS, strict=False)
        after = computed.get(name, pl.DataFrame(schema=column_types(name)))
        numbers[name] = sum(column.count() for column in before if column.dtype.is_float())
        if name == "results":
            differing = _differing_results(before, after, is_solved=scenario.solve is not None)
        else:
            differing = differences(before, after)
        found.append(differing.select(pl.lit(name).alias("table"), pl.all()))
    changed = differing_versions(run.versions, versions())
    return Rerun(run.run_id, run.name, numbers, pl.concat(found), changed, tables.borrowed)


def _replayed(scenario: Scenario, tables: StoredInputs, progress: Progress) -> Results:
    """The results of a stored scenario, with its sensitivities."""
    shifted: list[sensitivities.Sensitivity] = []
    if scenario.sensitivities:
        job_for(scenario, inputs := Inputs(tables))
        shifted = sensitivities.prepare(scenario, inputs).listed
    results = replay(scenario, tables, share_of(progress, 0, shifted))
    return with_sensitivities(results, shifted, Execution(threads(), progress))


def _differing_results(
    before: pl.DataFrame, after: pl.DataFrame, *, is_solved: bool
) -> pl.DataFrame:
    """The figures, standard errors and batch errors that differ between two tables of results."""
    if "batch_errors" not in before.columns:
        # An earlier release left the solved value's noise out of the errors, which is no
        # difference between the two computations.
        return differences(before.drop("std_error") if is_solved else before, after)
    paired = before.join(after, on=Headline._fields, maintain_order="left")
    steps = (pl.col("batch_errors").cast(_WIDE) - pl.col("batch_errors_right").cast(_WIDE)).list
    # Rounding may move a batch error by one step. More shows as that share of the figure's error.
    apart = paired.select(
        *Headline._fields,
        batch_errors=pl.max_horizontal(steps.max(), -steps.min()) / STEPS,
    ).filter(pl.col("batch_errors") > 1.5 / STEPS)
    of_figures = differences(before.drop("batch_errors"), after)
    return pl.concat([of_figures, differences(apart.with_columns(batch_errors=0.0), apart)])


def differences(before: pl.DataFrame, after: pl.DataFrame) -> pl.DataFrame:
    """The numbers that differ between a stored table and its recomputation, worst first.

    Floats are the numbers, and the other columns say which row it is.

    A column or series that a later release adds is no difference.
    """
    figures = [column.name for column in before if column.dtype.is_float()]
    keys = [name for name in before.columns if name not in figures]
    series = [name for name in _SERIES if name in keys]
    after = after.select(before.columns).cast(before.schema)
    if series:
        after = after.join(before, on=series, how="semi", maintain_order="left")
    if before.equals(after):
        before = after = before.clear()
    # Two rows may have the same keys, such as two premiums of one day.
    numbered = pl.int_range(pl.len()).over(keys).alias("_nth")
    paired = before.with_columns(numbered).join(
        after.with_columns(numbered),
        on=[*keys, "_nth"],
        how="full",
        nulls_equal=True,
        coalesce=True,
        maintain_order="left_right",
    )
    row = pl.concat_str(
        [pl.lit(f"{key}=") + pl.col(key).cast(pl.String) for key in keys],
        separator=" ",
        ignore_nulls=True,
    )
    return (
        pl.concat(_differing(paired, name, row, series) for name in figures)
        .sort("rounding", "_weight", descending=[False, True], maintain_order=True)
        .drop("_weight")
    )


def _differing(paired: pl.DataFrame, name: str, row: pl.Expr, series: list[str]) -> pl.DataFrame:
    """The paired rows in which one column differs, and whether only by rounding."""
    old, new = pl.col(name), pl.col(f"{name}_right")
    largest = old.abs().max().over(series) if series else old.abs().max()
    change = (new - old).abs()
    allowed = pl.max_horizontal(_OF_ITSELF * old.abs(), _OF_THE_LARGEST * pl.col("_largest"))
    return (
        paired.with_columns(_largest=largest)
        .filter(old.ne_missing(new))
        .select(
            row=row,
            column=pl.lit(name),
            kept=old,
            rerun=new,
            difference=new - old,
            rounding=(change <= allowed).fill_null(False),
            _weight=(change / pl.col("_largest")).fill_null(float("inf")),
        )
    )
