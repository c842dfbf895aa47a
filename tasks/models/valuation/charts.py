"""The charts and leading figures in a report of the `valuation` model."""

from schemas.metrics import Series
from tasks.models.presentation import Ledger, Presentation, Snapshot, Totals, Trend


def _bars(title: str, *metrics: str) -> Snapshot:
    return Snapshot(title, [Series(metric) for metric in metrics])


PRESENTATION = Presentation(
    "Actuarial balance sheet",
    [
        _bars(
            "Assets and liabilities",
            *("assets", "liabilities", "active_capital", "pensioner_capital", "provisions"),
        ),
        _bars("Fluctuation reserve", "fluctuation_reserve", "reserve_held", "free_funds"),
        _bars(
            "Returns and the technical rate",
            *("expected_return", "target_return", "technical_rate", "technical_rate_limit"),
        ),
        Totals("Target return by cause", ["target_return"], "Cause"),
        _bars("Conversion rates", "conversion_rate", "actuarial_conversion_rate"),
        Trend("Expected payments on today's pensions", Series("expected_pensions")),
    ],
    leading=[Series("coverage_ratio"), Series("target_return"), Series("liabilities")],
    ledgers=[
        Ledger("Pensioners' capital by kind", "pensioner_capital"),
        Ledger("Technical provisions", "provisions"),
        Ledger("Recovery capacity", "recovery_capacity"),
        Ledger("Expected change in the liabilities", "expected_liability_change"),
        Ledger("Expected cash flow", "expected_cash_flow"),
    ],
)
