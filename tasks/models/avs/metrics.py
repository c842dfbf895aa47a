"""The metrics of the `avs` model."""

from dataclasses import replace

from schemas.metrics import Metric, Unit, YearMeaning

_PRICES = "at the prices of the year `prices`, else current ones"


def metrics(price_year: int | None) -> dict[str, Metric]:
    """The model's metrics by name, with money at the prices of `price_year`, else current ones."""

    def francs(label: str, meaning: str) -> Metric:
        return Metric(
            label=label,
            meaning=meaning,
            unit=Unit.MONEY,
            year_meaning=YearMeaning.CALENDAR_YEAR,
            date_convention=f"the calendar year; {_PRICES}",
            currency="CHF",
            price_year=price_year,
        )

    return {
        "contributions": francs(
            "contributions", "Contributions paid by the insured and their employers"
        ),
        "pensions": francs(
            "old-age pensions", "Old-age pensions, with the 13th and women's supplement"
        ),
        "pensioners": Metric(
            label="pensioners",
            meaning="Persons who draw an old-age pension",
            unit=Unit.PERSONS,
            year_meaning=YearMeaning.DECEMBER_31,
            date_convention="December",
        ),
        "minimum_pension": francs("minimum pension", "The lowest full pension, per month"),
        "expenditure": francs("expenditure", "Old-age pensions and all other expenditure"),
        "federal_contribution": francs(
            "federal contribution", "The Confederation's share of expenditure"
        ),
        "vat": francs("VAT", "The AVS's part of VAT"),
        "other_revenue": francs(
            "other revenue", "Revenue from other sources, such as the tax on casinos"
        ),
        "balance": francs("yearly balance", "Revenue less expenditure, without investment income"),
        "investment_income": francs("investment income", "The return earned on the fund"),
        "fund": replace(
            francs("fund", "The AVS's capital"),
            year_meaning=YearMeaning.DECEMBER_31,
            date_convention=f"31 December; {_PRICES}",
        ),
    }
