"""What a report shows of the `recovery` model."""

from schemas.metrics import Series
from tasks.models.presentation import EACH, Parts, Presentation, Totals, Trend
from tasks.models.recovery.front_page import STUDY
from tasks.models.shared.swiss_fund import labels
from tasks.models.shared.swiss_fund.metrics import DIRECTIONS

PRESENTATION = Presentation(
    "Recovery of a fund",
    [
        Trend("Coverage ratio", Series("coverage_ratio"), fan=True, level=1),
        Trend("Chance of being covered", Series("coverage_probability", "all", "mean")),
        Trend("Chance of coverage below 90%", Series("coverage_ratio", "all", "prob_below_90%")),
        Trend("Return that holds the coverage ratio", Series("target_return")),
        Trend("Credited rate", Series("credited_rate"), centre="mean"),
        Parts("Who bears what, cumulated", [Series("cumulative_burden", EACH)]),
        Parts(
            "Burden by age, as a share of the salaries so far",
            [Series("cumulative_burden_by_age_share", EACH)],
            stacked=False,
        ),
        Totals("Transfers between generations", DIRECTIONS, "Source"),
    ],
    leading=[
        Series("coverage_probability"),
        Series("coverage_probability", "without_waiver"),
        Series("coverage_ratio"),
        *(Series("cumulative_burden", party) for party in ("employer", "actives")),
        Series("burden_gap"),
    ],
    studies=[STUDY],
    segments={
        **labels.SEGMENTS,
        **labels.SOURCES,
        "recovery": "recovery measures",
        "employer": "employer",
        "pensioners": "pensioners",
        "no_measures": "without measures",
        "age_to_34": "aged up to 34",
        "age_35_to_44": "aged 35 to 44",
        "age_45_to_54": "aged 45 to 54",
        "age_from_55": "aged 55 or more",
        "entrants": "future entrants",
    },
    keys={
        **labels.KEYS,
        "measures.underfunded.employer_contribution": "employer's recovery contribution",
        "measures.underfunded.member_contribution": "members' recovery contribution",
        "measures.underfunded.credited_rate": "credited rate while underfunded",
        "measures.one_off_payment": "employer's one-off payment",
        "measures.conversion_rate": "conversion rate",
        "measures.waiver": "employer's waiver",
        "allocation.equity": "share of equity",
    },
    cautions={
        **labels.CAUTIONS,
        "pensions_cut_beyond_increases": "Art. 65d para. 3 let. b LPP: pensions can be cut only "
        "by the voluntary increases of the last {period:g} years. The plan can take more in "
        "{years}.",
        "contributions_on_covered_paths": "Art. 65d para. 3 LPP: in good outcomes, the recovery "
        "contributions of {years} go on once the fund is covered, which is not allowed.",
        "recovery_period_too_long": "Art. 65d para. 2 LPP: the supervisor expects recovery within "
        "{usual:g} years, and {longest:g} at most. The plan allows itself {stated}.",
        "too_few_years_to_judge_recovery": "The projection ends after {years} years with the fund "
        "still underfunded, which is too soon to judge the plan.",
        "recovery_period_missed": "At the expected return the fund takes {taken} years to "
        "recover, and the plan allows itself {stated}.",
        "assets_run_out": "The assets run out in {year}.",
        "assets_run_out_on_some_paths": "In some outcomes the assets run out in {year}.",
    },
)
