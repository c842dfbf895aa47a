"""What a report shows of the `valuation` model."""

from schemas.metrics import Series
from tasks.models.presentation import Presentation, Snapshot, Totals, Trend
from tasks.models.shared.swiss_fund import labels
from tasks.models.valuation.front_page import STUDY


def _bars(title: str, *metrics: str) -> Snapshot:
    """The bar chart of these metrics."""
    return Snapshot(title, [Series(metric) for metric in metrics])


PRESENTATION = Presentation(
    "Actuarial balance sheet",
    [
        _bars("Fluctuation reserve", "fluctuation_reserve", "reserve_held", "free_funds"),
        _bars(
            "Returns and the technical rate",
            *("expected_return", "target_return", "technical_rate", "technical_rate_limit"),
        ),
        Totals("Target return by cause", ["target_return"], "Cause"),
        Trend("Expected payments on today's pensions", Series("expected_pensions")),
    ],
    leading=[Series("coverage_ratio"), Series("target_return"), Series("liabilities")],
    studies=[STUDY],
    segments={
        **labels.SEGMENTS,
        "old_age": "old-age pensions",
        "disability": "disability pensions",
        "spouse": "spouses' pensions",
        "child": "children's pensions",
        "longevity": "longevity",
        "retirement_losses": "retirement losses",
        "rate_cut": "cut of the technical rate",
        "few_pensioners": "small number of pensioners",
        "risk": "death and disability risks",
        "pending_claims": "pending claims",
        "pension_increases": "pension increases",
        "active_interest": "interest on the actives' capital",
        "pensioner_interest": "interest on the pensioners' capital",
        "legal_minimum": "legal minimum",
        "indexation": "indexation of pensions",
        "provisions": "technical provisions",
        "savings_credits": "savings credits",
        "savings_margin": "savings credits beyond their contributions",
        "risk_margin": "risk costs beyond their contributions",
        "savings_contributions": "savings contributions",
        "risk_contributions": "risk contributions",
        "risk_costs": "risk costs",
        "admin_costs": "administration costs",
        "pensions": "pensions paid",
        "lump_sums": "lump sums paid",
        "cash_flow": "net cash flow",
        "contribution": "by a contribution of 1% of salaries",
        "interest": "by one point less interest",
    },
    keys=labels.KEYS,
    cautions={
        **labels.CAUTIONS,
        "fund_is_underfunded": "An underfunded fund must tell its supervisor, its employers and "
        "its members, and take measures (art. 44 OPP 2).",
        "retirement_losses_not_provided": "The conversion rate of {plan:.2%} is above the "
        "actuarial one of {actuarial:.2%}, and no provision covers the losses on new pensions.",
        "improvement_if_collective": "Interest of {rate:.2%} is above the limit of {limit:.2%}. "
        "If the fund is a collective or common one, art. 46 OPP 2 restricts that.",
        "improvement_needs_surplus": "Interest is above the limit of {limit:.2%}. Until the "
        "reserve is full, art. 46 OPP 2 allows that only if the year's surplus is large enough.",
    },
)
