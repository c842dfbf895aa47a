"""The gaps and transfers of a fund's accounts, collected as the run's results."""

from functools import partial

import numpy as np
import polars as pl

from schemas.inputs.swiss_fund import PROVISIONS
from schemas.metrics import Headline
from schemas.run import Results
from tasks.engines import transfers
from tasks.engines.arrays import Array, Figure
from tasks.models.execution import Execution
from tasks.models.shared.results import Collector
from tasks.models.shared.swiss_fund.metrics import DIRECTIONS
from tasks.models.transfers.metrics import METRICS
from tasks.models.transfers.prepare import TransfersJob

_c = pl.col


def compute(job: TransfersJob, execution: Execution) -> Results:
    """Each year's gaps and transfers by source, as amounts and as shares of the assets."""
    accounts, out = job.accounts, Collector()
    years, assets = accounts["year"], accounts["assets"].to_numpy()

    def add(metric: str, values: Figure, segment: str = "all") -> None:
        """Add a figure for each year in which it is known."""
        for year, value in zip(years, np.broadcast_to(values, len(years)).tolist(), strict=True):
            if not np.isnan(value):
                out.value(metric, year, value, segment)

    gaps = _gaps(accounts)
    share = transfers.active_share(
        accounts["active_capital"].to_numpy(), accounts["pensioner_capital"].to_numpy()
    )
    moved = transfers.by_direction(transfers.net_transfers(gaps, share)._asdict())
    add("active_share", share)
    for metric, by_source in (moved._asdict() | {"gap": gaps._asdict()}).items():
        for source, amount in by_source.items():
            add(metric, amount, source)
            add(f"{metric}_share", amount / assets, source)
    add("conversion_rate", accounts["conversion_rate"].to_numpy())
    add("actuarial_conversion_rate", accounts["actuarial_conversion_rate"].to_numpy())
    headlines = [
        Headline(metric + suffix, years[-1]) for metric in DIRECTIONS for suffix in ("", "_share")
    ]
    for source, amount in _redistribution(accounts, gaps, share).items():
        add("redistribution", amount, source)
        add("redistribution_share", amount / assets, source)
    if accounts["technical_rate"][-1] is not None:
        headlines.append(Headline("redistribution", years[-1]))
    return Results(out.table(), METRICS, headlines)


def _redistribution(
    accounts: pl.DataFrame, gaps: transfers.BySource, share: Figure
) -> dict[str, Figure]:
    """The OAK BV's estimate in all and by source, with NaN in a year with no technical rate."""
    mandatory = _c("mandatory_capital").fill_null(0)
    credited, technical = accounts.select(
        credited=mandatory * _c("mandatory_rate").fill_null(0)
        + (_c("active_capital") - mandatory) * _c("credited_rate"),
        technical=_c("pensioner_capital") * _c("technical_rate"),
    )
    moved = partial(transfers.redistribution, active_share=share)
    known = np.where(technical.is_null().to_numpy(), np.nan, 0.0)
    parts = {
        "interest": moved(to_actives=credited.to_numpy(), to_pensioners=technical.to_numpy()),
        "conversion": moved(to_actives=known, to_pensioners=-gaps.conversion),
        "technical_bases": moved(
            to_actives=known, to_pensioners=-(gaps.longevity + gaps.technical_bases)
        ),
    }
    return {"all": sum(parts.values()), **parts}


def _gaps(accounts: pl.DataFrame) -> transfers.BySource:
    """The seven gaps of each year of the accounts (equations 2.1 to 2.6)."""

    def column(name: str) -> Array:
        """One column of the accounts, by [year], with NaN where it is empty."""
        return accounts[name].to_numpy()

    # Section 3.1: mandatory savings, if they are given apart, earn a rate of their own.
    mandatory, wage_growth = np.nan_to_num(column("mandatory_capital")), column("wage_growth")
    on_mandatory = transfers.interest_gap(
        mandatory, np.nan_to_num(column("mandatory_rate")), wage_growth
    )
    on_the_rest = transfers.interest_gap(
        column("active_capital") - mandatory, column("credited_rate"), wage_growth
    )
    # The conversion rates may be empty in a year when nobody retires.
    retiring = column("retiring_capital")
    released = sum(np.maximum(column(f"{p}_start") - column(f"{p}_end"), 0) for p in PROVISIONS)
    revalued = transfers.revaluation_gap(column("pensioner_revaluation"), released)
    return transfers.BySource(
        interest=on_mandatory + on_the_rest,
        indexation=transfers.indexation_gap(
            column("pensioner_capital"), column("inflation"), column("indexation")
        ),
        conversion=transfers.conversion_gap(
            retiring,
            np.where(retiring > 0, column("conversion_rate"), 1),
            np.where(retiring > 0, column("actuarial_conversion_rate"), 1),
        ),
        savings=transfers.savings_gap(column("savings_credits"), column("savings_contributions")),
        risk=transfers.risk_gap(
            column("risk_costs"), column("admin_costs"), column("risk_contributions")
        ),
        longevity=transfers.provision_gap(
            column("longevity_provision_start"), column("longevity_provision_end")
        ),
        technical_bases=revalued
        + transfers.provision_gap(column("bases_provision_start"), column("bases_provision_end")),
    )
