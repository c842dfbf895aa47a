"""The metrics of the `avs` model."""

from dataclasses import replace

from schemas.metrics import Metric, Unit, YearMeaning

_PRICES = "at the prices of the year `prices`, else current ones"


def _at_year_end(label: str, meaning: str, unit: Unit, *, is_probability: bool = False) -> Metric:
    """A metric of 31 December that is not money."""
    return Metric(
        label=label,
        meaning=meaning,
        unit=unit,
        year_meaning=YearMeaning.DECEMBER_31,
        date_convention="31 December",
        is_probability=is_probability,
    )


def _over_the_year(label: str, meaning: str, unit: Unit) -> Metric:
    """A metric of the calendar year that is not money."""
    return Metric(
        label=label,
        meaning=meaning,
        unit=unit,
        year_meaning=YearMeaning.CALENDAR_YEAR,
        date_convention="the calendar year",
    )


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

    def stock(label: str, meaning: str) -> Metric:
        return replace(
            francs(label, meaning),
            year_meaning=YearMeaning.DECEMBER_31,
            date_convention=f"31 December; {_PRICES}",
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
        "fund": stock("fund", "The AVS's capital"),
        "survivor_pensions": francs(
            "survivors' pensions", "The pensions of widows, widowers and orphans"
        ),
        "child_pensions": francs(
            "children's pensions", "The pensions paid for old-age pensioners' dependants"
        ),
        "allowances": francs("allowances", "Helplessness allowances and aids"),
        "costs": francs("costs", "Administration, and subsidies to organisations"),
        "liquid_assets": stock("liquid assets", "The fund less the debt of the AI"),
        "invested_assets": stock("invested assets", "The liquid assets less the receivables"),
        "fund_ratio": _at_year_end(
            "fund ratio", "The fund over the year's expenditure", Unit.FRACTION
        ),
        "first_shortfall_year": _at_year_end(
            "first year under the legal minimum",
            "The first year that ends with a fund of less than its expenditure",
            Unit.YEAR,
        ),
        "shortfall_probability": _at_year_end(
            "risk of a shortfall",
            "The probability that the fund has ended a year under its expenditure by then",
            Unit.FRACTION,
            is_probability=True,
        ),
        "depletion_probability": _at_year_end(
            "risk of an empty fund",
            "The probability that the fund has ended a year empty by then",
            Unit.FRACTION,
            is_probability=True,
        ),
        "added_contribution_rate": _over_the_year(
            "added contribution rate",
            "The points that the stabiliser adds to the contribution rate",
            Unit.FRACTION,
        ),
        "added_vat_rate": _over_the_year(
            "added VAT", "The points that the stabiliser adds to VAT", Unit.FRACTION
        ),
        "reference_age": _over_the_year(
            "reference age", "The reference age of those who turn 65 in the year", Unit.YEARS
        ),
    }
