"""What a study of transfers measures."""

from schemas.metrics import old_metric

_YEAR = "the accounting year"

TRANSFERS = {
    f"transfer_to_{group}{suffix}": old_metric(f"From the {other} to the {group}{of}", unit, _YEAR)
    for group, other in (("actives", "pensioners"), ("pensioners", "actives"))
    for suffix, of, unit in (("", "", "currency"), ("_share", ", over the assets", "fraction"))
}
METRICS = {
    **TRANSFERS,
    "gap": old_metric("Paid into or out of the pot; positive for the actives", "currency", _YEAR),
    "gap_share": old_metric(
        "What is paid into or out of the pot, over the assets", "fraction", _YEAR
    ),
    "active_share": old_metric("The actives' share of both capitals", "fraction", _YEAR),
    "conversion_rate": old_metric("New pensions over the capital converted", "fraction", _YEAR),
    "actuarial_conversion_rate": old_metric("New pensions over their value", "fraction", _YEAR),
}
