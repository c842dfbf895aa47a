"""What a recovery run measures."""

from schemas.metrics import old_metric
from tasks.models.transfers.metrics import TRANSFERS

_CLOSE = "31 December, from the opening balance on"
_OPENING = "the opening balance"
_OVER = "over the year"
_SINCE = "from the opening balance to 31 December"

METRICS = {
    "coverage_ratio": old_metric(
        "Available assets over liabilities (art. 44 OPP 2)", "fraction", _CLOSE
    ),
    "deficit": old_metric(
        "Liabilities less available assets; a surplus is negative", "currency", _CLOSE
    ),
    "required_return": old_metric(
        "The return that holds the deficit next year", "fraction", _CLOSE
    ),
    "return_to_recover": old_metric(
        "The constant return that closes the deficit in the recovery period", "fraction", _OPENING
    ),
    "recovery_probability": old_metric(
        "The chance of having been covered at a year's end, without the employer's waiver",
        "fraction",
        _SINCE,
    ),
    "years_to_recovery": old_metric("Years until the fund is first covered", "years", _OPENING),
    "fluctuation_reserve": old_metric(
        "The surplus that keeps the fund covered at the stated confidence", "currency", _OPENING
    ),
    "fluctuation_reserve_share": old_metric(
        "The fluctuation reserve over the liabilities", "fraction", _OPENING
    ),
    "assets": old_metric("Available assets, with the employer's waiver", "currency", _CLOSE),
    "waived_reserve": old_metric("The employer's reserve with waiver", "currency", _CLOSE),
    "liabilities": old_metric("The capitals and provisions", "currency", _CLOSE),
    "insured_salaries": old_metric(
        "The salaries on which contributions are levied", "currency", _OVER
    ),
    "deficit_change": old_metric("What raises the deficit, by cause", "currency", _OVER),
    "cash_flow": old_metric(
        "What flows into the assets, or out of them if negative", "currency", _OVER
    ),
    "burden": old_metric("What the measures cost each party", "currency", _OVER),
    "cumulative_burden": old_metric(
        "What the measures have cost each party, without interest", "currency", _SINCE
    ),
    "plan_transfer_to_pensioners": old_metric(
        "What the measures move from actives to pensioners, net", "currency", _SINCE
    ),
    **TRANSFERS,
}
