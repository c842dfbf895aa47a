"""Run the AVS engines, and lay out their results."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import polars as pl

from schemas.inputs.avs import CIVIL_STATUSES
from schemas.inputs.common import SEXES
from schemas.metrics import Headline
from schemas.run import Results
from tasks.engines.arrays import Array
from tasks.engines.avs import labour
from tasks.engines.avs.account import Account, AccountBases, account
from tasks.engines.avs.contributions import Contributions
from tasks.engines.avs.entitlements import Mobility, entitlements
from tasks.engines.avs.pensions import Pensions, pensions
from tasks.engines.population.balance import AGES
from tasks.models.avs import checks
from tasks.models.avs.metrics import metrics
from tasks.models.avs.prepare import AvsJob
from tasks.models.execution import Execution
from tasks.models.shared.results import values_table

_RESIDENCES = ("switzerland", "abroad")


def compute(job: AvsJob, _: Execution) -> Results:
    """The results of an AVS run: its contributions, pensions and account."""
    scenario, years = job.scenario, job.scenario.years.range
    paid_in = job.market.contributions(job.population, job.labour)
    first_age = job.labour[years[0]].tariff.first_age
    mobility = Mobility(scenario.migration.return_probability, scenario.migration.emigrant_years)
    rights = entitlements(job.population, job.market.cohorts, first_age, mobility)
    paid_out = pensions(
        job.market.cohorts, rights, first_age, job.households, job.incomes, job.pensions
    )
    accounts = _accounts(job, paid_in, paid_out)
    real = {year: job.prices[scenario.prices or year] / job.prices[year] for year in years}
    declared = metrics(scenario.prices)

    values = [
        (
            metric,
            segment,
            year,
            float(value) * (real[year] if declared[metric].unit.is_money else 1),
        )
        for year in years
        for metric, segment, value in (
            *_figures(paid_in[year], paid_out[year]),
            ("minimum_pension", "all", job.pensions[year].minimum_pension),
            *(
                (name, "all", v)
                for name, v in zip(Account._fields, accounts.get(year, ()), strict=False)
            ),
        )
    ]
    details = {
        "avs_contributions": _detail(
            years,
            {"labour_status": labour.STATUSES},
            persons=[paid_in[year].persons for year in years],
            contributions=[paid_in[year].francs * real[year] for year in years],
        ),
        "avs_pensions": _detail(
            years,
            {"civil_status": CIVIL_STATUSES, "residence": _RESIDENCES},
            pensioners=[paid_out[year].pensioners for year in years],
            pensions=[paid_out[year].francs * real[year] for year in years],
        ),
    }
    headlines = [
        "contributions",
        "pensions",
        "pensioners",
        *(("balance", "fund") if accounts else ()),
    ]
    return Results(
        values_table(values),
        declared,
        [Headline(m, years[-1]) for m in headlines],
        checks.exhausted_fund(accounts),
        details,
    )


def _accounts(
    job: AvsJob, paid_in: Mapping[int, Contributions], paid_out: Mapping[int, Pensions]
) -> dict[int, Account]:
    """The AVS account of each year after the last closed one, at current prices."""
    if not (opening := job.scenario.account):
        return {}
    accounts, fund = {}, opening.fund
    for year, rates in job.account_rates.items():
        bases = AccountBases(
            contributions=float(paid_in[year].francs.sum()),
            pensions=float(paid_out[year].francs.sum()),
            ordinary_pensions=paid_out[year].ordinary,
            vat_base=opening.vat_base * paid_in[year].earnings / paid_in[opening.year].earnings,
            other_revenue=opening.other_revenue * job.prices[year] / job.prices[opening.year],
        )
        accounts[year] = account(fund, bases, rates)
        fund = accounts[year].fund
    return accounts


def _figures(paid_in: Contributions, paid_out: Pensions) -> Iterator[tuple[str, str, float]]:
    """One year's contributions, pensions and pensioners, as (metric, segment, value)."""
    for metric, amounts in (
        ("contributions", paid_in.francs),
        ("pensions", paid_out.francs),
        ("pensioners", paid_out.pensioners),
    ):
        yield metric, "all", amounts.sum()
        yield from ((metric, sex, amounts[n].sum()) for n, sex in enumerate(SEXES))
        if metric != "contributions":
            yield from ((metric, at, amounts[..., n].sum()) for n, at in enumerate(_RESIDENCES))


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
