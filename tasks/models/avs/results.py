"""Run the AVS engines, and lay out their results."""

from collections.abc import Mapping, Sequence

import numpy as np
import polars as pl

from schemas.inputs.avs import CIVIL_STATUSES
from schemas.inputs.common import SEXES
from schemas.notes import Note
from schemas.run import Results
from tasks.engines.arrays import Array
from tasks.engines.avs import labour
from tasks.engines.avs.projection import CENTRAL
from tasks.engines.population.balance import AGES
from tasks.models.avs import checks
from tasks.models.avs.central import CentralPath, central_path, deflator
from tasks.models.avs.metrics import metrics
from tasks.models.avs.prepare import AvsJob
from tasks.models.avs.simulation import simulate
from tasks.models.execution import Execution
from tasks.models.shared.results import Collector

_RESIDENCES = ("switzerland", "abroad")


def compute(job: AvsJob, execution: Execution) -> Results:
    """The results of an AVS run: its contributions, pensions and account, on one path or many."""
    central, last = central_path(job), job.years[-1]
    collector = Collector(simulated=job.uncertainty is not None)
    # The detail tables are those of one path, so a simulation has none.
    details: dict[str, pl.DataFrame] = {}
    if job.uncertainty:
        notes = simulate(job, job.uncertainty, central, collector, execution)
    else:
        notes, details = _deterministic(job, central, collector)
    _add_stated_fund(job, collector)
    table = collector.table()
    names = ["contributions", "pensions", "pensioners"]
    if job.opening and last in job.opening.rates:
        names += ["balance", "fund", "fund_ratio"]
    headlines = [collector.headline(name, last, "p50") for name in names]
    if job.uncertainty:
        chances = ("shortfall_probability", "depletion_probability")
        headlines += [collector.headline(name, last, "mean") for name in chances]
    given = set(table["metric"])
    declared = {name: each for name, each in metrics(job.price_year).items() if name in given}
    return Results(table, declared, headlines, notes, details)


def _add_stated_fund(job: AvsJob, collector: Collector) -> None:
    """Add `account.fund` to the published accounts, if it closes a later year than they do."""
    opening = job.opening
    if not (opening and opening.closed):
        return
    if opening.year > max(opening.closed) and opening.year in job.years:
        collector.distribution("fund", opening.year, opening.fund * deflator(job, opening.year))


def _deterministic(
    job: AvsJob, central: CentralPath, collector: Collector
) -> tuple[list[Note], dict[str, pl.DataFrame]]:
    """Collect the figures of the central path, and return its notes and its detail tables."""
    declared, years = metrics(job.price_year), job.years
    accounts, surcharge = {}, {}
    for year, figures in central.projection.figures(CENTRAL):
        if ("fund", "all") in figures and year <= years[-1]:
            accounts[year] = {
                metric: v.item() for (metric, at), v in figures.items() if at == "all"
            }
        if year not in years:
            continue
        for (metric, segment), value in (figures | central.reference_ages(year, CENTRAL)).items():
            real = deflator(job, year) if declared[metric].unit.is_money else 1
            collector.value(metric, year, value.item() * real, segment)
        added = figures.get(("added_contribution_rate", "all"), np.zeros(1)).item()
        surcharge[year] = 1 + added / job.labour[year].tariff.rate if added else 1
    if accounts:
        short = {year: lines["fund_ratio"] < job.fund_floor for year, lines in accounts.items()}
        collector.waiting_time("first_shortfall_year", years[-1], short)
    paid_in, paid_out = central.paid_in[0], central.paid_out[0]
    details = {
        "avs_contributions": _detail(
            years,
            {"labour_status": labour.STATUSES},
            persons=[paid_in[year].persons for year in years],
            contributions=[paid_in[y].francs * deflator(job, y) * surcharge[y] for y in years],
        ),
        "avs_pensions": _detail(
            years,
            {"civil_status": CIVIL_STATUSES, "residence": _RESIDENCES},
            pensioners=[paid_out[year].pensioners for year in years],
            pensions=[paid_out[year].francs * deflator(job, year) for year in years],
        ),
    }
    return list(checks.low_fund(accounts, job.fund_floor)), details


def _detail(
    years: range, labels: Mapping[str, Sequence[str]], **figures: list[Array]
) -> pl.DataFrame:
    """A detail table from yearly arrays by [sex, age, ...], with a row for each cell that is not
    empty.
    """
    axes = {"year": years, "sex": SEXES, "age": AGES, **labels}
    arrays = {name: np.array(by_year) for name, by_year in figures.items()}
    cells = np.nonzero(np.abs(sum(arrays.values())) > 1e-6)
    keys = {
        name: pl.Series(list(axis))[at]
        for (name, axis), at in zip(axes.items(), cells, strict=True)
    }
    return pl.DataFrame({**keys, **{name: array[cells] for name, array in arrays.items()}})
