"""The definitions of the metrics that a study of transfers reports."""

from schemas.metrics import Unit
from tasks.models.shared.swiss_fund.metrics import TRANSFERS, of_accounting_year

METRICS = {
    **TRANSFERS,
    "gap": of_accounting_year(
        "gap", "The amount paid into or out of the common pot; positive for the actives", Unit.MONEY
    ),
    "gap_share": of_accounting_year(
        "gap as a share of the assets",
        "The amount paid into or out of the common pot, over the assets",
        Unit.FRACTION,
    ),
    "redistribution": of_accounting_year(
        "redistribution by the OAK BV's method",
        "The supervisor's estimate of what moves to the pensioners; never add it to the transfers",
        Unit.MONEY,
    ),
    "redistribution_share": of_accounting_year(
        "share of assets redistributed by the OAK BV's method",
        "The supervisor's estimate of what moves to the pensioners, over the assets",
        Unit.FRACTION,
    ),
    "active_share": of_accounting_year(
        "actives' share of the capital", "The actives' share of both capitals", Unit.FRACTION
    ),
    "conversion_rate": of_accounting_year(
        "conversion rate", "New pensions over the capital converted", Unit.FRACTION
    ),
    "actuarial_conversion_rate": of_accounting_year(
        "actuarial conversion rate", "New pensions over their value", Unit.FRACTION
    ),
}
