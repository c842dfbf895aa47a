"""What a report shows of an IAS 19 valuation."""

from schemas.metrics import Series
from tasks.models.presentation import Chart, Ledger, Parts, Snapshot

CHARTS: list[Chart] = [
    Snapshot(
        "IAS 19 balance sheet",
        [Series(m) for m in ("obligation", "plan_assets", "asset_ceiling_effect", "net_liability")],
    ),
    Parts("Expected payments for past service", [Series("expected_payments")]),
]
LEDGERS = [
    Ledger("The obligation's expected change", "obligation_change"),
    Ledger("The plan assets' expected change", "plan_assets_change"),
    Ledger("The net liability's expected change", "net_liability_change"),
]
LEADING = [Series("net_liability"), Series("obligation")]
