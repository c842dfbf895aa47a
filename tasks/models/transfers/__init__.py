"""The `transfers` model: a fund's accounts through the common pot."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import polars as pl

from schemas.inputs.swiss_fund import PROVISIONS
from schemas.metrics import Headline
from schemas.run import Results
from schemas.scenarios.mortality import Mortality
from schemas.scenarios.transfers import TransfersScenario
from tasks.engines import transfers
from tasks.engines.arrays import Figure
from tasks.ingest.sources import Source
from tasks.models.base import Inputs, Model, values_table
from tasks.models.execution import Execution
from tasks.models.shared.life_tables import basis as mortality
from tasks.models.transfers.accounts import completed
from tasks.models.transfers.charts import PRESENTATION
from tasks.models.transfers.inputs import READERS
from tasks.models.transfers.metrics import METRICS


class _Job(NamedTuple):
    accounts: pl.DataFrame
    notes: list[str]


def _sources(scenario: TransfersScenario) -> dict[str, Source]:
    files = {key: Source(path, r) for key, r in READERS.items() if (path := getattr(scenario, key))}
    return files | (
        mortality.sources(scenario.mortality or Mortality()) if scenario.retirees else {}
    )


def _gaps(accounts: pl.DataFrame) -> dict[str, Figure]:
    a = {column.name: column.to_numpy() for column in accounts}
    mandatory, mandatory_rate = (np.nan_to_num(a[f"mandatory_{x}"]) for x in ("capital", "rate"))
    converting = a["retiring_capital"] > 0
    rates = (np.where(converting, a[f"{x}conversion_rate"], 1) for x in ("", "actuarial_"))
    return {
        "interest": transfers.interest_gap(mandatory, mandatory_rate, a["wage_growth"])
        + transfers.interest_gap(
            a["active_capital"] - mandatory, a["credited_rate"], a["wage_growth"]
        ),
        "indexation": transfers.indexation_gap(
            a["pensioner_capital"], a["inflation"], a["indexation"]
        ),
        "conversion": transfers.conversion_gap(a["retiring_capital"], *rates),
        "savings": transfers.savings_gap(a["savings_credits"], a["savings_contributions"]),
        "risk": transfers.risk_gap(a["risk_costs"], a["admin_costs"], a["risk_contributions"]),
        **{
            source: transfers.provision_gap(a[f"{name}_start"], a[f"{name}_end"])
            for source, name in PROVISIONS.items()
        },
    }


def _compute(job: _Job, execution: Execution) -> Results:
    accounts, gaps = job.accounts, _gaps(job.accounts)
    assets, actives, pensioners = (
        accounts[name].to_numpy() for name in ("assets", "active_capital", "pensioner_capital")
    )
    share = actives / (actives + pensioners)
    tables = transfers.by_direction(transfers.net_transfers(gaps, share))
    amounts = {f"transfer_to_{group}": table for group, table in tables.items()} | {"gap": gaps}

    def by_year(metric: str, segment: str, values: Figure) -> Iterator[tuple[str, str, int, float]]:
        for year, value in zip(accounts["year"], (values + 0 * assets).tolist(), strict=True):
            if not np.isnan(value):
                yield metric, segment, year, value

    rows = list(by_year("active_share", "all", share))
    for metric, table in amounts.items():
        for source, amount in table.items():
            rows += [
                *by_year(metric, source, amount),
                *by_year(f"{metric}_share", source, amount / assets),
            ]
    for metric in ("conversion_rate", "actuarial_conversion_rate"):
        rows += by_year(metric, "all", accounts[metric].to_numpy())
    headlines = [
        Headline(f"transfer_to_{group}{suffix}", accounts["year"][-1])
        for group in ("pensioners", "actives")
        for suffix in ("", "_share")
    ]
    return Results(values_table(rows), METRICS, headlines)


def _prepare(scenario: TransfersScenario, inputs: Inputs) -> _Job:
    return _Job(*completed(scenario, inputs))


MODEL: Model[TransfersScenario, _Job] = Model(
    TransfersScenario, _sources, _prepare, _compute, presentation=PRESENTATION
)
