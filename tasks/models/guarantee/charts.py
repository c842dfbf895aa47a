"""What a report shows of the `guarantee` model."""

from schemas.metrics import Series
from tasks.models.guarantee.front_page import STUDIES
from tasks.models.guarantee.ias19 import charts as ias19
from tasks.models.guarantee.ias19.front_page import STUDY as IAS19
from tasks.models.guarantee.metrics import Measure, plan_metrics
from tasks.models.presentation import (
    EACH,
    Parts,
    Presentation,
    Snapshot,
    Trend,
)
from tasks.models.shared.article_24 import labels

PRESENTATION = Presentation(
    "Belgian return guarantee",
    [
        *ias19.CHARTS,
        Trend("Funding level", Series("funding_level"), fan=True, level=1),
        Trend("Extra cost to the employer", Series("extra_cost"), fan=True, centre="mean"),
        Trend("Chance of a deficit", Series("funding_level", "all", "prob_below_100%")),
        Parts("Reserves and guarantee", [Series("reserves"), Series("guarantee")], stacked=False),
        Parts("The employer's payments", [Series("employer_payment", EACH)]),
        Trend("Present value of these payments", Series("present_value"), centre="mean"),
        Snapshot(
            "Intrinsic value and time value",
            [Series(metric, "all", "mean") for metric in ("intrinsic_value", "time_value")],
        ),
        Trend("Free reserve", Series("free_reserve"), fan=True),
    ],
    other_metrics=[metric for each in Measure for metric in plan_metrics(each).values()],
    studies=[IAS19, *STUDIES],
    segments={
        **labels.SEGMENTS,
        **ias19.SEGMENTS,
        "top_up": "top-ups",
        "settlement": "settlements on leaving or retiring",
        "past_service": "past service",
        "future_service": "future service",
    },
    keys={
        **labels.KEYS,
        "salary_growth": "salary growth",
        "inflation": "inflation",
        "plan.allocation.equity": "share of equity",
        "plan.credited_rate": "credited rate",
        "plan.tariff": "insurer's guaranteed rate",
        "plan.employer_rate": "employer's contribution rate",
        "plan.fees": "fees",
        "plan.retirement_age": "retirement age",
        "market.curve": "yield curve",
        "market.equity.volatility": "volatility of equity",
        "market.equity.premium": "equity premium",
        "mortality.factor": "level of mortality",
        "mortality.age_shift": "age shift of the life table",
        "ias19.discount_rate": "discount rate",
        "ias19.turnover.rate": "staff turnover",
    },
    cautions={
        **labels.CAUTIONS,
        **ias19.CAUTIONS,
        "risk_neutral_measure": "The outcomes are those that price the guarantee: no asset earns "
        "more than cash in them. Their chances are no forecast.",
        "real_world_measure": "Equity is assumed to earn a premium, so the present value is an "
        "expectation, and not the price at which the risk could be sold.",
        "past_premiums_assumed": "Some members have no recorded past, so their reserves and "
        "guarantee are estimates.",
    },
    leading=[
        *ias19.LEADING,
        *(Series(m, "all", s) for m in ("present_value", "extra_cost") for s in ("", "p95")),
        Series("deficit"),
        Series("funding_level"),
    ],
)
