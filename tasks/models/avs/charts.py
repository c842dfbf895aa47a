"""What a report shows of the `avs` model."""

from schemas.metrics import Series
from tasks.models.avs.front_page import STUDIES
from tasks.models.presentation import (
    Parts,
    Presentation,
    Trend,
)

PRESENTATION = Presentation(
    "AVS",
    [
        Trend("The fund over a year's expenditure", Series("fund_ratio"), fan=True, level=1),
        Trend("Yearly balance", Series("balance"), fan=True, level=0),
        Trend("The fund", Series("fund"), fan=True, level=0),
        Parts(
            "Chances that the fund has been under a year's expenditure, and empty",
            [Series("shortfall_probability"), Series("depletion_probability")],
            stacked=False,
        ),
        Trend("Added contribution rate", Series("added_contribution_rate"), steps=True),
        Trend("Added VAT", Series("added_vat_rate"), steps=True),
        Trend("Old-age pensions", Series("pensions")),
        Trend("Contributions", Series("contributions")),
        Parts(
            "The account: revenue and expenditure, without investment income",
            [
                Series(metric)
                for metric in ("contributions", "federal_contribution", "vat", "other_revenue")
            ],
            line=Series("expenditure"),
        ),
        Parts(
            "Expenditure beside old-age pensions",
            [
                Series(name)
                for name in ("survivor_pensions", "child_pensions", "allowances", "costs")
            ],
        ),
    ],
    leading=[
        Series(metric) for metric in ("fund_ratio", "fund", "balance", "pensions", "contributions")
    ],
    studies=STUDIES,
    keys={
        "law.contribution_rate": "contribution rate",
        "law.couple_cap": "cap on a couple's pensions",
        "law.federal_share": "the Confederation's share",
        "account.vat_rise": "rise of VAT",
        "account.vat_rate": "VAT for the AVS",
        "account.asset_return": "return on the assets",
        "economy.wage_growth": "wage growth",
        "economy.inflation": "inflation",
        "population.scenario": "population scenario",
        "retirement.men.reference_age": "men's reference age",
        "retirement.women.reference_age": "women's reference age",
    },
    cautions={
        "avs_fund_under_floor": "",
        "avs_fund_exhausted": "",
        "avs_fund_at_risk": "",
        "avs_liquid_assets_exhausted": "Part of the fund is a loan to the disability insurance, "
        "so the money to pay pensions runs out before the fund is empty.",
        "avs_fan_leaves_out": "The chances allow for wages, prices and returns only. The "
        "assumptions and the model can be wrong too.",
        "population_built_in": "The population is an approximation of Switzerland's, and not the "
        "official count by age.",
    },
)
