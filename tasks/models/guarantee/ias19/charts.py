"""What a report shows of an IAS 19 valuation."""

from schemas.metrics import Series
from tasks.models.presentation import Chart, Parts

CHARTS: list[Chart] = [
    Parts("Expected payments for past service", [Series("expected_payments")]),
]
LEADING = [Series("net_liability"), Series("obligation")]
SEGMENTS = {
    "members": "members' own assets",
    "collective": "collective assets",
    "service_cost": "service cost",
    "service_cost_interest": "interest on the service cost",
    "interest_cost": "interest on the obligation",
    "interest_income": "interest on the plan assets",
    "net_interest": "net interest",
    "employer_contributions": "employer's contributions",
    "member_contributions": "members' contributions",
    "benefits": "benefits paid",
    "curve_effect": "passage along the discount curve",
    "return_beyond_interest": "return on the assets beyond interest",
    "asset_ceiling": "change in the effect of the asset ceiling",
}
CAUTIONS = {
    "ias19_rates_rise": "The employer's rate rises with age or service. If later service earns "
    "materially more, paragraph 70 of IAS 19 asks for straight-line attribution.",
    "ias19_risk_free_curve": "The discount rate is a risk-free one, but IAS 19 asks for the yield "
    "of high-quality corporate bonds.",
}
